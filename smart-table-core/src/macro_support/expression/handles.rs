//! Finds variables where Rust's own code takes them for mere handles.
//!
//! Rust looks for a method that takes `self`, then `&self`, then `&mut self`, and passes over an
//! impl whose bounds fail. A type that is not known yet fails none, so the first of the three traits
//! on [`Compared`] takes it, and asks the least of it that a handle cannot give.

use std::marker::PhantomData;
use std::ops::{Range, RangeInclusive};

use crate::var::Var;

/// The types of the operands of an `==` or a `!=` that is Rust's own.
pub struct Compared<L: ?Sized, R: ?Sized>(PhantomData<L>, PhantomData<R>);

impl<L: ?Sized, R: ?Sized> Compared<L, R> {
    pub fn of(_: &L, _: &R) -> Self {
        Self(PhantomData, PhantomData)
    }
}

#[diagnostic::on_unimplemented(
    message = "this `==` or `!=` is Rust's own, and cannot compare the values of `{Self}`",
    label = "not compared by value",
    note = "for variables, write `expr!(a == b)`; for any other type, give the closure's parameters their types"
)]
pub trait Ordered {}

#[diagnostic::do_not_recommend]
impl<T: PartialOrd + ?Sized> Ordered for T {}

pub trait AreOrdered: Sized {
    fn for_test(self) {}
    fn for_value(self) {}
}

impl<L: Ordered + ?Sized, R: Ordered + ?Sized> AreOrdered for Compared<L, R> {}

/// A variable, or something that holds variables.
pub trait Handles {}

impl<T> Handles for Var<T> {}
impl<H: Handles + ?Sized> Handles for &H {}
impl<H: Handles + ?Sized> Handles for &mut H {}
impl<H: Handles + ?Sized> Handles for Box<H> {}
impl<H: Handles> Handles for Option<H> {}
impl<H: Handles> Handles for [H] {}
impl<H: Handles> Handles for Vec<H> {}
impl<H: Handles, const N: usize> Handles for [H; N] {}
impl<H: Handles, B> Handles for (H, B) {}
impl<H: Handles, B, C> Handles for (H, B, C) {}

#[diagnostic::on_unimplemented(
    message = "this asks whether two handles are the same variable, and not whether their values are equal",
    label = "this is Rust's own, and gives a constant",
    note = "in a `let`, put `expr!(..)` around the value; to count, write `count(for v in &x {{ v == y }})`",
    note = "to ask about the handles, write `a.eq(&b)`"
)]
pub trait Refused {}

pub trait AreHandles {
    /// To pick variables, as in `filter(|&&v| v != me)`, it may be what is meant.
    #[deprecated(
        note = "this asks whether two handles are the same variable. To compare their values, write `expr!(a == b)`, or a loop such as `any(for v in &x { v == y })`. To ask about the handles, write `a.eq(&b)` or `a.ne(&b)`"
    )]
    fn for_test(&self) {}

    fn for_value(&self)
    where
        Self: Refused,
    {
    }
}

impl<L: Handles + ?Sized, R: Handles + ?Sized> AreHandles for Compared<L, R> {}

pub trait AreOthers {
    fn for_test(&mut self) {}
    fn for_value(&mut self) {}
}

impl<L: ?Sized, R: ?Sized> AreOthers for Compared<L, R> {}

/// The ends of a range that a `for` runs over. Every type that Rust can step through is ordered.
#[diagnostic::on_unimplemented(
    message = "a loop runs when the model is built, so the ends of its range are constants of one type",
    label = "these ends are `{Start}` and `{Self}`",
    note = "for a variable `n`, loop up to its greatest value: `sum(for i in 0..most {{ if i < n {{ x[i] }} else {{ 0 }} }})`"
)]
pub trait RangeEnd<Start> {
    fn into_end(self) -> Start;
}

#[diagnostic::do_not_recommend]
impl<T: PartialOrd> RangeEnd<T> for T {
    fn into_end(self) -> T {
        self
    }
}

/// `start..end`
pub fn range<T>(start: T, end: impl RangeEnd<T>) -> Range<T> {
    start..end.into_end()
}

/// `start..=end`
pub fn range_inclusive<T>(start: T, end: impl RangeEnd<T>) -> RangeInclusive<T> {
    start..=end.into_end()
}

#[diagnostic::on_unimplemented(
    message = "`.sum()` is Rust's own, and cannot add `{Item}` up to `{Self}`",
    label = "not constants of this type",
    note = "for variables, write `sum(&x)`, or a loop such as `sum(for v in &x {{ 2 * v }})`"
)]
pub trait SumOf<Item> {
    fn sum_of(items: impl Iterator<Item = Item>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<S: std::iter::Sum<Item>, Item> SumOf<Item> for S {
    fn sum_of(items: impl Iterator<Item = Item>) -> S {
        items.sum()
    }
}

/// `items.sum::<S>()`
pub fn sum_of<S: SumOf<I::Item>, I: Iterator>(items: I) -> S {
    S::sum_of(items)
}
