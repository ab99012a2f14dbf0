//! What every search of a portfolio is given.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::board::Board;
use crate::presolve::Presolved;
use crate::search::branching::Branching;
use crate::search::limits::Deadline;
use crate::search::options::MAX_SMALL_SIZE;
use crate::search::steering::Steering;

/// It is shared by all threads. The goal and the steering speak of the stated model's variables.
pub(super) struct Question<'m> {
    pub presolved: Presolved<'m>,
    pub branching: Branching,
    pub steering: Steering,
    pub deadline: Deadline<'m>,
    pub board: Board,
    /// That of the stated model.
    pub size: u64,
    /// Set once any thread has ended the search.
    pub is_over: AtomicBool,
}

impl Question<'_> {
    pub fn is_large(&self) -> bool {
        self.size > MAX_SMALL_SIZE
    }

    pub fn must_stop(&self) -> bool {
        self.is_over.load(Relaxed) || self.deadline.has_passed()
    }
}
