//! The rows of a table, with what has been worked out about them.
//!
//! A table may be posted on many lists of variables, and a model may be lowered many times. What
//! does not depend on the variables is done once, and kept here.

use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use smart_table_rules::{Entry, RowWriter, Rows, negation};

use crate::memo::Memo;

pub(crate) struct SharedRows {
    /// They are there from the start, unless there is a writer.
    rows: OnceLock<Arc<Rows>>,
    writer: Option<Writer>,
    /// For the filters, which keep their bit sets of these rows in it.
    pub supports: Memo,
    /// Whether compression found all the links. They then compare integers, whatever symbols those
    /// stand for, and are right even between variables whose symbols differ.
    pub has_found_links: bool,
    has_cycle: OnceLock<bool>,
    negation: OnceLock<Vec<NegationPart>>,
}

/// Writes rows that are seldom needed, and would take much room.
type Writer = Box<dyn Fn() -> Arc<Rows> + Send + Sync + RefUnwindSafe + UnwindSafe>;

/// Rows that must hold on some of the columns of a negated table.
pub(crate) struct NegationPart {
    pub rows: Arc<SharedRows>,
    pub columns: Vec<usize>,
}

impl SharedRows {
    pub fn new(rows: Rows) -> Arc<Self> {
        Self::with_links(rows, false)
    }

    /// Just one row.
    pub fn of_row(entries: impl IntoIterator<Item = Entry>) -> Arc<Self> {
        let mut rows = RowWriter::default();
        rows.push(entries);
        Self::new(rows.finish())
    }

    pub fn with_links(rows: Rows, has_found_links: bool) -> Arc<Self> {
        Self::of(Arc::new(rows).into(), None, has_found_links)
    }

    /// Rows that are written when they are first read.
    pub fn on_demand(writer: Writer) -> Arc<Self> {
        Self::of(OnceLock::new(), Some(writer), false)
    }

    fn of(rows: OnceLock<Arc<Rows>>, writer: Option<Writer>, has_found_links: bool) -> Arc<Self> {
        Arc::new(Self {
            rows,
            writer,
            has_found_links,
            supports: Memo::default(),
            has_cycle: OnceLock::new(),
            negation: OnceLock::new(),
        })
    }

    pub fn rows(&self) -> &Arc<Rows> {
        (self.rows).get_or_init(|| self.writer.as_ref().expect("rows are given or written")())
    }

    pub fn has_cycle(&self) -> bool {
        *(self.has_cycle).get_or_init(|| self.first_cycle().is_some())
    }

    /// Tables that all hold exactly when no row does. Every table on these rows has `columns`.
    pub fn negation(&self, columns: usize) -> &[NegationPart] {
        self.negation.get_or_init(|| {
            let parts = negation::negate(self, columns).into_iter();
            let shared = parts.map(|part| NegationPart {
                rows: Self::new(part.rows),
                columns: part.columns,
            });
            shared.collect()
        })
    }
}

impl Deref for SharedRows {
    type Target = Rows;

    fn deref(&self) -> &Rows {
        self.rows()
    }
}
