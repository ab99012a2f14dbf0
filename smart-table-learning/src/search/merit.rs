//! The claim on the time of a search that finds solutions and proves nothing.

/// How long ago it last found a better solution.
#[derive(Default)]
pub(super) struct Merit {
    work: u64,
    last_gain: u64,
}

/// How a search's weight falls while it finds nothing.
#[derive(Clone, Copy)]
pub(super) struct Decline {
    /// The weight while it succeeds.
    pub most: f64,
    /// The weight after a long while.
    pub least: f64,
    /// The idle work after which the weight has halved.
    pub patience: f64,
}

/// A search that has succeeded late is waited for longer, by this share of the work that it took.
const EARNED_PATIENCE: f64 = 0.25;

impl Merit {
    pub fn note(&mut self, work: u64, has_gained: bool) {
        self.work += work;
        if has_gained {
            self.last_gain = self.work;
        }
    }

    pub fn weight(&self, decline: Decline) -> f64 {
        let idle = (self.work - self.last_gain) as f64;
        let patience = decline.patience + EARNED_PATIENCE * self.last_gain as f64;
        (decline.most / (1.0 + (idle / patience).powi(2))).max(decline.least)
    }
}
