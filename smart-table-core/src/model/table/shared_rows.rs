//! The rows of a table, with what has been worked out about them.
//!
//! A table may be posted on many lists of variables, and a model may be lowered many times. What
//! does not depend on the variables is done once, and kept here.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use smart_table_rules::{Rows, negation};

use crate::memo::Memo;

pub(crate) struct SharedRows {
    pub rows: Arc<Rows>,
    /// For the filters, which keep their bit sets of these rows in it.
    pub supports: Memo,
    /// Whether compression found all the links. They then compare integers, whatever symbols those
    /// stand for, and are right even between variables whose symbols differ.
    pub has_found_links: bool,
    has_cycle: OnceLock<bool>,
    negation: OnceLock<Vec<NegationPart>>,
}

/// Rows that must hold on some of the columns of a negated table.
pub(crate) struct NegationPart {
    pub rows: Arc<SharedRows>,
    pub columns: Vec<usize>,
}

impl SharedRows {
    pub fn new(rows: Rows) -> Arc<Self> {
        Self::with_links(rows, false)
    }

    pub fn with_links(rows: Rows, has_found_links: bool) -> Arc<Self> {
        Arc::new(Self {
            has_found_links,
            rows: Arc::new(rows),
            supports: Memo::default(),
            has_cycle: OnceLock::new(),
            negation: OnceLock::new(),
        })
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
        &self.rows
    }
}
