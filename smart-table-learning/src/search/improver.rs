//! Large-neighbourhood search: it keeps most of the best solution, and searches the rest.
//!
//! A *round* first decides the kept literals, and passes over those that fail. It then takes that
//! node as its root, for a few conflicts. Each kind of neighbourhood grows while its rounds end in
//! a proof, shrinks while they do not, and gets more rounds while it finds better solutions.

use smart_table_rules::Random;

use super::brancher::Completion;
use super::context::{Context, Counts, FlatSearch};
use super::merit::{Decline, Merit};
use super::neighbourhoods::{Freeing, Keeping, Neighbourhoods};
use super::solver::{Reached, Solver};
use crate::engine::Halt;
use crate::literal::{Int, Lit};

/// The conflicts of a round, at first. More are allowed as rounds keep failing.
const ROUND_CONFLICTS: u64 = 100;

/// After this many kept literals have failed, the rest are left open.
const MAX_REFUSALS: u32 = 4;

/// A round gets at most so many more, past which the complete search is the better use of the time.
const MAX_EXTRA_CONFLICTS: u64 = 1000;
/// It has more time than the complete search while it succeeds, and much less after a long while.
const DECLINE: Decline = Decline {
    most: 1.5,
    least: 0.12,
    patience: 10e6,
};
/// Its weight until it has been set up, which an easy model need not wait for.
const FIRST_WEIGHT: f64 = 0.5;
/// The share of the variables that a kind frees at first, which a round can usually search through.
const FIRST_SHARE: f64 = 0.2;
/// A share stays away from 0 and 1, where its odds could no longer change.
const SHARE_LIMITS: (f64, f64) = (0.001, 0.98);
/// By how much a round changes the odds of its kind's share. The step shrinks so that the share
/// settles.
const FIRST_STEP: f64 = 0.5;
/// It never shrinks below this, since the right share changes as the solution improves.
const MIN_STEP: f64 = 0.04;
/// A kind is judged by about its latest ten rounds.
const GAIN_DECAY: f64 = 0.9;
/// Added to a kind's gains, so that one which has found nothing still gets rounds.
const ASSUMED_GAINS: f64 = 0.3;
/// After so many rounds without a gain, some rounds accept a solution that is only as good.
const STUCK_ROUNDS: u64 = 10;
/// Each departure from the usual way of steering is taken in one round in so many.
const VARIATION_ODDS: usize = 4;

/// One kind of neighbourhood, and how it has done.
struct Kind {
    freeing: Freeing,
    keeping: Keeping,
    /// The share of the variables that it frees.
    share: f64,
    rounds: u32,
    /// Its better solutions, of which old ones count less.
    gains: f64,
    /// Its work, each round divided by its merit at the time. The least goes next.
    clock: f64,
}

enum Stage {
    Between,
    Keeping {
        lits: std::vec::IntoIter<Lit>,
        refusals: u32,
    },
    Searching {
        until_conflict: u64,
    },
}

pub(super) struct Improver<'m> {
    context: Context<'m>,
    rounds: Option<Rounds<'m>>,
}

struct Rounds<'m> {
    solver: Solver,
    neighbourhoods: Neighbourhoods<'m>,
    objective: Int,
    kinds: Vec<Kind>,
    random: Random,
    stage: Stage,
    /// The solution that rounds start from. It is the best, or one as good.
    current: Vec<i64>,
    cost: i64,
    /// This round's kind, the work at its start, and whether it has found a better solution.
    kind: usize,
    round_start: u64,
    has_gained: bool,
    merit: Merit,
    /// The rounds since the latest better solution.
    idle_rounds: u64,
}

impl<'m> Improver<'m> {
    pub fn new(context: Context<'m>) -> Self {
        Self {
            context,
            rounds: None,
        }
    }
}

impl FlatSearch for Improver<'_> {
    fn weight(&self) -> f64 {
        let model = self.context.model;
        if model.objective.is_none()
            || model.primary.is_empty()
            || self.context.board.best().is_none()
        {
            return 0.0;
        }
        (self.rounds.as_ref()).map_or(FIRST_WEIGHT, |rounds| rounds.merit.weight(DECLINE))
    }

    fn take_turn(&mut self, work: u64, decisions: u64) -> Counts {
        let context = &self.context;
        let rounds = self.rounds.get_or_insert_with(|| Rounds::new(context));
        rounds.solver.begin_turn(work, decisions);
        while rounds.solver.load(context) && !context.board.is_closed() && rounds.step(context) {}
        rounds.solver.end_turn()
    }
}

impl<'m> Rounds<'m> {
    fn new(context: &Context<'m>) -> Self {
        let neighbourhoods = Neighbourhoods::new(context.model);
        let kinds = (neighbourhoods.kinds().into_iter()).map(|(freeing, keeping)| Kind {
            freeing,
            keeping,
            share: FIRST_SHARE,
            rounds: 0,
            gains: 0.0,
            clock: 0.0,
        });
        let mut solver = Solver::new(context.model, context.settings.prefers_high);
        solver.brancher.is_guided = true;
        Self {
            solver,
            kinds: kinds.collect(),
            neighbourhoods,
            objective: context.model.objective.unwrap_or(Int::constant(0)),
            random: Random::new(!context.settings.seed),
            stage: Stage::Between,
            current: Vec::new(),
            cost: i64::MAX,
            kind: 0,
            round_start: 0,
            has_gained: false,
            merit: Merit::default(),
            idle_rounds: 0,
        }
    }

