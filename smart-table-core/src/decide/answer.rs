//! What a table says of one case.

use std::fmt;

use smallvec::SmallVec;
use smart_table_rules::datum::Datum;
use smart_table_sheets::decision::{Outputs, Table};

/// The rows that fire for a case, and their outputs. It is empty if no row matches and the table has
/// no default.
#[derive(Clone)]
pub struct Answer<'t> {
    pub(super) table: &'t Table,
    /// Counted from 1.
    pub(super) rows: SmallVec<[usize; 2]>,
    /// The results, if they are not those of the rows as they stand: a total, or what formulas gave.
    pub(super) worked_out: Option<Box<[Outputs]>>,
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
    /// cell is `-` has none. What a formula gives is rounded to 18 places.
    pub fn results(&self) -> impl Iterator<Item = &[Option<Datum<'static>>]> {
        let Table {
            defaults, rules, ..
        } = self.table;
        let (whole, rows) = match &self.worked_out {
            Some(results) => (&results[..], &[][..]),
            None if self.rows.is_empty() => (defaults.as_slice(), &[][..]),
            None => (&[][..], &self.rows[..]),
        };
        whole
            .iter()
            .chain(rows.iter().map(|row| &rules[row - 1].outputs))
            .map(Vec::as_slice)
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
