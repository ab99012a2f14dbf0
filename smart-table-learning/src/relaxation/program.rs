//! The exact rows, and the scaled copy of some of them that the simplex method works on.
//!
//! A row is *active* while the simplex method has it, and otherwise waits in the *pool* until a
//! point violates it. Every row holds in all solutions within the bounds of level 0.

use smart_table_rules::sort;

use super::row::{Affine, Bounds, Row};
use super::scaling::{column_scales, costs, power_of_two};
use super::simplex::{Entry, Simplex, Status};
use super::sorting::descending;

/// Two values at the point that differ by less than this count as equal.
pub const POINT_TOLERANCE: f64 = 1e-6;
/// A row is violated if the point is this far from it.
const MIN_DISTANCE: f64 = 1e-5;
/// One factorisation of a basis must stay short, which limits the active rows.
const MAX_ACTIVE_ROWS: usize = 25_000;
const MAX_ACTIVE_TERMS: usize = 600_000;
/// The pool keeps cuts up to this many terms.
const MAX_POOLED_CUT_TERMS: usize = 200_000;
/// One look at the pool activates this many rows, and half as many as are active on top. Most of
/// the other violated rows hold by themselves at the next point.
const MAX_ACTIVATED: usize = 200;
/// Idle rows leave once they have one in this many of the active terms, since dropping rows costs a
/// new factorisation.
const TERMS_PER_IDLE_TERM: usize = 20;
/// A smaller dual value is an error of rounding.
const MIN_DUAL: f64 = 1e-11;

pub struct Active {
    pub row: Row,
    pub is_cut: bool,
    /// What the simplex method's copy is multiplied by.
    scale: f64,
    /// The number of the latest solve that it bounded.
    last_needed: u64,
}

pub struct Program {
    pub simplex: Simplex,
    pub active: Vec<Active>,
    /// Each row with whether it is a cut.
    pool: Vec<(Row, bool)>,
    pub objective: Option<Affine>,
    /// The unit of each column in the simplex method.
    pub scales: Vec<f64>,
    /// The bounds of level 0, as of the latest [`Self::tighten`].
    pub root: Vec<Bounds>,
    /// The bounds that the simplex method has.
    pub bounds: Vec<Bounds>,
    /// The columns' values, as of the latest [`Self::read_point`].
    pub point: Vec<f64>,
    pub active_terms: usize,
    pub pooled_terms: usize,
    pooled_cut_terms: usize,
    solves: u64,
    /// Work that is not yet charged to the trail.
    pub work: u64,
}

impl Program {
    pub fn new(rows: Vec<Row>, root: Vec<Bounds>, objective: Option<Affine>) -> Self {
        let scales = column_scales(&rows, &root);
        let mut program = Self {
            simplex: Simplex::new(costs(objective, &scales, &root)),
            active: Vec::new(),
            pooled_terms: rows.iter().map(|row| row.terms.len()).sum(),
            pool: rows.into_iter().map(|row| (row, false)).collect(),
            objective,
            scales,
            bounds: root.clone(),
            point: vec![0.0; root.len()],
            root,
            active_terms: 0,
            pooled_cut_terms: 0,
            solves: 0,
            work: 0,
        };
        (0..program.root.len()).for_each(|column| program.set_bounds(column, program.root[column]));
        program
    }

    pub fn set_bounds(&mut self, column: usize, (low, high): Bounds) {
        let scale = self.scales[column];
        self.bounds[column] = (low, high);
        (self.simplex.tableau).set_bounds(column, low as f64 / scale, high as f64 / scale);
    }

    /// Solves for about this much work, or until the objective is above the limit.
    pub fn solve(&mut self, work: u64, limit: Option<f64>) -> Status {
        let limit = self.objective.zip(limit).map(|(objective, limit)| {
            let column = objective.column as usize;
            (
                column,
                (limit - objective.constant as f64) / self.scales[column],
            )
        });
        let status = self.simplex.solve(work, limit);
        self.work += self.simplex.tableau.take_work();
        status
    }

    pub fn read_point(&mut self) {
        for (column, (value, scale)) in self.point.iter_mut().zip(&self.scales).enumerate() {
            *value = self.simplex.tableau.column(column).value * scale;
        }
        self.work += self.point.len() as u64 / 3;
    }

