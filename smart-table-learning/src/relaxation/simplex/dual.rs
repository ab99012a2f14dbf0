//! The iterations of the dual simplex method.
//!
//! They follow Koberstein, "The dual simplex method, techniques for a fast and stable
//! implementation", 2005, with the steepest-edge weights of Forrest and Goldfarb, 1992.

use super::ratio::RatioTest;
use super::sparse::Sparse;
use super::tableau::{PRIMAL_TOLERANCE, Tableau};

/// The basis is factorised again after at most this many updates.
const MAX_UPDATES: usize = 150;
/// It is factorised sooner once the iterations since have cost this many factorisations.
const REFRESH_RATIO: u64 = 12;
/// But not before this many updates, since fewer cannot have made the factors much denser.
const MIN_UPDATES: usize = 20;
/// The pivot is computed from its row and from its column. If the two differ by more than this
/// share, the factors have decayed and are made anew.
const MAX_PIVOT_DRIFT: f64 = 1e-6;
/// If they differ by more than this with fresh factors, the pivot cannot be trusted at all.
const MAX_PIVOT_ERROR: f64 = 0.5;
/// A steepest-edge weight divides a score, so errors of rounding must not take it to 0.
const MIN_WEIGHT: f64 = 1e-4;
/// The pivot row is added up as a sparse vector if it has this many columns for each entry.
const MIN_COLUMNS_PER_ENTRY: usize = 3;

/// Why the iterations stopped. The basis is dual feasible in each case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// [`Simplex::inverse_row`] of this variable shows that it cannot be within its bounds.
    Infeasible(u32),
    /// The watched column passed its limit.
    CutOff,
    OutOfWork,
}

#[derive(Default)]
pub struct Simplex {
    pub tableau: Tableau,
    pub iterations: u64,
    ratio_test: RatioTest,
    /// The leaving variable's row in the inverse of the basis.
    inverse_row: Sparse,
    /// That row times the matrix, by variable.
    pivot_row: Sparse,
    /// The entering variable's column, solved.
    column: Sparse,
    refresh_work: u64,
    work_since_refresh: u64,
}

impl Simplex {
    pub fn new(costs: Vec<f64>) -> Self {
        Self {
            tableau: Tableau::new(costs),
            ..Self::default()
        }
    }

    /// Iterates until the tableau has `work` units to report, or a column passes a limit. That is
    /// the column that carries the cost, and it counts as negated if its cost is negative.
    pub fn solve(&mut self, work: u64, limit: Option<(usize, f64)>) -> Status {
        loop {
            let updates = self.tableau.factors.update_count();
            let is_slow = updates >= MIN_UPDATES
                && self.work_since_refresh > REFRESH_RATIO * self.refresh_work;
            if self.tableau.is_stale || is_slow || updates >= MAX_UPDATES {
                self.refresh();
            }
            self.tableau.follow_moves();
            if let Some((column, limit)) = limit
                && self.tableau.column(column).value * self.tableau.cost(column).signum() > limit
            {
                return Status::CutOff;
            }
            let before = self.tableau.factors.work;
            let Some(leaving) = self.choose_leaving() else {
                return Status::Optimal;
            };
            if before >= work {
                return Status::OutOfWork;
            }
            if !self.iterate(leaving) {
                return Status::Infeasible(leaving);
            }
            self.work_since_refresh += self.tableau.factors.work - before;
        }
    }

    /// The multiples of the rows that add up to a basic variable's row of the tableau. The rows
    /// must not have changed since the last solve.
    pub fn inverse_row(&mut self, variable: u32) -> &Sparse {
        self.inverse_row.clear();
        (self.inverse_row).add(self.tableau.positions[variable as usize], 1.0);
        self.tableau.factors.solve_row(&mut self.inverse_row);
        &self.inverse_row
    }

    /// Whether a basic variable is above its bounds rather than below.
    pub fn is_too_high(&self, variable: u32) -> bool {
        let variable = &self.tableau.variables[variable as usize];
        variable.value > variable.high
    }

    fn refresh(&mut self) {
        let before = self.tableau.factors.work;
        self.tableau.refresh();
        (self.refresh_work, self.work_since_refresh) = (self.tableau.factors.work - before, 0);
        self.inverse_row.reset(self.tableau.rows.len());
        self.column.reset(self.tableau.rows.len());
        self.pivot_row.reset(self.tableau.variables.len());
    }

    fn choose_leaving(&mut self) -> Option<u32> {
        let Tableau {
            suspects,
            variables,
            factors,
            ..
        } = &mut self.tableau;
        let (mut best, mut best_score) = (None, 0.0);
        factors.work += suspects.len() as u64 / 2;
        suspects.retain(|&number| {
            let variable = &mut variables[number as usize];
            let excess = variable.excess();
            variable.is_suspect = excess > PRIMAL_TOLERANCE;
            if variable.is_suspect && excess * excess > best_score * variable.weight {
                (best, best_score) = (Some(number), excess * excess / variable.weight);
            }
            variable.is_suspect
        });
        best
    }

