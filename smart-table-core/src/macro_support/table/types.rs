//! The types that may meet in an entry. These traits exist for their messages: each says what is
//! wrong in the terms of a table.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::marker::PhantomData;
use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};

use smart_table_rules::{Integer, Span, ValueSet};

use crate::var::{Value, Var};

/// The type of a heading's values.
pub struct Column<T>(pub(super) PhantomData<T>);

impl<T> Clone for Column<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Column<T> {}

#[diagnostic::on_unimplemented(
    message = "the header names variables, but this is `{Self}`",
    label = "not a variable",
    note = "write a `Var`, or in the tuple form `x[..]` for a vector and `m[..][..]` for a matrix"
)]
pub trait Variable {
    type Value: Value;

    fn var(&self) -> Var;
}

#[diagnostic::do_not_recommend]
impl<T: Value> Variable for Var<T> {
    type Value = T;

    fn var(&self) -> Var {
        self.as_int()
    }
}

#[diagnostic::do_not_recommend]
impl<V: Variable> Variable for &V {
    type Value = V::Value;

    fn var(&self) -> Var {
        V::var(self)
    }
}

#[diagnostic::do_not_recommend]
impl<V: Variable> Variable for &mut V {
    type Value = V::Value;

    fn var(&self) -> Var {
        V::var(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "this column holds `{T}` values, so it cannot be compared with `{Self}`",
    label = "expected `{T}`",
    note = "write a constant of the column's type; any integer type will do for `i64`"
)]
pub trait Constant<T> {
    type Kind;

    fn ordinal(&self) -> i128;

    /// The variable, for the kind [`Stray`].
    fn variable(&self) -> Option<Var> {
        None
    }
}

#[diagnostic::on_unimplemented(
    message = "arithmetic is for integers, but this is `{Self}` and the column holds `{T}` values",
    label = "cannot be part of a sum here",
    note = "write a single constant of the column's type"
)]
pub trait Addend<T> {
    type Kind;

    fn ordinal(&self) -> i128;
}

#[diagnostic::on_unimplemented(
    message = "an offset or an index is an integer, but this is `{Self}`",
    label = "not an integer",
    note = "write a constant of any integer type"
)]
pub trait Offset {
    type Kind;

    fn ordinal(&self) -> i128;
}

#[diagnostic::do_not_recommend]
impl<T: Value> Constant<T> for T {
    type Kind = Fixed;

