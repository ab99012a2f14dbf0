//! What a walker needs from whoever runs it.

use std::ops::ControlFlow;

use super::walker::Walker;

/// The search must end before the tree does.
pub(super) struct Stop;

pub(super) type Flow<T = ()> = ControlFlow<Stop, T>;

/// Where a walker's results go, and what limits it.
pub(super) trait Host {
    /// Takes the solution that the walker stands on.
    fn found(&mut self, walker: &mut Walker<'_>) -> Flow;

    /// Renews the work and the nodes that the walker is allowed. It may take subtrees from the
    /// walker if `may_share`.
    fn check_in(&mut self, walker: &mut Walker<'_>, may_share: bool) -> Flow;
}
