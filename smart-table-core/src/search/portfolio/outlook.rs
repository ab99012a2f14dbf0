//! How much work the tree is expected to take in all, from its forecasts so far.

use smart_table_learning::Counts;

use crate::search::forecast::Forecast;

/// A run with fewer backtracks than this says too little.
const MIN_BACKTRACKS: u64 = 10;
/// Forecasts differ by many powers of ten, so their logarithms are averaged, over about this many turns.
const REMEMBERED_TURNS: f64 = 200.0;
/// Any greater forecast counts as this one, which is days of work.
const MAX_WORK: f64 = 1e14;
/// The tree is believed until it has done this multiple of the least work that it has ever expected.
const GRACE: f64 = 3.0;

#[derive(Default)]
pub(super) struct Outlook {
    turns: f64,
    mean_logarithm: f64,
    least: Option<f64>,
}

impl Outlook {
    /// Takes the forecast after a turn, by when the tree has done this much.
    pub fn note(&mut self, forecast: &Forecast, done: Counts) {
        if forecast.backtracks() < MIN_BACKTRACKS {
            return;
        }
        let growth = 1.0 + forecast.backtracks_left() / done.conflicts.max(1) as f64;
        let total = (done.work.max(1) as f64 * growth).min(MAX_WORK);
        self.turns = REMEMBERED_TURNS.min(self.turns + 1.0);
        self.mean_logarithm += (total.ln() - self.mean_logarithm) / self.turns;
        let mean = self.mean_logarithm.exp();
        self.least = Some(self.least.map_or(mean, |least| least.min(mean)));
    }

    /// It grows steeply once the tree is late, so a wrong forecast holds the others up only for a while.
    pub fn total_work(&self, done: u64) -> f64 {
        self.least.map_or(f64::INFINITY, |least| {
            let lateness = (done as f64 / (GRACE * least)).max(1.0);
            self.mean_logarithm.exp().max(done as f64) * lateness.powi(4)
        })
    }
}
