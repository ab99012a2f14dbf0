//! The loop of a clause-learning search: propagate, learn from a conflict, or decide.

use super::brancher::Brancher;
use super::context::{Context, Counts};
use super::restarts::Restarts;
use crate::engine::{Analysis, Engine, Halt};
use crate::flat::FlatModel;
use crate::literal::{Int, Lit, Var};
use crate::propagators::load;

/// Every learnt clause slows propagation, so the worst are dropped when there are this many. The
/// limit then rises by a step each time, since a longer search needs more of them.
const FIRST_REDUCTION: usize = 4000;
const REDUCTION_STEP: usize = 200;
/// They are also thinned when they have this many literals, which bounds their memory.
const MAX_LEARNT_LITERALS: usize = 4_000_000;

/// Why [`Solver::advance`] returned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reached {
    /// Every variable is fixed.
    Solution,
    /// There is no solution below the root.
    Refutation,
    /// It has restarted, and stands at the fixpoint of the root.
    Root,
    /// These assumptions cannot all hold. The solver must be restarted.
    Core(Vec<Lit>),
    /// The turn is over.
    Pause,
}

pub(super) struct Solver {
    pub engine: Engine,
    pub brancher: Brancher,
    pub analysis: Analysis,
    pub restarts: Restarts,
    /// Makes it restart at its next fixpoint.
    pub wants_root: bool,
    /// The number of a propagator whose suggestions come before the brancher's.
    pub adviser: Option<u32>,
    /// The conflicts of all turns.
    pub conflicts: u64,
    /// Decided before all else, in order, and passed over where they are false.
    wishes: Vec<Lit>,
    /// How many of the first wishes are *assumptions*, which are never passed over.
    assumed: usize,
    /// The count of conflicts from which on the run ends as soon as all the wishes are settled.
    ends_at: u64,
    /// After the wishes, each of these in turn is decided to be as low as it can.
    lowest_first: Vec<Int>,
    next_reduction: usize,
    /// For each level, how many wishes it has settled.
    wishes_settled: Vec<usize>,
    decisions: u64,
    turn_start: Counts,
    turn_end: Counts,
    /// How many of the model's constraints the engine has.
    loaded: usize,
    /// How many of the engine's variables are the model's.
    pub model_vars: u32,
}

impl Solver {
    pub fn new(model: &FlatModel, prefers_high: bool) -> Self {
        Self {
            engine: Engine::new(model),
            brancher: Brancher::new(model, prefers_high),
            analysis: Analysis::default(),
            restarts: Restarts::default(),
            wants_root: true,
            adviser: None,
            conflicts: 0,
            wishes: Vec::new(),
            assumed: 0,
            ends_at: u64::MAX,
            lowest_first: Vec::new(),
            next_reduction: FIRST_REDUCTION,
            wishes_settled: Vec::new(),
            decisions: 0,
            turn_start: Counts::default(),
            turn_end: Counts::default(),
            loaded: 0,
            model_vars: model.vars.len() as u32,
        }
    }

    pub fn work(&self) -> u64 {
        self.engine.trail.work
    }

    pub fn begin_turn(&mut self, work: u64, decisions: u64) {
        self.turn_start = Counts {
            work: self.work(),
            decisions: self.decisions,
            conflicts: self.conflicts,
        };
        self.turn_end.work = self.work() + work;
        self.turn_end.decisions = self.decisions.saturating_add(decisions);
    }

    pub fn end_turn(&self) -> Counts {
        Counts {
            work: self.work() - self.turn_start.work,
            decisions: self.decisions - self.turn_start.decisions,
            conflicts: self.conflicts - self.turn_start.conflicts,
        }
    }

    /// Gives the engine more of the model's constraints, and tells whether it has all.
    pub fn load(&mut self, context: &Context<'_>) -> bool {
        for constraint in &context.model.constraints[self.loaded..] {
            if self.work() >= self.turn_end.work {
                return false;
            }
            load(
                constraint,
                context.model,
                &context.foreign,
                &mut self.engine,
            );
            self.loaded += 1;
        }
        true
    }

    /// Sets the literals to decide first, until the next restart. It must be at the root.
    pub fn wish(&mut self, lits: Vec<Lit>) {
        self.wishes = lits;
        self.wishes_settled.clear();
        self.lowest_first.clear();
        (self.assumed, self.ends_at) = (0, u64::MAX);
    }

    /// The same for literals that must hold. The run ends after about so many conflicts at the latest.
    pub fn assume(&mut self, lits: Vec<Lit>, conflicts: u64) {
        self.wish(lits);
        (self.assumed, self.ends_at) =
            (self.wishes.len(), self.conflicts.saturating_add(conflicts));
    }

    /// Adds to the assumptions some wishes, and integers to make as low as possible, in that order.
    /// Without wishes, the run's solution is then the least in the dictionary order of those integers,
    /// since each of their lower bounds follows from the assumptions and the integers before it.
    pub fn steer(&mut self, wishes: &[Lit], lowest_first: &[Int]) {
        self.wishes.extend_from_slice(wishes);
        self.lowest_first.extend_from_slice(lowest_first);
    }

