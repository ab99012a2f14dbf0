//! The global constraints for which the searches that learn have something better than their
//! decompositions.

use std::any::Any;

use smart_table_learning::{Builder, Int, Lit, Task};

use crate::model::{AllDifferent, Circuit, Global, Packing};
use crate::tasks::{Amount, Block, Cumulative, Extent, NoOverlap};
use crate::var::VarId;

/// Whether [`GlobalWriter::add`] takes it.
pub(super) fn knows(global: &dyn Global) -> bool {
    let global: &dyn Any = global;
    global.is::<AllDifferent>()
        || global.is::<Circuit>()
        || global.is::<Cumulative>()
        || global.is::<NoOverlap>()
        || global.is::<Packing>()
}

pub(super) struct GlobalWriter<'a> {
    pub builder: &'a mut Builder,
    /// The integer of each variable.
    pub ints: &'a [Int],
}

impl GlobalWriter<'_> {
    pub fn add(&mut self, global: &dyn Global) {
        let global: &dyn Any = global;
        if let Some(AllDifferent { vars, except }) = global.downcast_ref() {
            self.builder
                .all_different(&ints_of(vars, self.ints), except);
        } else if let Some(Circuit(next)) = global.downcast_ref() {
            self.builder.circuit(&ints_of(next, self.ints));
        } else if let Some(Cumulative { loads, capacity }) = global.downcast_ref() {
            let capacity = self.amount(*capacity);
            let tasks = (loads.iter())
                .map(|load| self.task(load.extent, load.height, self.presence(load.presence)));
            let tasks: Vec<_> = tasks.collect();
            self.builder.cumulative(&tasks, capacity);
        } else if let Some(NoOverlap {
            blocks,
            ignores_empty,
        }) = global.downcast_ref()
        {
            let blocks =
                Vec::from_iter(blocks.iter().map(|block| self.block(block, *ignores_empty)));
            self.builder.no_overlap(&blocks);
        } else if let Some(Packing { items, loads }) = global.downcast_ref() {
            let items = Vec::from_iter(
                items
                    .iter()
                    .map(|&(var, size)| (self.ints[var as usize], size)),
            );
            let loads = Vec::from_iter(loads.iter().map(|&(bin, load)| (bin, self.amount(load))));
            self.builder.enough_bins(&items, &loads);
        } else {
            unreachable!("any other global has been decomposed");
        }
    }

    fn amount(&mut self, amount: Amount) -> Int {
        match amount {
            Amount::Fixed(value) => self.builder.constant(value.into()),
            Amount::Var(var) => self.ints[var as usize],
        }
    }

    fn presence(&self, presence: Option<VarId>) -> Lit {
        presence.map_or(Lit::TRUE, |var| self.ints[var as usize].at_least(1))
    }

    fn task(&mut self, extent: Extent, height: Amount, present: Lit) -> Task {
        let (length, height) = (self.amount(extent.length), self.amount(height));
        self.builder
            .task(self.ints[extent.start as usize], length, height, present)
    }

    fn block(&mut self, block: &Block, ignores_empty: bool) -> Vec<Task> {
        let mut needs = vec![self.presence(block.presence)];
        if ignores_empty {
            needs.extend(
                block
                    .axes
                    .iter()
                    .map(|axis| self.amount(axis.length).at_least(1)),
            );
        }
        let present = self.builder.all(&needs);
        block
            .axes
            .iter()
            .map(|&axis| self.task(axis, Amount::Fixed(1), present))
            .collect()
    }
}

pub(super) fn ints_of(vars: &[VarId], ints: &[Int]) -> Vec<Int> {
    vars.iter().map(|&var| ints[var as usize]).collect()
}
