//! When a search goes back to the root.
//!
//! Two rhythms alternate, for ever longer phases, as in Biere and Fleury, "Chasing target phases",
//! 2020. The *focused* one restarts as soon as the learnt clauses get worse, which suits proofs. The
//! *stable* one follows Luby's sequence, which suits finding solutions.

/// The conflicts of the first phase, which is enough for the averages of the glue to settle.
const FIRST_PHASE: u64 = 2000;

/// A focused run has at least so many conflicts, since a restart costs a descent.
const MIN_RUN: u64 = 20;
/// The conflicts of a stable run for each unit of Luby's sequence.
const LUBY_UNIT: u64 = 100;

/// A focused run ends after so many even if its clauses stay good, so that news from the board is
/// taken.
const MAX_RUN: u64 = 200;
/// The window of the quick average of the glue, which follows one run.
const RECENT_CONFLICTS: u64 = 30;
/// The window of the slow one, which follows the whole search.
const USUAL_CONFLICTS: u64 = 5000;
/// Recent clauses count as worse only by this factor, so that noise causes no restart.
const GLUE_MARGIN: f64 = 1.1;

#[derive(Default)]
pub(super) struct Restarts {
    /// Conflicts since the last restart, and in this phase.
    run: u64,
    phase: u64,
    phases: u64,
    stable_runs: u64,
    /// Moving averages of the glue.
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
}

impl Restarts {
    pub fn note_conflict(&mut self, glue: u8) {
        (self.run, self.phase, self.conflicts) = (self.run + 1, self.phase + 1, self.conflicts + 1);
        let step = |window: u64| 1.0 / self.conflicts.min(window) as f64;
        self.recent_glue += (f64::from(glue) - self.recent_glue) * step(RECENT_CONFLICTS);
        self.usual_glue += (f64::from(glue) - self.usual_glue) * step(USUAL_CONFLICTS);
    }

    fn is_stable(&self) -> bool {
        self.phases % 2 == 1
    }

    pub fn is_due(&self) -> bool {
        match self.is_stable() {
            true => self.run >= LUBY_UNIT * luby(self.stable_runs + 1),
            false => {
                let is_worse = self.recent_glue > GLUE_MARGIN * self.usual_glue;
                self.run >= if is_worse { MIN_RUN } else { MAX_RUN }
            }
        }
    }

    pub fn note_restart(&mut self) {
        self.stable_runs += u64::from(self.is_stable() && self.is_due());
        self.run = 0;
        if self.phase >= FIRST_PHASE * (1 + self.phases / 2) {
            (self.phase, self.phases) = (0, self.phases + 1);
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4 and so on, from position 1.
fn luby(position: u64) -> u64 {
    match (position + 1).is_power_of_two() {
        true => position.div_ceil(2),
        false => luby(position + 1 - (1 << position.ilog2())),
    }
}
