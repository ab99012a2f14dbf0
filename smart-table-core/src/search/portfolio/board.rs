//! What the searches of all threads have found and proved, in terms of the stated model.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use smart_table_rules::ValueSet;

use crate::search::goal::Objective;
use crate::search::orders::ValueOrder;

/// The best solution so far.
pub(super) struct Incumbent {
    /// The value of each variable of the stated model.
    pub values: Vec<i64>,
    pub cost: i128,
}

/// The one place where searches meet.
///
/// A *cost* is the value of the objective, negated if that is to be greatest, so less is always
/// better. Without an objective every solution costs 0.
pub(super) struct Board {
    objective: Option<Objective>,
    state: Mutex<Findings>,
}

#[derive(Clone, Default)]
pub(super) struct Findings {
    pub best: Option<Arc<Incumbent>>,
    /// Every solution that is better than the best costs at least this.
    pub bound: Option<i128>,
    /// Whether it is proved that no solution is better than the best, or that there is none.
    pub is_closed: bool,
    /// What propagation has left to the presolved model's variables. It is empty at first.
    pub domains: Arc<[ValueSet]>,
}

impl Board {
    pub fn new(objective: Option<Objective>) -> Self {
        let state = Mutex::default();
        Self { objective, state }
    }

    fn state(&self) -> MutexGuard<'_, Findings> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// All of them as they were at one moment, so that a proof goes with its solution.
    pub fn findings(&self) -> Findings {
        self.state().clone()
    }

    /// What turns a value of the objective into a cost, and back.
    pub fn sign(&self) -> i128 {
        match self.objective {
            Some(Objective {
                best: ValueOrder::Max,
                ..
            }) => -1,
            _ => 1,
        }
    }

    /// Keeps a solution if it is the best, and gives its cost.
    pub fn offer(&self, values: Vec<i64>) -> i128 {
        let value = self
            .objective
            .map_or(0, |objective| values[objective.var as usize]);
        let (cost, mut state) = (self.sign() * i128::from(value), self.state());
        if state.best.as_ref().is_none_or(|best| cost < best.cost) {
            state.best = Some(Arc::new(Incumbent { values, cost }));
            state.is_closed |= self.objective.is_none() || state.bound >= Some(cost);
        }
        cost
    }

    pub fn raise_bound(&self, bound: i128) {
        let mut state = self.state();
        state.bound = state.bound.max(Some(bound));
        state.is_closed |= state.best.as_ref().is_some_and(|best| best.cost <= bound);
    }

    pub fn close(&self) {
        self.state().is_closed = true;
    }

    pub fn narrow(&self, domains: Arc<[ValueSet]>) {
        self.state().domains = domains;
    }
}
