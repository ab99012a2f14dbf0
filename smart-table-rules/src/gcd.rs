//! The greatest common divisor, for integers of any width.

use std::ops::Rem;

/// The greatest common divisor of two numbers that are not negative. With 0 it is the other number,
/// so a fold over a list starts from 0.
pub fn gcd<N: Copy + PartialOrd + From<u8> + Rem<Output = N>>(mut a: N, mut b: N) -> N {
    // Most lists of coefficients soon come to 1, and stopping there spares a division for each.
    while a > N::from(1) {
        (a, b) = (b % a, a);
    }
    if a == N::from(1) { a } else { b }
}
