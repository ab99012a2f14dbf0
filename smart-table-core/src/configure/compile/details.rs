//! Keeps the columns that concern only one table out of the search.
//!
//! A table of parts has a few columns that other constraints read, such as a socket, and *details*
//! that none does, such as the part's name and its price. The details have hundreds of values each,
//! and pruning them after every branch would be nearly all the work. So the search gets the table
//! without them, and their diagram is made straight from the rows once the other columns are fixed.

use smart_table_rules::{Entry, Meaning, Relation, RowWriter, Span, ValueSet, sort};

use super::builder::Builder;
use super::meter::Meter;
use crate::configure::budget::WithinBudget;
use crate::configure::diagram::{NOTHING, NodeId};
use crate::engine::{AsWord, Call, Compiled, Cost, Domains, Event, Filter, Filtered};
use crate::engine::{Listing, Problem, Store};
use crate::filters::table::{self, LookupCache, TableKernel};
use crate::model::{Algorithm, SharedRows};
use crate::var::VarId;

/// A table is taken apart only if its rows stand for at most this many tuples each, on average.
const MAX_TUPLES_PER_ROW: u64 = 16;
/// Building the diagram of the details recurses once for each.
const MAX_COLUMNS: usize = 64;
/// The memory and the work of one value of a tuple, with its share of the lists that hold it.
const VALUE_BYTES: usize = 48;
const VALUE_WORK: usize = 16;

type Tuple = Vec<i64>;

/// The details of one table.
pub(super) struct Details {
    /// The table's other variables.
    shared: Vec<VarId>,
    /// The details, those with the most values first. The first is the *anchor*, which stands for
    /// them all in the network and is never branched on. The others are in no constraint.
    own: Vec<VarId>,
    /// The table's distinct tuples, ascending. Each has the shared variables and then the details.
    tuples: Vec<Tuple>,
}

/// The details of all the tables of a problem.
#[derive(Default)]
pub(super) struct AllDetails {
    tables: Vec<Details>,
    /// For each variable that is a detail, its table.
    table_of: Vec<Option<u32>>,
    /// The positions of the problem's filters that give way to the substitutes, ascending.
    replaced: Vec<usize>,
    substitutes: Vec<Compiled>,
    pub bytes: usize,
}

impl AllDetails {
    /// `is_in_clause` tells of the variables that something besides the problem constrains.
    pub fn find(
        problem: &Problem,
        is_in_clause: &dyn Fn(VarId) -> bool,
        memory: usize,
        meter: &mut Meter<'_>,
    ) -> WithinBudget<Self> {
        let mut uses: Vec<_> = problem
            .ids()
            .map(|var| usize::from(is_in_clause(var)))
            .collect();
        for &(var, _) in problem.filters.iter().flat_map(|filter| &filter.watches) {
            uses[var as usize] += 1;
        }
        let values = |var: VarId| &problem.vars[var as usize].values;
        let is_detail = |var: VarId| uses[var as usize] == 1 && values(var).size() > 1;
        let is_wide_detail = |&var: &VarId| is_detail(var) && values(var).narrow_width().is_none();
        let (mut all, mut lookups) = (Self::default(), LookupCache::default());
        all.table_of = vec![None; uses.len()];
        for (position, filter) in problem.filters.iter().enumerate() {
            let Some(listing) = filter.listing.as_ref().filter(|listing| {
                // `uses` has counted the table only for the columns that it watches.
                let is_whole = filter.scope().len() == listing.vars.len();
                is_whole && listing.vars.iter().any(is_wide_detail)
            }) else {
                continue;
            };
            let room = (memory - all.bytes) / VALUE_BYTES / listing.vars.len();
            let Some(tuples) = tuples_of(listing, problem, room as u64) else {
                continue;
            };
            meter.spend(tuples.len() * listing.vars.len() * VALUE_WORK)?;
            all.bytes += tuples.len() * listing.vars.len() * VALUE_BYTES;
            let details = Details::new(&listing.vars, &is_detail, problem, tuples);
            if let Some(projection) = details.projection(problem, &mut lookups) {
                all.substitutes.push(projection);
            }
            all.substitutes.push(details.tie());
            for &var in &details.own {
                all.table_of[var as usize] = Some(all.tables.len() as u32);
            }
            all.tables.push(details);
            all.replaced.push(position);
        }
        Ok(all)
    }

    /// The filters to search with, in place of the problem's own.
    pub fn filters<'m>(&'m self, problem: &'m Problem) -> Vec<&'m Compiled> {
        let mut filters = Vec::new();
        for (position, filter) in problem.filters.iter().enumerate() {
            if self.replaced.binary_search(&position).is_err() {
                filters.push(filter);
            }
        }
        filters.extend(&self.substitutes);
        filters
    }

    /// The details that a variable is one of.
    pub fn of(&self, var: VarId) -> Option<&Details> {
        self.table_of[var as usize].map(|table| &self.tables[table as usize])
    }
}

impl Details {
    /// `tuples` come with a value for each of `vars`.
    fn new(
        vars: &[VarId],
        is_detail: &dyn Fn(VarId) -> bool,
        problem: &Problem,
        mut tuples: Vec<Tuple>,
    ) -> Self {
        let mut columns: Vec<_> = (0..vars.len()).collect();
        sort::by_key(&mut columns, |&column| {
            !problem.vars[vars[column] as usize].values.size()
        });
        sort::by_key(&mut columns, |&column| is_detail(vars[column]).into());
        let (mut shared, mut own) = (Vec::new(), Vec::new());
        for &column in &columns {
            let list = if is_detail(vars[column]) {
                &mut own
            } else {
                &mut shared
            };
            list.push(vars[column]);
        }
        for tuple in &mut tuples {
            *tuple = columns.iter().map(|&column| tuple[column]).collect();
        }
        tuples.sort_unstable();
        tuples.dedup();
        Self {
            shared,
            own,
            tuples,
        }
    }

