//! The types that solutions are counted in.

use std::ops::{AddAssign, SubAssign};

use super::natural::Natural;

/// A number of solutions. `u128` is quick and saturates, and `Natural` is for what is larger.
pub(super) trait Tally:
    From<u128>
    + Into<Natural>
    + Clone
    + PartialEq
    + Send
    + for<'n> AddAssign<&'n Self>
    + for<'n> SubAssign<&'n Self>
{
    /// Roughly the memory that one takes.
    const BYTES: usize;
    /// Roughly the work of one operation on it.
    const WORK: usize;

    fn plus(self, other: Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

impl Tally for u128 {
    const BYTES: usize = 16;
    const WORK: usize = 1;

    fn plus(self, other: Self) -> Self {
        self.saturating_add(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.saturating_mul(*other)
    }
}

impl Tally for Natural {
    const BYTES: usize = 96;
    const WORK: usize = 6;

    fn plus(mut self, other: Self) -> Self {
        // A sum begins at 0, and taking over the first term saves copying it.
        if self == Self::ZERO {
            return other;
        }
        self += &other;
        self
    }

    fn times(&self, other: &Self) -> Self {
        self.product(other)
    }
}