    /// At the fixpoint of level 0, drops the worst of the learnt clauses if there are too many.
    pub fn thin_clauses(&mut self) {
        let (clauses, literals) = self.engine.droppable_clauses();
        if clauses >= self.next_reduction || literals >= MAX_LEARNT_LITERALS {
            self.engine.reduce_clauses();
            let kept = self.engine.droppable_clauses().0;
            self.next_reduction = self.next_reduction.max(kept * 3 / 2) + REDUCTION_STEP;
        }
    }

    /// A variable that the model lacks.
    pub fn add_var(&mut self, low: i64, high: i64) -> Var {
        self.brancher.add_var(low);
        self.engine.add_var(low, high)
    }

    /// The value of each variable, at a solution.
    pub fn values(&mut self) -> Vec<i64> {
        let trail = &mut self.engine.trail;
        trail.work += u64::from(self.model_vars);
        (0..self.model_vars)
            .map(|var| trail.low(Var(var)))
            .collect()
    }

    pub fn backtrack(&mut self, level: usize) {
        let trail = &self.engine.trail;
        self.brancher.undo(level, trail.level(), trail.root_level());
        self.wishes_settled.truncate(level + 1);
        (self.engine).backtrack(level, |var, trail| self.brancher.save(var, trail));
    }

    pub fn propagate(&mut self) -> Result<(), Halt> {
        self.engine.propagate(self.turn_end.work)
    }

    pub fn may_decide(&self) -> bool {
        self.decisions < self.turn_end.decisions
    }

    pub fn decide(&mut self, lit: Lit) {
        self.decisions += 1;
        self.engine.decide(lit);
    }

    pub fn advance(&mut self) -> Reached {
        loop {
            match self.propagate() {
                Err(Halt::Paused) => return Reached::Pause,
                Err(Halt::Conflict) if self.learn() => {}
                Err(Halt::Conflict) => return Reached::Refutation,
                Ok(()) if self.wants_root || self.restarts.is_due() => {
                    self.restart();
                    return Reached::Root;
                }
                Ok(()) if !self.may_decide() => return Reached::Pause,
                Ok(()) => match self.next_wish() {
                    Some(lit) if self.engine.trail.is_false(lit) => {
                        return Reached::Core(self.core_with(lit));
                    }
                    Some(lit) => self.decide(lit),
                    None if self.conflicts >= self.ends_at => self.wants_root = true,
                    None => match self.next_decision() {
                        Some(lit) => self.decide(lit),
                        None if self.engine.recall_postponed() => {}
                        None => return Reached::Solution,
                    },
                },
            }
        }
    }

    pub fn restart(&mut self) {
        self.backtrack(self.engine.trail.root_level());
        self.restarts.note_restart();
        self.wish(Vec::new());
        self.wants_root = false;
    }

    /// Learns from the conflict, and jumps back. False if the conflict holds at the root.
    fn learn(&mut self) -> bool {
        self.conflicts += 1;
        if !self.analysis.analyse(&mut self.engine) {
            return false;
        }
        let lesson = &self.analysis.lesson;
        self.brancher
            .activities
            .bump(lesson.involved.iter().copied());
        self.restarts.note_conflict(lesson.glue);
        self.backtrack(lesson.level);
        let lesson = &self.analysis.lesson;
        self.engine.learn(&lesson.clause, lesson.glue);
        true
    }

    /// The core that an assumption which is false belongs to.
    fn core_with(&mut self, assumption: Lit) -> Vec<Lit> {
        let found = self.engine.trail.low_lit((!assumption).view());
        let mut core = self.analysis.decisions_behind(found, &mut self.engine);
        core.insert(0, !found);
        core
    }

    fn next_decision(&mut self) -> Option<Lit> {
        let advice = self.adviser.and_then(|adviser| {
            let (adviser, trail) = self.engine.propagator(adviser);
            adviser.suggest(trail)
        });
        advice.or_else(|| self.brancher.next(&mut self.engine.trail))
    }

    fn next_wish(&mut self) -> Option<Lit> {
        let (trail, settled) = (
            &self.engine.trail,
            self.wishes_settled.last().copied().unwrap_or(0),
        );
        let all = self.wishes.len() + self.lowest_first.len();
        if settled >= all {
            return None;
        }
        let open = |at: usize| {
            let lit = self.wishes.get(at).copied().unwrap_or_else(|| {
                let int = self.lowest_first[at - self.wishes.len()];
                int.at_most(trail.low(int))
            });
            (!trail.is_true(lit) && (at < self.assumed || !trail.is_false(lit)))
                .then_some((at, lit))
        };
        let next = (settled..all).find_map(open);
        self.wishes_settled.resize(trail.level(), settled);
        self.wishes_settled.push(next.map_or(all, |(at, _)| at));
        next.map(|(_, lit)| lit)
    }
}
