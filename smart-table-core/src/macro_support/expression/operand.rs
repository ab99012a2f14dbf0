//! The types that may stand in an expression, and those that may meet in an operation.

use crate::model::{Expr, SmartTable, Term};
use crate::var::sealed::Constant;
use crate::var::{Value, Var};

/// Truth values for the compiler to compute with.
pub trait Flag {
    type Or<B: Flag>: Flag;
}

pub struct Yes;
pub struct No;

impl Flag for Yes {
    type Or<B: Flag> = Yes;
}

impl Flag for No {
    type Or<B: Flag> = B;
}

/// What can become an [`Expr`]. `Way` is as for a [`Constant`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of an expression",
    label = "not an integer, a `bool`, a `Choice`, a variable, an `Expr` or a table",
    note = "for a list, write `sum(&x)`, or a loop such as `all(for &v in &x {{ v > 0 }})`",
    note = "for fractions, count in a smaller unit"
)]
pub trait Operand<Way> {
    /// `i64`, `bool` or an enum.
    type Value;
    type HasVariables: Flag;

    fn to_expr(&self) -> Expr<Self::Value>;
}

pub struct AsConstant<Way>(Way);
pub struct AsItself;
pub struct Borrowed<Way>(Way);

macro_rules! operands {
    ($($way:ty: {$($generics:tt)*} $type:ty => $value:ty, $has_variables:ty, |$operand:ident| $expr:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Operand<$way> for $type {
            type Value = $value;
            type HasVariables = $has_variables;

            fn to_expr(&self) -> Expr<$value> {
                let $operand = self;
                $expr
            }
        }
    )*};
}

operands! {
    AsConstant<W>: {W, C: Constant<W>} C => C::ConstantValue, No, |constant| Expr::of(Term::constant(C::ordinal_of(constant)));
    AsItself: {T} Var<T> => T, Yes, |var| Expr::from(*var);
    AsItself: {T} Expr<T> => T, Yes, |expr| expr.clone();
    AsItself: {} SmartTable => bool, Yes, |table| Expr::from(table.clone());
    Borrowed<W>: {W, V: Operand<W> + ?Sized} &V => V::Value, V::HasVariables, |inner| V::to_expr(inner);
    Borrowed<W>: {W, V: Operand<W> + ?Sized} &mut V => V::Value, V::HasVariables, |inner| V::to_expr(inner);
}

#[diagnostic::on_unimplemented(
    message = "arithmetic is for numbers, but this is a `{Self}`",
    label = "not a number",
    note = "compare it with a value of its type, or write `x.as_int()` for its position"
)]
pub trait Number {}

#[diagnostic::do_not_recommend]
impl Number for i64 {}

#[diagnostic::do_not_recommend]
impl Number for bool {}

#[diagnostic::on_unimplemented(
    message = "expected a condition, but this has `{Self}` values",
    label = "neither true nor false",
    note = "compare it with something, as in `x != 0`; to add numbers up, write `sum(for ..)`"
)]
pub trait Truth {}

#[diagnostic::do_not_recommend]
impl Truth for bool {}

/// Numbers compare with numbers, and an enum with itself.
#[diagnostic::on_unimplemented(
    message = "`{Other}` values cannot be compared with `{Self}` values",
    label = "expected `{Other}`",
    note = "write a value of the same type, or `x.as_int()` for the position of an enum's value"
)]
pub trait Comparable<Other> {}

#[diagnostic::do_not_recommend]
impl<A: Value<ComparedAs: Alike<B::ComparedAs>>, B: Value> Comparable<B> for A {}

#[diagnostic::on_unimplemented(
    message = "this has `{Self}` values, but its alternative has `{Other}` values",
    label = "expected `{Other}`",
    note = "give both the same type; `x.as_int()` is a condition or an enum's value as a number"
)]
pub trait Alike<Other> {}

#[diagnostic::do_not_recommend]
impl<T> Alike<T> for T {}
