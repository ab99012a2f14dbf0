//! Why a case has no answer.

use std::fmt;

use smart_table_rules::datum::{Datum, quoted};

use crate::decision::{Column, in_doubt};
use crate::sheet::TableError;

/// Why a case has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaseError {
    /// The case has too few values, or too many.
    WrongCount {
        /// The table's inputs.
        expected: usize,
        /// The case's values.
        found: usize,
    },
    /// The table has no input of this name.
    UnknownInput(String),
    /// The case has no value for this input.
    MissingInput(String),
    /// The case has two values for this input.
    RepeatedInput(String),
    /// A value is not one of its column's.
    OutsideColumn {
        /// The column.
        input: String,
        /// The value.
        value: Datum<'static>,
    },
    /// A cell that is taken for a name may be meant as a test of this value, as `about 5` may be of 7.
    InDoubt {
        /// The column.
        input: String,
        /// The value.
        value: Datum<'static>,
        /// The cell, and what to write in it.
        cell: TableError,
    },
    /// Two rows match, which the hit policy forbids. They count from 1.
    Conflict([usize; 2]),
    /// A formula divides by zero or overflows, or a value does not fit its type. It names the cell.
    Formula(TableError),
    /// One of the tables of a chain has no answer.
    InTable {
        /// Its name.
        table: String,
        /// Why.
        error: Box<CaseError>,
    },
}

impl CaseError {
    /// Why a column has no point for a value.
    #[doc(hidden)]
    #[cold]
    pub fn of_value(column: &Column, value: &Datum<'_>) -> Self {
        let (input, value) = (column.name().into(), value.clone().into_owned());
        match column.doubt(&value.to_string()).cloned() {
            Some(cell) => Self::InDoubt { input, value, cell },
            None => Self::OutsideColumn { input, value },
        }
    }
}

impl fmt::Display for CaseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongCount { expected, found } => write!(
                f,
                "the table has {expected} inputs, and the case has {found} values"
            ),
            Self::UnknownInput(name) => write!(f, "the table has no input {}", quoted(name)),
            Self::MissingInput(name) => write!(f, "there is no value for {}", quoted(name)),
            Self::RepeatedInput(name) => write!(f, "there are two values for {}", quoted(name)),
            Self::OutsideColumn { input, value } => write!(
                f,
                "{} is not a value of {}",
                quoted(&value.to_string()),
                quoted(input)
            ),
            Self::InDoubt { input, value, cell } => {
                f.write_str(&in_doubt(input, &value.to_string(), cell))
            }
            Self::Conflict([first, second]) => write!(
                f,
                "rows {first} and {second} both match, which the hit policy forbids"
            ),
            Self::Formula(error) => error.fmt(f),
            Self::InTable { table, error } => write!(f, "in the table {}, {error}", quoted(table)),
        }
    }
}

impl std::error::Error for CaseError {}
