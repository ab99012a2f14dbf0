//! Keeps the columns that concern only one table out of the search.
//!
//! A table of parts has a few columns that other constraints read, such as a socket, and *details*
//! that none does, such as the part's name and its price. The details have hundreds of values each,
//! and pruning them after every branch would be nearly all the work. So the search gets the table
//! without them, and their diagram is made straight from the rows once the other columns are fixed.

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Meaning, Relation, RowWriter, Span, ValueSet, sort};

use super::builder::Builder;
use super::meter::{Meter, OverBudget};
use crate::configure::diagram::{NOTHING, NodeId};
use crate::engine::{AsWord, Call, Compiled, Cost, Domains, Event, Filter, Filtered};
use crate::engine::{Listing, Problem, Store};
use crate::filters::table::{self, LookupCache, TableKernel};
use crate::model::{Algorithm, SharedRows};
use crate::var::VarId;

/// A table is taken apart only if its rows stand for at most this many tuples each, on average.
const TUPLES_PER_ROW: u64 = 16;
/// Building the diagram of the details recurses once for each.
const MAX_COLUMNS: usize = 64;
/// A value of a tuple, with its share of the lists and the maps that hold it.
const VALUE_BYTES: usize = 48;
const VALUE_STEPS: usize = 16;

type Tuple = Vec<i64>;

/// The details of one table.
pub(super) struct Details {
    /// The table's other variables.
    shared: Vec<VarId>,
    /// The details, those with the most values first. The first is the *anchor*, which stands for
    /// them all in the network and is never branched on. The others are in no constraint.
    own: Vec<VarId>,
    /// For the values of the shared variables, the sorted tuples of the details.
    tuples: FxHashMap<Tuple, Vec<Tuple>>,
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
        meter: &mut Meter,
    ) -> Result<Self, OverBudget> {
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
            meter.spend(tuples.len() * listing.vars.len() * VALUE_STEPS)?;
            all.bytes += tuples.len() * listing.vars.len() * VALUE_BYTES;
            let mut columns: Vec<_> = listing.vars.iter().copied().enumerate().collect();
            sort::by_key(&mut columns, |&(_, var)| !values(var).size());
            let (own, shared): (Vec<_>, _) =
                columns.into_iter().partition(|&(_, var)| is_detail(var));
            let details = Details::new(&shared, &own, &tuples);
            all.substitutes
                .extend(details.projection(problem, &mut lookups));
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
        let kept = (problem.filters.iter().enumerate())
            .filter(|(position, _)| self.replaced.binary_search(position).is_err());
        kept.map(|(_, filter)| filter)
            .chain(&self.substitutes)
            .collect()
    }

    /// The details that a variable is one of.
    pub fn of(&self, var: VarId) -> Option<&Details> {
        self.table_of[var as usize].map(|table| &self.tables[table as usize])
    }
}

impl Details {
    /// Each variable comes with its position in the tuples.
    fn new(shared: &[(usize, VarId)], own: &[(usize, VarId)], all: &[Tuple]) -> Self {
        let mut tuples = FxHashMap::<Tuple, Vec<Tuple>>::default();
        for tuple in all {
            let part =
                |columns: &[(usize, VarId)]| columns.iter().map(|&(at, _)| tuple[at]).collect();
            tuples.entry(part(shared)).or_default().push(part(own));
        }
        for group in tuples.values_mut() {
            group.sort_unstable();
            group.dedup();
        }
        let vars = |columns: &[(usize, VarId)]| columns.iter().map(|&(_, var)| var).collect();
        Self {
            shared: vars(shared),
            own: vars(own),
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
        for tuple in self.tuples.keys() {
            let entry = |(column, &value)| Entry::compare(column, Relation::Eq, value);
            rows.push(tuple.iter().enumerate().map(entry));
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
        meter: &mut Meter,
    ) -> Result<NodeId, OverBudget> {
        let values: Tuple = self
            .shared
            .iter()
            .map(|&var| domains.get(var).min())
            .collect();
        let Some(tuples) = self.tuples.get(&values) else {
            return Ok(NOTHING);
        };
        meter.spend(tuples.len() * self.own.len() * 2 * VALUE_STEPS)?;
        Ok(self.node_of(tuples, 0, builder))
    }

    /// The node of some sorted tuples from a column on. They agree in the columns before it.
    fn node_of(&self, tuples: &[Tuple], column: usize, builder: &mut Builder) -> NodeId {
        let vars = &self.own[column..];
        let point = |value: i64| Span::new(value, value);
        if let [only] = tuples {
            let leaves = (vars.iter().zip(&only[column..]))
                .map(|(&var, &value)| builder.leaf(var, ValueSet::from_spans([point(value)])));
            let leaves = leaves.collect();
            return builder.all(leaves);
        }
        let groups = tuples.chunk_by(|a, b| a[column] == b[column]);
        let branches = groups
            .map(|group| {
                (
                    self.node_of(group, column + 1, builder),
                    point(group[0][column]),
                )
            })
            .collect();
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
    let sets = rows.entries().iter().map(|entry| match entry.meaning() {
        Meaning::Unary(set) => Some(set),
        Meaning::Link(..) => None,
    });
    let sets: Vec<_> = sets.collect::<Option<_>>()?;
    let mut spare = room.min(TUPLES_PER_ROW * rows.len() as u64);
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
