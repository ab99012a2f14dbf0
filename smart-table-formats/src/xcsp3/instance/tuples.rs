//! The rows of an `<extension>`, in about a byte a cell.

use rustc_hash::FxHashMap;
use smart_table_core::{Relation, ValueSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Star,
    Compare(Relation, i64),
    OneOf(ValueSet),
    /// Compared with another column plus a constant.
    Link(Relation, usize, i64),
    /// Compared with a sum of columns plus a constant.
    Sum(Relation, Sum, i64),
}

/// Arithmetic on columns that a link cannot state, and so needs a column of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sum {
    Plus(usize, usize),
    Minus(usize, usize),
    Negated(usize),
}

impl Sum {
    /// Each column with its sign.
    pub fn terms(self) -> Vec<(i128, usize)> {
        match self {
            Self::Plus(a, b) => vec![(1, a), (1, b)],
            Self::Minus(a, b) => vec![(1, a), (-1, b)],
            Self::Negated(a) => vec![(-1, a)],
        }
    }
}

/// A cell as it is stored.
#[derive(Clone, Copy)]
pub(crate) enum Stored<'a> {
    Value(i64),
    Other(&'a Cell),
}

/// Each cell is a LEB128 number: twice a value that is not negative, or else one more than twice
/// an index into `others`.
#[derive(Debug, Default)]
pub(crate) struct Tuples {
    pub width: usize,
    codes: Vec<u8>,
    /// The distinct cells that are not plain values.
    pub others: Vec<Cell>,
}

impl Tuples {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    /// The rows of `cells`, which are plain values, one row after another.
    pub fn of_values(width: usize, cells: &[i64]) -> Self {
        let (mut tuples, mut negatives) = (Self::new(width), FxHashMap::default());
        for &cell in cells {
            if let Ok(value) = u64::try_from(cell) {
                tuples.push_value(value);
                continue;
            }
            let index = *negatives.entry(cell).or_insert_with(|| {
                tuples.others.push(Cell::Compare(Relation::Eq, cell));
                tuples.others.len() - 1
            });
            tuples.push_other(index);
        }
        tuples
    }

    pub fn push_value(&mut self, value: u64) {
        self.push_code(value << 1);
    }

    pub fn push_other(&mut self, index: usize) {
        self.push_code((index as u64) << 1 | 1);
    }

    fn push_code(&mut self, mut code: u64) {
        while code >= 0x80 {
            self.codes.push(code as u8 | 0x80);
            code >>= 7;
        }
        self.codes.push(code as u8);
    }

    pub fn shrink_to_fit(&mut self) {
        self.codes.shrink_to_fit();
        self.others.shrink_to_fit();
    }

    pub fn for_each_row<'a>(&'a self, mut visit: impl FnMut(&[Stored<'a>])) {
        let mut row = Vec::with_capacity(self.width);
        let (mut code, mut shift) = (0, 0);
        for &byte in &self.codes {
            code |= u64::from(byte & 0x7F) << shift;
            shift += 7;
            if byte < 0x80 {
                row.push(match code & 1 {
                    0 => Stored::Value((code >> 1) as i64),
                    _ => Stored::Other(&self.others[(code >> 1) as usize]),
                });
                (code, shift) = (0, 0);
                if row.len() == self.width {
                    visit(&row);
                    row.clear();
                }
            }
        }
    }
}
