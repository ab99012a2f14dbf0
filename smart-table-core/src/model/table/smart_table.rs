//! A table on variables, and the checks that it passes before a model takes it.

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smart_table_rules::Entry;

use super::algorithm::{Algorithm, TypedTrees};
use super::origin::Origin;
use super::shared_rows::SharedRows;
use crate::error::Error;
use crate::model::data::{Global, Model, TableOn};
use crate::var::{AnyVar, Value, Var, VarId, erase};

/// A constraint that holds when one of its rows does.
///
/// `smart_table!` writes one in code. [`TableBuilder`](crate::TableBuilder), [`allowed`](Self::allowed) and
/// [`forbidden`](Self::forbidden) build one from data. Clones share their rows.
///
/// `!table` holds where the table does not. A table can also be a condition, within
/// [`constraint!`](crate::constraint!) or in [`Model::define`].
#[derive(Clone)]
#[must_use = "a table does nothing until it is posted"]
pub struct SmartTable {
    pub(crate) scope: Vec<Var>,
    pub(crate) rows: Arc<SharedRows>,
    pub(crate) sense: Sense,
    pub(crate) origin: Option<Arc<Origin>>,
    /// What went wrong while building, for `post` to return.
    pub(crate) flaw: Option<Box<Error>>,
    pub(crate) allows_cycles: bool,
    pub(crate) algorithm: Algorithm,
    pub(crate) typed: Option<TypedTrees>,
    pub(crate) as_global: Option<AsGlobal>,
    pub(crate) row_names: Option<Arc<[String]>>,
}

/// Gives a constraint that says on these distinct variables what the rows say, in less room.
pub(crate) type AsGlobal = fn(Vec<VarId>) -> Arc<dyn Global>;

/// What a table says of its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    /// One of them holds.
    Allowed,
    /// None of them holds.
    Forbidden,
    /// The same, for a table that `!` has made. If it is small, it is posted as a condition.
    Negated,
}

impl SmartTable {
    /// The same rows on as many other variables. The rows are shared, not copied.
    pub fn with_scope(&self, scope: impl IntoIterator<Item = impl AnyVar>) -> Self {
        let mut table = self.clone();
        table.scope = erase(scope);
        if table.scope.len() != self.scope.len() {
            table.flaw.get_or_insert(Box::new(Error::LengthMismatch {
                place: format!("the new scope of {}", self.place()),
                expected: self.scope.len(),
                found: table.scope.len(),
            }));
        }
        table
    }

    /// Accepts rows whose links have a cycle. Solutions stay exact, but pruning is weaker: each
    /// cycle is cut with a hidden copy of one of its variables.
    pub fn allow_cycles(mut self) -> Self {
        self.allows_cycles = true;
        self
    }

    /// Gives each row a name, in their order. A [`Clash`](crate::Clash) then lists the rows that matter.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let (app, library) = (model.int(1..=3), model.int(1..=5));
    /// let releases = smart_table! {
    ///     | app | library  |
    ///     |-----|----------|
    ///     | 1   | <= 2     |
    ///     | 2   | in 2..=4 |
    ///     | 3   | 5        |
    /// };
    /// let names = ["app 1 needs up to 2", "app 2 needs 2 to 4", "app 3 needs 5"];
    /// model.post(releases.named_rows(names).named("releases"))?;
    /// model.post(constraint!(app == 3 && library < 5).named("the wish"))?;
    ///
    /// assert_eq!(model.why_unsatisfiable().unwrap().to_string(), "\
    /// these 2 rules cannot all hold:
    ///   releases
    ///     app 3 needs 5
    ///   the wish");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// Posting fails unless there is a name for each row.
    pub fn named_rows(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Arc<[String]> = names.into_iter().map(Into::into).collect();
        let place = format!("the names of the rows of {}", self.place());
        if let Err(error) = Error::unless_equally_long(&place, self.rows.len(), names.len()) {
            self.flaw.get_or_insert(Box::new(error));
        }
        (self.row_names, self.as_global) = (Some(names), None);
        self
    }

    /// Chooses how the table is filtered.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Whether the table holds for these values, one for each column.
    ///
    /// Values of several types go in one list as integers, such as `Red as i64`. A list of
    /// another length than the header is not in the table, and a table that `post` would refuse for a
    /// missing column holds for nothing.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let (x, y) = (model.int(0..9), model.int(0..9));
    /// let table = smart_table! { vars: x, y; (x < y), (x == 7) };
    /// assert!(table.holds(&[7, 0]) && !table.holds(&[3, 3]));
    /// assert!((!table).holds(&[3, 3]));
    /// ```
    pub fn holds<T: Value>(&self, values: &[T]) -> bool {
        let values: Vec<i64> = values.iter().map(|value| value.to_i64()).collect();
        let has_row = || match self.as_global {
            Some(global) => global((0..values.len() as VarId).collect()).violation(&values) == 0,
            None => self.rows.holds(&values),
        };
        values.len() == self.scope.len()
            && self.check_columns().is_ok()
            && has_row() == (self.sense == Sense::Allowed)
    }

