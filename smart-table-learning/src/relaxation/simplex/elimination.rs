//! Gaussian elimination of a basis, with pivots chosen to keep the factors sparse.
//!
//! It follows Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear programming
//! bases", 1990: Markowitz's count over a few of the shortest lines, with a threshold for stability.

use super::factors::Factors;
use super::sparse::{Entry, NOISE, reset_lists};

/// A row that has no pivot yet.
pub const VACANT: u32 = u32::MAX;
/// A pivot is at least this share of the largest entry of its column.
const MIN_PIVOT_SHARE: f64 = 0.1;
/// A smaller entry is taken for an error of rounding, and its column for dependent.
const MIN_PIVOT: f64 = 1e-9;
/// The search for a pivot ends after this many lines that have one.
const MAX_LINES_SEARCHED: usize = 4;
/// Longer lines are not told apart by length.
const MAX_FILED_LENGTH: usize = 64;

/// The part of the basis that is not yet eliminated. Its columns have numbers of their own.
#[derive(Default)]
pub struct Elimination {
    columns: Vec<Vec<Entry>>,
    /// The entries of each column in rows that have their pivot.
    finished: Vec<Vec<Entry>>,
    /// The columns in each row. Those that have their pivot are empty, and are skipped.
    rows: Vec<Vec<u32>>,
    row_lengths: Vec<u32>,
    /// Lines by length. A line is filed again when its length changes, and the stale entry is
    /// dropped when it is met.
    columns_by_length: Vec<Vec<u32>>,
    rows_by_length: Vec<Vec<u32>>,
    /// For each row, the multiple of the pivot row that it loses, or else zero.
    multiples: Vec<f64>,
    work: usize,
}

#[derive(Clone, Copy)]
struct Pivot {
    fill: usize,
    row: u32,
    column: u32,
}

impl Elimination {
    /// Factorises a basis. `basis` comes with each basic row variable at its own row and the other
    /// rows [`VACANT`], and those are filled from `basic_columns`. If these are dependent, some rows
    /// stay vacant, and the factors are those of a basis with the rows' own variables there.
    pub fn factorise(
        &mut self,
        matrix: &[Vec<Entry>],
        basic_columns: &[u32],
        basis: &mut [u32],
        factors: &mut Factors,
    ) {
        factors.reset(basis.len());
        self.load(matrix, basic_columns, basis);
        for row in (0..basis.len()).filter(|&row| basis[row] != VACANT) {
            factors.pivot(row as u32, 1.0);
        }
        while let Some(pivot) = self.choose() {
            basis[pivot.row as usize] = basic_columns[pivot.column as usize];
            self.eliminate(pivot, factors);
        }
        for row in (0..basis.len()).filter(|&row| basis[row] == VACANT) {
            factors.pivot(row as u32, 1.0);
        }
        factors.work += (std::mem::take(&mut self.work) + 5 * basis.len()) as u64;
    }

    fn load(&mut self, matrix: &[Vec<Entry>], basic_columns: &[u32], basis: &[u32]) {
        reset_lists(&mut self.columns, basic_columns.len());
        reset_lists(&mut self.finished, basic_columns.len());
        reset_lists(&mut self.rows, basis.len());
        reset_lists(&mut self.columns_by_length, MAX_FILED_LENGTH + 1);
        reset_lists(&mut self.rows_by_length, MAX_FILED_LENGTH + 1);
        self.multiples.resize(basis.len(), 0.0);
        for (column, &source) in basic_columns.iter().enumerate() {
            for &(row, value) in &matrix[source as usize] {
                if basis[row as usize] == VACANT {
                    self.columns[column].push((row, value));
                    self.rows[row as usize].push(column as u32);
                } else {
                    self.finished[column].push((row, value));
                }
            }
            self.work += 20 + 3 * matrix[source as usize].len();
            self.file_column(column as u32);
        }
        self.row_lengths.clear();
        (self.row_lengths).extend(self.rows.iter().map(|row| row.len() as u32));
        (0..basis.len() as u32).for_each(|row| self.file_row(row));
    }

    fn file_column(&mut self, column: u32) {
        self.columns_by_length[self.columns[column as usize].len().min(MAX_FILED_LENGTH)]
            .push(column);
    }

    fn file_row(&mut self, row: u32) {
        self.rows_by_length[(self.row_lengths[row as usize] as usize).min(MAX_FILED_LENGTH)]
            .push(row);
    }

