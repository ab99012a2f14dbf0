//! What the integers of a variable stand for.

use std::sync::Arc;

use super::date::Date;
use super::decimal::{Decimal, ONE};
use super::symbols::Symbols;
use super::value::Datum;

/// How a variable's values are written.
#[derive(Clone, Debug)]
pub enum Format {
    /// An exact number. With a scale of 2, the value 1250 is 12.50.
    Number {
        /// The power of ten by which the values are multiplied.
        scale: u32,
        /// The decimal places that are always shown.
        places: usize,
    },
    /// A day, counted as [`Date::days`] does.
    Date,
    /// 0 is `false`, and 1 is `true`.
    Bool,
    /// A position in this list, of which a variable need not have all.
    Text(Arc<Symbols>),
}

impl Format {
    /// Whole numbers that stand for themselves.
    pub const INTEGER: Self = Self::Number {
        scale: 0,
        places: 0,
    };

    /// How many of a [`Decimal`]'s units lie between two neighbouring values.
    pub fn unit(&self) -> i128 {
        match *self {
            Self::Number { scale, .. } => ONE / 10_i128.pow(scale),
            _ => ONE,
        }
    }

    /// What a value stands for. One that stands for nothing is given as a number.
    pub fn datum(&self, value: i64) -> Datum<'_> {
        let other = match self {
            Self::Number { .. } => None,
            Self::Date => (Date::ENDS[0].days().into()..=Date::ENDS[1].days().into())
                .contains(&value)
                .then(|| Date::from_days(value as i32).into()),
            Self::Bool => (0..=1).contains(&value).then(|| (value == 1).into()),
            Self::Text(symbols) => (usize::try_from(value).ok())
                .and_then(|position| symbols.names.get(position))
                .map(|name| name.as_str().into()),
        };
        other.unwrap_or_else(|| Decimal::from_units(i128::from(value) * self.unit()).into())
    }

    /// A value as text, such as `Hawk 7`, `611.40` or `2026-01-31`.
    pub fn spell(&self, value: i64) -> String {
        match *self {
            Self::Number { scale: 0, .. } => value.to_string(),
            Self::Number { places, .. } => format!("{:.places$}", self.datum(value)),
            _ => self.datum(value).to_string(),
        }
    }
}
