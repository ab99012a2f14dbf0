//! What each search is given, and what its caller asks of it.

use std::ops::AddAssign;

use super::board::FlatBoard;
use crate::flat::FlatModel;
use crate::propagators::SharedForeign;

/// An amount of searching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// In units of a few nanoseconds, counted and not timed.
    pub work: u64,
    /// Literals that were chosen and not deduced.
    pub decisions: u64,
    /// Propagations that failed.
    pub conflicts: u64,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.work += other.work;
        self.decisions += other.decisions;
        self.conflicts += other.conflicts;
    }
}

/// What tells one search from another of the same method.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Equal seeds give equal searches.
    pub seed: u64,
    /// Whether to try great values first where nothing speaks for either end.
    pub prefers_high: bool,
}

pub(super) struct Context<'m> {
    pub model: &'m FlatModel,
    pub board: &'m FlatBoard,
    pub foreign: SharedForeign,
    pub settings: Settings,
    /// Ends a long step of setting up, after which the search that needed it is absent.
    pub must_stop: Box<dyn Fn() -> bool + 'm>,
}

/// A search that can pause at any point.
pub trait FlatSearch {
    /// Its claim on the time, where the complete search has 1. With 0 it is passed over.
    fn weight(&self) -> f64;

    /// Searches for about this much work, and for no more than these decisions. It gives what it used.
    fn take_turn(&mut self, work: u64, decisions: u64) -> Counts;
}
