//! Many short searches on one engine, each for a single solution.

use std::time::{Duration, Instant};

use smart_table_rules::Span;

use super::branching::Branching;
use super::decision::Decision;
use super::goal::Goal;
use super::host::{Flow, Host, Stop};
use super::limits::{Deadline, Pacer};
use super::walker::Walker;
use super::{ValueOrder, VariableOrder};
use crate::engine::Domains;
use crate::engine::{Engine, Halt};
use crate::var::VarId;

const BRANCHING: Branching = Branching {
    goal: Goal::First,
    variable_order: VariableOrder::DomWdeg,
    value_order: ValueOrder::Min,
    follows_script: false,
};

/// The time ran out before the answer was known.
pub(crate) struct TimedOut;

/// A time limit that several searches share.
pub(crate) struct Stopwatch(Pacer<'static>);

impl Stopwatch {
    pub fn start(limit: Duration) -> Self {
        Self(Pacer::new(Deadline {
            start: Instant::now(),
            time: Some(limit),
            flag: None,
        }))
    }

    pub fn check(&mut self) -> Result<(), TimedOut> {
        self.0.next_allowance().map(drop).ok_or(TimedOut)
    }

    /// Whether the engine has a fixpoint. Each call reads the clock.
    pub fn propagate(&mut self, engine: &mut Engine<'_>) -> Result<bool, TimedOut> {
        loop {
            engine.work_left = self.0.next_allowance().ok_or(TimedOut)?;
            match engine.propagate() {
                Ok(()) => return Ok(true),
                Err(Halt::Conflict) => return Ok(false),
                Err(Halt::OutOfWork) => {}
            }
        }
    }
}

/// Keeps what it learns of the variables' weights from one search to the next.
pub(crate) struct Prober<'m> {
    walker: Walker<'m>,
}

impl<'m> Prober<'m> {
    /// The engine must be at a fixpoint.
    pub fn new(engine: Engine<'m>) -> Self {
        let walker = Walker::new(engine, BRANCHING.variable_order, BRANCHING.value_order);
        Self { walker }
    }

    /// The value to try first for each variable.
    pub fn guide(&mut self) -> &mut Vec<i64> {
        &mut self.walker.guide
    }

    /// A solution, with a variable within a span if one is given.
    pub fn solve(
        &mut self,
        within: Option<(VarId, Span)>,
        stopwatch: &mut Stopwatch,
    ) -> Result<Option<Vec<i64>>, TimedOut> {
        let mut path = Vec::new();
        if let Some((var, Span { low, high })) = within {
            path.extend(low.checked_sub(1).map(|low| Decision::Above(var, low)));
            path.extend(high.checked_add(1).map(|high| Decision::Below(var, high)));
        }
        let solution = None;
        let mut host = Finder {
            stopwatch,
            solution,
        };
        match (
            BRANCHING.search(&mut self.walker, path, &mut host),
            host.solution,
        ) {
            (Flow::Break(Stop), None) => Err(TimedOut),
            (_, solution) => Ok(solution),
        }
    }

    /// The fixpoint with some variables fixed, if there is one.
    pub fn fix(
        &mut self,
        values: impl Iterator<Item = (VarId, i64)>,
        stopwatch: &mut Stopwatch,
    ) -> Result<Option<&Domains>, TimedOut> {
        self.walker.enter(Vec::new());
        let engine = &mut self.walker.engine;
        let mut assigned = values.map(|(var, value)| engine.store.assign(var, value));
        let stable = assigned.all(|result| result.is_ok()) && stopwatch.propagate(engine)?;
        Ok(stable.then_some(&engine.store.domains))
    }
}

struct Finder<'a> {
    stopwatch: &'a mut Stopwatch,
    solution: Option<Vec<i64>>,
}

impl Host for Finder<'_> {
    fn found(&mut self, walker: &mut Walker<'_>) -> Flow {
        let domains = &walker.engine.store.domains;
        let values = (0..domains.len() as VarId).map(|var| domains.get(var).min());
        self.solution = Some(values.collect());
        Flow::Break(Stop)
    }

    fn check_in(&mut self, walker: &mut Walker<'_>, _: bool) -> Flow {
        match self.stopwatch.0.next_allowance() {
            Some(work) => walker.engine.work_left = work,
            None => return Flow::Break(Stop),
        }
        Flow::Continue(())
    }
}
