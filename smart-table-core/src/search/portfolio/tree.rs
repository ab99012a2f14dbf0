//! The tree search as a member of the portfolio, on the presolved model's own filters.
//!
//! It ends most small models before the other searches could be set up, so it runs alone at first,
//! and then keeps a large share for a while. Later its share follows how much faster it takes
//! decisions than they do, which is very much on large tables and hardly at all on schedules. Once its end
//! is in sight, it has the thread nearly to itself.

use smart_table_learning::Counts;

use super::outlook::Outlook;
use super::question::Question;
use super::scheduler::{Rivals, Searcher};
use crate::engine::Halt;
use crate::model::Statement;
use crate::presolve::Presolved;
use crate::search::branching::Branching;
use crate::search::decision::{Decision, Path};
use crate::search::forecast::Forecast;
use crate::search::goal::{Goal, Objective};
use crate::search::limits::Pacer;
use crate::search::orders::ValueOrder;
use crate::search::runs::Runs;
use crate::search::steering::Steering;
use crate::search::walker::{Reached, Walker};
use crate::var::VarId;

/// About how many of the scheduler's units of work take as long as one of the engine's.
const WORK_SCALE: u64 = 4;

/// The work of the head start. With what is added for the model's size, it is about as long as
/// flattening would be.
const HEAD_START: u64 = 2_400_000;
const HEAD_START_PER_FILTER: u64 = 400;
const HEAD_START_PER_VAR: u64 = 400;
const HEAD_START_PER_CELL: u64 = 40;

/// The tree's work for each unit of its rivals', on top of its lasting share, when they begin.
const EARLY_SHARE: f64 = 0.7;
/// That has halved once they have done this much work, which takes a few tenths of a second.
const EARLY_HALF_LIFE: f64 = 80e6;

/// The lasting share at equal speeds. It grows with the square root of the tree's lead, since a
/// decision that is learnt from is worth more than one that is not.
const LASTING_SHARE: f64 = 0.04;
/// The tree is never starved, and never starves the others.
const LASTING_SHARE_LIMITS: (f64, f64) = (0.03, 2.0);
/// Learning pays more the longer a search lasts. So the lasting share is divided by one more for
/// each such amount of the rivals' work, up to the limit.
const AGEING_WORK: f64 = 320e6;
const MAX_AGEING: f64 = 3.0;
/// Added to the rivals' decisions, so that their first few do not set their speed.
const ASSUMED_DECISIONS: u64 = 10;

/// The rivals get at most this share of the work that the tree is expected to take in all, with their
/// setting up. They get it early, so it costs them nothing if they are much the faster.
const RIVALS_SHARE: f64 = 0.07;
/// A search for a better solution starts beside the best one, where branches are short, so it
/// expects too little.
const RIVALS_SHARE_WITH_SOLUTION: f64 = 0.6;

/// The failures allowed while the hinted values are completed.
const HINT_FAILURES: u64 = 100;

enum Phase {
    Root,
    /// The hinted values have been decided all at once.
    Hint,
    Search(Runs),
}

pub(super) struct Tree<'q> {
    question: &'q Question<'q>,
    /// Its goal speaks of the presolved model.
    branching: Branching,
    hint: Path,
    walker: Walker<'q>,
    pacer: Pacer<'q>,
    phase: Phase,
    /// The cost that the walker's next solution has to beat.
    adopted: Option<i128>,
    counts: Counts,
    head_start: u64,
    outlook: Outlook,
    /// What its share is multiplied by. With 0 it runs only where no other search can.
    boost: f64,
}

impl<'q> Tree<'q> {
    /// `None` if the deadline passes while the presolved model is lowered.
    pub fn new(question: &'q Question<'q>, branching: Branching, boost: f64) -> Option<Self> {
        let presolved = question.presolved;
        let problem = presolved.model.problem_within(&|| question.must_stop())?;
        let (branching, steering) = on_leaders(presolved, branching, &question.steering);
        let cells = presolved
            .model
            .statements()
            .map(|statement| match statement {
                Statement::Table(table) => table.cells() as u64,
                _ => 0,
            });
        let Some(mut walker) = branching.walker(problem, &steering) else {
            // A helper has no values.
            question.board.close();
            return None;
        };
        walker.forecast = Some(Forecast::default());
        Some(Self {
            question,
            branching,
            hint: (steering.hint.iter())
                .map(|&(var, value)| Decision::Is(var, value))
                .collect(),
            walker,
            pacer: Pacer::new(question.deadline),
            phase: Phase::Root,
            adopted: None,
            counts: Counts::default(),
            head_start: HEAD_START
                + HEAD_START_PER_FILTER * problem.filters.len() as u64
                + HEAD_START_PER_VAR * problem.vars.len() as u64
                + HEAD_START_PER_CELL * cells.sum::<u64>(),
            outlook: Outlook::default(),
            boost,
        })
    }

    fn advance(&mut self) -> Reached {
        let walker = &mut self.walker;
        match &mut self.phase {
            Phase::Root => match walker.engine.propagate() {
                Err(Halt::OutOfWork) => return Reached::Pause,
                Err(Halt::Conflict) => {
                    walker.stats.failures += 1;
                    return Reached::End;
                }
                Ok(()) => self.share_root(),
            },
            Phase::Hint => match walker.advance() {
                Reached::Pause if walker.stats.failures < walker.max_failures => {
                    return Reached::Pause;
                }
                Reached::Solution => {
                    // The next call goes on to the whole tree.
                    walker.max_failures = 0;
                    return Reached::Solution;
                }
                _ => {}
            },
            Phase::Search(runs) => return runs.advance(walker),
        }
        self.phase = if self.hint.is_empty() {
            Phase::Search(self.branching.runs(&mut self.walker, Path::new()))
        } else {
            self.walker.max_failures = HINT_FAILURES;
            self.walker.enter(std::mem::take(&mut self.hint));
            Phase::Hint
        };
        self.advance()
    }

