//! Restates a table's links to a total as tests of their difference.

use smart_table_rules::{Difference, Entry, Meaning, Relation, RowWriter, ValueSet};

use super::sums::Splitter;
use crate::model::{SharedRows, Statement, TableOn};
use crate::var::VarId;

impl Splitter {
    pub fn without_links(&mut self, statement: &Statement) -> Statement {
        let mut statement = statement.clone();
        if let Statement::Table(table) | Statement::TableFlag { table, .. } = &mut statement {
            let totals: Vec<_> = self
                .sums
                .iter()
                .filter_map(|&(column, _)| self.formula.var(column))
                .collect();
            let is_total = |column: usize| totals.contains(&table.scope[column]);
            let links_total = |entry: &Entry| {
                entry
                    .other()
                    .is_some_and(|other| is_total(other) || is_total(entry.column()))
            };
            let linked: Vec<_> = table.rows.entries().iter().map(links_total).collect();
            if linked.contains(&true) {
                self.test_differences(table, &linked);
            }
        }
        statement
    }

    /// Replaces each entry that is marked by a test of one variable, the difference of its two.
    fn test_differences(&mut self, table: &mut TableOn, is_marked: &[bool]) {
        let mut scope = Vec::new();
        let mut place = |var: VarId| {
            scope.iter().position(|&own| own == var).unwrap_or_else(|| {
                scope.push(var);
                scope.len() - 1
            })
        };
        // An entry that always holds is `Ok(None)`, and one that never does is an error.
        let mut restate = |(entry, &is_marked): (&Entry, &bool)| {
            let var = table.scope[entry.column()];
            let (other, allowed) = match entry.meaning() {
                Meaning::Unary(values) => return Ok(Some(Entry::one_of(place(var), values))),
                Meaning::Link(other, allowed) => (table.scope[other], allowed),
            };
            let columns = [self.column(var), self.column(other)];
            let difference = self.formula.difference(columns[0], columns[1]);
            let Some(single) = is_marked.then(|| self.as_one_term(difference)).flatten() else {
                return Ok(Some(link(place(var), place(other), allowed)));
            };
            let (terms, constant) = self.formula.linear(single);
            match terms
                .first()
                .and_then(|&(sign, column)| Some((sign, self.formula.var(column)?)))
            {
                Some((sign, var)) => Ok(Some(Entry::one_of(
                    place(var),
                    solutions(sign, constant, allowed),
                ))),
                None if allowed.allows(constant) => Ok(None),
                None => Err(()),
            }
        };
        let entries: Vec<_> = table
            .rows
            .entries()
            .iter()
            .zip(is_marked)
            .map(&mut restate)
            .collect();
        let mut rows = RowWriter::default();
        for row in table.rows.iter() {
            if let Ok(row) = row
                .numbers()
                .map(|number| entries[number].clone())
                .collect::<Result<Vec<_>, _>>()
            {
                rows.push(row.into_iter().flatten());
            }
        }
        (table.rows, table.scope, table.typed) = (SharedRows::new(rows.finish()), scope, None);
    }
}

fn link(column: usize, other: usize, allowed: Difference) -> Entry {
    match allowed {
        Difference::Eq(offset) => Entry::link(column, Relation::Eq, other, offset),
        Difference::Ne(offset) => Entry::link(column, Relation::Ne, other, offset),
        Difference::Le(offset) => Entry::link(column, Relation::Le, other, offset),
        Difference::Ge(offset) => Entry::link(column, Relation::Ge, other, offset),
        Difference::Within(low, high) => Entry::window(column, other, low, high),
    }
}

/// The `x` for which `sign * x + constant` is allowed.
fn solutions(sign: i128, constant: i128, allowed: Difference) -> ValueSet {
    let (allowed, constant) = if sign == 1 {
        (allowed, constant)
    } else {
        (allowed.flipped(), -constant)
    };
    let between = |low: i128, high: i128| {
        ValueSet::between(low.saturating_sub(constant), high.saturating_sub(constant))
    };
    match allowed {
        Difference::Eq(value) => between(value, value),
        Difference::Ne(value) => between(value, value).complement(),
        Difference::Le(high) => between(i128::MIN, high),
        Difference::Ge(low) => between(low, i128::MAX),
        Difference::Within(low, high) => between(low, high),
    }
}
