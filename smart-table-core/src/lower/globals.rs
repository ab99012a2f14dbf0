//! The global constraints for which the tree has something better than their decompositions.

use std::any::Any;

use smart_table_rules::{ValueSet, sort};

use super::conditions::ConditionLowering;
use super::kernels::{Kernel, Kernels};
use super::no_overlap;
use crate::model::{AllDifferent, Circuit, Extremum, Global, Lex};
use crate::tasks::Cumulative;
use crate::var::VarId;

/// Adds the kernels of a global constraint, and tells whether it has any of its own.
pub(super) fn restate(global: &dyn Global, conditions: &mut ConditionLowering<'_>) -> bool {
    let (global, kernels): (&dyn Any, _) = (global, &mut *conditions.kernels);
    if let Some(AllDifferent { vars, except }) = global.downcast_ref() {
        kernels.all_different(vars, except);
    } else if let Some(Circuit(next)) = global.downcast_ref() {
        kernels.circuit(next);
    } else if let Some(cumulative) = global.downcast_ref() {
        kernels.cumulative(cumulative);
    } else if let Some(lex) = global.downcast_ref::<Lex>() {
        kernels.list.push(Kernel::Lex(lex.clone()));
    } else if let Some(extremum) = global.downcast_ref::<Extremum>() {
        kernels.list.push(Kernel::Extremum(extremum.clone()));
    } else if let Some(blocks) = global.downcast_ref() {
        no_overlap::restate(blocks, conditions);
    } else {
        return false;
    }
    true
}

impl Kernels {
    fn circuit(&mut self, next: &[VarId]) {
        if next.len() < 2 {
            return self.list.push(Kernel::Contradiction);
        }
        let nodes = ValueSet::between(0, next.len() as i128 - 1);
        for &var in next {
            if !self.values_of(var).difference(&nodes).is_empty() {
                self.list.push(Kernel::Restriction(var, nodes.clone()));
            }
        }
        self.all_different(next, &ValueSet::default());
        self.list.push(Kernel::NoSubtour(next.to_vec()));
    }

    fn cumulative(&mut self, cumulative: &Cumulative) {
        if !cumulative.loads.is_empty() {
            self.list.push(Kernel::Cumulative(cumulative.clone()));
        }
    }

    fn all_different(&mut self, vars: &[VarId], except: &ValueSet) {
        let mut items = vars.to_vec();
        sort::by_key(&mut items, |&var| var.into());
        for repeated in items.chunk_by(|a, b| a == b).filter(|same| same.len() > 1) {
            self.list
                .push(Kernel::Restriction(repeated[0], except.clone()));
        }
        items.dedup();
        if items.len() > 1 {
            let except = except.clone();
            self.list.push(Kernel::AllDifferent { items, except });
        }
    }
}
