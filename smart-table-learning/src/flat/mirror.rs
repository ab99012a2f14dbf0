//! Tables that keep their own filters, smartSTR2 or Compact-Table, instead of becoming clauses.
//!
//! This crate has no filters. The caller runs them on a *mirror*, which is a copy of the domains of
//! the tables' variables, and the reasons are worked out here from the rows.

use std::sync::Arc;

use smart_table_rules::{Entry, Meaning, Row, Rows, ValueSet};

use crate::literal::Int;

/// The filters of a model's tables, which all searches share.
pub trait Filters: Send + Sync {
    /// One in which each variable has at least the values of its integer, and every filter has yet to run.
    fn mirror(&self) -> Box<dyn Mirror>;
}

/// The domains that one search has given to the [`Filters`]. Variables and tables are numbered as
/// they were given to [`Builder::filtered_tables`](crate::Builder::filtered_tables).
pub trait Mirror: Send {
    /// Remembers the present state. No filter may be waiting.
    fn open_level(&mut self);

    /// Returns to the state that the latest open level remembers, and closes that.
    fn close_level(&mut self);

    /// Leaves a variable only these of its values, of which there is at least one.
    fn narrow(&mut self, var: u32, values: &ValueSet);

    /// Runs one waiting filter, if there is any, and adds the variables that it narrows to
    /// `narrowed`. The filter may remove only values that no row supports at the start of the call.
    fn filter_next(&mut self, narrowed: &mut Vec<u32>) -> Option<FilterCall>;

    /// The values that a variable has left.
    fn values(&self, var: u32) -> ValueSet;
}

/// How one call of a filter went.
#[derive(Clone, Copy)]
pub struct FilterCall {
    /// The number of its table.
    pub table: u32,
    /// Whether no row is left.
    pub has_failed: bool,
    /// About how many nanoseconds it took.
    pub work: u64,
}

/// The filters, and the integer that each variable of their mirror stands for.
pub struct Filtered {
    pub(crate) filters: Box<dyn Filters>,
    pub(crate) ints: Vec<Int>,
}

/// One row holds. No row has a cycle.
#[derive(Clone)]
pub struct Table {
    /// The mirror's variable for each column. They are distinct.
    pub(crate) vars: Vec<u32>,
    pub(crate) scope: Vec<Int>,
    pub(crate) rows: Arc<IndexedRows>,
    /// One propagator runs all the tables, and is loaded with the first.
    pub(crate) is_first: bool,
}

/// Rows that can be found by their positions and by their entries.
pub(crate) struct IndexedRows {
    pub rows: Arc<Rows>,
    /// The column and the meaning of each distinct entry.
    pub entries: Vec<(usize, Meaning)>,
    /// The rows that have each entry, as the words of a bit set that are not 0, with their positions.
    pub holders: Vec<Vec<(u32, u64)>>,
    addresses: Vec<u32>,
}

impl IndexedRows {
    pub fn new(rows: Arc<Rows>) -> Self {
        let mut holders = vec![Vec::new(); rows.entries().len()];
        for (position, row) in (0_u32..).zip(rows.iter()) {
            let (word, bit) = (position / 64, 1 << (position % 64));
            for number in row.numbers() {
                match holders[number].last_mut() {
                    Some((last, bits)) if *last == word => *bits |= bit,
                    _ => holders[number].push((word, bit)),
                }
            }
        }
        holders.iter_mut().for_each(Vec::shrink_to_fit);
        let read = |entry: &Entry| (entry.column(), entry.meaning());
        Self {
            entries: Vec::from_iter(rows.entries().iter().map(read)),
            holders,
            addresses: Vec::from_iter(rows.addresses().map(|address| address as u32)),
            rows,
        }
    }

    pub fn row(&self, position: usize) -> Row<'_> {
        self.rows.row_at(self.addresses[position] as usize)
    }
}

impl Table {
    /// Whether a row holds, given the value of each variable of the flat model.
    pub(crate) fn holds(&self, values: &[i64]) -> bool {
        let tuple = self.scope.iter().map(|int| int.value(values));
        self.rows.rows.holds(&Vec::from_iter(tuple))
    }

    /// The fewest entries of one row that do not hold.
    pub(crate) fn distance(&self, values: &[i64]) -> i64 {
        let tuple = Vec::from_iter(self.scope.iter().map(|int| int.value(values)));
        let rows = &self.rows.rows;
        let misses = Vec::from_iter(
            rows.entries()
                .iter()
                .map(|entry| i64::from(!entry.holds(&tuple))),
        );
        let of_row = |row: Row<'_>| row.numbers().map(|number| misses[number]).sum();
        rows.iter().map(of_row).min().unwrap_or(1)
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} rows on {:?}", self.rows.rows.len(), self.scope)
    }
}
