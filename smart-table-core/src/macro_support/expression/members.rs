//! `subject in set`, with the set given piece by piece.

use std::ops::RangeInclusive;

use smart_table_rules::Relation;

use super::lookup::{AsPicked, Picked};
use super::operand::{AsItself, Comparable, Operand};
use crate::macro_support::table::Constants;
use crate::model::Expr;

/// A type of value that a set of type `S` can have. `Way` is as in [`Operand`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` values cannot be `in` a `{S}`",
    label = "not a set of `{Self}` constants",
    note = "write a range, an array, a slice, a `Vec` or a set of constants of the same type",
    note = "for a list of variables, write `any(for &y in &list {{ x == y }})`"
)]
pub trait MemberOf<S: ?Sized, Way>: Sized {
    fn is_in(subject: &Expr<Self>, set: &S) -> Expr<bool>;
}

#[diagnostic::do_not_recommend]
impl<T, S: Constants<T> + ?Sized> MemberOf<S, AsItself> for T {
    fn is_in(subject: &Expr<T>, set: &S) -> Expr<bool> {
        subject.clone().is_in(set.values())
    }
}

#[diagnostic::do_not_recommend]
impl<T, S: Constants<T> + ?Sized> MemberOf<Picked<'_, S>, AsPicked<AsItself>> for T {
    fn is_in(subject: &Expr<T>, sets: &Picked<'_, S>) -> Expr<bool> {
        sets.lookup(&|set| subject.clone().is_in(set.values()))
    }
}

/// Makes `set.contains(&x)` mean `x in set`. Rust's own would compare the handles of variables.
pub struct Set<'a, S: ?Sized>(pub(super) &'a S);

impl<S: ?Sized> Set<'_, S> {
    pub fn contains<V: Operand<W, Value: MemberOf<S, X>>, W, X>(self, subject: V) -> Expr<bool> {
        MemberOf::is_in(&subject.to_expr(), self.0)
    }
}

/// A subject, and what it may be.
pub struct Members<T> {
    subject: Expr<T>,
    constants: Vec<RangeInclusive<i64>>,
    /// The other ways for the subject to be in the set.
    conditions: Vec<Expr<bool>>,
}

impl<T> Members<T> {
    pub(super) fn of(subject: Expr<T>) -> Self {
        Self {
            subject,
            constants: Vec::new(),
            conditions: Vec::new(),
        }
    }

    /// A member, or an end of a range.
    pub fn item<V: Operand<W, Value: Comparable<T>> + ?Sized, W>(&self, value: &V) -> Expr {
        value.to_expr().as_int()
    }

    pub fn add_value(&mut self, value: Expr) {
        match as_i64(&value) {
            Some(value) => self.constants.push(value..=value),
            None => self.conditions.push(self.compared(Relation::Eq, value)),
        }
    }

    /// `low..=high`, where a missing end is no limit.
    pub fn add_range(&mut self, low: Option<Expr>, high: Option<Expr>) {
        if let (Some(low), Some(high)) = (
            low.as_ref().and_then(as_i64),
            high.as_ref().and_then(as_i64),
        ) {
            return self.constants.push(low..=high);
        }
        let above = low.map(|low| self.compared(Relation::Ge, low));
        let below = high.map(|high| self.compared(Relation::Le, high));
        self.conditions
            .push(Expr::all(above.into_iter().chain(below)));
    }

    pub fn add_set<S: ?Sized, W>(&mut self, set: &S)
    where
        T: MemberOf<S, W>,
    {
        self.conditions.push(T::is_in(&self.subject, set));
    }

    pub fn finish(&mut self) -> Expr<bool> {
        if self.constants.is_empty() && self.conditions.len() == 1 {
            return self.conditions.remove(0);
        }
        let in_constants = self
            .subject
            .clone()
            .is_in(self.constants.drain(..).collect());
        self.conditions.drain(..).fold(in_constants, Expr::or)
    }

    fn compared(&self, relation: Relation, other: Expr) -> Expr<bool> {
        self.subject.clone().as_int().compare(relation, other)
    }
}

fn as_i64(value: &Expr) -> Option<i64> {
    value.term.value()?.try_into().ok()
}
