//! Runs the users' propagators for a search that learns, on an engine of their own.

use smart_table_learning::Foreign;

use crate::engine::{Engine, Halt, OwningEngine};
use crate::model::{Model, Statement};

/// The work of a call. Once the scope is fixed there is no limit, since the answer must be certain.
const WORK_PER_CALL: i64 = 10_000;

/// Its engine stands at the declared domains between calls. It has none if those fail.
pub(crate) struct UserPropagators(Option<OwningEngine>);

impl UserPropagators {
    /// They are numbered in the order of their statements, which presolve keeps.
    pub fn of(model: &Model) -> Self {
        let is_propagator = |statement| matches!(statement, &Statement::Propagator(_));
        let is_wanted = Vec::from_iter(model.statements().map(is_propagator));
        let problem = (is_wanted.contains(&true)).then(|| model.problem_of(&is_wanted, &|| false));
        let Some(problem) = problem.flatten() else {
            return Self(None);
        };
        let engine = OwningEngine::try_new(problem.into(), |problem| {
            let mut engine = Engine::new(problem).ok_or(Halt::Conflict)?;
            engine.propagate().map(|()| engine)
        });
        Self(engine.ok())
    }
}

impl Foreign for UserPropagators {
    fn narrow(&mut self, id: usize, bounds: &mut [(i64, i64)]) -> bool {
        (self.0.as_mut())
            .is_some_and(|own| own.with_dependent_mut(|_, engine| narrow(engine, id, bounds)))
    }
}

fn narrow(engine: &mut Engine<'_>, id: usize, bounds: &mut [(i64, i64)]) -> bool {
    let (problem, mark) = (engine.problem, engine.store.mark());
    let scope = &problem.filters[problem.propagators[id]].watches;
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
