//! How far a depth-first search is from its end.
//!
//! A decision `x = v` takes one of the `d` values of `x`, so its subtree is taken to be one part in
//! `d` of its node's. The parts that are finished then say how many backtracks the whole will take,
//! as in Kilby, Slaney, Thiébaux and Walsh, "Estimating search tree size", AAAI 2006.

#[derive(Default)]
pub(super) struct Forecast {
    /// The share of the whole that is below the present node, and below each branch that is to come.
    node: f64,
    branches: Vec<f64>,
    finished: f64,
    backtracks: u64,
}

impl Forecast {
    /// The search starts afresh.
    pub fn enter(&mut self) {
        self.branches.clear();
        (self.node, self.finished, self.backtracks) = (1.0, 0.0, 0);
    }

    /// It tries one of so many values.
    pub fn descend(&mut self, values: u64) {
        let tried = self.node / values as f64;
        self.branches.push(self.node - tried);
        self.node = tried;
    }

    pub fn backtrack(&mut self) {
        self.finished += self.node;
        self.node = self.branches.pop().unwrap_or(0.0);
        self.backtracks += 1;
    }

    /// Since it started afresh.
    pub fn backtracks(&self) -> u64 {
        self.backtracks
    }

    /// It is infinite before the first backtrack.
    pub fn backtracks_left(&self) -> f64 {
        let left = self.node + self.branches.iter().sum::<f64>();
        self.backtracks.max(1) as f64 * left / self.finished
    }
}
