//! Tables known only at run time.

use std::sync::Arc;

use smart_table_rules::{Entry, Relation, RowWriter};

use super::algorithm::Algorithm;
use super::origin::Origin;
use super::shared_rows::SharedRows;
use super::smart_table::{Sense, SmartTable};
use crate::error::Error;
use crate::var::{AnyVar, Var, erase};

/// Builds a [`SmartTable`] row by row. Mistakes are reported when the table is posted.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.ints(3, 1..=3);
/// let mut table = TableBuilder::new(&x);
/// table.row([Entry::link(0, Relation::Eq, 2, 0), Entry::compare(1, Relation::Ge, 2)]);
/// model.post(table.build())?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub struct TableBuilder {
    scope: Vec<Var>,
    rows: RowWriter,
    origin: Option<Arc<Origin>>,
    flaw: Option<Box<Error>>,
}

impl TableBuilder {
    /// A table with these columns and no rows, which never holds.
    pub fn new(scope: impl IntoIterator<Item = impl AnyVar>) -> Self {
        Self {
            scope: erase(scope),
            rows: RowWriter::default(),
            origin: None,
            flaw: None,
        }
    }

    /// Adds a row, which holds when all its entries do. A column without an entry is a star.
    pub fn row(&mut self, entries: impl IntoIterator<Item = Entry>) -> &mut Self {
        self.rows.push(entries);
        self
    }

    /// The table that holds when one of the rows does.
    pub fn build(self) -> SmartTable {
        SmartTable {
            scope: self.scope,
            rows: SharedRows::new(self.rows.finish()),
            sense: Sense::Allowed,
            origin: self.origin,
            flaw: self.flaw,
            allows_cycles: false,
            algorithm: Algorithm::Auto,
            typed: None,
            as_global: None,
            row_names: None,
        }
    }

    /// The table that holds when none of the rows does. Its rows may have cycles.
    ///
    /// Rows of values and stars are pruned perfectly together, unless their stars overlap in very
    /// many ways. Then, like any other row, each is pruned perfectly by itself.
    pub fn build_forbidden(self) -> SmartTable {
        SmartTable {
            sense: Sense::Forbidden,
            ..self.build()
        }
    }

    /// Makes `post` return an error, the first if there are several.
    pub(crate) fn fail(&mut self, error: Error) {
        self.flaw.get_or_insert_with(|| Box::new(error));
    }

    pub(crate) fn describe(&mut self, origin: Origin) {
        self.origin = Some(Arc::new(origin));
    }
}

impl std::fmt::Debug for TableBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TableBuilder")
            .field("scope", &self.scope)
            .field("rows", &self.rows.row_count())
            .finish_non_exhaustive()
    }
}

impl SmartTable {
    /// Allows exactly these tuples. A cell is an `i64`, or an `Option<i64>` with `None` as a star.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let x = model.ints(2, 0..=2);
    /// model.post(SmartTable::allowed(&x, [[Some(0), None], [Some(2), Some(1)]]))?;
    /// model.post(SmartTable::forbidden(&x, [[0, 0]]))?;
    /// assert_eq!(model.solutions().count(), 3);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn allowed<C: Copy + Into<Option<i64>>>(
        scope: impl IntoIterator<Item = impl AnyVar>,
        tuples: impl IntoIterator<Item = impl AsRef<[C]>>,
    ) -> Self {
        of_tuples(erase(scope), tuples).build()
    }

    /// Allows all tuples but these. Cells are as for [`allowed`](Self::allowed).
    pub fn forbidden<C: Copy + Into<Option<i64>>>(
        scope: impl IntoIterator<Item = impl AnyVar>,
        tuples: impl IntoIterator<Item = impl AsRef<[C]>>,
    ) -> Self {
        of_tuples(erase(scope), tuples).build_forbidden()
    }
}

fn of_tuples<C: Copy + Into<Option<i64>>>(
    scope: Vec<Var>,
    tuples: impl IntoIterator<Item = impl AsRef<[C]>>,
) -> TableBuilder {
    let expected = scope.len();
    let mut builder = TableBuilder::new(scope);
    for (index, tuple) in tuples.into_iter().enumerate() {
        let cells = tuple.as_ref();
        if cells.len() != expected {
            builder.fail(Error::LengthMismatch {
                place: format!("tuple {} of a table", index + 1),
                expected,
                found: cells.len(),
            });
            break;
        }
        let equal = |(column, &cell): (usize, &C)| {
            cell.into()
                .map(|value: i64| Entry::compare(column, Relation::Eq, value))
        };
        builder.row(cells.iter().enumerate().filter_map(equal));
    }
    builder
}
