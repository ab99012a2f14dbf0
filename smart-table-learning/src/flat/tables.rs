//! Small smart tables as clauses.
//!
//! A row is a conjunction, and gets a literal. One clause asks for a row, and one for each value of
//! a column asks for a row that allows it. So a pruning is explained by the rows that were lost,
//! and a lost row by a single entry.

use rustc_hash::FxHashSet;
use smart_table_rules::{Difference, Meaning, Rows, ValueSet, sort};

use super::builder::Builder;
use super::sum::Sum;
use crate::literal::{Int, Lit};

/// A column with up to this many values gets a clause for each.
const MAX_SUPPORTED_VALUES: u64 = 256;

/// Those clauses are left out if they would name more rows than this in all.
const MAX_SUPPORTS: u64 = 200_000;

/// A table with more cells than this, not counting stars, measures faster with its own filter.
const MAX_CELLS: usize = 80;
/// The same for one with links between wide columns, whose filter handles lists of spans.
const MAX_WIDE_LINKED_CELLS: usize = 400;
const MAX_NARROW_VALUES: u64 = 64;
/// The same for forbidden rows. Each is one clause, while their filter needs their negation.
const MAX_FORBIDDEN_CELLS: usize = 4096;

/// A table on its variables, without the rows that their values rule out.
struct BoundTable<'t> {
    scope: &'t [Int],
    /// For each entry, its column and its meaning. Sets have only values that the column has.
    entries: Vec<(usize, Meaning)>,
    rows: Vec<Vec<usize>>,
    lits: Vec<Option<Lit>>,
}

impl BoundTable<'_> {
    /// The values that the unary entries of a row allow a column. `None` if there are no such entries.
    fn allowed(&self, row: &[usize], column: usize) -> Option<ValueSet> {
        let sets = row.iter().filter_map(|&entry| match &self.entries[entry] {
            (own, Meaning::Unary(set)) if *own == column => Some(set.clone()),
            _ => None,
        });
        sets.reduce(|all, set| all.intersection(&set))
    }

    /// The rows without repeats, if each is one value for every column.
    fn tuples(&self) -> Option<Vec<Vec<i64>>> {
        let (mut tuples, mut seen) = (Vec::new(), FxHashSet::default());
        for row in &self.rows {
            let mut tuple = vec![None; self.scope.len()];
            for &entry in row {
                match &self.entries[entry] {
                    (column, Meaning::Unary(set))
                        if set.size() == 1 && tuple[*column].is_none() =>
                    {
                        tuple[*column] = set.min();
                    }
                    _ => return None,
                }
            }
            let tuple: Vec<_> = tuple.into_iter().collect::<Option<_>>()?;
            if seen.insert(tuple.clone()) {
                tuples.push(tuple);
            }
        }
        Some(tuples)
    }
}

impl Builder {
    /// Whether a table is searched faster as clauses than by its own filter. It `is_plain` if its
    /// rows are allowed, and it must hold.
    pub fn suits_clauses(&self, scope: &[Int], rows: &Rows, is_plain: bool) -> bool {
        let cells: usize = rows.iter().map(|row| row.numbers().count()).sum();
        let is_narrow = || scope.iter().all(|&int| self.size(int) <= MAX_NARROW_VALUES);
        let most = match (is_plain, rows.has_links()) {
            (true, false) => MAX_CELLS,
            // A choice among a few comparisons is learnt from best when each has a literal.
            (true, true) if cells <= 2 * rows.len() => return true,
            (true, true) if is_narrow() => MAX_CELLS,
            (true, true) => MAX_WIDE_LINKED_CELLS,
            (false, false) => MAX_FORBIDDEN_CELLS,
            (false, true) => return true,
        };
        if cells <= most {
            return true;
        }
        // Pairs, a lookup by one column and a matrix have no literal for each row.
        let is_lookup = |tuples: Vec<Vec<i64>>| {
            let is_key =
                |column: usize| column_values(&tuples, column).size() == tuples.len() as u64;
            scope.len() == 2
                || (0..scope.len()).any(is_key)
                || self.as_grid(scope, &tuples).is_some()
        };
        let may_be_lookup = scope.len() <= 3 || rows.len() <= rows.entries().len();
        is_plain && may_be_lookup && self.bind(scope, rows).tuples().is_some_and(is_lookup)
    }

