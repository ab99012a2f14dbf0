//! Adds the tables that keep their own filters, with literals for the holes that they can make.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::{Difference, Meaning, Rows, ValueSet};

use super::builder::Builder;
use super::mirror::{Filtered, Filters, IndexedRows, Table};
use super::model::Constraint;
use crate::literal::Int;

/// A variable of up to this many values gets a literal for each, if a table can make holes in it.
/// What is learnt can then speak of those holes, and other constraints see them.
const MAX_NAMED_VALUES: u64 = 256;

/// The same for one whose holes can come only through a link, which is more often a quantity.
const MAX_NAMED_LINKED_VALUES: u64 = 64;

impl Builder {
    /// Adds all the tables that have `filters`, and so may be called only once for each part. Each has distinct
    /// positions in `ints` as its variables, and rows without cycles.
    pub fn filtered_tables(
        &mut self,
        ints: Vec<Int>,
        tables: Vec<(Vec<u32>, Arc<Rows>)>,
        filters: Box<dyn Filters>,
    ) {
        let (mut indexed, mut most_named) = (FxHashMap::default(), vec![0; ints.len()]);
        for (number, (vars, rows)) in tables.into_iter().enumerate() {
            let index = || Arc::new(IndexedRows::new(rows.clone()));
            let rows = indexed
                .entry(Arc::as_ptr(&rows))
                .or_insert_with(index)
                .clone();
            let mut name_up_to = |column: usize, most: u64| {
                let known = &mut most_named[vars[column] as usize];
                *known = most.max(*known);
            };
            for &(column, ref meaning) in &rows.entries {
                match *meaning {
                    Meaning::Unary(ref set) if !is_bound(set) => {
                        name_up_to(column, MAX_NAMED_VALUES)
                    }
                    Meaning::Unary(_) | Meaning::Link(_, Difference::Le(_) | Difference::Ge(_)) => {
                    }
                    Meaning::Link(other, _) => {
                        name_up_to(column, MAX_NAMED_LINKED_VALUES);
                        name_up_to(other, MAX_NAMED_LINKED_VALUES);
                    }
                }
            }
            let scope = Vec::from_iter(vars.iter().map(|&var| ints[var as usize]));
            self.add(Constraint::Table(Table {
                vars,
                scope,
                rows,
                is_first: number == 0,
            }));
        }
        for (&int, most) in ints.iter().zip(most_named) {
            if self.size(int) <= most {
                self.value_literals(int, &self.values(int));
            }
        }
        self.filtered = Some(Filtered { filters, ints });
    }
}

/// Whether the set is all values up to one, or from one.
fn is_bound(set: &ValueSet) -> bool {
    matches!(set.as_spans(), [span] if span.low == i64::MIN || span.high == i64::MAX)
}
