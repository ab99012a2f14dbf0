//! Blocks that must not overlap: the paper's Diffn table for each pair, or one filter for them all.

use smart_table_rules::Relation;

use super::conditions::ConditionLowering;
use super::kernels::{Kernel, Kernels};
use crate::formula::{Formula, Id, ProgramOn};
use crate::tasks::{Amount, Block, Extent, NoOverlap};
use crate::var::VarId;

/// The most blocks that get a table for each pair. Such tables sleep once their pair is apart, and
/// tell the search which pairs fail, but they take room that grows as the square.
const MAX_PAIRED: usize = 200;

/// A block, and for each axis the variable that is its end, if its length is not constant.
type Ended<'a> = (&'a Block, Vec<Option<VarId>>);

pub(super) fn restate(no_overlap: &NoOverlap, conditions: &mut ConditionLowering<'_>) {
    if no_overlap.blocks.len() > MAX_PAIRED {
        return (conditions.kernels.list).push(Kernel::NoOverlap(no_overlap.clone()));
    }
    let mut blocks: Vec<Ended<'_>> = Vec::new();
    for block in &no_overlap.blocks {
        let ends = block.axes.iter().map(|&axis| define_end(axis, conditions));
        blocks.push((block, ends.collect()));
    }
    for (at, first) in blocks.iter().enumerate() {
        for second in &blocks[at + 1..] {
            let mut terms = Terms::new(conditions.kernels);
            let mut ways = terms.ways_to_clear(first, second, no_overlap.ignores_empty);
            ways.extend(terms.ways_to_clear(second, first, no_overlap.ignores_empty));
            let apart = terms.formula.any(ways);
            let apart = ProgramOn::of(&terms.formula, apart);
            conditions.condition(&apart);
        }
    }
}

/// A constant length needs no helper, since it is the offset of a link.
fn define_end(extent: Extent, conditions: &mut ConditionLowering<'_>) -> Option<VarId> {
    let Amount::Var(_) = extent.length else {
        return None;
    };
    let mut terms = Terms::new(conditions.kernels);
    let end = terms.end(extent);
    let formula = terms.formula;
    formula.var(end).or_else(|| {
        let helper = conditions.kernels.helper(formula.values(end));
        conditions.definition(helper, &ProgramOn::of(&formula, end));
        Some(helper)
    })
}

/// Writes the parts of blocks into a formula.
struct Terms<'a> {
    kernels: &'a Kernels,
    formula: Formula,
}

impl<'a> Terms<'a> {
    fn new(kernels: &'a Kernels) -> Self {
        let formula = Formula::default();
        Self { kernels, formula }
    }

    fn var(&mut self, var: VarId) -> Id {
        self.formula.column(var, self.kernels.values_of(var))
    }

    fn amount(&mut self, amount: Amount) -> Id {
        match amount {
            Amount::Fixed(value) => self.formula.constant(value),
            Amount::Var(var) => self.var(var),
        }
    }

    fn end(&mut self, extent: Extent) -> Id {
        let parts = [(1, self.var(extent.start)), (1, self.amount(extent.length))];
        self.formula.sum(parts, 0)
    }

    /// The predicates that a block ends before `other` starts on an axis, or does not count.
    fn ways_to_clear(
        &mut self,
        (block, ends): &Ended<'_>,
        (other, _): &Ended<'_>,
        ignores_empty: bool,
    ) -> Vec<Id> {
        let mut ways = Vec::new();
        for ((&axis, &end), other) in block.axes.iter().zip(ends).zip(&other.axes) {
            let end = match end {
                Some(end) => self.var(end),
                None => self.end(axis),
            };
            let start = self.var(other.start);
            ways.push(self.formula.compare(end, Relation::Le, start));
        }
        let lengths = (block.axes.iter().map(|axis| axis.length)).filter(|_| ignores_empty);
        for amount in lengths.chain(block.presence.map(Amount::Var)) {
            let amount = self.amount(amount);
            ways.push(self.formula.sign(amount, Relation::Eq));
        }
        ways
    }
}