    /// Whether the links of some row have a cycle, so that the table cannot be pruned perfectly.
    pub fn has_cycle(&self) -> bool {
        self.check_columns().is_ok() && self.rows.has_cycle()
    }

    /// The table as a model keeps it. Its rows may still have cycles.
    pub(crate) fn checked(&self, model: &Model) -> Result<TableOn, Error> {
        self.check_columns()?;
        Ok(TableOn {
            rows: self.rows.clone(),
            scope: model.ids_of(self.scope.iter().copied(), || self.place())?,
            forbidden: self.sense != Sense::Allowed,
            algorithm: self.algorithm,
            typed: self.typed,
            row_names: self.row_names.clone(),
        })
    }

    /// Fails if the table was not built whole, or if an entry names a column that is not there.
    pub(super) fn check_columns(&self) -> Result<(), Error> {
        if let Some(flaw) = &self.flaw {
            return Err(Error::clone(flaw));
        } else if self.as_global.is_some() {
            return Ok(());
        }
        let columns = self.scope.len();
        let stray = |entry: &Entry| Some(entry.last_column()).filter(|&last| last >= columns);
        if self
            .rows
            .entries()
            .iter()
            .all(|entry| stray(entry).is_none())
        {
            return Ok(());
        }
        let mut rows = self.rows.iter().enumerate();
        let first = rows.find_map(|(row, entries)| Some((row, entries.entries().find_map(stray)?)));
        let (row, column) = first.expect("each of the distinct entries is in a row");
        Err(Error::ColumnOutOfRange {
            place: self.place(),
            row,
            column,
            columns,
        })
    }

    /// What can stand for the table, once that has been `checked`, so that its rows are never written.
    pub(crate) fn stand_in(&self, checked: &TableOn, model: &Model) -> Option<Arc<dyn Global>> {
        let global = self.as_global?;
        let is_chosen =
            (self.algorithm, model.table_algorithm) != (Algorithm::Auto, Algorithm::Auto);
        let is_distinct = FxHashSet::from_iter(&checked.scope).len() == checked.scope.len();
        (!checked.forbidden && !is_chosen && is_distinct).then(|| global(checked.scope.clone()))
    }

    /// Its columns must have been checked.
    pub(crate) fn refuse_cycles(&self) -> Result<(), Error> {
        let is_refused = !self.allows_cycles && self.rows.has_cycle();
        match is_refused.then(|| self.rows.first_cycle()).flatten() {
            Some((row, cycle)) => Err(Error::Cycle {
                place: self.place(),
                row,
                path: cycle
                    .columns
                    .iter()
                    .map(|&column| self.column_name(column))
                    .collect(),
            }),
            None => Ok(()),
        }
    }

    /// Gives a table that a macro has just made the name of a global constraint.
    pub(crate) fn known_as(mut self, name: &'static str) -> Self {
        if let Some(origin) = self.origin.as_mut().and_then(Arc::get_mut) {
            origin.global = Some(name);
        }
        self
    }

    /// What errors call this table.
    pub(crate) fn place(&self) -> String {
        match &self.origin {
            Some(origin) => origin.place(),
            None => "a table".to_owned(),
        }
    }

    /// The name of a column in the header, or `c0`, `c1` and so on.
    pub(crate) fn column_name(&self, column: usize) -> String {
        let origin = self.origin.as_ref();
        match origin.and_then(|origin| origin.columns().nth(column)) {
            Some((heading, index)) => heading.column_name(index),
            None => format!("c{column}"),
        }
    }
}

impl Not for SmartTable {
    type Output = Self;

    /// The table that holds where this one does not.
    fn not(mut self) -> Self {
        (self.sense, self.allows_cycles) = match self.sense {
            Sense::Allowed => (Sense::Negated, self.allows_cycles),
            Sense::Negated => (Sense::Allowed, self.allows_cycles),
            Sense::Forbidden => (Sense::Allowed, true),
        };
        self
    }
}

impl std::fmt::Debug for SmartTable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SmartTable")
            .field("scope", &self.scope)
            .field("rows", &self.rows.len())
            .field("forbidden", &(self.sense != Sense::Allowed))
            .finish_non_exhaustive()
    }
}