    /// The objective's value at the basis, which is about a lower bound.
    pub fn objective_value(&self) -> f64 {
        self.objective.map_or(
            0.0,
            |Affine {
                 column,
                 sign,
                 constant,
             }| {
                let value = self.simplex.tableau.column(column as usize).value;
                sign as f64 * value * self.scales[column as usize] + constant as f64
            },
        )
    }

    /// What one unit of the simplex method's cost is worth in the objective.
    pub fn cost_unit(&self) -> f64 {
        self.objective.map_or(1.0, |Affine { column, .. }| {
            self.scales[column as usize] / self.simplex.tableau.cost(column as usize).abs()
        })
    }

    /// The multiples of the active rows whose upper sides add up to the bound on the objective.
    pub fn duals(&mut self) -> Vec<(u32, f64)> {
        self.solves += 1;
        self.work += self.active.len() as u64 / 2;
        let mut duals = Vec::new();
        for (number, active) in self.active.iter_mut().enumerate() {
            let variable = self.simplex.tableau.row(number);
            if !variable.is_basic && variable.reduced_cost.abs() > MIN_DUAL {
                active.last_needed = self.solves;
                duals.push((number as u32, variable.reduced_cost * active.scale));
            }
        }
        duals
    }

    /// The multiples of the active rows that add up to a basic variable's row of the tableau. If
    /// that variable cannot be within its bounds, their upper sides show it.
    pub fn tableau_row(&mut self, variable: u32) -> Vec<(u32, f64)> {
        let sign = if self.simplex.is_too_high(variable) {
            -1.0
        } else {
            1.0
        };
        let unscaled =
            |(number, value): Entry| (number, sign * value * self.active[number as usize].scale);
        self.simplex
            .inverse_row(variable)
            .entries()
            .map(unscaled)
            .collect()
    }

    /// Notes that these rows gave a conflict, which keeps them active.
    pub fn note_needed(&mut self, multiples: &[(u32, f64)]) {
        self.solves += 1;
        for &(number, _) in multiples {
            self.active[number as usize].last_needed = self.solves;
        }
    }

    /// The scale of a row, and its scaled entries and sides.
    fn scaled(&self, row: &Row) -> (f64, Vec<Entry>, f64, f64) {
        let entry =
            |&(column, factor): &(u32, i64)| (column, factor as f64 * self.scales[column as usize]);
        let mut entries: Vec<_> = row.terms.iter().map(entry).collect();
        let largest = entries
            .iter()
            .fold(1.0, |most: f64, entry| most.max(entry.1.abs()));
        let scale = 1.0 / power_of_two(largest);
        entries.iter_mut().for_each(|entry| entry.1 *= scale);
        let (low, high) = row.sides(&self.root);
        (
            scale,
            entries,
            low.min(high) as f64 * scale,
            high as f64 * scale,
        )
    }

    /// Every row, with whether it is a cut.
    #[cfg(test)]
    pub fn rows(&self) -> impl Iterator<Item = (&Row, bool)> {
        let active = self
            .active
            .iter()
            .map(|active| (&active.row, active.is_cut));
        active.chain(self.pool.iter().map(|(row, is_cut)| (row, *is_cut)))
    }

    pub fn is_full(&self) -> bool {
        self.active.len() >= MAX_ACTIVE_ROWS || self.active_terms >= MAX_ACTIVE_TERMS
    }

    pub fn activate(&mut self, row: Row, is_cut: bool) {
        let (scale, entries, low, high) = self.scaled(&row);
        self.simplex.tableau.add_row(entries, low, high);
        self.active_terms += row.terms.len();
        self.active.push(Active {
            row,
            is_cut,
            scale,
            last_needed: self.solves,
        });
    }

    /// How far the point is from satisfying a row, if it is far enough to matter.
    pub fn distance(&self, row: &Row) -> Option<f64> {
        let violation = Some(row.violation(&self.point)).filter(|&amount| amount > MIN_DISTANCE)?;
        Some(violation / row.length(&self.scales)).filter(|&distance| distance > MIN_DISTANCE)
    }

