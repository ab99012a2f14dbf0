//! Runs the tables' own filters for a search that learns, on an engine of their own.

use rustc_hash::FxHashMap;
use smart_table_learning::{FilterCall, Filters, Mirror};
use smart_table_rules::ValueSet;

use crate::engine::{Compiled, Engine, Mark, Problem};

/// About how many nanoseconds a unit of a filter's work takes, and a call besides that.
const WORK_SCALE: u64 = 10;
const WORK_PER_CALL: u64 = 20;

/// A problem whose every filter is that of a table.
pub(super) struct TableFilters(pub Problem);

struct EngineMirror<'p> {
    engine: Engine<'p>,
    /// The position in the problem of each of the engine's filters.
    tables: Vec<u32>,
    marks: Vec<Mark>,
}

impl Filters for TableFilters {
    fn mirror(&self) -> Box<dyn Mirror + '_> {
        let engine = Engine::stepwise(&self.0).expect("a table on an empty domain has no filter");
        let addresses = self.0.filters.iter().map(std::ptr::from_ref::<Compiled>);
        let positions = FxHashMap::from_iter(addresses.zip(0..));
        let position = |&filter: &&Compiled| positions[&std::ptr::from_ref(filter)];
        Box::new(EngineMirror {
            tables: Vec::from_iter(engine.filters.iter().map(position)),
            engine,
            marks: Vec::new(),
        })
    }
}

impl Mirror for EngineMirror<'_> {
    fn open_level(&mut self) {
        self.marks.push(self.engine.store.mark());
    }

    fn close_level(&mut self) {
        if let Some(mark) = self.marks.pop() {
            self.engine.store.undo(mark);
        }
    }

    fn narrow(&mut self, var: u32, values: &ValueSet) {
        let narrowed = self.engine.store.intersect(var, values);
        debug_assert!(narrowed.is_ok());
    }

    fn filter_next(&mut self, narrowed: &mut Vec<u32>) -> Option<FilterCall> {
        let domains = &mut self.engine.store.domains;
        domains.take_changed_wide().for_each(drop);
        let start = domains.cells.trail_len();
        let (filter, has_failed) = self.engine.step()?;
        let domains = &mut self.engine.store.domains;
        let written = domains.cells.written(start..domains.cells.trail_len());
        narrowed.extend(
            written
                .filter(|&cell| cell < domains.len())
                .map(|var| var as u32),
        );
        narrowed.extend(domains.take_changed_wide());
        Some(FilterCall {
            table: self.tables[filter],
            has_failed,
            work: WORK_PER_CALL + WORK_SCALE * u64::from(self.engine.filters[filter].work),
        })
    }

    fn values(&self, var: u32) -> ValueSet {
        self.engine.store.domains.get(var).to_set()
    }
}