    /// Gives the board what propagation has shown so far. No decision may have been taken.
    fn share_root(&self) {
        let (board, presolved) = (&self.question.board, self.question.presolved);
        let domains = &self.walker.engine.store.domains;
        let vars = 0..presolved.model.vars.len() as VarId;
        board.narrow(vars.map(|var| domains.get(var).to_set()).collect());
        if let Goal::Best(objective) = self.question.branching.goal {
            let alias = presolved.alias(objective.var);
            let cost = |value| board.sign() * alias.image(value);
            let values = domains.get(alias.var);
            board.raise_bound(cost(values.min()).min(cost(values.max())));
        }
    }

    /// Whether the rivals have had their share of all the work that the tree is expected to take.
    fn is_ending(&self, rivals: Rivals) -> bool {
        // Further threads wait until the rivals of this one have begun.
        let may_go_alone = self.boost == 1.0 || self.boost > 1.0 && rivals.counts.work > 0;
        let share = match self.adopted {
            None => RIVALS_SHARE,
            Some(_) => RIVALS_SHARE_WITH_SOLUTION,
        };
        let their_work = (self.head_start + rivals.counts.work) as f64;
        may_go_alone && their_work > share * self.outlook.total_work(self.counts.work)
    }

    fn offer_solution(&mut self) {
        let domains = &self.walker.engine.store.domains;
        let values = Vec::from_iter((0..domains.len() as VarId).map(|var| domains.get(var).min()));
        let cost = self
            .question
            .board
            .offer(self.question.presolved.map_back(&values));
        // A better one may have come from the board while the walker was paused above this leaf.
        self.adopt(&values, cost);
    }

    fn adopt(&mut self, values: &[i64], cost: i128) {
        if self.adopted.is_none_or(|adopted| cost < adopted) {
            self.adopted = Some(cost);
            self.branching.adopt(&mut self.walker, values);
        }
    }
}

impl Searcher for Tree<'_> {
    fn weight(&self, rivals: Rivals) -> f64 {
        let is_starting = self.boost > 0.0 && self.counts.work < self.head_start;
        if rivals.weight == 0.0 || is_starting || self.is_ending(rivals) {
            return f64::INFINITY;
        }
        let their_work = rivals.counts.work as f64;
        let own_speed = self.counts.decisions as f64 / self.counts.work.max(1) as f64;
        let lead = own_speed * their_work / (rivals.counts.decisions + ASSUMED_DECISIONS) as f64;
        let ageing = (1.0 + their_work / AGEING_WORK).min(MAX_AGEING);
        let (least, most) = LASTING_SHARE_LIMITS;
        let lasting = (LASTING_SHARE * lead.sqrt() / ageing).clamp(least, most);
        let early = EARLY_SHARE / (1.0 + (their_work / EARLY_HALF_LIFE).powi(2));
        self.boost * (lasting + early) * rivals.weight
    }

    fn take_turn(&mut self, work: u64, nodes: u64) -> Counts {
        if let Some(best) = self.question.board.findings().best {
            self.adopt(&best.values, best.cost);
        }
        let (before, allowed) = (self.walker.stats, (work / WORK_SCALE) as i64);
        self.walker.max_nodes = before.nodes.saturating_add(nodes);
        // The work is handed out in rations, so that the deadline is noticed within a turn.
        let (mut used, mut reached) = (0, Reached::Pause);
        while used < allowed
            && let Some(allowance) = self.pacer.next_allowance()
        {
            let allowance = allowance.min(allowed - used);
            self.walker.engine.work_left = allowance;
            reached = self.advance();
            used += allowance - self.walker.engine.work_left;
            if reached != Reached::Pause || self.walker.engine.work_left > 0 {
                break;
            }
        }
        match reached {
            Reached::Solution => self.offer_solution(),
            Reached::End => self.question.board.close(),
            Reached::Pause if matches!(self.phase, Phase::Root) => self.share_root(),
            Reached::Pause => {}
        }
        let counts = Counts {
            work: WORK_SCALE * used as u64 + u64::from(reached != Reached::Pause),
            decisions: self.walker.stats.nodes - before.nodes,
            conflicts: self.walker.stats.failures - before.failures,
        };
        self.counts += counts;
        if let Some(forecast) = &self.walker.forecast {
            self.outlook.note(forecast, self.counts);
        }
        counts
    }
}

/// The same goal and steering, on the variables that stand for theirs in the presolved model.
fn on_leaders(
    presolved: Presolved<'_>,
    mut branching: Branching,
    steering: &Steering,
) -> (Branching, Steering) {
    if let Goal::Best(objective) = &mut branching.goal {
        let alias = presolved.alias(objective.var);
        let is_least = (objective.best == ValueOrder::Min) == (alias.sign > 0);
        let best = if is_least {
            ValueOrder::Min
        } else {
            ValueOrder::Max
        };
        *objective = Objective {
            var: alias.var,
            best,
        };
    }
    let hint = steering.hint.iter().filter_map(|&(var, value)| {
        let alias = presolved.alias(var);
        Some((alias.var, i64::try_from(alias.preimage(value)).ok()?))
    });
    let branch_on = steering
        .branch_on
        .iter()
        .map(|&var| presolved.alias(var).var);
    (
        branching,
        Steering {
            hint: hint.collect(),
            branch_on: branch_on.collect(),
            script: steering.script_on_leaders(presolved),
            seed: steering.seed,
        },
    )
}
