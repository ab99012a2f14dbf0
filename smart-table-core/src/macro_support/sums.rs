//! Sums of variables, for use in `constraint!`.

use super::expression::{AsConstant, AsItself, Borrowed, No, Number, Operand, Yes};
use crate::error::{Error, called_at};
use crate::model::{Expr, Quantity, Term};
use crate::var::Var;
use crate::var::sealed::{AsBool, AsInteger};

/// A weighted sum, made by [`sum`] or [`dot`] for use in [`constraint!`](crate::constraint!) or as
/// an [`Expr`].
#[derive(Clone, Debug)]
#[must_use]
pub struct LinearSum(Expr);

impl Default for LinearSum {
    fn default() -> Self {
        Self(Expr::from(0))
    }
}

impl Quantity for LinearSum {
    fn into_expr(self) -> Expr {
        self.into()
    }
}

impl From<LinearSum> for Expr {
    fn from(sum: LinearSum) -> Self {
        sum.0
    }
}

#[diagnostic::do_not_recommend]
impl Operand<AsItself> for LinearSum {
    type Value = i64;
    type HasVariables = Yes;

    fn to_expr(&self) -> Expr {
        self.0.clone()
    }
}

/// What [`sum`] and [`dot`] can add up: an integer or `bool` variable, constant or [`Expr`], a
/// [`LinearSum`], or a reference to one of them. `false` counts 0 and `true` 1.
#[diagnostic::on_unimplemented(
    message = "a sum cannot add up `{Self}`",
    label = "neither an integer nor an integer or `bool` variable",
    note = "for a list of lists, write `sum(for row in &rows {{ sum(row) }})`",
    note = "for enums, write `count(for &v in &x {{ v == Red }})`"
)]
pub trait Summand: sealed::Summand {}

mod sealed {
    use super::{Number, Operand};

    pub trait Summand: Operand<<Self as Summand>::Way, Value: Number> {
        type Way;
    }
}

macro_rules! summands {
    ($way:ty: $($type:ty),*) => {$(
        impl sealed::Summand for $type {
            type Way = $way;
        }

        #[diagnostic::do_not_recommend]
        impl Summand for $type {}
    )*};
}

summands!(AsConstant<AsInteger>: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
summands!(AsConstant<AsBool>: bool);
summands!(AsItself: Var<i64>, Var<bool>, Expr<i64>, Expr<bool>, LinearSum);

impl<S: Summand> sealed::Summand for &S {
    type Way = Borrowed<S::Way>;
}

#[diagnostic::do_not_recommend]
impl<S: Summand> Summand for &S {}

fn number(summand: &impl Summand) -> Expr {
    summand.to_expr().as_int()
}

/// The sum of some variables, for use in [`constraint!`](crate::constraint!).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let on = [model.bool(), model.bool(), model.bool()];
/// model.post(constraint!(sum(&on) == 2))?;
/// assert_eq!(model.solutions().count(), 3);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn sum(terms: impl IntoIterator<Item = impl Summand>) -> LinearSum {
    LinearSum(terms.into_iter().map(|term| number(&term)).sum())
}

#[diagnostic::on_unimplemented(
    message = "the weights of `dot` are constants, but these are variables",
    label = "variables as weights",
    note = "the weights come first: `dot(&weights, &variables)`",
    note = "to multiply variables, write `sum(for i in 0..n {{ x[i] * y[i] }})`"
)]
pub trait Weight {}

#[diagnostic::do_not_recommend]
impl Weight for No {}

/// The sum of each constant weight times its variable, for use in
/// [`constraint!`](crate::constraint!). If their numbers differ, posting is an
/// [`Error::LengthMismatch`].
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let coins = model.ints(3, 0..=10);
/// model.post(constraint!(dot([1, 2, 5], &coins) == 10))?;
/// assert_eq!(model.solutions().count(), 10);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn dot(
    weights: impl IntoIterator<Item = impl Summand<HasVariables: Weight>>,
    terms: impl IntoIterator<Item = impl Summand>,
) -> LinearSum {
    let (weights, terms) = (Vec::from_iter(weights), Vec::from_iter(terms));
    if weights.len() != terms.len() {
        let (place, expected, found) = (called_at("dot"), weights.len(), terms.len());
        return LinearSum(Expr::of(Term::invalid(Error::LengthMismatch {
            place,
            expected,
            found,
        })));
    }
    let products = (terms.iter().zip(&weights)).map(|(term, weight)| number(term) * number(weight));
    LinearSum(products.sum())
}