    fn compute_pivot_row(&mut self) {
        let (rows, sums) = (&self.tableau.rows, &mut self.pivot_row);
        let count = self.tableau.column_count();
        sums.clear();
        let used = self.inverse_row.positions.iter();
        let entries: usize = used.map(|&row| rows[row as usize].len()).sum();
        if MIN_COLUMNS_PER_ENTRY * entries < count {
            for (row, factor) in self.inverse_row.entries() {
                sums.add_all(&rows[row as usize], factor);
            }
        } else {
            // One pass over the result is cheaper than a test at each entry.
            for (row, factor) in self.inverse_row.entries() {
                for &(column, value) in &rows[row as usize] {
                    sums.values[column as usize] += factor * value;
                }
            }
            sums.positions.resize(count, 0);
            let mut length = 0;
            for (column, &value) in sums.values[..count].iter().enumerate() {
                sums.positions[length] = column as u32;
                length += usize::from(value != 0.0);
            }
            sums.positions.truncate(length);
        }
        for (row, factor) in self.inverse_row.entries() {
            sums.add(count as u32 + row, factor);
        }
        let scan = count.min(MIN_COLUMNS_PER_ENTRY * entries) / 5;
        self.tableau.factors.work += (entries / 3 + scan + 2 * sums.positions.len()) as u64;
    }

    /// Takes a variable out of the basis. It returns false if none can enter.
    fn iterate(&mut self, leaving: u32) -> bool {
        self.iterations += 1;
        self.tableau.factors.work += 60;
        self.inverse_row(leaving);
        self.compute_pivot_row();
        let (tableau, is_high) = (&self.tableau, self.is_too_high(leaving));
        let excess = tableau.variables[leaving as usize].excess();
        let excess = if is_high { excess } else { -excess };
        let Some(entering) = self
            .ratio_test
            .choose(&self.pivot_row, &tableau.variables, excess)
        else {
            return false;
        };

        let tableau = &mut self.tableau;
        let position = tableau.positions[leaving as usize];
        self.column.clear();
        tableau.add_column(entering, 1.0, &mut self.column);
        tableau.factors.solve_column(&mut self.column, true);
        let pivot = self.column.values[position as usize];
        let row_pivot = self.pivot_row.values[entering as usize];
        let error = (pivot - row_pivot).abs() / row_pivot.abs();
        if error > MAX_PIVOT_DRIFT && tableau.factors.update_count() > 0 {
            tableau.is_stale = true;
            return true;
        } else if error > MAX_PIVOT_ERROR {
            return false;
        }

        for flipped in self.ratio_test.flips() {
            let variable = &mut tableau.variables[flipped as usize];
            let change = variable.direction * (variable.high - variable.low);
            variable.rest_at(variable.direction > 0.0);
            tableau.note_move(flipped, change);
            tableau.factors.work += 10;
        }
        tableau.follow_moves();
        self.update_reduced_costs(leaving, entering);
        self.update_weights(entering, pivot);
        self.exchange(leaving, entering, is_high);
        true
    }

    fn update_reduced_costs(&mut self, leaving: u32, entering: u32) {
        let variables = &mut self.tableau.variables;
        let variable = &variables[entering as usize];
        let mut step = 0.0;
        if variable.reduced_cost * variable.direction > 0.0 {
            step = variable.reduced_cost / self.pivot_row.values[entering as usize];
            for (variable, entry) in self.pivot_row.entries() {
                variables[variable as usize].reduced_cost -= step * entry;
            }
        }
        variables[entering as usize].reduced_cost = 0.0;
        variables[leaving as usize].reduced_cost = -step;
    }

    fn update_weights(&mut self, entering: u32, pivot: f64) {
        let (tableau, products) = (&mut self.tableau, &mut self.inverse_row);
        let weight: f64 = products.entries().map(|(_, value)| value * value).sum();
        tableau.factors.solve_column(products, false);
        for (position, entry) in self.column.entries() {
            let ratio = entry / pivot;
            let other = &mut tableau.variables[tableau.basis[position as usize] as usize].weight;
            let change = ratio * (ratio * weight - 2.0 * products.values[position as usize]);
            *other = (*other + change).max(MIN_WEIGHT);
        }
        tableau.factors.work += self.column.positions.len() as u64;
        tableau.variables[entering as usize].weight = (weight / (pivot * pivot)).max(MIN_WEIGHT);
    }

    fn exchange(&mut self, leaving: u32, entering: u32, is_high: bool) {
        let tableau = &mut self.tableau;
        let position = tableau.positions[leaving as usize];
        let pivot = self.column.values[position as usize];
        let old = &tableau.variables[leaving as usize];
        let step = (old.value - if is_high { old.high } else { old.low }) / pivot;
        tableau.move_basis(&self.column, step);
        let old = &mut tableau.variables[leaving as usize];
        old.is_basic = false;
        old.rest_at(is_high);
        let new = &mut tableau.variables[entering as usize];
        (new.is_basic, new.direction, new.value) = (true, 0.0, new.value + step);
        tableau.suspect(entering);
        tableau.basis[position as usize] = entering;
        tableau.positions[entering as usize] = position;
        tableau.factors.replace(position, pivot);
    }
}
