//! Which worse plans are accepted, by simulated annealing.
//!
//! A search does not know how long it will run, and may not look at the clock. So it cools down in
//! *cycles*, each longer than the last and each from the best plan so far. Costs come in any unit,
//! so the temperature is a share of the *usual loss*: what a move that makes the plan worse often costs.

use smart_table_rules::Random;

use super::tally::Score;

/// By how much each cycle is longer than the last.
const GROWTH: f64 = 1.6;

/// This share of the losses is less than the usual one. It is low, so that the costs of a higher
/// priority do not set the temperature for all.
const LOSS_QUANTILE: f64 = 0.25;

/// How quickly the usual loss follows the losses, in the end. It starts at 1.
const LOSS_RATE: f64 = 0.01;

/// While no plan keeps the rules, a move that breaks them further is made this often.
const ESCAPE_CHANCE: f64 = 0.02;

/// The temperature at the start and at the end of a cycle, as shares of the usual loss.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub hot: f64,
    pub cold: f64,
}

pub(super) struct Annealing {
    cooling: Cooling,
    cycle: f64,
    used: f64,
    usual_loss: f64,
    /// The usual loss counts as at least this, where the planner knows the scale of its costs.
    pub least_scale: f64,
    losses: f64,
}

impl Annealing {
    /// The first cycle has this much work.
    pub fn new(cooling: Cooling, first_cycle: u64) -> Self {
        Self {
            cooling,
            cycle: first_cycle as f64,
            used: 0.0,
            usual_loss: 1.0,
            least_scale: 0.0,
            losses: 0.0,
        }
    }

    /// Whether this work ends the cycle. If so, the next has begun.
    pub fn spend(&mut self, work: u64) -> bool {
        self.used += work as f64;
        let has_ended = self.used >= self.cycle;
        if has_ended {
            (self.used, self.cycle) = (0.0, self.cycle * GROWTH);
        }
        has_ended
    }

    /// How much of the cycle is over, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.used / self.cycle
    }

    pub fn accepts(&mut self, old: Score, new: Score, is_stuck: bool, random: &mut Random) -> bool {
        if new <= old {
            return true;
        } else if new.violation > old.violation {
            return is_stuck && random.fraction() < ESCAPE_CHANCE;
        }
        let loss = new.cost as f64 - old.cost as f64;
        self.note(loss);
        let Cooling { hot, cold } = self.cooling;
        let temperature =
            self.usual_loss.max(self.least_scale) * hot * (cold / hot).powf(self.progress());
        loss < -temperature * random.fraction().ln()
    }

    fn note(&mut self, loss: f64) {
        self.losses += 1.0;
        let rate = self.losses.sqrt().recip().max(LOSS_RATE);
        self.usual_loss *= match loss > self.usual_loss {
            true => 1.0 + rate * LOSS_QUANTILE,
            false => 1.0 / (1.0 + rate * (1.0 - LOSS_QUANTILE)),
        };
    }
}
