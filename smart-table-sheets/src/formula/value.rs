//! What a formula computes with.

use std::borrow::Cow;
use std::fmt;

use smart_table_rules::Collect;
use smart_table_rules::datum::{Date, Datum};

use super::number::Number;
use crate::notation::{Clock, Kind};

/// A value of a formula. Unlike a [`Datum`], it has 34 digits, and may have parts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Value<'a> {
    /// No value.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(Number),
    /// A day.
    Date(Date),
    /// A time or a duration.
    Clock(Clock),
    /// A text.
    Text(Cow<'a, str>),
    /// What a table that collects gives.
    List(Vec<Value<'a>>),
    /// Values with names, which FEEL calls a context.
    Record(Vec<(String, Value<'a>)>),
}

impl<'a> Value<'a> {
    /// The same, without copying its text.
    #[inline]
    pub fn borrowed(&'a self) -> Self {
        match self {
            Self::Text(text) => Self::Text(Cow::Borrowed(text)),
            other => other.copied(),
        }
    }

    /// A clone, which is quick for the values that most formulas have.
    #[inline]
    pub(crate) fn copied(&self) -> Self {
        match *self {
            Self::Number(number) => Self::Number(number),
            Self::Bool(truth) => Self::Bool(truth),
            Self::Text(Cow::Borrowed(text)) => Self::Text(Cow::Borrowed(text)),
            _ => self.clone(),
        }
    }

    /// `None` unless it is a single value.
    #[inline]
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Bool(_) => Some(Kind::Bool),
            Self::Number(_) => Some(Kind::Decimal),
            Self::Date(_) => Some(Kind::Date),
            Self::Clock(clock) => Some(clock.kind),
            Self::Text(_) => Some(Kind::Text),
            Self::Null | Self::List(_) | Self::Record(_) => None,
        }
    }

    /// Its items if it is a list, and else none.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            _ => &[],
        }
    }

    /// As in "it cannot add … and …".
    pub(crate) fn noun(&self) -> &'static str {
        match (self, self.kind()) {
            (_, Some(kind)) => kind.plural(),
            (Self::List(_), _) => "a list",
            (Self::Record(_), _) => "a structure",
            _ => "no value",
        }
    }

    /// How many values and bytes of text it has, with those of its parts.
    pub(super) fn size(&self) -> usize {
        1 + match self {
            Self::Text(text) => text.len(),
            Self::List(items) => items.iter().map(Self::size).sum(),
            Self::Record(fields) => fields.iter().map(|(_, value)| value.size()).sum(),
            _ => 0,
        }
    }

    /// The nearest [`Datum`]: a number has 18 places, and what a `Datum` cannot hold is text.
    #[inline]
    pub fn to_datum(&self) -> Datum<'a> {
        match self {
            Self::Null => Datum::Empty,
            Self::Bool(truth) => Datum::Bool(*truth),
            Self::Date(date) => Datum::Date(*date),
            Self::Text(text) => Datum::Text(text.clone()),
            Self::Number(number) => {
                (number.to_decimal()).map_or_else(|| self.to_string().into(), Datum::Number)
            }
            _ => self.to_string().into(),
        }
    }
}

impl<'a> From<Datum<'a>> for Value<'a> {
    #[inline]
    fn from(datum: Datum<'a>) -> Self {
        match datum {
            Datum::Number(number) => Self::Number(number.into()),
            Datum::Date(date) => Self::Date(date),
            Datum::Bool(truth) => Self::Bool(truth),
            Datum::Text(text) => Self::Text(text),
            _ => Self::Null,
        }
    }
}

/// A precision is the least number of decimal places of a number.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("-"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Clock(clock) => clock.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::List(items) => write!(f, "[{}]", items.iter().map(Self::to_string).join(", ")),
            Self::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, value)| format!("{name}: {value}"));
                write!(f, "{{{}}}", fields.join(", "))
            }
        }
    }
}
