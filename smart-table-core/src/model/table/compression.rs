//! The same table in fewer rows.

use smart_table_rules::ValueSet;

use super::shared_rows::SharedRows;
use super::smart_table::SmartTable;
use crate::compress::{Column, DEFAULT_WORK, Linking, Overlaps, fewer_rows};

/// Compression holds a set for every cell, stars too, so it leaves a table with more as it is.
const MAX_CELLS: usize = 1 << 25;

impl SmartTable {
    /// A table that holds for exactly the same values, in as few rows as a bounded search finds.
    ///
    /// A table with [named rows](Self::named_rows) is left as it is.
    ///
    /// Its rows have sets, bounds and links, and no cycle. A table does not know which values its
    /// variables have, so a column becomes a star only where it takes every integer. The result is
    /// the same on every run, and takes some seconds at most for a million cells.
    ///
    /// If no row can be saved, or if a row has a cycle, it is a clone of this table.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let x = model.ints(2, 0..10);
    /// let pairs = (0..10).flat_map(|high| (0..high).map(move |low| [low, high]));
    /// assert_eq!(SmartTable::allowed(&x, pairs).compress().to_string(), "\
    /// | c0       | c1             |
    /// |----------|----------------|
    /// | in 0..=8 | in 1..=9, > c0 |");
    /// ```
    pub fn compress(&self) -> Self {
        let is_too_large = || self.rows.len().saturating_mul(self.scope.len()) > MAX_CELLS;
        // The rows of a global constraint are as few as can be, and may not even be written yet.
        if self.as_global.is_some()
            || self.row_names.is_some()
            || is_too_large()
            || self.check_columns().is_err()
            || self.rows.has_cycle()
        {
            return self.clone();
        }
        let rows = fewer_rows(&self.columns(), &self.rows, Overlaps::Allowed, DEFAULT_WORK);
        if rows.len() >= self.rows.len() {
            return self.clone();
        }
        let has_found_links = self.rows.has_found_links || !self.rows.has_links();
        Self {
            rows: SharedRows::with_links(rows, has_found_links),
            typed: None,
            ..self.clone()
        }
    }

    /// A macro's table knows its enums, and only columns of one enum are worth comparing.
    fn columns(&self) -> Vec<Column> {
        let described = self.origin.iter().flat_map(|origin| origin.columns());
        let mut names = Vec::from_iter(described.map(|(heading, _)| heading.value_names));
        names.resize(self.scope.len(), &[]);
        let column = |own: &&[&str]| Column {
            values: ValueSet::default().complement(),
            linking: match own.is_empty() {
                true => Linking::Numbers(0),
                false => Linking::Names(names.iter().take_while(|&other| other != own).count()),
            },
        };
        names.iter().map(column).collect()
    }
}
