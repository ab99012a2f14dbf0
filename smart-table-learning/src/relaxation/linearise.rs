//! Turns a flat model into rows that every solution satisfies.

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

use super::columns::{Column, Columns};
use super::row::{Affine, Row, Sum};
use crate::flat::{Constraint, FlatModel, Grid, Linear, Task};
use crate::literal::{Int, Lit};

/// A model with more than this is too large for one step to stay short.
const MAX_CONSTRAINTS: usize = 150_000;
const MAX_TERMS: usize = 600_000;
const MAX_COLUMNS: usize = 150_000;
/// A smaller factor only weakens a sum of areas, and keeps it from overflowing.
const MAX_AREA_FACTOR: i64 = 1 << 40;
/// Whether to stop may take a look at the clock, so it is asked once in this many constraints.
const CONSTRAINTS_PER_STOP_CHECK: usize = 1024;

/// The constraints that have too many rows to list, and give them as cuts.
#[derive(Default)]
pub struct Families {
    /// Sets of literals of which at most one holds.
    pub exclusions: Vec<Vec<Affine>>,
    /// For each node of each circuit, its successors and their literals.
    pub circuits: Vec<Vec<Vec<(u32, Affine)>>>,
    /// Sets of integers that differ.
    pub distinct: Vec<Vec<Affine>>,
    /// Integers with their squares.
    pub squares: Vec<(Affine, Affine)>,
}

pub struct Linearised {
    pub columns: Vec<Column>,
    /// No two are parallel.
    pub rows: Vec<Row>,
    pub families: Families,
    pub objective: Option<Affine>,
}

struct Builder<'m> {
    model: &'m FlatModel,
    columns: Columns<'m>,
    rows: Vec<Row>,
    families: Families,
}

/// There is nothing if the model is too large, or gives no rows.
pub fn linearise(model: &FlatModel, must_stop: &dyn Fn() -> bool) -> Option<Linearised> {
    if model.constraints.len() > MAX_CONSTRAINTS {
        return None;
    }
    let (columns, families) = (Columns::new(model), Families::default());
    let mut builder = Builder {
        model,
        columns,
        rows: Vec::new(),
        families,
    };
    let objective = model
        .objective
        .map(|objective| builder.columns.int(objective));
    let mut terms = 0;
    for (number, constraint) in model.constraints.iter().enumerate() {
        (number % CONSTRAINTS_PER_STOP_CHECK != 0 || !must_stop()).then_some(())?;
        let before = builder.rows.len();
        builder.add(constraint);
        terms += builder.rows[before..]
            .iter()
            .map(|row| row.terms.len())
            .sum::<usize>();
        if terms > MAX_TERMS || builder.columns.list.len() > MAX_COLUMNS {
            return None;
        }
    }
    let Builder {
        mut columns,
        mut rows,
        families,
        ..
    } = builder;
    rows.extend(columns.links());
    (!must_stop()).then_some(())?;
    let rows = merge_parallel(rows);
    let objective = objective.filter(|objective| objective.sign != 0);
    let is_useful = !rows.is_empty() && columns.list.len() <= MAX_COLUMNS;
    is_useful.then_some(Linearised {
        columns: columns.list,
        rows,
        families,
        objective,
    })
}

/// Makes one row of those with the same terms, such as a clause and its at-most-one.
fn merge_parallel(mut rows: Vec<Row>) -> Vec<Row> {
    rows.iter_mut().for_each(Row::orient);
    // For each row, the position of the first one with its terms.
    let (mut seen, mut firsts) = (FxHashMap::default(), Vec::new());
    for (at, row) in rows.iter().enumerate() {
        firsts.push(*seen.entry(&row.terms).or_insert(at));
    }
    for (at, &first) in firsts.iter().enumerate() {
        rows[first].low = rows[first].low.max(rows[at].low);
        rows[first].high = rows[first].high.into_iter().chain(rows[at].high).min();
    }
    let mut is_first = firsts.iter().enumerate().map(|(at, &first)| at == first);
    rows.retain(|_| is_first.next() == Some(true));
    rows
}

