//! Which searches look for one solution or the best.

/// Which searches look for one solution or the best: see [`Search::strategy`](crate::Search::strategy).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The model is presolved, and then the tree takes turns with searches that learn from their
    /// failures and with local searches.
    #[default]
    Portfolio,
    /// Depth-first search alone, on the rules as they were posted.
    Tree,
    // Each of the rest is one search of the portfolio, so that it can be tested and measured alone.
    // The tree stands in for it where it cannot run.
    /// The search that learns clauses.
    #[doc(hidden)]
    Learning,
    /// The same with a linear relaxation.
    #[doc(hidden)]
    Relaxation,
    /// Large-neighbourhood search, which seldom proves anything.
    #[doc(hidden)]
    Neighbourhoods,
    /// Local search, which never does.
    #[doc(hidden)]
    Jump,
    /// Local search on routes, tasks or rows, which never does either.
    #[doc(hidden)]
    Planner,
}
