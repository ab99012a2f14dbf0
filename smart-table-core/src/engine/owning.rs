//! An engine that keeps its problem alive, for a search that outlasts the call that made it.

use std::sync::Arc;

use super::fixpoint::Engine;
use super::problem::Problem;

self_cell::self_cell!(
    pub(crate) struct OwningEngine {
        owner: Arc<Problem>,
        #[covariant]
        dependent: Engine,
    }
);
