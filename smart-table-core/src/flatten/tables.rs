//! Gives the builder each table, as clauses or with its own filter.

use rustc_hash::FxHashMap;
use smart_table_learning::{Builder, Int};

use super::globals::ints_of;
use super::mirror::TableFilters;
use crate::lower::lower_tables;
use crate::model::{Algorithm, TableOn};
use crate::var::{Declared, VarId};

/// Collects the tables that keep their filters, since they all share one mirror.
pub(super) struct TableWriter<'a> {
    /// The integer of each variable.
    ints: &'a [Int],
    /// For the tables that do not choose their own.
    algorithm: Algorithm,
    /// The variables of the mirror, and the position of each among them.
    mirrored: Vec<VarId>,
    positions: FxHashMap<VarId, VarId>,
    filtered: Vec<(TableOn, Option<VarId>)>,
}

impl<'a> TableWriter<'a> {
    pub fn new(ints: &'a [Int], algorithm: Algorithm) -> Self {
        Self {
            ints,
            algorithm,
            mirrored: Vec::new(),
            positions: FxHashMap::default(),
            filtered: Vec::new(),
        }
    }

    /// The table holds, or `flag` says whether it does. One that has been told which filter to use
    /// keeps that, however small it is.
    pub fn add(&mut self, table: &TableOn, flag: Option<VarId>, builder: &mut Builder) {
        let scope = ints_of(&table.scope, self.ints);
        let is_chosen = (table.algorithm, self.algorithm) != (Algorithm::Auto, Algorithm::Auto);
        let is_plain = !table.forbidden && flag.is_none();
        if is_chosen || !builder.suits_clauses(&scope, &table.rows, is_plain) {
            let scope = Vec::from_iter(table.scope.iter().map(|&var| self.position(var)));
            let flag = flag.map(|flag| self.position(flag));
            return self.filtered.push((
                TableOn {
                    scope,
                    ..table.clone()
                },
                flag,
            ));
        }
        match flag {
            None if table.forbidden => builder.forbid_rows(&scope, &table.rows),
            None => builder.table(&scope, &table.rows),
            Some(flag) => {
                let has_row = builder.table_holds(&scope, &table.rows);
                let holds = if table.forbidden { !has_row } else { has_row };
                let is_flagged = self.ints[flag as usize].at_least(1);
                builder.clause(&[!holds, is_flagged]);
                builder.clause(&[holds, !is_flagged]);
            }
        }
    }

    fn position(&mut self, var: VarId) -> VarId {
        *self.positions.entry(var).or_insert_with(|| {
            self.mirrored.push(var);
            self.mirrored.len() as VarId - 1
        })
    }

    /// Adds the tables that have been collected. Where `declared` gives a variable as the tree has it,
    /// the two share the bit sets of Compact-Table.
    pub fn finish(self, declared: &dyn Fn(VarId) -> Declared, builder: &mut Builder) {
        if self.filtered.is_empty() {
            return;
        }
        let vars = Vec::from_iter(self.mirrored.iter().map(|&var| declared(var)));
        let Some((problem, kernels)) = lower_tables(vars, &self.filtered, self.algorithm) else {
            return builder.clause(&[]);
        };
        let mut ints = ints_of(&self.mirrored, self.ints);
        for (position, var) in problem.vars.iter().enumerate() {
            match ints.get(position) {
                _ if var.values.is_empty() => return builder.clause(&[]),
                Some(&int) if !builder.values(int).meets(&var.values) => {
                    return builder.clause(&[]);
                }
                Some(&int) => builder.restrict(int, &var.values),
                None => ints.push(builder.int(var.values.clone())),
            }
        }
        let tables = kernels
            .into_iter()
            .map(|own| (own.vars, own.rows.rows().clone()));
        builder.filtered_tables(
            ints,
            tables.collect(),
            Box::new(TableFilters(problem.into())),
        );
    }
}
