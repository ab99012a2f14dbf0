//! Functions of two integers that are given cell by cell, such as the distance between two stops.
//!
//! A literal for each cell would make every step of a route cost as much as the whole matrix.

use std::sync::Arc;

use smart_table_rules::ValueSet;

use super::builder::Builder;
use super::model::{Constraint, Grid};
use crate::literal::Int;

/// A table with no more tuples than this keeps a literal for each, which prunes more.
const MAX_LISTED_TUPLES: usize = 80;

/// A literal for each tuple is too slow, whatever the cells mean, in a table with more tuples than
/// this whose axes both have at least `LONG_AXIS` values.
const MANY_TUPLES: usize = 4000;
const LONG_AXIS: u64 = 20;

impl Builder {
    /// The integer that is a function of two others. `cells` has its value for each value of `x`
    /// and, within that, for each value of `y`, both ascending.
    pub fn grid(&mut self, x: Int, y: Int, cells: Vec<i64>) -> Int {
        let target = self.int(cells.iter().map(|&cell| cell..=cell).collect());
        self.grid_into(target, [x, y], cells);
        target
    }

    fn grid_into(&mut self, target: Int, indexes: [Int; 2], cells: Vec<i64>) {
        self.grow(cells.len() / 16);
        let axes = indexes.map(|index| self.value_literals(index, &self.values(index)));
        // The steps of a route mostly read one matrix, one after the other.
        if *self.latest_cells != *cells {
            self.grow(cells.len() / 2);
            self.latest_cells = Arc::from(cells);
        }
        let cells = Arc::clone(&self.latest_cells);
        self.add(Constraint::Grid(Grid {
            target,
            axes,
            cells,
        }));
    }

    /// The two axes, the target and the cells of distinct tuples, if two of their three columns nearly fill one and the third
    /// is a quantity. A column with few values is more likely a state, whose holes matter.
    pub(super) fn as_grid(
        &self,
        scope: &[Int],
        tuples: &[Vec<i64>],
    ) -> Option<([Int; 3], Vec<Option<i64>>)> {
        if scope.len() != 3 || tuples.len() <= MAX_LISTED_TUPLES {
            return None;
        }
        for columns in [[0, 1, 2], [1, 2, 0], [0, 2, 1]] {
            let [x, y, target] = columns.map(|column| scope[column]);
            let (rows, width) = (self.size(x), self.size(y));
            let is_quantity = self.size(target) > rows.max(width)
                || tuples.len() > MANY_TUPLES && rows.min(width) >= LONG_AXIS;
            let is_dense = rows * width <= tuples.len() as u64 * 3 / 2;
            let are_apart = x.view.var() != y.view.var();
            if is_quantity
                && is_dense
                && are_apart
                && let Some(cells) = cells_of(tuples, columns, [self.values(x), self.values(y)])
            {
                return Some(([x, y, target], cells));
            }
        }
        None
    }

    pub(super) fn grid_with_gaps(&mut self, target: Int, [x, y]: [Int; 2], cells: &[Option<i64>]) {
        let (xs, ys, filler) = (self.values(x), self.values(y), self.high(target));
        self.grid_into(
            target,
            [x, y],
            cells.iter().map(|cell| cell.unwrap_or(filler)).collect(),
        );
        let mut cells = cells.iter();
        for a in xs.values() {
            for b in ys.values() {
                if cells.next() == Some(&None) {
                    let lits = [!self.equals(x, a), !self.equals(y, b)];
                    self.clause(&lits);
                }
            }
        }
    }
}

/// The third column's value for each pair of values of the first two. `None` if a pair has several.
fn cells_of(
    tuples: &[Vec<i64>],
    columns: [usize; 3],
    axes: [ValueSet; 2],
) -> Option<Vec<Option<i64>>> {
    let [rows, across] = axes.map(|values| Vec::from_iter(values.values()));
    let mut cells = vec![None; rows.len() * across.len()];
    for tuple in tuples {
        let [a, b, cell] = columns.map(|column| tuple[column]);
        if let (Ok(row), Ok(column)) = (rows.binary_search(&a), across.binary_search(&b))
            && cells[row * across.len() + column].replace(cell).is_some()
        {
            return None;
        }
    }
    Some(cells)
}
