//! The complete search: the only one that proves bounds, optima and that there is no solution.
//!
//! Whatever it knows at its root holds for the solutions that are better than the best. So when the
//! root fails, the best solution is optimal.

use std::sync::Arc;

use smart_table_rules::Random;

use super::board::{Hint, Incumbent};
use super::brancher::Completion;
use super::context::{Context, Counts, FlatSearch};
use super::probing::Probing;
use super::relaxed::{Relaxed, bracket};
use super::solver::{Reached, Solver};
use super::spells::Spells;
use crate::literal::{Lit, MAX_MAGNITUDE, Var};

/// After this many solutions without a restart between, each next one is asked to gain more.
const STREAK: u32 = 2;

/// So many runs in a row form a *phase*, and are steered alike. One run alone is too short for a
/// way of steering to pay.
const RUNS_PER_PHASE: u64 = 16;

/// One phase in so many asks for a cost near the bound. Most such phases find nothing, so they are
/// few.
const OPTIMISTIC_PERIOD: u64 = 8;
/// One phase in so many ignores the best solution, which lets the search leave its neighbourhood.
const UNGUIDED_PERIOD: u64 = 4;
/// Neither kind comes before this phase, since an easy model ends sooner without them.
const FIRST_SPECIAL_PHASE: u64 = 3;
/// One run in so many decides the user's variables as declared. The Booleans first suits most
/// models.
const IN_ORDER_ODDS: usize = 4;
/// The work between two trades of facts. A trade reads every bound, so the period grows with their
/// number to keep it near one percent of the time.
const TRADE_PERIOD: u64 = 1_000_000;
/// The part of that period for each bound.
const TRADE_PERIOD_PER_BOUND: u64 = 100;

pub(super) struct Learner<'m> {
    context: Context<'m>,
    solver: Option<Solver>,
    course: Course,
}

/// What is chosen anew at the root.
struct Course {
    /// A search with a relaxation leaves probing and cores to the one without.
    relaxed: Option<Relaxed>,
    probing: Probing,
    spells: Spells,
    random: Random,
    best: Option<Arc<Incumbent>>,
    streak: u32,
    /// By how much more than 1 the next solution is asked to be better.
    leap: i64,
    runs: u64,
    /// In an optimistic phase: the cost that solutions are asked not to exceed.
    hope: Option<i64>,
    /// How far above the bound the next such cost is.
    reach: i64,
    /// The root's bounds when facts were last traded, and the work at which that is next due.
    traded_bounds: Vec<i64>,
    next_trade: u64,
    facts_seen: usize,
}

impl<'m> Learner<'m> {
    pub fn new(context: Context<'m>, relaxed: Option<Relaxed>) -> Self {
        let course = Course {
            relaxed,
            probing: Probing::default(),
            spells: Spells::default(),
            random: Random::new(context.settings.seed),
            best: None,
            streak: 0,
            leap: 0,
            runs: 0,
            hope: None,
            reach: 0,
            traded_bounds: Vec::new(),
            next_trade: 0,
            facts_seen: 0,
        };
        Self {
            context,
            solver: None,
            course,
        }
    }
}

impl FlatSearch for Learner<'_> {
    fn weight(&self) -> f64 {
        (self.course.relaxed.as_ref()).map_or(1.0, |relaxed| relaxed.weight(self.context.board))
    }

    fn take_turn(&mut self, work: u64, decisions: u64) -> Counts {
        let Self {
            context,
            solver,
            course,
        } = self;
        let solver =
            solver.get_or_insert_with(|| Solver::new(context.model, context.settings.prefers_high));
        solver.begin_turn(work, decisions);
        let (board, before) = (context.board, bracket(context.board));
        let cost = |best: Option<&Arc<Incumbent>>| best.map(|best| best.cost);
        solver.wants_root |=
            board.has_hint() || cost(board.best().as_ref()) != cost(course.best.as_ref());
        while solver.load(context) && !board.is_closed() {
            match solver.advance() {
                Reached::Pause => break,
                Reached::Refutation => board.close(),
                Reached::Solution => {
                    board.offer(solver.values(), context.model.objective);
                    solver.restart();
                    course.streak += 1;
                    if course.streak >= STREAK {
                        course.leap = (2 * course.leap + 1).min(MAX_MAGNITUDE);
                    }
                    course.at_root(solver, context);
                }
                Reached::Core(core) => {
                    solver.restart();
                    (course.spells.cores().expect("only cores make assumptions")).note(core);
                    course.at_root(solver, context);
                }
                Reached::Root if course.relaxed.is_none() && course.probing.step(solver) => {
                    solver.wants_root = true;
                }
                Reached::Root => {
                    (course.streak, course.leap) = (0, course.leap / 4);
                    course.at_root(solver, context);
                }
            }
        }
        let used = solver.end_turn();
        if let Some(relaxed) = &mut course.relaxed {
            relaxed.note(used, before, board);
        }
        used
    }
}

