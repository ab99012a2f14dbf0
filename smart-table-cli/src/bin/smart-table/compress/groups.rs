//! Puts rows with the same cells into groups, which a sheet then has one after another.
//!
//! Under `hit: first` a row may not move above an earlier one that shares a case with it and gives
//! something else. So it joins the last group of its kind only if no such row is in a later group.

use rustc_hash::FxHashMap;
use smart_table_core::Entry;
use smart_table_rules::RowWriter;

use super::table::Group;

#[derive(Default)]
pub struct Groups {
    groups: Vec<(Vec<String>, RowWriter)>,
    last_with: FxHashMap<Vec<String>, usize>,
}

impl Groups {
    pub fn count(&self) -> usize {
        self.groups.len()
    }

    /// Adds rows to a group with these cells, at the place `earliest` or later. It gives the place.
    pub fn add(&mut self, cells: Vec<String>, rows: Vec<Vec<Entry>>, earliest: usize) -> usize {
        let known = self
            .last_with
            .get(&cells)
            .filter(|&&place| place >= earliest);
        let place = known.copied().unwrap_or_else(|| {
            self.last_with.insert(cells.clone(), self.groups.len());
            self.groups.push((cells, RowWriter::default()));
            self.groups.len() - 1
        });
        rows.into_iter()
            .for_each(|row| self.groups[place].1.push(row));
        place
    }

    pub fn finish(self) -> Vec<Group> {
        let group = |(cells, rows): (Vec<String>, RowWriter)| Group {
            cells,
            rows: rows.finish(),
        };
        self.groups.into_iter().map(group).collect()
    }
}
