//! Classical and short tuples, expanded from smart rows.

use super::values::STAR;
use crate::rows::{Atom, Row, holds};

/// A column and its value.
pub type Literal = (u16, u8);

/// Tuples of a byte a cell, which many constraints may share.
pub struct Tuples {
    pub(super) arity: usize,
    pub(super) cells: Vec<u8>,
    /// If not empty: each tuple again as `width` literals, without its stars.
    pub(super) literals: Vec<Literal>,
    pub(super) width: usize,
}

impl Tuples {
    /// Every tuple that the rows allow, when column `c` has the values `0..sizes[c]`.
    pub fn classical(rows: &[Row], sizes: &[usize]) -> Self {
        Self::expand(rows, sizes, true)
    }

    /// The same, with a star for each column that a row does not mention.
    pub fn short(rows: &[Row], sizes: &[usize]) -> Self {
        Self::expand(rows, sizes, false)
    }

    /// If the tuples are mostly stars, also lists their other cells, so that checking a tuple
    /// need not pass over all the changed columns.
    pub fn with_literal_lists(mut self) -> Self {
        if 4 * self.width <= self.arity {
            self.literals.reserve_exact(self.len() * self.width);
            for (number, tuple) in self.cells.chunks(self.arity).enumerate() {
                let cells = (0..).zip(tuple.iter().copied());
                self.literals
                    .extend(cells.filter(|&(_, cell)| cell != STAR));
                self.literals.resize((number + 1) * self.width, (0, STAR));
            }
        }
        self
    }

    pub fn len(&self) -> usize {
        self.cells.len() / self.arity
    }

    /// About how many bytes `count` tuples take, with the sparse sets of `users` constraints.
    pub fn bytes(count: f64, arity: usize, users: usize) -> f64 {
        count * (arity + size_of::<u32>() * users) as f64
    }

    fn expand(rows: &[Row], sizes: &[usize], fill_stars: bool) -> Self {
        let arity = sizes.len();
        let (mut cells, mut width) = (Vec::new(), 1);
        for (number, row) in rows.iter().enumerate() {
            let mut columns = Vec::new();
            let starred = 0..if fill_stars { arity } else { 0 };
            for column in row.iter().flat_map(Atom::columns).chain(starred) {
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
            width = width.max(columns.len());
            let earlier = if columns.len() == arity {
                &rows[..number]
            } else {
                &[]
            };
            assign(row, sizes, &columns, &mut vec![STAR; arity], &mut |tuple| {
                if !holds(earlier, |column| tuple[column].into()) {
                    cells.extend_from_slice(tuple);
                }
            });
        }
        cells.shrink_to_fit();
        Self {
            arity,
            cells,
            literals: Vec::new(),
            width,
        }
    }
}

/// Reports each way to give `columns` values that the row accepts.
fn assign(
    row: &Row,
    sizes: &[usize],
    columns: &[usize],
    tuple: &mut [u8],
    report: &mut impl FnMut(&[u8]),
) {
    let Some((&column, rest)) = columns.split_first() else {
        return report(tuple);
    };
    for value in 0..sizes[column] {
        tuple[column] = value as u8;
        let may_hold = |atom: &Atom| {
            atom.columns().any(|c| tuple[c] == STAR) || atom.holds(|c| tuple[c].into())
        };
        if row.iter().all(may_hold) {
            assign(row, sizes, rest, tuple, report);
        }
    }
    tuple[column] = STAR;
}
