//! Weighted sums of variables, compared with a constant. They prune bounds only.

mod bounds;
mod cardinality;
mod different;
mod long;
mod normal;

use crate::engine::Compiled;
use crate::model::{Allowed, NormalSum};
use crate::var::Declared;

/// Up to this many terms, a pass over them all is quicker than keeping track of what has changed.
const FEW_TERMS: usize = 64;

/// The filter for a sum of two or more terms.
pub(crate) fn compile(declared: &[Declared], sum: &NormalSum) -> Compiled {
    let (low, high) = match sum.allowed {
        Allowed::Not(value) => return different::compile(sum, value),
        Allowed::Between(low, high) => (low, high),
    };
    cardinality::compile(declared, sum, low, high).unwrap_or_else(|| match sum.terms.len() {
        ..=FEW_TERMS => bounds::compile(sum, low, high),
        _ => long::compile(declared, sum, low, high),
    })
}