    /// The stable pivot of least fill in a column, in the given row if there is one.
    fn best_in(&mut self, column: u32, only_row: Option<u32>) -> Option<Pivot> {
        let entries = &self.columns[column as usize];
        self.work += 2 + entries.len() / 2;
        let largest = (entries.iter()).fold(0.0, |most: f64, entry| most.max(entry.1.abs()));
        let least = (largest * MIN_PIVOT_SHARE).max(MIN_PIVOT);
        (entries.iter())
            .filter(|&&(row, value)| {
                value.abs() >= least && only_row.is_none_or(|only| only == row)
            })
            .map(|&(row, _)| {
                let fill = (entries.len() - 1) * (self.row_lengths[row as usize] as usize - 1);
                Pivot { fill, row, column }
            })
            .min_by_key(|pivot| pivot.fill)
    }

    fn best_in_row(&mut self, row: u32) -> Option<Pivot> {
        (0..self.rows[row as usize].len())
            .filter_map(|at| self.best_in(self.rows[row as usize][at], Some(row)))
            .min_by_key(|pivot| pivot.fill)
    }

    fn choose(&mut self) -> Option<Pivot> {
        let (mut best, mut searched) = (None::<Pivot>, 0);
        for length in 1..=MAX_FILED_LENGTH {
            let mut ends_search = |found: Pivot| {
                let pivot = best.filter(|best| best.fill <= found.fill).unwrap_or(found);
                (best, searched) = (Some(pivot), searched + 1);
                searched >= MAX_LINES_SEARCHED || pivot.fill <= (length - 1) * (length - 1)
            };
            for at in (0..self.columns_by_length[length].len()).rev() {
                let column = self.columns_by_length[length][at];
                let is_current =
                    self.columns[column as usize].len().min(MAX_FILED_LENGTH) == length;
                match is_current.then(|| self.best_in(column, None)).flatten() {
                    Some(found) if ends_search(found) => return best,
                    Some(_) => {}
                    None => _ = self.columns_by_length[length].swap_remove(at),
                }
            }
            for at in (0..self.rows_by_length[length].len()).rev() {
                let row = self.rows_by_length[length][at];
                let is_current =
                    (self.row_lengths[row as usize] as usize).min(MAX_FILED_LENGTH) == length;
                match is_current.then(|| self.best_in_row(row)).flatten() {
                    Some(found) if ends_search(found) => return best,
                    Some(_) => {}
                    None => _ = self.rows_by_length[length].swap_remove(at),
                }
            }
        }
        best
    }

    fn eliminate(&mut self, Pivot { row, column, .. }: Pivot, factors: &mut Factors) {
        let entries = &mut self.columns[column as usize];
        let value = take_entry(entries, row).expect("the pivot is in its column");
        let below = &mut factors.lower.columns[row as usize];
        below.extend(
            entries
                .drain(..)
                .map(|(other, entry)| (other, entry / value)),
        );
        factors.upper.columns[row as usize].extend_from_slice(&self.finished[column as usize]);
        factors.pivot(row, value);

        let below = &factors.lower.columns[row as usize];
        self.row_lengths[row as usize] = 0;
        for at in 0..self.rows[row as usize].len() {
            let other = self.rows[row as usize][at];
            self.work += 4 + self.columns[other as usize].len() / 8;
            if let Some(entry) = take_entry(&mut self.columns[other as usize], row) {
                if entry.abs() > NOISE {
                    self.finished[other as usize].push((row, entry));
                    self.subtract(other, below, entry);
                }
                self.file_column(other);
            }
        }
        for &(other, _) in below {
            self.row_lengths[other as usize] -= 1;
            self.file_row(other);
        }
    }

    /// Takes `factor` times the entries `below` from a column.
    fn subtract(&mut self, column: u32, below: &[Entry], factor: f64) {
        if below.is_empty() {
            return;
        }
        let entries = &mut self.columns[column as usize];
        self.work += below.len() + entries.len() / 3;
        for &(row, value) in below {
            self.multiples[row as usize] = value;
        }
        for (row, value) in entries.iter_mut() {
            *value -= factor * std::mem::take(&mut self.multiples[*row as usize]);
        }
        for &(row, value) in below {
            if std::mem::take(&mut self.multiples[row as usize]) != 0.0 {
                entries.push((row, -factor * value));
                self.rows[row as usize].push(column);
                self.row_lengths[row as usize] += 1;
            }
        }
    }
}

fn take_entry(entries: &mut Vec<Entry>, row: u32) -> Option<f64> {
    let at = entries.iter().position(|entry| entry.0 == row)?;
    Some(entries.swap_remove(at).1)
}
