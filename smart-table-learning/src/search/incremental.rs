//! A solver that is kept between queries, and whose model may grow.
//!
//! What a query assumes is only ever decided, and never added as a fact. So every clause that is
//! learnt follows from the model alone, and still holds for any later query and any larger model.

use std::sync::{Arc, Mutex};

use smart_table_rules::ValueSet;

use super::brancher::Completion;
use super::context::Counts;
use super::solver::{Reached, Solver};
use crate::flat::{Builder, Foreign};
use crate::literal::{Int, Lit, Var};
use crate::propagators::{SharedForeign, load};

/// The work between two looks at whether to stop, which is well under a millisecond.
const WORK_BETWEEN_LOOKS: u64 = 100_000;

/// A flat model together with all that has been learnt about it.
pub struct Incremental {
    builder: Builder,
    /// The caller's own variables, which are decided first.
    primary: Vec<Int>,
    /// It is absent until the first part has been loaded.
    solver: Option<Solver>,
    is_refuted: bool,
}

/// What a solution is asked for.
#[derive(Clone, Copy, Default)]
pub struct Query<'q> {
    /// They must hold.
    pub assumptions: &'q [Lit],
    /// They are tried first.
    pub wishes: &'q [Lit],
    /// Without wishes, the solution is the least in the dictionary order of these.
    pub lowest_first: &'q [Int],
}

/// What queries may still use, and what they have used.
pub struct Allowance<'a> {
    /// As in [`Counts`].
    pub work: u64,
    /// As in [`Counts`].
    pub decisions: u64,
    /// Ends a query at once.
    pub must_stop: &'a dyn Fn() -> bool,
    /// Each query adds to it.
    pub used: Counts,
}

/// How a query has ended.
#[derive(Debug)]
pub enum Answer {
    /// The value of each variable.
    Solution(Vec<i64>),
    /// Assumptions that cannot all hold, each perhaps weakened. There are none if the model alone has
    /// no solution.
    Core(Vec<Lit>),
    /// The allowance has run out.
    Undecided,
}

impl Default for Incremental {
    fn default() -> Self {
        Self {
            builder: Builder::new(),
            primary: Vec::new(),
            solver: None,
            is_refuted: false,
        }
    }
}

impl Incremental {
    /// Takes further variables and constraints, which count once they are [loaded](Self::load).
    ///
    /// It first gets the bounds that the solver has proved. A new propagator starts from the builder's
    /// domains, and would never hear of those otherwise.
    pub fn builder(&mut self) -> &mut Builder {
        if let Some(solver) = self.solver.as_ref().filter(|_| !self.is_refuted) {
            let trail = &solver.engine.trail;
            for var in (0..solver.model_vars).map(Var) {
                let (low, high) = (trail.low(var), trail.high(var));
                if low > self.builder.low(var) || high < self.builder.high(var) {
                    let proved = ValueSet::between(low.into(), high.into());
                    self.builder.restrict(var.into(), &proved);
                }
            }
        }
        &mut self.builder
    }

    /// Gives the solver what has been built since the last call, with the caller's own new variables
    /// and what prunes for the new foreign constraints. It gives the work that this took. With `None`,
    /// the model is too large or `must_stop`, and the solver is of no more use.
    pub fn load(
        &mut self,
        primary: &[Int],
        foreign: impl Foreign + 'static,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<u64> {
        self.primary.extend_from_slice(primary);
        let (part, changed) = self.builder.take_part(&self.primary)?;
        let solver = self.solver.get_or_insert_with(|| Solver::new(&part, false));
        solver.engine.follow(&part, &changed);
        if part.vars.len() > solver.model_vars as usize {
            solver.brancher.follow(&part);
            solver.model_vars = part.vars.len() as u32;
        }
        let foreign: SharedForeign = Arc::new(Mutex::new(foreign));
        let (start, mut next_look) = (solver.work(), solver.work() + WORK_BETWEEN_LOOKS);
        for constraint in part.constraints.iter().filter(|_| !self.is_refuted) {
            if solver.work() >= next_look {
                (!must_stop()).then_some(())?;
                next_look = solver.work() + WORK_BETWEEN_LOOKS;
            }
            load(constraint, &part, &foreign, &mut solver.engine);
        }
        self.builder.resume(part);
        Some(solver.work() - start)
    }

    /// Whether nothing has been loaded yet.
    pub fn is_empty(&self) -> bool {
        self.solver.is_none()
    }

    /// A value that a loaded integer is never below.
    pub fn low(&self, int: Int) -> i64 {
        self.builder.low(int)
    }

    /// Looks for a solution of what has been loaded.
    pub fn solve(&mut self, query: Query<'_>, allowance: &mut Allowance<'_>) -> Answer {
        let Some(solver) = &mut self.solver else {
            return Answer::Undecided;
        };
        let (mut run, mut answer) = (0, self.is_refuted.then_some(Answer::Core(Vec::new())));
        solver.wants_root = true;
        while answer.is_none() && allowance.work > 0 && !(allowance.must_stop)() {
            solver.begin_turn(allowance.work.min(WORK_BETWEEN_LOOKS), allowance.decisions);
            let reached = solver.advance();
            let used = solver.end_turn();
            allowance.used += used;
            allowance.work = allowance.work.saturating_sub(used.work);
            allowance.decisions -= used.decisions;
            match reached {
                Reached::Solution => answer = Some(Answer::Solution(solver.values())),
                Reached::Core(core) => answer = Some(Answer::Core(core)),
                Reached::Refutation => {
                    (self.is_refuted, answer) = (true, Some(Answer::Core(Vec::new())));
                }
                Reached::Pause if allowance.decisions == 0 => break,
                Reached::Pause => {}
                Reached::Root => {
                    run += 1;
                    solver.thin_clauses();
                    solver.brancher.completion = Completion::of_run(run);
                    solver.assume(query.assumptions.to_vec(), u64::MAX);
                    // Wishes that have led to a restart would only keep the search where it fails.
                    solver.steer(
                        if run == 1 { query.wishes } else { &[] },
                        query.lowest_first,
                    );
                }
            }
        }
        solver.restart();
        answer.unwrap_or(Answer::Undecided)
    }
}
