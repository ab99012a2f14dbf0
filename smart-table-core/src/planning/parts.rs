//! What a plan is made of, for a search that keeps some parts of it and plans the others anew.

use crate::tasks::Amount;
use crate::var::VarId;

/// A task, a stop, or a person's day.
pub(crate) struct Part {
    /// The variables that say what is done with it.
    pub vars: Vec<VarId>,
    pub time: Amount,
    /// The number of its job, its vehicle or its person.
    pub owner: Amount,
}
