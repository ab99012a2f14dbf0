//! Runs a constraint that only the caller understands, and explains it by all its bounds.

use std::sync::{Arc, Mutex, PoisonError};

use crate::engine::{Cost, Propagator, Pruned, Trail, both_bounds};
use crate::flat::Foreign;
use crate::literal::{Int, View};

/// The engines of one thread take turns, so they can share the caller's state.
pub(crate) type SharedForeign = Arc<Mutex<dyn Foreign>>;

pub(super) struct ForeignPropagator {
    pub foreign: SharedForeign,
    pub id: usize,
    pub scope: Vec<Int>,
}

impl Propagator for ForeignPropagator {
    fn watches(&self) -> Vec<View> {
        both_bounds(self.scope.iter().copied())
    }

    fn cost(&self) -> Cost {
        Cost::Costly
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        let mut bounds = Vec::with_capacity(self.scope.len());
        let mut reason = Vec::with_capacity(2 * self.scope.len());
        for &int in &self.scope {
            bounds.push((trail.low(int), trail.high(int)));
            reason.extend([trail.low_lit(int), trail.high_lit(int)]);
        }
        trail.work += 200 + 20 * bounds.len() as u64;
        let mut foreign = self.foreign.lock().unwrap_or_else(PoisonError::into_inner);
        if !foreign.narrow(self.id, &mut bounds) {
            return trail.fail(&reason);
        }
        for (int, (low, high)) in self.scope.iter().zip(bounds) {
            trail.deduce(int.at_least(low), &reason)?;
            trail.deduce(int.at_most(high), &reason)?;
        }
        Ok(())
    }
}
