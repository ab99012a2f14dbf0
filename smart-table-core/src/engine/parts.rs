//! Filters on so many variables that they must be told exactly which ones have changed.
//!
//! The agenda has at most 64 bits for a filter, so past that many, variables share a bit. A filter
//! *in parts* has a place in the agenda for each 64 of its variables instead, and is called for one
//! part at a time. During a call, other parts may have changes that it has not been told of yet.
//!
//! Its cells begin with the number of each part, which is how a call knows its own. Then comes a
//! cell that is 0 once the constraint is entailed, and then the filter's own.

use super::agenda::{Cost, Event};
use super::compiled::Compiled;
use super::filter::{Call, Filter, Filtered};
use super::store::{Domains, Store};
use crate::var::VarId;

/// A [`Filter`] that is called for one part at a time. The other methods are as there.
pub(crate) trait PartFilter: Send + Sync + 'static {
    /// Bit `n` of the call's masks is variable `64 * part + n`. [`Filtered::ENTAILED`] speaks for
    /// the whole constraint, and the other results for this part.
    fn filter_part(&self, store: &mut Store, call: Call, part: usize) -> Filtered;

    fn residue(&self, domains: &Domains) -> Option<i128>;

    fn settles_last_variable(&self) -> bool {
        true
    }

    fn supports_every_value(&self, _: &Domains) -> bool {
        false
    }
}

struct InParts<F> {
    filter: F,
    parts: usize,
}

impl<F: PartFilter> Filter for InParts<F> {
    #[inline(always)]
    fn filter(&self, store: &mut Store, call: Call) -> Filtered {
        let part = store.domains.cells.get(call.state) as usize;
        let awake = call.state - part + self.parts;
        if store.domains.cells.get(awake) == 0 {
            return Filtered::ENTAILED;
        }
        let state = awake + 1;
        let result = self.filter.filter_part(store, Call { state, ..call }, part);
        if matches!(result, Filtered::Stable(0)) {
            store.domains.cells.set(awake, 0);
        }
        result
    }

    fn residue(&self, domains: &Domains) -> Option<i128> {
        self.filter.residue(domains)
    }

    fn settles_last_variable(&self) -> bool {
        self.filter.settles_last_variable()
    }

    fn supports_every_value(&self, domains: &Domains) -> bool {
        self.filter.supports_every_value(domains)
    }
}

impl Compiled {
    /// As [`new`](Self::new), for a filter in parts. It must watch some variable.
    pub(crate) fn in_parts(
        name: &'static str,
        filter: impl PartFilter,
        watches: Vec<(VarId, Event)>,
        state: Vec<u64>,
        cost: Cost,
    ) -> Self {
        let parts = watches.len().div_ceil(64);
        let mut cells = Vec::from_iter(0..parts as u64);
        cells.push(1);
        cells.extend(state);
        Self {
            parts: Some(parts),
            work: 8,
            ..Self::new(name, InParts { filter, parts }, watches, cells, cost)
        }
    }
}
