//! A sum as the caller writes it, and its normal form.

use smart_table_rules::{gcd, sort};

use super::builder::Builder;
use crate::literal::{Int, View};

/// Coefficients times integers, plus a constant. Variables may repeat.
#[derive(Clone, Default)]
pub struct Sum {
    /// Coefficients times integers.
    pub terms: Vec<(i128, Int)>,
    /// What is added to them.
    pub constant: i128,
}

impl Sum {
    /// These terms, with no constant.
    pub fn of(terms: &[(i128, Int)]) -> Self {
        let terms = terms.to_vec();
        Self { terms, constant: 0 }
    }

    /// `first - second`
    pub fn difference(first: Int, second: Int) -> Self {
        Self::of(&[(1, first), (-1, second)])
    }
}

/// A sum as `scale * terms + constant`. The terms are on distinct open variables in ascending
/// order, their factors are above 0 and have no common divisor, and the scale is above 0.
#[derive(Default)]
pub(super) struct Normal {
    pub terms: Vec<(i64, View)>,
    pub scale: i128,
    pub constant: i128,
    /// The least and the most that the terms add up to.
    pub least: i64,
    pub most: i64,
}

impl Normal {
    /// The most that the terms may add up to, if the sum is at most `high`. It is cut off just
    /// outside what they can add up to.
    pub fn ceiling(&self, high: i128) -> i64 {
        let exact = high.saturating_sub(self.constant).div_euclid(self.scale);
        exact.clamp((self.least - 1).into(), self.most.into()) as i64
    }

    /// Likewise the least, if the sum is at least `low`.
    pub fn floor(&self, low: i128) -> i64 {
        self.ceiling(low.saturating_sub(1)) + 1
    }
}

pub(super) fn negated(terms: &[(i64, View)]) -> Vec<(i64, View)> {
    terms
        .iter()
        .map(|&(factor, view)| (factor, -view))
        .collect()
}

impl Builder {
    pub(super) fn normalise(&mut self, sum: &Sum) -> Normal {
        let mut normal = Normal {
            scale: 1,
            constant: sum.constant,
            ..Normal::default()
        };
        let (mut open, mut reach) = (Vec::with_capacity(sum.terms.len()), 0);
        for &(factor, int) in &sum.terms {
            let (low, high) = (self.low(int.view), self.high(int.view));
            let fixed = if low == high {
                low + int.offset
            } else {
                int.offset
            };
            if !self.fits(factor) || !self.fits(normal.constant) {
                return Normal {
                    constant: 0,
                    ..normal
                };
            }
            normal.constant += factor * i128::from(fixed);
            if low < high {
                reach += factor.abs() * i128::from(low.abs().max(high.abs()));
                open.push((factor as i64 * int.view.sign(), int.view.var()));
            }
            if !self.fits(reach) {
                return Normal {
                    constant: 0,
                    ..normal
                };
            }
        }
        sort::by_key(&mut open, |&(_, var)| var.0.into());
        for same in open.chunk_by(|a, b| a.1 == b.1) {
            let (factor, view) = (
                same.iter().map(|&(factor, _)| factor).sum::<i64>(),
                same[0].1.view(),
            );
            if factor != 0 {
                normal
                    .terms
                    .push((factor.abs(), if factor > 0 { view } else { -view }));
            }
        }
        let scale = normal
            .terms
            .iter()
            .fold(0, |divisor, &(factor, _)| gcd(divisor, factor))
            .max(1);
        for (factor, view) in &mut normal.terms {
            *factor /= scale;
            normal.least += *factor * self.low(*view);
            normal.most += *factor * self.high(*view);
        }
        normal.scale = scale.into();
        normal
    }
}
