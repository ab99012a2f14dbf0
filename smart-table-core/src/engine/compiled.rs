//! A filter together with what the engine must know to run it.

use std::sync::Arc;

use smart_table_rules::{Rows, sort};

use super::agenda::{Cost, Event};
use super::batch::Runnable;
use super::filter::Filter;
use crate::var::VarId;

/// A filter, its variables and its first state.
#[derive(Clone)]
pub struct Compiled {
    /// What [`Model::describe`](crate::Model::describe) calls it.
    pub(crate) name: &'static str,
    pub(crate) runnable: Runnable,
    pub(crate) watches: Box<[(VarId, Event)]>,
    /// The first values of its cells.
    pub(crate) state: Box<[u64]>,
    /// For a filter in parts, their number.
    pub(super) parts: Option<usize>,
    pub(crate) cost: Cost,
    /// The work of a call: roughly its time, where the quickest filters take 1.
    pub(crate) work: u32,
    /// Whether it says just that its two variables differ.
    pub(crate) is_difference: bool,
    /// The rows of a table, if they can help a configurator.
    pub(crate) listing: Option<Arc<Listing>>,
}

impl Compiled {
    pub(crate) fn new<F: Filter>(
        name: &'static str,
        filter: F,
        watches: impl IntoIterator<Item = (VarId, Event)>,
        state: Vec<u64>,
        cost: Cost,
    ) -> Self {
        Self::of_runnable(
            name,
            Runnable::new(filter),
            &mut watches.into_iter(),
            state,
            cost,
        )
    }

    /// The part of [`new`](Self::new) that need not be compiled for each type of filter.
    #[inline(never)]
    pub(crate) fn of_runnable(
        name: &'static str,
        runnable: Runnable,
        watches: &mut dyn Iterator<Item = (VarId, Event)>,
        state: Vec<u64>,
        cost: Cost,
    ) -> Self {
        let watches: Box<[_]> = watches.collect();
        Self {
            work: (1 << (2 * cost as u32)) + (watches.len() / 16) as u32,
            name,
            runnable,
            watches,
            state: state.into(),
            parts: None,
            cost,
            is_difference: false,
            listing: None,
        }
    }

    /// The variables that it constrains, each once, ascending.
    pub(crate) fn scope(&self) -> Vec<VarId> {
        let mut scope: Vec<_> = self.watches.iter().map(|&(var, _)| var).collect();
        sort::by_key(&mut scope, |&var| var.into());
        scope.dedup();
        scope
    }
}

/// A table is *broad* with at least this many columns, and no more than this many rows for each.
/// With fewer columns, or more rows, the values of its fixed variables make the shorter key.
const MIN_BROAD_COLUMNS: usize = 7;
const MAX_BROAD_ROWS_PER_COLUMN: usize = 4;

/// The rows behind a table's filter.
pub(crate) struct Listing {
    pub rows: Arc<Rows>,
    pub vars: Box<[VarId]>,
}

impl Listing {
    /// `None` for a table whose rows tell a configurator nothing, so that they can be freed.
    pub fn if_useful(rows: &Arc<Rows>, vars: &[VarId], is_narrow: bool) -> Option<Arc<Self>> {
        let listing = Self {
            rows: Arc::clone(rows),
            vars: vars.into(),
        };
        (!is_narrow || listing.is_broad()).then(|| Arc::new(listing))
    }

    /// Whether the table has so many columns that listing its live rows is shorter than listing
    /// the values of its fixed variables.
    pub fn is_broad(&self) -> bool {
        self.vars.len() >= MIN_BROAD_COLUMNS
            && self.rows.len() <= MAX_BROAD_ROWS_PER_COLUMN * self.vars.len()
    }
}