    fn bind<'t>(&self, scope: &'t [Int], rows: &Rows) -> BoundTable<'t> {
        let values: Vec<_> = scope.iter().map(|&int| self.values(int)).collect();
        let entries: Vec<_> = (rows.entries().iter())
            .map(|entry| match (entry.column(), entry.meaning()) {
                (column, Meaning::Unary(set)) => {
                    (column, Meaning::Unary(set.intersection(&values[column])))
                }
                link => link,
            })
            .collect();
        let is_dead =
            |entry: usize| matches!(&entries[entry].1, Meaning::Unary(set) if set.is_empty());
        let live = rows.iter().filter(|row| !row.numbers().any(is_dead));
        let rows = live.map(|row| row.numbers().collect()).collect();
        BoundTable {
            scope,
            lits: vec![None; entries.len()],
            entries,
            rows,
        }
    }

    fn entry_holds(&mut self, table: &mut BoundTable<'_>, entry: usize) -> Lit {
        let (column, meaning) = &table.entries[entry];
        let lit = table.lits[entry].unwrap_or_else(|| match *meaning {
            Meaning::Unary(ref set) => self.member(table.scope[*column], set),
            Meaning::Link(other, difference) => {
                let sum = Sum::difference(table.scope[*column], table.scope[other]);
                match difference {
                    Difference::Eq(value) => self.is_equal(&sum, value),
                    Difference::Ne(value) => !self.is_equal(&sum, value),
                    Difference::Le(high) => self.is_at_most(&sum, high),
                    Difference::Ge(low) => !self.is_at_most(&sum, low - 1),
                    Difference::Within(low, high) => {
                        let both = [!self.is_at_most(&sum, low - 1), self.is_at_most(&sum, high)];
                        self.all(&both)
                    }
                }
            }
        });
        table.lits[entry] = Some(lit);
        lit
    }

    fn row_literals(&mut self, table: &mut BoundTable<'_>) -> Vec<Lit> {
        let mut literals = Vec::new();
        for row in 0..table.rows.len() {
            let entries = table.rows[row].clone().into_iter();
            let entries: Vec<_> = entries
                .map(|entry| self.entry_holds(table, entry))
                .collect();
            literals.push(self.all(&entries));
        }
        literals
    }

    /// The literal that a row holds.
    pub fn table_holds(&mut self, scope: &[Int], rows: &Rows) -> Lit {
        let mut table = self.bind(scope, rows);
        let literals = self.row_literals(&mut table);
        let holds = self.any(&literals);
        self.support_values(holds, &table, &literals);
        holds
    }

    /// No row holds.
    pub fn forbid_rows(&mut self, scope: &[Int], rows: &Rows) {
        let mut table = self.bind(scope, rows);
        for row in std::mem::take(&mut table.rows) {
            let mut escapes = Vec::new();
            for entry in row {
                match &table.entries[entry] {
                    (column, Meaning::Unary(set))
                        if set.as_spans().len() == 1 && set.size() > 1 =>
                    {
                        let (int, span) = (scope[*column], set.as_spans()[0]);
                        escapes.extend([int.at_most(span.low - 1), int.at_least(span.high + 1)]);
                    }
                    _ => escapes.push(!self.entry_holds(&mut table, entry)),
                }
            }
            self.clause(&escapes);
        }
    }

    /// A row holds.
    pub fn table(&mut self, scope: &[Int], rows: &Rows) {
        let mut table = self.bind(scope, rows);
        if let Some(tuples) = table.tuples() {
            return self.tuples(scope, &tuples);
        }
        let literals = self.row_literals(&mut table);
        self.clause(&literals);
        self.support_values(Lit::TRUE, &table, &literals);
    }

    fn support_values(&mut self, when: Lit, table: &BoundTable<'_>, literals: &[Lit]) {
        for (column, &int) in table.scope.iter().enumerate() {
            let (mut stars, mut sets) = (Vec::new(), Vec::new());
            for (row, &lit) in table.rows.iter().zip(literals) {
                match table.allowed(row, column) {
                    Some(set) => sets.push((lit, set)),
                    None => stars.push(lit),
                }
            }
            if stars.is_empty() {
                self.imply_member(
                    when,
                    int,
                    &ValueSet::from_spans(sets.iter().flat_map(|(_, set)| set.spans())),
                );
            }
            let supports = sets
                .iter()
                .fold(0_u64, |total, (_, set)| total.saturating_add(set.size()));
            if sets.len() < 2 || self.size(int) > MAX_SUPPORTED_VALUES || supports > MAX_SUPPORTS {
                continue;
            }
            let star = self.any(&stars);
            for value in self.values(int).values() {
                let mut clause = vec![!when, star, !self.equals(int, value)];
                clause.extend(
                    sets.iter()
                        .filter(|(_, set)| set.contains(value))
                        .map(|&(lit, _)| lit),
                );
                self.clause(&clause);
            }
        }
    }

    /// The scope has the values of one of these distinct tuples.
    pub fn tuples(&mut self, scope: &[Int], tuples: &[Vec<i64>]) {
        let sets = Vec::from_iter((0..scope.len()).map(|column| column_values(tuples, column)));
        scope
            .iter()
            .zip(&sets)
            .for_each(|(&int, set)| self.restrict(int, set));
        let keys = (0..scope.len()).filter(|&column| sets[column].size() == tuples.len() as u64);
        let key =
            keys.max_by_key(|&column| self.vars[scope[column].view.var().index()].equals.len());
        if key.is_none()
            && let Some(([x, y, target], cells)) = self.as_grid(scope, tuples)
        {
            return self.grid_with_gaps(target, [x, y], &cells);
        } else if let (None, &[x, y]) = (key, scope) {
            self.imply_partners([x, y], tuples, 0);
            return self.imply_partners([x, y], tuples, 1);
        }
        let mut literal = |tuple: &Vec<i64>| match key {
            Some(key) => self.equals(scope[key], tuple[key]),
            None => self.boolean(),
        };
        let literals: Vec<_> = tuples.iter().map(&mut literal).collect();
        if key.is_none() {
            self.clause(&literals);
        }
        for (column, &int) in scope
            .iter()
            .enumerate()
            .filter(|&(column, _)| Some(column) != key)
        {
            if key.is_none() && sets[column].size() <= MAX_SUPPORTED_VALUES {
                self.value_literals(int, &sets[column]);
            }
            let items = tuples.iter().map(|tuple| Int::constant(tuple[column]));
            let options: Vec<_> = literals.iter().copied().zip(items).collect();
            self.select_into(int, &options);
        }
    }

    /// Each value in one column of some pairs asks for one of its partners in the other.
    fn imply_partners(&mut self, scope: [Int; 2], tuples: &[Vec<i64>], column: usize) {
        let (own, other) = (scope[column], scope[1 - column]);
        let mut pairs = Vec::new();
        for tuple in tuples {
            pairs.push((tuple[column], tuple[1 - column]));
        }
        sort::by_key(&mut pairs, |&(value, _)| sort::signed(value));
        for value in self.values(own).values() {
            let rest = &pairs[pairs.partition_point(|pair| pair.0 < value)..];
            let partners = rest.iter().take_while(|pair| pair.0 == value);
            let is = self.equals(own, value);
            self.imply_member(is, other, &partners.map(|pair| pair.1).collect());
        }
    }
}

fn column_values(tuples: &[Vec<i64>], column: usize) -> ValueSet {
    tuples.iter().map(|tuple| tuple[column]).collect()
}
