//! The types that solutions are counted in.

use std::ops::{AddAssign, SubAssign};

use num_bigint::BigUint;

/// A number of solutions. `u128` is quick and saturates, and `BigUint` is for what is larger.
pub(super) trait Tally:
    From<u128>
    + Into<BigUint>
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

impl Tally for BigUint {
    const BYTES: usize = 96;
    const WORK: usize = 6;

    fn plus(self, other: Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}
