//! What the searches of all threads have found and proved.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::literal::{Int, Lit};

/// The best solution so far.
pub struct Incumbent {
    /// The value of each variable of the flat model.
    pub values: Vec<i64>,
    /// The value of the objective, or 0 if there is none.
    pub cost: i64,
}

/// Values that a solution is likely to have.
pub(super) type Hint = Vec<(Int, i64)>;

/// Shared by every search of one flat model.
#[derive(Default)]
pub struct FlatBoard(Mutex<State>);

#[derive(Default)]
struct State {
    best: Option<Arc<Incumbent>>,
    bound: Option<i64>,
    is_closed: bool,
    hint: Option<Hint>,
    /// They hold in every solution that is better than the best.
    facts: Vec<Lit>,
}

impl FlatBoard {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The best solution.
    pub fn best(&self) -> Option<Arc<Incumbent>> {
        self.state().best.clone()
    }

    /// No solution costs less than this.
    pub fn bound(&self) -> Option<i64> {
        let state = self.state();
        let best = state.best.as_ref().map_or(i64::MAX, |best| best.cost);
        state.bound.map(|bound| bound.min(best))
    }

    /// Whether it is proved that there is no solution better than the best, or none at all.
    pub fn is_closed(&self) -> bool {
        self.state().is_closed
    }

    /// Asks the next search that looks to try these values first. A solution that was found by other
    /// means comes in this way too, which gives values to the variables that it lacks.
    pub fn suggest(&self, values: Vec<(Int, i64)>) {
        self.state().hint = Some(values);
    }

    pub(super) fn take_hint(&self) -> Option<Hint> {
        self.state().hint.take()
    }

    pub(super) fn has_hint(&self) -> bool {
        self.state().hint.is_some()
    }

    /// Keeps a solution if it is the best, and tells whether it was.
    pub(super) fn offer(&self, values: Vec<i64>, objective: Option<Int>) -> bool {
        let cost = objective.map_or(0, |objective| objective.value(&values));
        let mut state = self.state();
        let is_best = state.best.as_ref().is_none_or(|best| cost < best.cost);
        if is_best {
            state.best = Some(Arc::new(Incumbent { values, cost }));
            state.is_closed |= objective.is_none() || state.bound >= Some(cost);
        }
        is_best
    }

    /// Every solution that is better than the best costs at least `bound`.
    pub(super) fn raise_bound(&self, bound: i64) {
        let mut state = self.state();
        state.bound = state.bound.max(Some(bound));
        state.is_closed |= state.best.as_ref().is_some_and(|best| best.cost <= bound);
    }

    pub(super) fn close(&self) {
        self.state().is_closed = true;
    }

    /// Adds the caller's new facts, and replaces them by the others' that it has not `seen`.
    pub(super) fn trade_facts(&self, facts: &mut Vec<Lit>, seen: &mut usize) {
        let mut state = self.state();
        let others = state.facts[*seen..].to_vec();
        state.facts.append(facts);
        (*facts, *seen) = (others, state.facts.len());
    }
}
