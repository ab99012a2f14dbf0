//! When a search goes back to the root.
//!
//! Two rhythms alternate, for ever longer spells, as in Biere and Fleury, "Chasing target phases",
//! 2020. The *focused* one restarts as soon as the learnt clauses get worse, which suits proofs. The
//! *stable* one follows Luby's sequence, which suits finding solutions.

/// The conflicts of the first spell.
const FIRST_SPELL: u64 = 2000;

const MIN_RUN: u64 = 20;
const LUBY_UNIT: u64 = 100;

#[derive(Default)]
pub(super) struct Restarts {
    /// Conflicts since the last restart, and in this spell.
    run: u64,
    spell: u64,
    spells: u64,
    stable_runs: u64,
    /// Moving averages of the glue.
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
}

impl Restarts {
    pub fn note_conflict(&mut self, glue: u8) {
        (self.run, self.spell, self.conflicts) = (self.run + 1, self.spell + 1, self.conflicts + 1);
        let step = |window: u64| 1.0 / self.conflicts.min(window) as f64;
        self.recent_glue += (f64::from(glue) - self.recent_glue) * step(30);
        self.usual_glue += (f64::from(glue) - self.usual_glue) * step(5000);
    }

    fn is_stable(&self) -> bool {
        self.spells % 2 == 1
    }

    pub fn is_due(&self) -> bool {
        match self.is_stable() {
            true => self.run >= LUBY_UNIT * luby(self.stable_runs + 1),
            false => {
                let is_worse = self.recent_glue > 1.1 * self.usual_glue;
                self.run >= if is_worse { MIN_RUN } else { 10 * MIN_RUN }
            }
        }
    }

    pub fn note_restart(&mut self) {
        self.stable_runs += u64::from(self.is_stable() && self.is_due());
        self.run = 0;
        if self.spell >= FIRST_SPELL * (1 + self.spells / 2) {
            (self.spell, self.spells) = (0, self.spells + 1);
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
