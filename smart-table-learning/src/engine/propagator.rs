//! What the engine asks of a constraint that is more than a clause or a sum.

use super::trail::{Pruned, Trail};
use crate::literal::{Int, Lit, View};

/// When a propagator runs. One runs only while none of an earlier kind is waiting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cost {
    Cheap,
    Costly,
    /// A linear relaxation.
    Last,
}

/// The views to watch for a change in either bound of some integers.
pub(crate) fn both_bounds(ints: impl Iterator<Item = Int>) -> Vec<View> {
    let mut views = Vec::new();
    for int in ints {
        views.extend_from_slice(&[int.view, -int.view]);
    }
    views
}

/// Prunes bounds, and says why. It adds what it does to [`Trail::work`].
pub(crate) trait Propagator: Send {
    /// The views whose lower bounds wake it when they rise, by its own doing too.
    fn watches(&self) -> Vec<View>;

    fn cost(&self) -> Cost;

    /// It must fail if its variables are fixed and its constraint does not hold.
    fn propagate(&mut self, trail: &mut Trail) -> Pruned;

    /// Adds to `reason` why `lit` follows from the bounds before the event at position `time`. It
    /// deduced `lit`, or a stronger bound on the same view, by [`Trail::deduce_deferred`].
    fn explain(&self, _trail: &Trail, _lit: Lit, _note: u32, _time: usize, _reason: &mut Vec<Lit>) {
        unreachable!("a propagator that defers a reason must give it");
    }

    /// Whether it stopped early to keep its call short, and would prune more if it ran again.
    fn has_more_to_do(&self) -> bool {
        false
    }

    /// A literal to decide next, which is neither true nor false, if it has an opinion.
    fn suggest(&mut self, _trail: &Trail) -> Option<Lit> {
        None
    }
}
