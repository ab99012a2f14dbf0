//! How a search ended.

use std::time::Duration;

use smart_table_learning::Counts;

use super::strategy::Strategy;
use crate::{Error, Solution};

/// What a search has shown. In a shard, it speaks of that part of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// `first` found a solution.
    Satisfiable,
    /// `minimize`, `maximize` or `best` found a solution and proved that none is better.
    Optimal,
    /// `count` or `all` saw every solution, and there is at least one.
    Complete,
    /// There is no solution.
    Unsatisfiable,
    /// A limit or the stop flag ended the search. A count is a lower bound, and a solution may
    /// not be the best.
    Stopped,
    /// The search did not start: see [`Outcome::error`].
    Invalid,
}

impl Status {
    /// Whether the question was answered for certain.
    pub fn is_proved(self) -> bool {
        !matches!(self, Self::Stopped | Self::Invalid)
    }
}

/// The work that a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Solutions found. When optimising, each was better than the last.
    pub solutions: u64,
    /// Nodes whose propagation failed.
    pub failures: u64,
    /// Branches taken, `x = v` and `x != v` alike. The root does not count.
    pub nodes: u64,
    /// The time since the search was started, with its set-up.
    pub elapsed: Duration,
    /// When optimising, the objective's value in the best solution.
    pub best: Option<i64>,
    /// When optimising, a value of the objective that no solution is better than.
    pub bound: Option<i64>,
}

impl Stats {
    /// How far [`best`](Self::best) is from [`bound`](Self::bound), as a share of the one that is
    /// further from 0. It is 0 at an optimum.
    pub fn gap(&self) -> Option<f64> {
        let (best, bound) = self.best.zip(self.bound)?;
        let scale = best.unsigned_abs().max(bound.unsigned_abs()).max(1);
        Some(best.abs_diff(bound) as f64 / scale as f64)
    }

    pub(super) fn of(counts: Counts) -> Self {
        Self {
            nodes: counts.decisions,
            failures: counts.conflicts,
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.solutions += other.solutions;
        self.failures += other.failures;
        self.nodes += other.nodes;
    }
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) status: Status,
    pub(super) solution: Option<Solution>,
    pub(super) stats: Stats,
    pub(super) error: Option<Error>,
    pub(super) contributions: Vec<Contribution>,
}

/// What one search of a portfolio has done on the calling thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contribution {
    /// The search, as the strategy that runs it alone.
    pub search: Strategy,
    /// In units of a few nanoseconds, counted and not timed.
    pub work: u64,
    /// The branches that it took.
    pub nodes: u64,
    /// Its turns that ended with a first or a better solution.
    pub solutions: u64,
    /// Whether its turn ended with the proof.
    pub has_proved: bool,
}

impl Outcome {
    /// The outcome of a search that was stopped before it began.
    pub(super) fn stopped() -> Self {
        Self {
            status: Status::Stopped,
            solution: None,
            stats: Stats::default(),
            error: None,
            contributions: Vec::new(),
        }
    }

    pub(super) fn invalid(error: Error) -> Self {
        Self {
            status: Status::Invalid,
            error: Some(error),
            ..Self::stopped()
        }
    }

    /// What the search has shown.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best solution when optimising, and otherwise the first.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The same, taken out.
    pub fn into_solution(self) -> Option<Solution> {
        self.solution
    }

    /// The counts of solutions, failures and nodes, and the time.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// When optimising, a value of the objective that no solution is better than.
    pub fn bound(&self) -> Option<i64> {
        self.stats.bound
    }

    /// How much better than the one found a solution might be: see [`Stats::gap`].
    pub fn gap(&self) -> Option<f64> {
        self.stats.gap()
    }

    /// It is there to test and measure the portfolio, and may change.
    #[doc(hidden)]
    pub fn contributions(&self) -> &[Contribution] {
        &self.contributions
    }

    /// Why the status is [`Status::Invalid`].
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

/// The error of a search whose values the evaluator has refused.
pub(super) fn false_solution() -> Error {
    let reason = "gave values that break a constraint; please report this fault of smart-table";
    Error::invalid_argument("the search", reason)
}
