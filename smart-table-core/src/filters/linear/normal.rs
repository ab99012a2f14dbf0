//! What all the filters of sums ask of their terms.

use crate::engine::{Cost, Domains};
pub(super) use crate::model::NormalSum;
use crate::var::VarId;

impl NormalSum {
    /// The cost of a pass over the terms.
    pub(super) fn cost(&self) -> Cost {
        match self.terms.len() {
            ..=3 => Cost::Low,
            _ => Cost::Medium,
        }
    }
}

/// The sum of the terms whose variables are fixed.
pub(super) fn fixed_sum<N: Copy + Into<i128>>(domains: &Domains, terms: &[(N, VarId)]) -> i128 {
    let fixed = |&(a, x): &(N, VarId)| Some(a.into() * i128::from(domains.get(x).value()?));
    terms.iter().filter_map(fixed).sum()
}

/// Whether a term's values are an interval. Intervals add up to an interval, so their bounds speak
/// for all their values. `is_unit` says that the coefficient is 1 or -1.
pub(super) fn leaves_no_gap(domains: &Domains, is_unit: bool, x: VarId) -> bool {
    domains.is_fixed(x) || (is_unit && domains.get(x).spans().nth(1).is_none())
}
