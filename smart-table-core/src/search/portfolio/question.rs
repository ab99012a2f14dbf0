//! What every search of a portfolio is given.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::board::Board;
use crate::planning::Structure;
use crate::presolve::Presolved;
use crate::search::branching::Branching;
use crate::search::goal::Goal;
use crate::search::limits::Deadline;
use crate::search::options::MAX_SMALL_SIZE;
use crate::search::steering::Steering;
use crate::var::VarId;

/// It is shared by all threads. The goal and the steering speak of the stated model's variables.
pub(super) struct Question<'m> {
    pub presolved: Presolved<'m>,
    pub branching: Branching,
    pub steering: Steering,
    pub deadline: Deadline<'m>,
    pub board: Board,
    /// That of the stated model.
    pub size: u64,
    /// What the planners have read in it, once one has asked. The inner `None` means that none suits.
    pub structure: OnceLock<Option<Structure>>,
    /// Set once any thread has ended the search.
    pub is_over: AtomicBool,
}

impl Question<'_> {
    pub fn is_large(&self) -> bool {
        self.size > MAX_SMALL_SIZE
    }

    /// The objective's variable, and 1 if that is to be least or -1 if greatest.
    pub fn objective(&self) -> Option<(VarId, i64)> {
        match self.branching.goal {
            Goal::Best(objective) => Some((objective.var, self.board.sign() as i64)),
            _ => None,
        }
    }

    /// The first call reads it.
    pub fn structure(&self) -> Option<&Structure> {
        let read = || {
            Structure::of(self.presolved.stated, self.objective(), &|| {
                self.must_stop()
            })
        };
        self.structure.get_or_init(read).as_ref()
    }

    pub fn must_stop(&self) -> bool {
        self.is_over.load(Relaxed) || self.deadline.has_passed()
    }
}
