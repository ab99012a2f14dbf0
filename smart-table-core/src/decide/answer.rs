//! What a table says of one case.

use std::fmt;

use smallvec::SmallVec;
use smart_table_rules::datum::{Datum, quoted};
use smart_table_sheets::decision::Table;

/// The rows that fire for a case, and their outputs. It is empty if no row matches and the table has
/// no default.
#[derive(Clone)]
pub struct Answer<'t> {
    pub(super) table: &'t Table,
    /// Counted from 1.
    pub(super) rows: SmallVec<[usize; 2]>,
    /// Under a policy that adds up.
    pub(super) total: [Option<Datum<'static>>; 1],
}

impl Answer<'_> {
    /// The row that fires, counted from 1 among the rules. If several do, it is the first.
    #[inline]
    pub fn row(&self) -> Option<usize> {
        self.rows.first().copied()
    }

    /// Every row that fires, in the policy's order.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The value of an output. Under a policy that lists, it is that of the first row.
    pub fn get(&self, output: &str) -> Option<&Datum<'static>> {
        let at = self
            .table
            .outputs
            .iter()
            .position(|column| column.is_named(output))?;
        self.results().next()?[at].as_ref()
    }

    /// The value of each output: once, or under a policy that lists, for each row. An output whose
    /// cell is `-` has none.
    pub fn results(&self) -> impl Iterator<Item = &[Option<Datum<'static>>]> {
        let Table {
            policy,
            defaults,
            rules,
            ..
        } = self.table;
        let (only, rows) = match defaults {
            Some(defaults) if self.rows.is_empty() => (Some(&defaults[..]), &[][..]),
            _ if policy.picks_one() || policy.lists() => (None, &self.rows[..]),
            _ => (self.total[0].as_ref().map(|_| &self.total[..]), &[][..]),
        };
        only.into_iter()
            .chain(rows.iter().map(|row| &rules[row - 1].outputs[..]))
    }
}

impl fmt::Debug for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let results = Vec::from_iter(self.results());
        f.debug_struct("Answer")
            .field("rows", &self.rows)
            .field("results", &results)
            .finish()
    }
}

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
    /// Two rows match, which the hit policy forbids. They count from 1.
    Conflict([usize; 2]),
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
            Self::Conflict([first, second]) => write!(
                f,
                "rows {first} and {second} both match, which the hit policy forbids"
            ),
        }
    }
}

impl std::error::Error for CaseError {}
