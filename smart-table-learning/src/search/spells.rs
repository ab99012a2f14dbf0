//! When a complete search looks for cores, and when for better solutions.
//!
//! Each way spoils the other's activities, so they alternate in long *spells* and not by runs. The
//! spells for cores shrink while they fail to close the gap.

use super::context::Context;
use super::cores::Cores;
use super::solver::Solver;

/// The work before the first spell for cores, within which an easy model ends. Each later pause is
/// longer by the factor.
const FIRST_PAUSE: f64 = 10e6;
const GROWTH: f64 = 1.3;
/// A spell for cores is between these multiples of the pause before it.
const SHARE_LIMITS: (f64, f64) = (0.06, 2.0);
/// It has paid if it has closed one part in so many of the gap.
const GAP_PARTS: i64 = 10;

pub(super) struct Spells {
    /// The inner `None` means that the objective is no sum.
    cores: Option<Option<Cores>>,
    /// In a spell for cores: the best bound of any search when it began.
    bound_before: Option<i64>,
    /// The work at which the present spell ends.
    end: u64,
    pause: f64,
    share: f64,
}

impl Default for Spells {
    fn default() -> Self {
        Self {
            cores: None,
            bound_before: None,
            end: FIRST_PAUSE as u64,
            pause: FIRST_PAUSE,
            share: 1.0,
        }
    }
}

impl Spells {
    /// The cores, if the present spell is for them.
    pub fn cores(&mut self) -> Option<&mut Cores> {
        self.bound_before.and(self.cores.as_mut()?.as_mut())
    }

    /// Begins the next spell if that is due. The solver is at the root, and has a solution of this cost.
    pub fn update(&mut self, solver: &mut Solver, context: &Context<'_>, best: i64) {
        let (now, trail) = (solver.work(), &solver.engine.trail);
        if now < self.end {
            return;
        }
        let Some(cores) = self
            .cores
            .get_or_insert_with(|| Cores::new(context.model, trail))
        else {
            return;
        };
        let bound = cores.bound(trail);
        let Some(before) = self.bound_before.take() else {
            (self.bound_before, self.end) = (
                context.board.bound().max(Some(bound)),
                now + (self.share * self.pause) as u64,
            );
            return;
        };
        cores.pause(solver);
        let has_paid = bound - before > (best - before) / GAP_PARTS;
        let (least, most) = SHARE_LIMITS;
        self.share = (self.share * if has_paid { 2.0 } else { 0.5 }).clamp(least, most);
        self.pause *= GROWTH;
        self.end = now + self.pause as u64;
    }
}
