//! The one form in which a model keeps a weighted sum of variables.

use smart_table_rules::{Relation, gcd, sort};

use crate::var::{Declared, VarId};

/// The absolute values of a sum's terms must add up to less than this.
const MAX_REACH: i128 = 1 << 125;

/// What a sum may be.
#[derive(Clone, Copy)]
pub(crate) enum Allowed {
    Between(i128, i128),
    Not(i128),
}

/// Distinct open variables, whose coefficients have no common factor and begin with a positive one.
#[derive(Clone)]
pub(crate) struct NormalSum {
    pub terms: Vec<(i128, VarId)>,
    pub allowed: Allowed,
    /// No partial sum is this far from 0, so a bound at it is no bound.
    pub reach: i128,
}

impl NormalSum {
    /// The sum of `coefficient * variable` in `relation` to `constant`. `None` on overflow.
    pub fn new(
        declared: &[Declared],
        mut written: Vec<(i128, VarId)>,
        relation: Relation,
        constant: i128,
    ) -> Option<Self> {
        sort::by_key(&mut written, |&(_, x)| x.into());
        let (mut terms, mut reach, mut fixed) = (Vec::new(), 0_i128, 0_i128);
        for same in written.chunk_by(|a, b| a.1 == b.1) {
            let (x, values) = (same[0].1, &declared[same[0].1 as usize].values);
            let (min, max) = (
                i128::from(values.min().unwrap_or(0)),
                i128::from(values.max().unwrap_or(0)),
            );
            let mut a = 0_i128;
            for &(part, _) in same {
                let size = part.checked_abs()?.checked_mul(min.abs().max(max.abs()))?;
                reach = reach.checked_add(size).filter(|&reach| reach < MAX_REACH)?;
                a = a.checked_add(part)?;
            }
            if min == max {
                fixed += a * min;
            } else if a != 0 {
                terms.push((a, x));
            }
        }
        let constant = constant.clamp(-reach - 1, reach + 1) - fixed;
        let sign = terms.first().map_or(1, |&(a, _)| a.signum());
        let divisor = terms.iter().fold(0, |g, &(a, _)| gcd(g, a.abs())).max(1);
        terms.iter_mut().for_each(|(a, _)| *a /= sign * divisor);
        let (relation, constant) = match sign {
            1 => (relation, constant),
            _ => (relation.flipped(), -constant),
        };
        let reach = reach / divisor + 1;
        let (floor, ceil) = (
            |c: i128| c.div_euclid(divisor),
            |c: i128| -(-c).div_euclid(divisor),
        );
        let between = |low: i128, high: i128| Allowed::Between(low.max(-reach), high.min(reach));
        let allowed = match relation {
            Relation::Ne if floor(constant) != ceil(constant) => Allowed::Not(reach),
            Relation::Ne => Allowed::Not(floor(constant).clamp(-reach, reach)),
            Relation::Eq => between(ceil(constant), floor(constant)),
            Relation::Lt => between(-reach, floor(constant - 1)),
            Relation::Le => between(-reach, floor(constant)),
            Relation::Gt => between(ceil(constant + 1), reach),
            _ => between(ceil(constant), reach),
        };
        Some(Self {
            terms,
            allowed,
            reach,
        })
    }

    /// The relation to a constant that the sum must be in. Its two bounds are never both set,
    /// unless they are equal.
    pub fn comparison(&self) -> (Relation, i128) {
        match self.allowed {
            Allowed::Not(value) => (Relation::Ne, value),
            Allowed::Between(low, high) if low == high => (Relation::Eq, low),
            Allowed::Between(low, high) if low <= -self.reach => (Relation::Le, high),
            Allowed::Between(low, _) => (Relation::Ge, low),
        }
    }

    /// How far a total is from one that is allowed.
    pub fn distance(&self, total: i128) -> u128 {
        match self.allowed {
            Allowed::Between(low, high) => (low - total).max(total - high).max(0).unsigned_abs(),
            Allowed::Not(value) => (total == value).into(),
        }
    }
}
