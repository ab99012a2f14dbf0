//! Tables so simple that there are no rows to keep track of.

use smart_table_rules::{Difference, Meaning, Splitter, ValueSet};

use super::branch::{BinaryBranch, Link, Narrow, Subset, Untyped, op};
use super::plan::Plan;
use super::tree::Tree;
use super::wide_link;
use crate::engine::{Call, Compiled, Cost, Filter, Filtered, Runnable, Store};
use crate::filters::unary::restriction;

/// A table of one column.
pub(super) fn one_column(plan: &Plan<'_>) -> Compiled {
    let mut spans = Vec::new();
    for row in plan.rows.iter() {
        let mut passing = ValueSet::default().complement();
        for number in row.numbers() {
            if let Meaning::Unary(values) = &plan.meanings[number] {
                passing.intersect(values.spans());
            }
        }
        spans.extend(passing.spans());
    }
    restriction(plan.vars[0], ValueSet::from_spans(spans))
}

impl<O: Link<Narrow>> Filter for BinaryBranch<Narrow, O> {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        let (old_x, old_y) = (store.domains.word(self.x), store.domains.word(self.y));
        let (mut x, mut y) = (old_x, old_y);
        O::x_values(y, self.offset).keep_in(&mut x);
        if x == 0 {
            return Filtered::Failed;
        }
        O::y_values(x, self.offset).keep_in(&mut y);
        if x != old_x {
            store.shrink_word(self.x, old_x, x);
        }
        if y != old_y {
            store.shrink_word(self.y, old_y, y);
        }
        Filtered::Stable(if O::is_entailed(x, y, self.offset) {
            0
        } else {
            !0
        })
    }
}

/// A table that is one link, if it is.
pub(super) fn one_link(plan: &Plan<'_>) -> Option<Compiled> {
    fn typed<O: Link<Narrow>>(branches: &[Untyped<'_>]) -> Option<Runnable> {
        let link = BinaryBranch::<Narrow, O>::from_branches(branches)?;
        Some(Runnable::new(link))
    }

    if plan.rows.len() != 1 {
        return None;
    }
    let trees = plan.trees(&[plan.rows.iter().next()?], &mut Splitter::default());
    let [tree] = trees.as_slice() else {
        return None;
    };
    let [Untyped::Binary(x, y, difference)] = *tree.branches else {
        return None;
    };
    let types = [
        typed::<op::Eq>,
        typed::<op::Ne>,
        typed::<op::Le>,
        typed::<op::Within>,
    ];
    let link = match plan.is_narrow() {
        true => types.iter().find_map(|typed| typed(&tree.branches))?,
        false => wide_link::runnable(x.var, y.var, difference),
    };
    let mut watches = [(x.var, tree.event()), (y.var, tree.event())].into_iter();
    let mut compiled = Compiled::of_runnable("one link", link, &mut watches, Vec::new(), Cost::Low);
    compiled.is_difference = plan.is_narrow() && matches!(difference, Difference::Ne(0));
    Some(compiled)
}
