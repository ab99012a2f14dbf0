//! The mode that builds an `Expr`.
//!
//! The expansion writes `*mode.number(&x)` in both modes. The native one gives a reference, and
//! this one a `Box`, since that is the only other type that `*` can move out of.

use smart_table_rules::Relation;

use super::branches::{Cases, Junction};
use super::handles::Compared;
use super::lookup::{List, Picked};
use super::members::{Members, Set};
use super::operand::{Alike, Comparable, Number, Operand, Truth};
use super::position::Indexing;
use crate::model::{Expr, Linear};

#[derive(Clone, Copy)]
pub struct Symbolic;

macro_rules! comparisons {
    ($($method:ident: $relation:ident),*) => {$(
        pub fn $method<L, R, V, W>(self, left: &L, right: &R) -> Expr<bool>
        where
            L: Operand<V> + ?Sized,
            R: Operand<W, Value: Comparable<L::Value>> + ?Sized,
        {
            (left.to_expr().as_int()).compare(Relation::$relation, right.to_expr().as_int())
        }
    )*};
}

/// The twins of the native mode's methods.
impl Symbolic {
    pub fn number<V: Operand<W, Value: Number> + ?Sized, W>(self, value: &V) -> Box<Expr> {
        Box::new(value.to_expr().as_int())
    }

    pub fn condition<V: Operand<W, Value: Truth> + ?Sized, W>(self, value: &V) -> Box<Expr<bool>> {
        Box::new(Expr::of(value.to_expr().term))
    }

    /// An operand of any type.
    pub fn value<V: Operand<W> + ?Sized, W>(self, value: &V) -> Box<Expr<V::Value>> {
        Box::new(value.to_expr())
    }

    /// An operand that has to be of the same type as another.
    pub fn value_like<F, V, X, W>(self, _: &F, value: &V) -> Box<Expr<F::Value>>
    where
        F: Operand<X> + ?Sized,
        V: Operand<W, Value: Alike<F::Value>> + ?Sized,
    {
        Box::new(Expr::of(value.to_expr().term))
    }

    comparisons!(equal: Eq, unequal: Ne, less: Lt, at_most: Le, greater: Gt, at_least: Ge);

    /// Rust compares nothing in this mode, so there are no handles to warn of.
    pub fn compared<L: ?Sized, R: ?Sized>(self, _: &L, _: &R) -> Compared<(), ()> {
        Compared::of(&(), &())
    }

    /// Something for Rust's own indexing to work on, whose result [`item`](Self::item) ignores.
    pub fn list<L: ?Sized>(self, _: &L) -> &'static [()] {
        &[()]
    }

    /// An index for that list.
    pub fn index<L: ?Sized, I: ?Sized>(self, _: &L, _: &I) -> Indexing<'static, [()], usize> {
        Indexing::of(&[()], &0)
    }

    /// The receiver of `contains`.
    pub fn set<S: ?Sized>(self, set: &S) -> Set<'_, S> {
        Set(set)
    }

    /// The value of `&&` or `||`.
    pub fn truth(self, junction: Junction) -> Expr<bool> {
        junction.finish()
    }

    /// `list[index]`
    pub fn item<'a, L, I, W>(self, _: &(), list: &'a L, index: &I) -> Box<Picked<'a, L::Item>>
    where
        L: List + ?Sized,
        I: Operand<W> + ?Sized,
    {
        Box::new(list.pick(&index.to_expr().as_int()))
    }

    /// `list[index].field`
    pub fn field<'a, E, F: ?Sized>(
        self,
        items: &Picked<'a, E>,
        field: impl Fn(&'a E) -> &'a F,
    ) -> Box<Picked<'a, F>> {
        Box::new(items.then(&|item| Picked::One(field(item))))
    }
}

/// The operations that Rust has no form of, or whose constants are worked out at run time.
impl Symbolic {
    /// A comparison that is a whole constraint.
    pub fn linear<L, R, V, W>(self, left: &L, relation: Relation, right: &R) -> Linear
    where
        L: Operand<V> + ?Sized,
        R: Operand<W, Value: Comparable<L::Value>> + ?Sized,
    {
        Linear::linear_if_possible(left.to_expr().as_int(), relation, right.to_expr().as_int())
    }

    pub fn members<V: Operand<W> + ?Sized, W>(self, subject: &V) -> Members<V::Value> {
        Members::of(subject.to_expr())
    }

    /// `a && b && ..` if `decisive` is false, and `a || b || ..` if it is true.
    pub fn junction(self, decisive: bool) -> Junction {
        Junction::new(decisive)
    }

    /// An `if` with its chain of `else if`.
    pub fn cases<T>(self) -> Cases<T> {
        Cases::default()
    }

    /// The test of an `if` that has no `else`, within a loop.
    pub fn filter<V: Filter + ?Sized>(self, test: &V) -> bool {
        test.holds()
    }
}

/// The aggregates, under their names in the language. Unlike the functions of `Expr` that they
/// call, they leave no type to be inferred.
impl Symbolic {
    pub fn sum(self, items: Vec<Expr>) -> Expr {
        items.into_iter().sum()
    }

    pub fn count(self, items: Vec<Expr<bool>>) -> Expr {
        Expr::count(items)
    }

    pub fn all(self, items: Vec<Expr<bool>>) -> Expr<bool> {
        Expr::all(items)
    }

    pub fn any(self, items: Vec<Expr<bool>>) -> Expr<bool> {
        Expr::any(items)
    }

    pub fn min<T>(self, items: Vec<Expr<T>>) -> Expr<T> {
        Expr::minimum(items)
    }

    pub fn max<T>(self, items: Vec<Expr<T>>) -> Expr<T> {
        Expr::maximum(items)
    }
}

#[diagnostic::on_unimplemented(
    message = "an `if` without `else` skips turns of a loop, so its test must be a constant `bool`",
    label = "not a constant `bool`",
    note = "for a test on variables, write `all(for .. {{ test => x }})`, `count(for .. {{ test && x }})` or `sum(for .. {{ if test {{ x }} else {{ 0 }} }})`"
)]
pub trait Filter {
    fn holds(&self) -> bool;
}

#[diagnostic::do_not_recommend]
impl Filter for bool {
    fn holds(&self) -> bool {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl<F: Filter> Filter for &F {
    fn holds(&self) -> bool {
        F::holds(self)
    }
}
