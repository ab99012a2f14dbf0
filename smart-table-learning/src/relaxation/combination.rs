//! Adds up rows exactly, with multiples that came from floating point.
//!
//! Any multiples give a valid inequality, so they may be rounded to integers at will: an error in
//! them only makes it weaker. See Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer
//! linear programming", 2004.

use super::program::Active;
use super::scaling::power_of_two;

/// The largest multiple is about this. A row's sum is below 2^61 and there are fewer than 2^15
/// active rows, so nothing comes near 2^127.
pub const MAX_MULTIPLE: f64 = (1_u64 << 46) as f64;

/// The sum of the terms is at most the limit.
#[derive(Default)]
pub struct Inequality {
    /// Columns with their factors, none of which is 0.
    pub terms: Vec<(u32, i128)>,
    pub limit: i128,
}

/// The multiples as integers, and what they were multiplied by to make them so.
pub fn round_multiples(multiples: &[(u32, f64)]) -> (Vec<(u32, i64)>, f64) {
    let largest = multiples
        .iter()
        .fold(1e-30, |most: f64, multiple| most.max(multiple.1.abs()));
    let scale = power_of_two(MAX_MULTIPLE / largest);
    let rounded = multiples
        .iter()
        .map(|&(row, multiple)| (row, (multiple * scale).round() as i64));
    (rounded.filter(|multiple| multiple.1 != 0).collect(), scale)
}

/// Scratch space with a number for each column, all 0 between calls.
pub struct Combiner {
    factors: Vec<i128>,
    touched: Vec<u32>,
    pub work: u64,
}

impl Combiner {
    pub fn new(columns: usize) -> Self {
        Self {
            factors: vec![0; columns],
            touched: Vec::new(),
            work: 0,
        }
    }

    pub fn add(&mut self, multiple: i64, terms: &[(u32, i64)]) {
        self.work += 4 + terms.len() as u64 * 2 / 3;
        for &(column, factor) in terms {
            let sum = &mut self.factors[column as usize];
            if *sum == 0 {
                self.touched.push(column);
            }
            *sum += i128::from(multiple) * i128::from(factor);
        }
    }

    /// The terms that were added, merged.
    pub fn take(&mut self) -> Vec<(u32, i128)> {
        self.work += self.touched.len() as u64;
        let mut terms = Vec::with_capacity(self.touched.len());
        for column in self.touched.drain(..) {
            match std::mem::take(&mut self.factors[column as usize]) {
                0 => {}
                factor => terms.push((column, factor)),
            }
        }
        terms
    }

    /// A positive multiple uses its row's upper side, and a negative one the lower. A row that
    /// lacks the side is left out.
    pub fn combine(&mut self, multiples: &[(u32, f64)], rows: &[Active]) -> Inequality {
        let mut limit = 0;
        for (number, multiple) in round_multiples(multiples).0 {
            let row = &rows[number as usize].row;
            if let Some(side) = if multiple > 0 { row.high } else { row.low } {
                limit += i128::from(multiple) * i128::from(side);
                self.add(multiple, &row.terms);
            }
        }
        Inequality {
            terms: self.take(),
            limit,
        }
    }
}
