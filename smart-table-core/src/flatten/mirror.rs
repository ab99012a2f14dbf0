//! Runs the tables' own filters for a search that learns, on an engine of their own.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_learning::{FilterCall, Filters, Mirror};
use smart_table_rules::ValueSet;

use crate::engine::{Compiled, Engine, Mark, OwningEngine, Problem};

/// About how many nanoseconds a unit of a filter's work takes, and a call besides that.
const WORK_SCALE: u64 = 10;
const WORK_PER_CALL: u64 = 20;

/// A problem whose every filter is that of a table.
pub(super) struct TableFilters(pub Arc<Problem>);

struct EngineMirror {
    engine: OwningEngine,
    /// The position in the problem of each of the engine's filters.
    tables: Vec<u32>,
    marks: Vec<Mark>,
}

impl Filters for TableFilters {
    fn mirror(&self) -> Box<dyn Mirror> {
        let engine = OwningEngine::new(self.0.clone(), |problem| {
            Engine::stepwise(problem).expect("a table on an empty domain has no filter")
        });
        let addresses = self.0.filters.iter().map(std::ptr::from_ref::<Compiled>);
        let positions = FxHashMap::from_iter(addresses.zip(0..));
        let position = |&filter: &&Compiled| positions[&std::ptr::from_ref(filter)];
        Box::new(EngineMirror {
            tables: Vec::from_iter(engine.borrow_dependent().filters.iter().map(position)),
            engine,
            marks: Vec::new(),
        })
    }
}

impl Mirror for EngineMirror {
    fn open_level(&mut self) {
        let mark = self
            .engine
            .with_dependent_mut(|_, engine| engine.store.mark());
        self.marks.push(mark);
    }

    fn close_level(&mut self) {
        if let Some(mark) = self.marks.pop() {
            self.engine
                .with_dependent_mut(|_, engine| engine.store.undo(mark));
        }
    }

    fn narrow(&mut self, var: u32, values: &ValueSet) {
        let narrowed = self
            .engine
            .with_dependent_mut(|_, engine| engine.store.intersect(var, values));
        debug_assert!(narrowed.is_ok());
    }

    fn filter_next(&mut self, narrowed: &mut Vec<u32>) -> Option<FilterCall> {
        self.engine.with_dependent_mut(|_, engine| {
            let (filter, has_failed) = engine.step(narrowed)?;
            Some(FilterCall {
                table: self.tables[filter],
                has_failed,
                work: WORK_PER_CALL + WORK_SCALE * u64::from(engine.filters[filter].work),
            })
        })
    }

    fn values(&self, var: u32) -> ValueSet {
        self.engine
            .borrow_dependent()
            .store
            .domains
            .get(var)
            .to_set()
    }
}