    /// Activates the rows of the pool that the point violates most, and gives their number.
    pub fn activate_violated(&mut self) -> usize {
        self.work += (self.pooled_terms / 3 + 2 * self.pool.len()) as u64;
        let mut violated = Vec::new();
        for (at, (row, _)) in self.pool.iter().enumerate() {
            if let Some(distance) = self.distance(row) {
                violated.push((distance, at));
            }
        }
        self.work += 20 * violated.len() as u64;
        let most = MAX_ACTIVATED + self.active.len() / 2;
        if violated.len() > most {
            sort::by_key(&mut violated, |&(distance, _)| descending(distance));
            violated.truncate(most);
        }
        // Taking the last rows first keeps the positions of the others valid.
        sort::by_key(&mut violated, |&(_, at)| !(at as u64));
        let before = self.active.len();
        for (_, at) in violated {
            if !self.is_full() {
                let (row, is_cut) = self.pool.swap_remove(at);
                self.pooled_terms -= row.terms.len();
                self.pooled_cut_terms -= if is_cut { row.terms.len() } else { 0 };
                self.activate(row, is_cut);
            }
        }
        self.active.len() - before
    }

    fn put_in_pool(&mut self, row: Row, is_cut: bool) {
        if !is_cut || self.pooled_cut_terms < MAX_POOLED_CUT_TERMS {
            self.pooled_terms += row.terms.len();
            self.pooled_cut_terms += if is_cut { row.terms.len() } else { 0 };
            self.pool.push((row, is_cut));
        }
    }

    /// Moves to the pool the rows that no solve has needed lately, if there are enough of them to
    /// pay for a new factorisation. A row is idle after `max_idle` solves that did not need it,
    /// and a cut after `max_idle_for_cut`.
    pub fn retire_idle(&mut self, max_idle: u64, max_idle_for_cut: u64) {
        let (mut keep, mut idle_terms) = (vec![true; self.active.len()], 0);
        for (number, active) in self.active.iter().enumerate() {
            let max_idle = if active.is_cut {
                max_idle_for_cut
            } else {
                max_idle
            };
            if self.simplex.tableau.row(number).is_basic
                && self.solves - active.last_needed >= max_idle
                && active.row.low != active.row.high
            {
                keep[number] = false;
                idle_terms += active.row.terms.len();
            }
        }
        self.work += keep.len() as u64;
        if TERMS_PER_IDLE_TERM * idle_terms > self.active_terms {
            for idle in self.retain(&keep) {
                self.put_in_pool(idle.row, idle.is_cut);
            }
        }
    }

    /// Gives back the rows that are not kept.
    fn retain(&mut self, keep: &[bool]) -> Vec<Active> {
        self.simplex.tableau.retain_rows(keep);
        let mut dropped = Vec::new();
        self.active_terms = 0;
        for (active, &is_kept) in std::mem::take(&mut self.active).into_iter().zip(keep) {
            if is_kept {
                self.active_terms += active.row.terms.len();
                self.active.push(active);
            } else {
                dropped.push(active);
            }
        }
        dropped
    }

    /// Takes the current bounds as those of level 0, and simplifies every row by them.
    pub fn tighten(&mut self) {
        let pairs = self.root.iter().zip(&self.bounds);
        let has_moved: Vec<_> = pairs.map(|(root, now)| root != now).collect();
        let is_touched = |row: &Row| row.terms.iter().any(|term| has_moved[term.0 as usize]);
        self.root.clone_from(&self.bounds);
        self.work += 4 * (self.pooled_terms + self.active_terms) as u64;
        (self.pooled_terms, self.pooled_cut_terms) = (0, 0);
        for (row, is_cut) in std::mem::take(&mut self.pool) {
            if let Some(row) = if is_touched(&row) {
                row.tightened(&self.root)
            } else {
                Some(row)
            } {
                self.put_in_pool(row, is_cut);
            }
        }
        let mut keep = vec![true; self.active.len()];
        for (number, keep) in keep.iter_mut().enumerate() {
            if !is_touched(&self.active[number].row) {
                continue;
            }
            match self.active[number].row.tightened(&self.root) {
                None => *keep = !self.simplex.tableau.row(number).is_basic,
                Some(row) => {
                    let (scale, entries, low, high) = self.scaled(&row);
                    self.simplex.tableau.replace_row(number, entries, low, high);
                    (self.active[number].row, self.active[number].scale) = (row, scale);
                }
            }
        }
        self.retain(&keep);
    }
}
