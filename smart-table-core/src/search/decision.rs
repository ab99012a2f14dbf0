//! The steps that lead to a node of the search tree.

use crate::engine::{Conflict, Domains, Store};
use crate::var::VarId;

/// One step down the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Is(VarId, i64),
    IsNot(VarId, i64),
    Above(VarId, i64),
    Below(VarId, i64),
}

impl Decision {
    #[inline]
    pub fn is_possible(self, domains: &Domains) -> bool {
        match self {
            Self::Is(var, value) => domains.get(var).contains(value),
            Self::IsNot(var, value) => domains.get(var).value() != Some(value),
            Self::Above(var, value) => domains.get(var).max() > value,
            Self::Below(var, value) => domains.get(var).min() < value,
        }
    }

    /// The other branch. A bound must leave values on both of its sides.
    pub fn negated(self) -> Self {
        match self {
            Self::Is(var, value) => Self::IsNot(var, value),
            Self::IsNot(var, value) => Self::Is(var, value),
            Self::Above(var, value) => Self::Below(var, value + 1),
            Self::Below(var, value) => Self::Above(var, value - 1),
        }
    }

    pub fn apply(self, store: &mut Store) -> Result<(), Conflict> {
        match self {
            Self::Is(var, value) => store.assign(var, value),
            Self::IsNot(var, value) => store.remove(var, value),
            Self::Above(var, value) => {
                store.keep_between(var, value.checked_add(1).ok_or(Conflict)?, i64::MAX)
            }
            Self::Below(var, value) => {
                store.keep_between(var, i64::MIN, value.checked_sub(1).ok_or(Conflict)?)
            }
        }
    }
}

/// A subtree, as the decisions that lead to it.
pub(super) type Path = Vec<Decision>;
