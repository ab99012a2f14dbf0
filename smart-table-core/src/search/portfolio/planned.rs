//! The planner as a member of the portfolio, and when it keeps the other searches waiting.
//!
//! The searches that prove need room and time that grow as the square of a plan's tasks or stops,
//! and on a large plan they seldom add anything. So there the planner starts alone, and they join
//! once it has done several times the work that setting them up takes.

use std::cell::Cell;
use std::rc::Rc;

use smart_table_learning::Counts;

use super::question::Question;
use super::scheduler::{Rivals, Searcher};
use crate::planning::Planning;

/// The other searches wait for this much of the planner's work, for each unit of the model's size.
const WAIT_PER_SIZE: u64 = 12_000;
/// They wait only for this share of that while there is no solution, since there may be none.
const WAIT_SHARE_WITHOUT_SOLUTION: u64 = 4;
/// Past this size they take gigabytes, and a search with a limit that has a solution does without.
const MAX_SIZE_WITH_LIMIT: u64 = 150_000;

/// On a small model the planner has the weight of the search that learns, while it succeeds. On a
/// large one it has that for each percent of the gap, up to this: the nearer the bound is, the less the
/// planner can gain, and the likelier is a proof.
const MAX_WEIGHT: f64 = 16.0;
/// Its weight after a long while without a gain, as a share of that.
const IDLE_SHARE: f64 = 0.03;
/// The weight has halved after this much idle work, on a small model and on a large one, and a
/// multiple of the work that the last gain took, since each cycle of the planner is longer than the last.
const PATIENCE: (f64, f64) = (3e6, 100e6);
const EARNED_PATIENCE: f64 = 1.5;

/// Checking and scoring a solution takes as long as about this much work for each variable. Better
/// plans are passed on so seldom that this stays a small share.
const WORK_BETWEEN_OFFERS_PER_VAR: u64 = 1_000;

/// The work between two looks at the deadline.
const WORK_BETWEEN_LOOKS: u64 = 20_000;

/// How much work the planner of one thread has done. It is the greatest number if there is none.
pub(super) type Progress = Cell<u64>;

/// `None` if no planner suits the model, or if the deadline passes before it has a plan.
pub(super) fn planner<'q>(
    question: &'q Question<'q>,
    progress: Rc<Progress>,
    seed: u64,
) -> Option<Box<dyn Searcher + 'q>> {
    let Some(structure) = question.structure() else {
        progress.set(u64::MAX);
        return None;
    };
    if let Some((var, sign)) = question.objective() {
        let values = question.presolved.stated.values_of(var);
        let best = if sign > 0 { values.min() } else { values.max() };
        question
            .board
            .raise_bound(i128::from(sign) * i128::from(best?));
    }
    Some(Box::new(Planner {
        question,
        planning: structure.planning(&question.steering.hint, seed, &|| question.must_stop())?,
        progress,
        last_gain: 0,
        next_offer: 0,
        offered: None,
    }))
}

/// Whether the searches that prove may be set up.
pub(super) fn admits_others(question: &Question<'_>, progress: &Progress) -> bool {
    if !question.is_large() || progress.get() == u64::MAX {
        return true;
    }
    let wait = question.size.saturating_mul(WAIT_PER_SIZE);
    match question.board.findings().best {
        None => progress.get() >= wait / WAIT_SHARE_WITHOUT_SOLUTION,
        Some(_) if question.size > MAX_SIZE_WITH_LIMIT && question.deadline.is_set() => false,
        Some(_) => progress.get() >= wait,
    }
}

struct Planner<'q> {
    question: &'q Question<'q>,
    planning: Planning<'q>,
    progress: Rc<Progress>,
    /// The work at which it last improved on the board.
    last_gain: u64,
    next_offer: u64,
    offered: Option<i64>,
}

impl Planner<'_> {
    fn vars(&self) -> u64 {
        self.question.presolved.stated.vars.len() as u64
    }

    /// From the best cost to the bound, as a share of the larger. It is 1 without either.
    fn gap(&self) -> f64 {
        let findings = self.question.board.findings();
        (findings.best.zip(findings.bound)).map_or(1.0, |(best, bound)| {
            (best.cost - bound) as f64 / best.cost.abs().max(bound.abs()).max(1) as f64
        })
    }
}

impl Searcher for Planner<'_> {
    fn weight(&self, _: Rivals) -> f64 {
        let idle = (self.progress.get() - self.last_gain) as f64;
        // Where only the others have found solutions, the model's structure is of little help.
        let is_outdone = self.last_gain == 0 && self.question.board.findings().best.is_some();
        let (most, patience) = match self.question.is_large() && !is_outdone {
            true => ((100.0 * self.gap()).clamp(1.0, MAX_WEIGHT), PATIENCE.1),
            false => (1.0, PATIENCE.0),
        };
        let patience = patience + EARNED_PATIENCE * self.last_gain as f64;
        most * (1.0 / (1.0 + (idle / patience).powi(2))).max(IDLE_SHARE)
    }

    fn take_turn(&mut self, work: u64, _: u64) -> Counts {
        if let Some(best) = self.question.board.findings().best {
            self.planning.adopt(&best.values, best.cost as i64);
        }
        let (mut used, mut next_look) = (0, 0);
        while used < work
            && (self.offered.is_some() || self.planning.best_cost().is_none() || used == 0)
        {
            if used >= next_look {
                if self.question.must_stop() {
                    break;
                }
                next_look = used + WORK_BETWEEN_LOOKS;
            }
            used += self.planning.step();
        }
        self.progress.set(self.progress.get() + used);
        if self.progress.get() >= self.next_offer {
            self.flush();
        }
        // A turn counts as a decision, so that a limit on those ends this search too.
        Counts {
            work: used,
            decisions: 1,
            conflicts: 0,
        }
    }

    fn flush(&mut self) {
        let (board, model) = (&self.question.board, self.question.presolved.stated);
        let Some(cost) = self
            .planning
            .best_cost()
            .filter(|&cost| self.offered != Some(cost))
        else {
            return;
        };
        self.offered = Some(cost);
        if board
            .findings()
            .best
            .is_none_or(|best| i128::from(cost) < best.cost)
        {
            let values = self.planning.best_values();
            let is_solution = model.accepts(&values, &[]);
            debug_assert!(
                is_solution || !self.planning.is_exact(),
                "a planner's best plan breaks a rule"
            );
            if is_solution {
                board.offer(values);
                self.last_gain = self.progress.get();
                self.next_offer = self.last_gain + WORK_BETWEEN_OFFERS_PER_VAR * self.vars();
            }
        }
    }
}
