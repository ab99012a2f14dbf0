//! What sets apart the complete search that has a linear relaxation, and what that is worth.

use super::board::FlatBoard;
use super::context::{Context, Counts};
use super::merit::{Decline, Merit};
use super::solver::Solver;
use crate::relaxation::Relaxation;

/// A search whose decisions cost more work than this gets little from its relaxation but a bound.
const AFFORDABLE_DECISION: f64 = 60_000.0;

/// A shortage shows at the root or hardly ever, so that much of the root is solved before all else.
const HEAD_START: u64 = 12_000_000;
const HEAD_START_WEIGHT: f64 = 4.0;

/// Its nodes are slow, so it is waited for longer than a local search.
const DECLINE: Decline = Decline {
    most: 0.6,
    least: 0.05,
    patience: 25e6,
};
/// Added to its least weight where it promises to end the search, which makes it about equal to the
/// search without a relaxation.
const PROMISE_WEIGHT: f64 = 0.8;
/// At this gap between the bound and the best cost, it promises half as much as at none.
const PROMISING_GAP: f64 = 0.15;
/// What is assumed while there is no gap to judge by.
const UNKNOWN_PROMISE: f64 = 0.1;
/// A rise of the bound is a gain if it closes one part in so many of the gap.
const GAP_PARTS: i64 = 20;
/// One run in so many branches by conflicts alone, since the fractions mislead on some models.
const UNADVISED_PERIOD: u64 = 4;

#[derive(Default)]
enum Stage {
    #[default]
    NotStarted,
    /// With the engine's number for the relaxation.
    Running(u32),
    /// The model has no relaxation.
    Absent,
}

#[derive(Default)]
pub(super) struct Relaxed {
    stage: Stage,
    /// The runs since the relaxation was first solved at the root.
    runs: u64,
    counts: Counts,
    merit: Merit,
}

/// The best cost and the bound.
pub(super) type Bracket = (Option<i64>, Option<i64>);

pub(super) fn bracket(board: &FlatBoard) -> Bracket {
    (board.best().map(|best| best.cost), board.bound())
}

impl Relaxed {
    /// A relaxation ends a search where its bound is near the best cost, and its nodes are cheap.
    pub fn weight(&self, board: &FlatBoard) -> f64 {
        let nearness = match (&self.stage, bracket(board)) {
            (Stage::Absent, _) => return 0.0,
            _ if self.runs == 0 && self.counts.work < HEAD_START => return HEAD_START_WEIGHT,
            (_, (Some(best), Some(bound))) => {
                let gap = (best - bound) as f64 / best.abs().max(bound.abs()).max(1) as f64;
                1.0 / (1.0 + (gap / PROMISING_GAP).powi(2))
            }
            _ => UNKNOWN_PROMISE,
        };
        let decision = self.counts.work as f64 / (self.counts.decisions + 1) as f64;
        let lasting = match self.runs {
            0 => UNKNOWN_PROMISE,
            _ => {
                DECLINE.least
                    + PROMISE_WEIGHT * nearness * (AFFORDABLE_DECISION / decision).min(1.0)
            }
        };
        self.merit.weight(Decline {
            least: lasting,
            ..DECLINE
        })
    }

    /// Counts a turn, before which the board had the bracket `before`.
    pub fn note(&mut self, used: Counts, before: Bracket, board: &FlatBoard) {
        let has_gained = match (before, bracket(board)) {
            ((Some(best), Some(old)), (_, Some(new))) if new - old > (best - old) / GAP_PARTS => {
                true
            }
            ((old, _), (new, _)) => new != old,
        };
        self.counts += used;
        self.merit.note(used.work, has_gained);
    }

    /// The solver stands at the fixpoint of level 0, and is about to start a run.
    pub fn at_root<'m>(&mut self, solver: &mut Solver, context: &Context<'m>) {
        match self.stage {
            Stage::NotStarted => {
                let relaxation = Relaxation::new(context.model, &*context.must_stop);
                self.stage = relaxation.map_or(Stage::Absent, |relaxation| {
                    solver.wants_root = true;
                    Stage::Running(solver.engine.add_propagator(Box::new(relaxation)))
                });
            }
            Stage::Running(number) if solver.engine.propagator(number).0.has_more_to_do() => {
                solver.engine.wake(number);
                solver.wants_root = true;
            }
            Stage::Running(number) => {
                self.runs += 1;
                solver.adviser =
                    (self.runs % UNADVISED_PERIOD != UNADVISED_PERIOD - 1).then_some(number);
            }
            Stage::Absent => {}
        }
    }
}