impl Course {
    fn at_root<'m>(&mut self, solver: &mut Solver, context: &Context<'m>) {
        solver.thin_clauses();
        self.trade_facts(solver, context);
        self.follow_best(solver, context);
        self.vary(solver);
        if let Some(relaxed) = &mut self.relaxed {
            relaxed.at_root(solver, context);
        } else if let Some(best) = &self.best {
            self.spells.update(solver, context, best.cost);
        }
        // A hint lasts until the next restart, so it is left alone if that is already due.
        if !solver.wants_root
            && let Some(hint) = context.board.take_hint()
        {
            follow_hint(&hint, solver);
        } else if let Some(cores) = self.spells.cores() {
            cores.assume(solver);
        }
    }

    fn follow_best(&mut self, solver: &mut Solver, context: &Context<'_>) {
        let Some(objective) = context.model.objective else {
            return;
        };
        let bound = solver.engine.trail.low(objective);
        context.board.raise_bound(bound);
        let Some(best) = context.board.best() else {
            return;
        };
        if self
            .best
            .as_ref()
            .is_none_or(|known| known.cost > best.cost)
        {
            solver
                .engine
                .add_clause(&[objective.at_most(best.cost - 1)], 0);
            solver.brancher.aim_at(&best.values);
        }
        self.leap = self.leap.min((best.cost - bound) / 2).max(0);
        let modest = best.cost - 1 - self.leap;
        let hoped = self.hope(bound, best.cost).unwrap_or(modest);
        solver.wish(vec![objective.at_most(hoped.min(modest))]);
        self.best = Some(best);
    }

    fn is_in_phase(&self, period: u64) -> bool {
        self.runs / RUNS_PER_PHASE % period == FIRST_SPECIAL_PHASE
    }

    /// Some phases ask for a cost near the bound. Refuting that raises the bound, and where the bound
    /// is nearly right, it prunes so much that an optimum is easier to find than a small gain.
    fn hope(&mut self, bound: i64, best: i64) -> Option<i64> {
        let is_due = self.is_in_phase(OPTIMISTIC_PERIOD);
        match self.hope.take() {
            Some(hope) if hope < bound => self.reach = 2 * self.reach + 1,
            Some(hope) if is_due && hope < best => self.hope = Some(hope),
            Some(_) => self.reach /= 4,
            None => {}
        }
        self.reach = self.reach.min((best - bound) / 2).max(0);
        is_due.then(|| *self.hope.get_or_insert(bound + self.reach))
    }

    /// No one way of steering suits all models, so the runs differ.
    fn vary(&mut self, solver: &mut Solver) {
        let brancher = &mut solver.brancher;
        self.runs += 1;
        let Some(best) = &self.best else {
            brancher.completion = Completion::of_run(self.runs);
            return;
        };
        brancher.completion = match self.random.below(IN_ORDER_ODDS) {
            0 => Completion::InOrder,
            _ => Completion::BooleansFirst,
        };
        let was_guided =
            std::mem::replace(&mut brancher.is_guided, !self.is_in_phase(UNGUIDED_PERIOD));
        if brancher.is_guided && !was_guided {
            brancher.aim_at(&best.values);
        }
    }

    /// Tells the other threads the bounds that this one has proved, and takes theirs.
    fn trade_facts(&mut self, solver: &mut Solver, context: &Context<'_>) {
        if solver.work() < self.next_trade {
            return;
        }
        let trail = &solver.engine.trail;
        let views = (0..solver.model_vars).flat_map(|var| [Var(var).view(), -Var(var).view()]);
        let known = &mut self.traded_bounds;
        if known.is_empty() {
            known.extend(views.clone().map(|view| trail.low(view)));
        }
        let risen = views.zip(&mut *known).filter_map(|(view, known)| {
            (std::mem::replace(known, trail.low(view)) < *known).then(|| trail.low_lit(view))
        });
        let mut facts: Vec<Lit> = risen.collect();
        context.board.trade_facts(&mut facts, &mut self.facts_seen);
        facts
            .iter()
            .for_each(|&fact| solver.engine.add_clause(&[fact], 0));
        self.next_trade =
            solver.work() + TRADE_PERIOD + TRADE_PERIOD_PER_BOUND * known.len() as u64;
    }
}

fn follow_hint(hint: &Hint, solver: &mut Solver) {
    let mut lits = Vec::new();
    for &(int, value) in hint {
        let trail = &solver.engine.trail;
        if (trail.low(int)..=trail.high(int)).contains(&value) {
            lits.extend([int.at_least(value), int.at_most(value)]);
            solver.brancher.targets[int.view.var().index()] =
                int.view.sign() * (value - int.offset);
        }
    }
    solver.wish(lits);
}
