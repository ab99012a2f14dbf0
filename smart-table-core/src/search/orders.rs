//! The orders in which variables and values are tried.

/// Which open variable to branch on. A tie goes to the one that was created first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VariableOrder {
    /// The one that was created first.
    Input,
    /// The one with the fewest values.
    Dom,
    /// The least number of values divided by the number of its constraints that have another open
    /// variable.
    DomDdeg,
    /// The least number of values divided by a weight that grows when its constraints fail.
    ///
    /// Variables that differ pairwise are pruned as by `all_different` where values are scarce.
    /// When looking for one solution or the best, this order also restarts from time to time, and
    /// tries the values of the best solution so far before any other.
    #[default]
    DomWdeg,
}

/// Which value `v` to branch on, as `x = v` and then `x != v`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueOrder {
    /// The least.
    #[default]
    Min,
    /// The greatest.
    Max,
}
