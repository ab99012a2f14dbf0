//! The bounds of a product of two factors that are not negative.

use crate::engine::{Cost, Propagator, Pruned, Trail, both_bounds};
use crate::literal::{Int, View};

/// The product of the factors' greatest values does not overflow.
pub(super) struct Product {
    pub target: Int,
    pub factors: [Int; 2],
}

impl Propagator for Product {
    fn watches(&self) -> Vec<View> {
        both_bounds([self.target, self.factors[0], self.factors[1]].into_iter())
    }

    fn cost(&self) -> Cost {
        Cost::Cheap
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        let (target, [x, y]) = (self.target, self.factors);
        trail.work += 12;
        let least = target.at_least(trail.low(x) * trail.low(y));
        trail.deduce(least, &[trail.low_lit(x), trail.low_lit(y)])?;
        let most = target.at_most(trail.high(x) * trail.high(y));
        trail.deduce(most, &[trail.high_lit(x), trail.high_lit(y)])?;
        let (low, high) = (trail.low(target), trail.high(target));
        if x == y {
            trail.deduce(x.at_most(high.isqrt()), &[target.at_most(high)])?;
            let root = if low > 0 { (low - 1).isqrt() + 1 } else { 0 };
            return trail.deduce(x.at_least(root), &[target.at_least(low)]);
        }
        for (factor, other) in [(x, y), (y, x)] {
            if trail.low(other) > 0 {
                let most = factor.at_most(high / trail.low(other));
                trail.deduce(most, &[target.at_most(high), trail.low_lit(other)])?;
            }
            if trail.high(other) > 0 && low > 0 {
                let least = factor.at_least((low - 1) / trail.high(other) + 1);
                trail.deduce(least, &[target.at_least(low), trail.high_lit(other)])?;
            }
        }
        Ok(())
    }
}
