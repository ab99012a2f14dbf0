//! The searches that a caller can ask for.

use std::sync::{Arc, Mutex};

use super::board::FlatBoard;
use super::context::{Context, FlatSearch, Settings};
use super::improver::Improver;
use super::jumping::Jumping;
use super::learner::Learner;
use super::relaxed::Relaxed;
use crate::flat::{FlatModel, Foreign};

/// One way to search a flat model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The complete search, which learns a clause from each conflict.
    Learning,
    /// The same with a linear relaxation.
    Relaxation,
    /// Large-neighbourhood search around the best solution.
    Neighbourhoods,
    /// Local search by violations.
    Jump,
}

impl Method {
    /// This is quick, since a search sets itself up during its turns. Alone on its board, or in
    /// turns on one thread, it is deterministic.
    pub fn search<'m>(
        self,
        model: &'m FlatModel,
        board: &'m FlatBoard,
        foreign: impl Foreign + 'static,
        settings: Settings,
        must_stop: impl Fn() -> bool + 'm,
    ) -> Box<dyn FlatSearch + 'm> {
        let context = Context {
            model,
            board,
            foreign: Arc::new(Mutex::new(foreign)),
            settings,
            must_stop: Box::new(must_stop),
        };
        match self {
            Self::Learning => Box::new(Learner::new(context, None)),
            Self::Relaxation => Box::new(Learner::new(context, Some(Relaxed::default()))),
            Self::Neighbourhoods => Box::new(Improver::new(context)),
            Self::Jump => Box::new(Jumping::new(context)),
        }
    }
}