    /// False when the turn is over.
    fn step(&mut self, context: &Context<'_>) -> bool {
        if let Stage::Searching { until_conflict } = self.stage {
            return self.search(until_conflict, context);
        }
        let (propagated, level) = (self.solver.propagate(), self.solver.engine.trail.level());
        match (propagated, &mut self.stage) {
            (Err(Halt::Paused), _) => return false,
            (Ok(()), _) if !self.solver.may_decide() => return false,
            // Only the demand for a better solution has been decided, if anything.
            (Err(Halt::Conflict), _) if level <= 1 => context.board.close(),
            (Err(Halt::Conflict), Stage::Keeping { refusals, .. }) => {
                *refusals += 1;
                self.solver.backtrack(level - 1);
            }
            (Ok(()), Stage::Keeping { lits, refusals }) => {
                let trail = &self.solver.engine.trail;
                let open = lits.find(|&lit| !trail.is_true(lit) && !trail.is_false(lit));
                match open.filter(|_| *refusals < MAX_REFUSALS) {
                    Some(lit) => self.solver.decide(lit),
                    None => self.begin_search(),
                }
            }
            _ => self.begin_round(context),
        }
        true
    }

    fn begin_round(&mut self, context: &Context<'_>) {
        if let Some(best) = context.board.best().filter(|best| best.cost < self.cost) {
            self.cost = best.cost;
            self.current.clone_from(&best.values);
        }
        let by_clock = |&a: &usize, &b: &usize| self.kinds[a].clock.total_cmp(&self.kinds[b].clock);
        self.kind = (0..self.kinds.len()).min_by(by_clock).unwrap_or(0);
        (self.round_start, self.has_gained) = (self.solver.work(), false);
        let Self {
            solver,
            neighbourhoods,
            current,
            random,
            ..
        } = self;
        let Kind {
            freeing,
            keeping,
            share,
            ..
        } = self.kinds[self.kind];
        let is_free = neighbourhoods.free(freeing, share, current, random);
        let lits = neighbourhoods.keep((freeing, keeping), &is_free, current, random);
        solver.engine.trail.work += neighbourhoods.work + (current.len() + 4 * lits.len()) as u64;
        solver.brancher.targets.copy_from_slice(current);
        solver.brancher.completion = match random.below(VARIATION_ODDS) {
            0 => Completion::InOrder,
            1 => Completion::Earliest,
            _ => Completion::BooleansFirst,
        };
        // Where no better solution is near, another that is as good gives new ones to look at.
        let steps_aside = self.idle_rounds > STUCK_ROUNDS && random.below(VARIATION_ODDS) == 0;
        if steps_aside || random.below(VARIATION_ODDS) == 0 {
            solver
                .brancher
                .scatter_targets(&is_free, context.model, random);
        }
        let demand = self.objective.at_most(self.cost - i64::from(!steps_aside));
        match solver.engine.trail.is_false(demand) {
            true => context.board.close(),
            false => solver.decide(demand),
        }
        self.stage = Stage::Keeping {
            lits: lits.into_iter(),
            refusals: 0,
        };
    }

    fn begin_search(&mut self) {
        self.solver.engine.make_root();
        self.solver.restart();
        let conflicts = ROUND_CONFLICTS + (self.idle_rounds / 2).min(MAX_EXTRA_CONFLICTS);
        self.stage = Stage::Searching {
            until_conflict: self.solver.conflicts + conflicts,
        };
    }

    fn search(&mut self, until_conflict: u64, context: &Context<'_>) -> bool {
        match self.solver.advance() {
            Reached::Pause => return false,
            Reached::Refutation => self.end_round(true),
            Reached::Root if self.solver.conflicts >= until_conflict => self.end_round(false),
            Reached::Root => {}
            Reached::Core(_) => unreachable!("a neighbourhood makes no assumption"),
            Reached::Solution => {
                self.current = self.solver.values();
                let gain = self.cost - self.objective.value(&self.current);
                self.cost -= gain;
                self.has_gained |= context
                    .board
                    .offer(self.current.clone(), Some(self.objective));
                self.solver.restart();
                self.solver.brancher.aim_at(&self.current);
                self.solver
                    .engine
                    .add_clause(&[self.objective.at_most(self.cost - 1)], 0);
                // Asking for twice the gain keeps a wide objective from falling one unit at a time.
                let leap = (2 * gain).min(self.cost - self.solver.engine.trail.low(self.objective));
                self.solver
                    .wish(vec![self.objective.at_most(self.cost - leap)]);
            }
        }
        true
    }

    fn end_round(&mut self, is_exhausted: bool) {
        self.solver.backtrack(0);
        self.stage = Stage::Between;
        let work = self.solver.work() - self.round_start;
        self.merit.note(work, self.has_gained);
        self.idle_rounds = if self.has_gained {
            0
        } else {
            self.idle_rounds + 1
        };
        let kind = &mut self.kinds[self.kind];
        kind.rounds += 1;
        let step = 1.0 + (FIRST_STEP / f64::from(kind.rounds).sqrt()).max(MIN_STEP);
        let odds = kind.share / (1.0 - kind.share) * if is_exhausted { step } else { 1.0 / step };
        kind.share = (odds / (1.0 + odds)).clamp(SHARE_LIMITS.0, SHARE_LIMITS.1);
        kind.gains = GAIN_DECAY * kind.gains + f64::from(self.has_gained);
        kind.clock += work as f64 / (ASSUMED_GAINS + kind.gains);
    }
}
