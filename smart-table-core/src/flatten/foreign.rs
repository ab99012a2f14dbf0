//! Runs the users' propagators for a search that learns, on an engine of their own.

use smart_table_learning::Foreign;

use crate::engine::{Engine, Halt, Problem};

/// The work of a call. Once the scope is fixed there is no limit, since the answer must be certain.
const WORK_PER_CALL: i64 = 10_000;

pub(crate) struct UserPropagators<'m> {
    problem: &'m Problem,
    /// It stands at the declared domains between calls. The inner `None` means that those fail.
    engine: Option<Option<Engine<'m>>>,
}

impl<'m> UserPropagators<'m> {
    /// They are numbered in the order of their statements, which presolve keeps.
    pub fn new(problem: &'m Problem) -> Self {
        Self {
            problem,
            engine: None,
        }
    }
}

impl Foreign for UserPropagators<'_> {
    fn narrow(&mut self, id: usize, bounds: &mut [(i64, i64)]) -> bool {
        let problem = self.problem;
        let propagator = |&at: &usize| &problem.filters[at];
        let start = || {
            let propagators = problem.propagators.iter().map(propagator).collect();
            let mut engine = Engine::with_filters(problem, propagators)?;
            engine.propagate().ok().map(|()| engine)
        };
        let Some(engine) = self.engine.get_or_insert_with(start) else {
            return false;
        };
        let (scope, mark) = (
            &propagator(&problem.propagators[id]).watches,
            engine.store.mark(),
        );
        engine.work_left = if bounds.iter().all(|(low, high)| low == high) {
            i64::MAX
        } else {
            WORK_PER_CALL
        };
        let mut given = scope.iter().zip(&*bounds);
        let holds = given
            .all(|(&(var, _), &(low, high))| engine.store.keep_between(var, low, high).is_ok())
            && !matches!(engine.propagate(), Err(Halt::Conflict));
        for (&(var, _), bounds) in scope.iter().zip(bounds).filter(|_| holds) {
            let values = engine.store.domains.get(var);
            *bounds = (values.min(), values.max());
        }
        engine.store.undo(mark);
        holds
    }
}
