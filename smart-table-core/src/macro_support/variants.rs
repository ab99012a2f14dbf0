//! The order of an enum's variants, for the links of a `decision_table!`.
//!
//! Only a `Choice` tells how its variants are declared. Rust looks for an inherent constant before
//! one of a trait, and passes over an impl whose bounds fail, which tells the two kinds apart.

use std::marker::PhantomData;

use smart_table_rules::datum::ONE;

use crate::var::Choice;

/// What is known of the variants of `T`.
pub struct Variants<T>(PhantomData<T>);

impl<T: Choice> Variants<T> {
    /// Their names, as declared.
    pub const NAMES: &[&str] = T::NAMES;

    /// The point of a link between two of them, given its point by the order of the heading.
    #[inline]
    pub fn link(own: &T, other: &T, _: i128) -> i128 {
        own.index().cmp(&other.index()) as i128 * ONE
    }
}

/// Any other enum has the order of its heading, which must be that of its discriminants.
pub trait NoChoice<T> {
    /// None are known.
    const NAMES: &[&str] = &[];

    /// The point by the order of the heading.
    #[inline]
    fn link(_: &T, _: &T, by_heading: i128) -> i128 {
        by_heading
    }
}

impl<T> NoChoice<T> for Variants<T> {}

/// Whether the first of two variants is declared before the second. Each comes with its
/// discriminant, which decides if `names` lacks it.
pub const fn is_before(names: &[&str], first: (&str, i128), second: (&str, i128)) -> bool {
    match (position(names, first.0), position(names, second.0)) {
        (Some(first), Some(second)) => first < second,
        _ => first.1 < second.1,
    }
}

const fn position(names: &[&str], name: &str) -> Option<usize> {
    let mut at = 0;
    while at < names.len() {
        if are_equal(names[at].as_bytes(), name.as_bytes()) {
            return Some(at);
        }
        at += 1;
    }
    None
}

/// `==` cannot be called in a constant.
const fn are_equal(mut left: &[u8], mut right: &[u8]) -> bool {
    while let ([own, own_rest @ ..], [other, other_rest @ ..]) = (left, right)
        && *own == *other
    {
        (left, right) = (own_rest, other_rest);
    }
    left.is_empty() && right.is_empty()
}