impl Builder<'_> {
    #[inline(never)]
    fn post(&mut self, sum: Sum, low: Option<i128>, high: Option<i128>) {
        if let Some(row) = sum.within(low, high, &self.columns.bounds) {
            self.rows.push(row);
        }
    }

    fn ints(&mut self, ints: &[Int]) -> Vec<Affine> {
        ints.iter().map(|&int| self.columns.int(int)).collect()
    }

    fn lits(&mut self, lits: &[Lit]) -> Vec<Affine> {
        lits.iter().map(|&lit| self.columns.lit(lit)).collect()
    }

    fn add(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Clause(lits) => self.clause(lits),
            Constraint::AtMostOne(lits) => {
                let lits = self.lits(lits);
                self.at_most_one(lits, false);
            }
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Select { target, options } => self.select(*target, options),
            Constraint::Grid(grid) => self.grid(grid),
            Constraint::Max { target, items } => self.max(*target, items),
            Constraint::Product { target, factors } => {
                let (target, factors) = (self.columns.int(*target), self.ints(factors));
                if factors[0] == factors[1] {
                    self.families.squares.push((factors[0], target));
                }
                let rows = envelope(target, [factors[0], factors[1]], &self.columns.bounds);
                self.rows.extend(rows);
            }
            Constraint::Distinct(items) => self.distinct(items),
            Constraint::Disjunctive(tasks) => {
                let of_height_one = |task: &Task| Task {
                    height: Int::constant(1),
                    ..*task
                };
                let tasks: Vec<_> = tasks.iter().map(of_height_one).collect();
                self.resource(&tasks, Int::constant(1));
            }
            Constraint::Cumulative { tasks, capacity } => self.resource(tasks, *capacity),
            Constraint::Circuit(arcs) => self.circuit(arcs),
            Constraint::Table(_) | Constraint::Foreign { .. } => {}
        }
    }

    fn clause(&mut self, lits: &[Lit]) {
        let lits = self.lits(lits);
        if let [one, other] = lits[..] {
            self.families
                .exclusions
                .push(vec![one.complement(), other.complement()]);
        }
        self.post(Sum::of(lits), Some(1), None);
    }

    fn at_most_one(&mut self, lits: Vec<Affine>, is_exact: bool) {
        self.post(
            Sum::of(lits.iter().copied()),
            is_exact.then_some(1),
            Some(1),
        );
        self.families.exclusions.push(lits);
    }

    fn linear(&mut self, linear: &Linear) {
        let terms = linear
            .terms
            .iter()
            .map(|&(factor, view)| (factor, Int::from(view)));
        self.conditional(
            linear.when,
            &terms.collect::<Vec<_>>(),
            linear.low,
            linear.high,
        );
    }

    /// If `when` is false, each side gives way by as much as the sum can pass it.
    fn conditional(
        &mut self,
        when: Lit,
        terms: &[(i64, Int)],
        low: Option<i64>,
        high: Option<i64>,
    ) {
        let (mut sum, mut least, mut most) = (Sum::default(), 0, 0);
        for &(factor, int) in terms {
            let (low, high) = self.model.bounds(int);
            sum.add(factor, self.columns.int(int));
            least += i128::from(factor) * i128::from(low);
            most += i128::from(factor) * i128::from(high);
        }
        let (low, high) = (low.map(i128::from), high.map(i128::from));
        let unless = self.columns.lit(!when);
        if unless == Affine::constant(0) {
            return self.post(sum, low, high);
        }
        if let Some(low) = low.filter(|&low| low > least) {
            self.post(sum.clone().plus(low - least, unless), Some(low), None);
        }
        if let Some(high) = high.filter(|&high| high < most) {
            self.post(sum.plus(high - most, unless), None, Some(high));
        }
    }

    fn select(&mut self, target: Int, options: &[(Lit, Int)]) {
        let lits = Sum::of(options.iter().map(|&(when, _)| self.columns.lit(when)));
        self.post(lits, Some(1), Some(1));
        if self.share_out_options(target, options) {
            return;
        }
        let (low, high) = self.model.bounds(target);
        let minus_target = Sum::default().plus(-1, self.columns.int(target));
        let (mut least, mut most) = (minus_target.clone(), minus_target);
        for &(when, item) in options {
            let (lit, bounds) = (self.columns.lit(when), self.model.bounds(item));
            // Measuring from the target's least value keeps the factors small.
            least.add(bounds.0.clamp(low, high) - low, lit);
            most.add(bounds.1.clamp(low, high) - low, lit);
            if bounds.0 < bounds.1 {
                self.conditional(when, &[(1, target), (1, -item)], Some(0), Some(0));
            }
        }
        self.post(least, None, Some((-low).into()));
        self.post(most, Some((-low).into()), None);
    }

    /// Among constants, a value's literal is the sum of the options that have the value. It returns
    /// true if that covers every value, and so says all there is to say.
    fn share_out_options(&mut self, target: Int, options: &[(Lit, Int)]) -> bool {
        let domain = &self.model.vars[target.view.var().index()];
        let has_literals = !domain.equals.is_empty() || domain.values.size() == 2;
        if !has_literals || options.iter().any(|(_, item)| item.as_constant().is_none()) {
            return false;
        }
        let mut by_value = Vec::new();
        for &(when, item) in options {
            by_value.push((item.offset, self.columns.lit(when)));
        }
        sort_by_value(&mut by_value);
        let lits = self.columns.value_lits(target);
        for &(value, lit) in &lits {
            let rest = &by_value[by_value.partition_point(|option| option.0 < value)..];
            let own = rest.iter().take_while(|option| option.0 == value);
            self.post(
                Sum::of(own.map(|option| option.1)).plus(-1, lit),
                Some(0),
                Some(0),
            );
        }
        lits.len() as u64 == domain.values.size()
    }

    /// The target lies between the least and the greatest cell of the line that is picked.
    fn grid(&mut self, grid: &Grid) {
        let (low, high) = self.model.bounds(grid.target);
        for (axis, lits) in grid.axes.iter().enumerate() {
            let minus_target = Sum::default().plus(-1, self.columns.int(grid.target));
            let (mut least, mut most) = (minus_target.clone(), minus_target);
            for (line, &lit) in lits.iter().enumerate() {
                let cells = (0..grid.axes[1 - axis].len())
                    .map(|across| grid.cell(axis, line, across).clamp(low, high) - low);
                let lit = self.columns.lit(lit);
                least.add(cells.clone().min().unwrap_or(0), lit);
                most.add(cells.max().unwrap_or(0), lit);
            }
            self.post(least, None, Some((-low).into()));
            self.post(most, Some((-low).into()), None);
        }
    }

    fn max(&mut self, target: Int, items: &[Int]) {
        let floor = items
            .iter()
            .map(|&item| self.model.bounds(item).0)
            .max()
            .unwrap_or(0);
        let target = self.columns.int(target);
        // The target is no further above its floor than all the items are above theirs.
        let (mut rise, mut base) = (Sum::of([target]), i128::from(floor));
        for &int in items {
            let (item, (low, high)) = (self.columns.int(int), self.model.bounds(int));
            self.post(Sum::of([item]).plus(-1, target), None, Some(0));
            if high > floor {
                rise.add(-1, item);
                base -= i128::from(low);
            }
        }
        self.post(rise, None, Some(base));
    }

    fn distinct(&mut self, items: &[Int]) {
        let mut lits = Vec::new();
        for &item in items {
            lits.append(&mut self.columns.value_lits(item));
        }
        sort::by_key(&mut lits, |(_, lit)| lit.column.into());
        sort_by_value(&mut lits);
        let size = |item: &Int| self.model.vars[item.view.var().index()].values.size();
        let is_encoded = items.iter().map(size).fold(0, u64::saturating_add) == lits.len() as u64;
        let by_value = lits.chunk_by(|one, other| one.0 == other.0);
        let is_permutation = is_encoded && by_value.clone().count() == items.len();
        for same in by_value {
            self.at_most_one(same.iter().map(|lit| lit.1).collect(), is_permutation);
        }
        if !is_encoded {
            let items = self.ints(items);
            self.families.distinct.push(items);
        }
    }

    /// The tasks' areas fit into that of the capacity, from the first start to the last end. Each
    /// area is taken as linear in one of its parts, with the others at their least.
    fn resource(&mut self, tasks: &[Task], capacity: Int) {
        let (mut first, mut last, mut areas) = (i64::MAX, i64::MIN, Sum::default());
        for task in tasks {
            first = first.min(self.model.bounds(task.start).0);
            last = last.max(self.model.bounds(task.end).1);
            let (lengths, height) = (
                self.model.bounds(task.length),
                self.model.bounds(task.height).0,
            );
            let (factor, part) = match task.present {
                Lit::TRUE if lengths.0 < lengths.1 => (height, self.columns.int(task.length)),
                Lit::TRUE => (lengths.0, self.columns.int(task.height)),
                present => (lengths.0.saturating_mul(height), self.columns.lit(present)),
            };
            areas.add(factor.min(MAX_AREA_FACTOR), part);
        }
        let span = last.saturating_sub(first).max(0);
        areas.add(-span, self.columns.int(capacity));
        self.post(areas, None, Some(0));
    }

    fn circuit(&mut self, arcs: &[Vec<(u32, Lit)>]) {
        let mut entering = vec![Sum::default(); arcs.len()];
        let mut nodes = Vec::new();
        for leaving in arcs {
            let leaving: Vec<_> = leaving
                .iter()
                .map(|&(to, lit)| (to, self.columns.lit(lit)))
                .collect();
            for &(to, lit) in &leaving {
                entering[to as usize].add(1, lit);
            }
            self.post(Sum::of(leaving.iter().map(|arc| arc.1)), Some(1), Some(1));
            nodes.push(leaving);
        }
        for sum in entering {
            self.post(sum, Some(1), Some(1));
        }
        self.families.circuits.push(nodes);
    }
}

fn sort_by_value(lits: &mut [(i64, Affine)]) {
    sort::by_key(lits, |&(value, _)| sort::signed(value));
}

/// The four planes of McCormick, 1976: the distances of two factors from a bound of each have a
/// product whose sign is known.
fn envelope(target: Affine, [x, y]: [Affine; 2], bounds: &[(i64, i64)]) -> Vec<Row> {
    let ((x_low, x_high), (y_low, y_high)) = (x.bounds(bounds), y.bounds(bounds));
    let corners = [
        (x_low, y_low, 1),
        (x_high, y_high, 1),
        (x_low, y_high, -1),
        (x_high, y_low, -1),
    ];
    let plane = |(at_x, at_y, sign): (i64, i64, i64)| {
        let sum = Sum::default()
            .plus(sign, target)
            .plus(-sign * at_y, x)
            .plus(-sign * at_x, y);
        sum.at_least(i128::from(-sign * at_x) * i128::from(at_y), bounds)
    };
    corners.into_iter().filter_map(plane).collect()
}
