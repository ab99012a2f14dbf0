//! A link in one form, however it was written.

use smart_table_rules::{Difference, Entry, Relation};

/// No two `i64` are this far apart, so an end of a window that lies here is open.
pub(super) const OPEN: i128 = 1 << 66;

/// The later column less the earlier is within `low..=high`, or else is not that one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Link {
    pub later: usize,
    pub earlier: usize,
    pub low: i128,
    pub high: i128,
    pub is_negated: bool,
}

impl Link {
    /// `own - other` is such a difference.
    pub fn new(own: usize, other: usize, difference: Difference) -> Self {
        let difference = match own < other {
            true => difference.flipped(),
            false => difference,
        };
        let (low, high) = match difference {
            Difference::Eq(offset) | Difference::Ne(offset) => (offset, offset),
            Difference::Le(high) => (-OPEN, high),
            Difference::Ge(low) => (low, OPEN),
            Difference::Within(low, high) => (low, high),
        };
        Self {
            later: own.max(other),
            earlier: own.min(other),
            low,
            high,
            is_negated: matches!(difference, Difference::Ne(_)),
        }
    }

    pub fn columns(&self) -> [usize; 2] {
        [self.later, self.earlier]
    }

    pub fn is_equation(&self) -> bool {
        self.low == self.high && !self.is_negated
    }

    /// Whether it holds where each column has the value that `value_of` gives.
    pub fn holds(&self, value_of: impl Fn(usize) -> i64) -> bool {
        let difference = i128::from(value_of(self.later)) - i128::from(value_of(self.earlier));
        (self.low..=self.high).contains(&difference) != self.is_negated
    }

    /// The entry for the later column, with `<` and `>` where they spare an offset.
    pub fn entry(&self) -> Entry {
        let (relation, offset) = match (self.low, self.high) {
            (offset, _) if self.is_negated => (Relation::Ne, offset),
            (low, high) if low == high => (Relation::Eq, low),
            (1, OPEN) => (Relation::Gt, 0),
            (low, OPEN) => (Relation::Ge, low),
            (low, -1) if low == -OPEN => (Relation::Lt, 0),
            (low, high) if low == -OPEN => (Relation::Le, high),
            (low, high) => return Entry::window(self.later, self.earlier, low, high),
        };
        Entry::link(self.later, relation, self.earlier, offset)
    }
}