    fn ordinal(&self) -> i128 {
        self.to_i64().into()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Constant<T> for &T {
    type Kind = Fixed;

    fn ordinal(&self) -> i128 {
        self.to_i64().into()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Constant<T> for &&T {
    type Kind = Fixed;

    fn ordinal(&self) -> i128 {
        self.to_i64().into()
    }
}

macro_rules! integers {
    ($trait:path: $($type:ty)*) => {$(
        integers!(@each $trait: $type, &$type, &&$type);
    )*};
    (@each $trait:path: $($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl $trait for $type {
            type Kind = Fixed;

            fn ordinal(&self) -> i128 {
                self.to_i128()
            }
        }
    )*};
}

integers!(Constant<i64>: i8 i16 i32 i128 isize u8 u16 u32 u64 u128 usize);
integers!(Addend<i64>: i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
integers!(Offset: i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// The kind of a real constant.
pub struct Fixed;
/// The kind of a variable that stands where a constant must, so that it gets a message of its own.
pub struct Stray;

#[diagnostic::on_unimplemented(
    message = "this variable is missing from the header",
    label = "not a column of this table",
    note = "add it to the header, spelt as it is here; any other expression is a constant"
)]
pub trait NotStray {}

#[diagnostic::do_not_recommend]
impl NotStray for Fixed {}

macro_rules! missing_from_header {
    ($(impl<$($generic:ident),*> $trait:path { $($more:item)* })*) => {$(
        missing_from_header!(@each <$($generic),*> $trait, Var<U>, $($more)*);
        missing_from_header!(@each <$($generic),*> $trait, &Var<U>, $($more)*);
    )*};
    (@each <$($generic:ident),*> $trait:path, $type:ty, $($more:item)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($generic),*> $trait for $type {
            type Kind = Stray;

            fn ordinal(&self) -> i128 {
                unreachable!("every caller requires `NotStray`, or asks for the variable first")
            }

            $($more)*
        }
    };
}

missing_from_header! {
    impl<T, U> Constant<T> {
        fn variable(&self) -> Option<Var> {
            Some(self.as_int())
        }
    }
    impl<T, U> Addend<T> {}
    impl<U> Offset {}
}

#[diagnostic::on_unimplemented(
    message = "this column holds `{T}` values, so it cannot be `in` a `{Self}`",
    label = "not a set of `{T}` values",
    note = "write a range, an array, a slice, a `Vec` or a set of constants of the column's type"
)]
pub trait Constants<T> {
    fn values(&self) -> ValueSet;
}

macro_rules! collections {
    ($({$($generics:tt)*} $type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, C: Constant<T, Kind = Fixed>, $($generics)*> Constants<T> for $type {
            fn values(&self) -> ValueSet {
                self.iter().filter_map(|member| i64::try_from(member.ordinal()).ok()).collect()
            }
        }
    )*};
}

collections!(
    {} [C], {const N: usize} [C; N], {} Vec<C>, {} VecDeque<C>, {} Box<[C]>, {} BTreeSet<C>,
    {S} HashSet<C, S>
);

macro_rules! ranges {
    ($($range:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, C: Constant<T, Kind = Fixed>> Constants<T> for $range<C> {
            fn values(&self) -> ValueSet {
                let end = |bound: Bound<&C>, inwards, open| match bound {
                    Bound::Included(value) => value.ordinal(),
                    Bound::Excluded(value) => value.ordinal().saturating_add(inwards),
                    Bound::Unbounded => open,
                };
                let low = end(self.start_bound(), 1, i128::MIN);
                ValueSet::from_spans(Span::clipped(low, end(self.end_bound(), -1, i128::MAX)))
            }
        }
    )*};
}

ranges!(Range RangeInclusive RangeFrom RangeTo RangeToInclusive);

#[diagnostic::do_not_recommend]
impl<T> Constants<T> for RangeFull {
    fn values(&self) -> ValueSet {
        ValueSet::default().complement()
    }
}

#[diagnostic::do_not_recommend]
impl Constants<i64> for ValueSet {
    fn values(&self) -> ValueSet {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl<T, S: Constants<T> + ?Sized> Constants<T> for &S {
    fn values(&self) -> ValueSet {
        S::values(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "this column holds `{Self}` values, so it cannot be compared with an integer",
    label = "expected `{Self}`",
    note = "write a constant of the column's type"
)]
pub trait Integers {}

#[diagnostic::do_not_recommend]
impl Integers for i64 {}

#[diagnostic::on_unimplemented(
    message = "this column holds `{Self}` values, so it is neither true nor false",
    label = "only for a `bool` column",
    note = "compare it with a constant of its type"
)]
pub trait Booleans {}

#[diagnostic::do_not_recommend]
impl Booleans for bool {}

#[diagnostic::on_unimplemented(
    message = "a column of `{T}` values cannot be compared with a column of `{Self}` values",
    label = "this links columns of different types",
    note = "link columns of one type, or write a row for each pair of values that go together"
)]
pub trait Linked<T> {}

#[diagnostic::do_not_recommend]
impl<T> Linked<T> for T {}

#[diagnostic::on_unimplemented(
    message = "only integer columns are linked with an offset, but these hold `{T}` and `{Self}` values",
    label = "this link has an offset",
    note = "drop the offset, or put `.as_int()` after the variables to count in declared order"
)]
pub trait Shifted<T> {}

#[diagnostic::do_not_recommend]
impl Shifted<i64> for i64 {}
