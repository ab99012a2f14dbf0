//! Random tables, and filters for them that try every tuple.

use std::sync::Arc;

use smart_table_rules::{Entry, Relation, RowWriter, Rows, ValueSet};

use super::Sampler;
use crate::flat::{FilterCall, Filters, Mirror};
use crate::literal::Int;

const COLUMNS: usize = 3;

impl Sampler {
    /// In a third of the samples the cells are bounds alone, and in a third one variable is wide. Both
    /// leave holes that have no literal.
    pub(super) fn tables(&mut self) {
        let (style, mut ints, mut tables) = (self.random.below(3), Vec::new(), Vec::new());
        for at in 0..5 {
            let high = if style == 1 && at == 0 {
                66
            } else {
                4 - at / 3
            };
            let int = self.add_primary(0, high);
            ints.push(if self.random.below(4) == 0 {
                -int + 4
            } else {
                int
            });
        }
        for _ in 0..self.between(2, 5) {
            let mut vars = Vec::from_iter(0..ints.len() as u32);
            self.random.shuffle(&mut vars);
            vars.truncate(COLUMNS);
            let mut rows = RowWriter::default();
            (0..self.between(2, 8)).for_each(|_| rows.push(self.row(style)));
            tables.push((vars, Arc::new(rows.finish())));
        }
        let values = |&int: &Int| self.builder.values(int);
        let filters = EveryTuple {
            tables: tables.clone(),
            first: ints.iter().map(values).collect(),
        };
        self.builder
            .filtered_tables(ints, tables, Box::new(filters));
        let lits = [self.lit(), self.lit()];
        self.builder.clause(&lits);
    }

    /// A column links only to one before it, so there is no cycle.
    fn row(&mut self, style: usize) -> Vec<Entry> {
        use Relation::{Eq, Ge, Gt, Le, Ne};
        let mut entries = Vec::new();
        for column in 0..COLUMNS {
            let choices = if style == 0 { 3 } else { 6 };
            let [link, unary] =
                [(); 2].map(|()| [Le, Ge, Gt, Eq, Eq, Ne][self.random.below(choices)]);
            let (offset, value) = (self.between(-2, 2), self.between(0, 4));
            if column > 0 && self.random.below(3) > 0 {
                let other = self.random.below(column);
                entries.push(match link {
                    Gt if style > 0 => Entry::window(column, other, offset, offset + 1),
                    _ => Entry::link(column, link, other, offset),
                });
            }
            match unary {
                _ if self.random.below(2) == 0 => {}
                Eq | Ne if style == 1 => {}
                Gt if style == 2 => entries.push(Entry::one_of(
                    column,
                    [value, offset + 2].into_iter().collect(),
                )),
                _ => entries.push(Entry::compare(column, unary, value)),
            }
        }
        entries
    }
}

struct EveryTuple {
    tables: Vec<(Vec<u32>, Arc<Rows>)>,
    first: Vec<ValueSet>,
}

struct TupleMirror {
    tables: Vec<(Vec<u32>, Arc<Rows>)>,
    values: Vec<ValueSet>,
    saved: Vec<Vec<ValueSet>>,
    is_waiting: Vec<bool>,
}

impl Filters for EveryTuple {
    fn mirror(&self) -> Box<dyn Mirror> {
        Box::new(TupleMirror {
            tables: self.tables.clone(),
            values: self.first.clone(),
            saved: Vec::new(),
            is_waiting: vec![true; self.tables.len()],
        })
    }
}

impl Mirror for TupleMirror {
    fn open_level(&mut self) {
        assert!(!self.is_waiting.contains(&true));
        self.saved.push(self.values.clone());
    }

    fn close_level(&mut self) {
        self.values = self.saved.pop().unwrap();
        self.is_waiting.fill(false);
    }

    fn narrow(&mut self, var: u32, values: &ValueSet) {
        let left = self.values[var as usize].intersection(values);
        assert!(!left.is_empty());
        if left != std::mem::replace(&mut self.values[var as usize], left.clone()) {
            let readers = self.tables.iter().map(|(vars, _)| vars.contains(&var));
            (self.is_waiting.iter_mut().zip(readers)).for_each(|(own, reads)| *own |= reads);
        }
    }

    fn filter_next(&mut self, narrowed: &mut Vec<u32>) -> Option<FilterCall> {
        let table = self.is_waiting.iter().position(|&own| own)?;
        let (vars, rows) = self.tables[table].clone();
        let values = |column: usize| self.values[vars[column] as usize].values();
        let tuples =
            values(0).flat_map(|x| values(1).flat_map(move |y| values(2).map(move |z| [x, y, z])));
        let allowed = Vec::from_iter(tuples.filter(|tuple| rows.holds(tuple)));
        for (column, &var) in vars.iter().enumerate().filter(|_| !allowed.is_empty()) {
            let supported = allowed.iter().map(|tuple| tuple[column]).collect();
            if supported != self.values[var as usize] {
                self.narrow(var, &supported);
                narrowed.push(var);
            }
        }
        self.is_waiting[table] = false;
        Some(FilterCall {
            table: table as u32,
            has_failed: allowed.is_empty(),
            work: 1,
        })
    }

    fn values(&self, var: u32) -> ValueSet {
        self.values[var as usize].clone()
    }
}