    pub fn anchor(&self) -> VarId {
        self.own[0]
    }

    /// The table without its details, if it has other columns.
    fn projection(&self, problem: &Problem, lookups: &mut LookupCache) -> Option<Compiled> {
        self.shared.first()?;
        let mut rows = RowWriter::default();
        let width = self.shared.len();
        for group in self.tuples.chunk_by(|a, b| a[..width] == b[..width]) {
            let entry = |(column, &value)| Entry::compare(column, Relation::Eq, value);
            rows.push(group[0][..width].iter().enumerate().map(entry));
        }
        let kernel = TableKernel {
            rows: SharedRows::new(rows.finish()),
            vars: self.shared.clone(),
            algorithm: Algorithm::Auto,
            typed: None,
        };
        Some(table::compile(&problem.vars, &kernel, lookups))
    }

    fn tie(&self) -> Compiled {
        let vars = self.shared.iter().copied().chain([self.anchor()]);
        let watches = vars.map(|var| (var, Event::Fixed));
        Compiled::new("details", Tie, watches, Vec::new(), Cost::Low)
    }

    /// The details that go with the shared variables, which must be fixed.
    pub fn build(
        &self,
        domains: &Domains,
        builder: &mut Builder,
        meter: &mut Meter<'_>,
    ) -> WithinBudget<NodeId> {
        let values: Tuple = self
            .shared
            .iter()
            .map(|&var| domains.get(var).min())
            .collect();
        let width = values.len();
        let rest = &self.tuples[self
            .tuples
            .partition_point(|tuple| tuple[..width] < *values)..];
        let tuples = &rest[..rest.partition_point(|tuple| tuple[..width] == values)];
        if tuples.is_empty() {
            return Ok(NOTHING);
        }
        meter.spend(tuples.len() * self.own.len() * 2 * VALUE_WORK)?;
        Ok(self.node_of(tuples, width, builder))
    }

    /// The node of some sorted tuples from a column on. They agree in the columns before it.
    fn node_of(&self, tuples: &[Tuple], column: usize, builder: &mut Builder) -> NodeId {
        let vars = &self.own[column - self.shared.len()..];
        if let [only] = tuples {
            let mut leaves = Vec::new();
            for (&var, &value) in vars.iter().zip(&only[column..]) {
                leaves.push(builder.leaf(var, ValueSet::between(value.into(), value.into())));
            }
            return builder.all(leaves);
        }
        let mut branches = Vec::new();
        for group in tuples.chunk_by(|a, b| a[column] == b[column]) {
            let (node, value) = (self.node_of(group, column + 1, builder), group[0][column]);
            branches.push((node, Span::new(value, value)));
        }
        builder.cases(vars[0], branches)
    }
}

/// All the tuples that a table allows. `None` if it has a link, or they are none, many or do not
/// fit the room.
fn tuples_of(Listing { rows, vars }: &Listing, problem: &Problem, room: u64) -> Option<Vec<Tuple>> {
    if vars.len() > MAX_COLUMNS {
        return None;
    }
    let declared = |column: usize| &problem.vars[vars[column] as usize].values;
    let mut sets = Vec::new();
    for entry in rows.entries() {
        let Meaning::Unary(set) = entry.meaning() else {
            return None;
        };
        sets.push(set);
    }
    let mut spare = room.min(MAX_TUPLES_PER_ROW * rows.len() as u64);
    let mut tuples = Vec::new();
    for row in rows.iter() {
        let mut cells: Vec<Option<ValueSet>> = vec![None; vars.len()];
        for number in row.numbers() {
            let column = rows.entries()[number].column();
            let (set, so_far) = (
                &sets[number],
                cells[column].as_ref().unwrap_or(declared(column)),
            );
            cells[column] = Some(match (set.size(), set.min()) {
                (1, Some(value)) if so_far.contains(value) => set.clone(),
                _ => set.intersection(so_far),
            });
        }
        let cell = |column: usize| cells[column].as_ref().unwrap_or(declared(column));
        let count = (0..vars.len()).fold(1_u64, |count, at| count.saturating_mul(cell(at).size()));
        spare = spare.checked_sub(count)?;
        if count == 0 {
            continue;
        }
        let first = tuples.len();
        tuples.resize(first + count as usize, Vec::with_capacity(vars.len()));
        let mut run = 1;
        for column in 0..vars.len() {
            let values: Vec<_> = cell(column).values().collect();
            for (nth, tuple) in tuples[first..].iter_mut().enumerate() {
                tuple.push(values[nth / run % values.len()]);
            }
            run *= values.len();
        }
    }
    (!tuples.is_empty()).then_some(tuples)
}

/// Prunes nothing. It keeps an anchor in the component of its table's open variables, and puts the
/// values of the fixed ones into that component's key.
struct Tie;

impl Filter for Tie {
    fn filter(&self, _: &mut Store, call: Call) -> Filtered {
        Filtered::Stable(call.watched)
    }

    fn settles_last_variable(&self) -> bool {
        false
    }
}
