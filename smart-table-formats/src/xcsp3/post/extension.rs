//! `<extension>`: the rows go to the core as they are.

use super::poster::{Poster, Result};
use crate::xcsp3::instance::{Cell, Expression, Stored, Sum, Tuples};
use rustc_hash::FxHashMap;
use smart_table_core::{Entry, Expr, Relation, SmartTable, TableBuilder, Var};
use std::sync::Arc;

/// The table of an `<extension>`, which the next member of its group shares.
pub struct Built {
    tuples: Arc<Tuples>,
    table: SmartTable,
    /// The sums that are further columns of the table.
    sums: Vec<Sum>,
    /// Whether it has such sums or a cycle, and so prunes less than a smart table does.
    pub weakened: bool,
}

impl Poster<'_> {
    /// `last` is the table that was posted before this one.
    pub fn extension(
        &mut self,
        list: &[Expression],
        tuples: &Arc<Tuples>,
        supports: bool,
        last: Option<Built>,
    ) -> Result<Built> {
        let known = last.filter(|built| Arc::ptr_eq(&built.tuples, tuples));
        let sums = known
            .as_ref()
            .map_or_else(|| sums_of(tuples), |built| built.sums.clone());
        let mut scope = self.vars(list)?;
        for sum in &sums {
            let terms = sum.terms().into_iter();
            let total: Expr = terms
                .map(|(sign, column)| self.posted.number(&list[column]) * sign as i64)
                .sum();
            scope.push(self.model.define(total)?);
        }
        let built = known.unwrap_or_else(|| build(tuples, supports, sums, &scope));
        self.model.post(built.table.with_scope(&scope))?;
        Ok(built)
    }
}

fn sums_of(tuples: &Tuples) -> Vec<Sum> {
    let sums = tuples.others.iter().filter_map(|cell| match *cell {
        Cell::Sum(_, sum, _) => Some(sum),
        _ => None,
    });
    let mut sums: Vec<_> = sums.collect();
    sums.sort_unstable();
    sums.dedup();
    sums
}

fn build(tuples: &Arc<Tuples>, supports: bool, sums: Vec<Sum>, scope: &[Var]) -> Built {
    let sum_columns: FxHashMap<_, usize> = sums.iter().copied().zip(tuples.width..).collect();
    let mut builder = TableBuilder::new(scope);
    let mut entries = Vec::new();
    // A unary table's plain values make one row.
    let mut values = Vec::new();
    tuples.for_each_row(|row| {
        if let [Stored::Value(value)] = *row {
            return values.push(value);
        }
        entries.clear();
        for (column, cell) in row.iter().enumerate() {
            entries.push(match *cell {
                Stored::Value(value) => Entry::compare(column, Relation::Eq, value),
                Stored::Other(Cell::Star) => continue,
                Stored::Other(&Cell::Compare(relation, value)) => {
                    Entry::compare(column, relation, value)
                }
                Stored::Other(Cell::OneOf(values)) => Entry::one_of(column, values.clone()),
                Stored::Other(&Cell::Link(relation, other, offset)) if other == column => {
                    match relation.holds(0, offset) {
                        true => continue,
                        false => return,
                    }
                }
                Stored::Other(&Cell::Link(relation, other, offset)) => {
                    Entry::link(column, relation, other, offset)
                }
                Stored::Other(&Cell::Sum(relation, sum, offset)) => {
                    Entry::link(column, relation, sum_columns[&sum], offset)
                }
            });
        }
        builder.row(entries.drain(..));
    });
    if !values.is_empty() {
        builder.row([Entry::one_of(0, values.into_iter().collect())]);
    }
    let table = if supports {
        builder.build()
    } else {
        builder.build_forbidden()
    };
    Built {
        tuples: tuples.clone(),
        weakened: table.has_cycle() || !sums.is_empty(),
        table: table.allow_cycles(),
        sums,
    }
}
