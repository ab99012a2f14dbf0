//! One value of any kind.

use std::borrow::Cow;
use std::fmt;

use super::date::Date;
use super::decimal::Decimal;

/// An input or an output of a decision table. `into()` makes one from an integer, a `bool`, a
/// string, a [`Decimal`], a [`Date`] or an `Option` of one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Datum<'a> {
    /// A whole number or a decimal.
    Number(Decimal),
    /// A day.
    Date(Date),
    /// `true` or `false`.
    Bool(bool),
    /// A word or any other text. A time or a duration is text too, such as `14:30` or `PT2H`.
    Text(Cow<'a, str>),
    /// No value: an input that the case lacks, which `is empty` and DMN's `null` test for.
    Empty,
}

impl Datum<'_> {
    /// The number, if it is one.
    pub fn as_number(&self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The text, if it is one.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The same, with a copy of any text that it borrows.
    pub fn into_owned(self) -> Datum<'static> {
        match self {
            Self::Number(number) => Datum::Number(number),
            Self::Date(date) => Datum::Date(date),
            Self::Bool(truth) => Datum::Bool(truth),
            Self::Text(text) => Datum::Text(text.into_owned().into()),
            Self::Empty => Datum::Empty,
        }
    }
}

impl fmt::Display for Datum<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Text(text) => f.write_str(text),
            Self::Empty => Ok(()),
        }
    }
}

impl<'a, T: Into<Datum<'a>>> From<Option<T>> for Datum<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

macro_rules! conversions {
    ($($variant:ident: $($type:ty),*;)*) => {$($(
        impl<'a> From<$type> for Datum<'a> {
            #[inline]
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

conversions! {
    Number: Decimal, i8, i16, i32, i64, isize, u8, u16, u32, u64, usize;
    Date: Date;
    Bool: bool;
    Text: &'a str, String;
}
