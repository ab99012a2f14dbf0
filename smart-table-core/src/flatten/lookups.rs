//! Turns a lookup by a variable into an integer, with care for lookups in a matrix.

use smart_table_learning::{Int, Lit, Sum};

use super::listing::{MAX_LISTED_PAIRS, listed};
use super::terms::Flattener;
use crate::formula::{Id, Node};

/// Matrices of constants with so many cells are read by the propagator for grids.
const GRID_CELLS: std::ops::RangeInclusive<u64> = 81..=4_000_000;

impl Flattener<'_> {
    pub(super) fn lookup(&mut self, index: Id, items: &[Id]) -> Int {
        if let Some(cell) = self.cell_of_matrix(index, items) {
            return cell;
        }
        let (index, last) = (self.index(index), items.len() as i64 - 1);
        let mut options = Vec::new();
        for (position, &item) in (0..).zip(items) {
            let picks = match position {
                0 if last == 0 => Lit::TRUE,
                0 => index.at_most(0),
                _ if position == last => index.at_least(last),
                _ => self.builder.equals(index, position),
            };
            if self.builder.simplified(picks) != Lit::FALSE {
                options.push((picks, self.int(item)));
            }
        }
        self.builder.select(&options)
    }

    /// The bounds of a position in a matrix say little of its row and its column.
    fn index(&mut self, node: Id) -> Int {
        if let Some(&known) = self.indexes.get(&node) {
            return known;
        }
        let Sum {
            mut terms,
            constant,
        } = self.sum(node);
        let sizes = terms.iter().map(|&(_, int)| self.builder.size(int));
        let is_plain = matches!(terms[..], [] | [(1 | -1, _)]);
        if is_plain || sizes.fold(1, u64::saturating_mul) > MAX_LISTED_PAIRS {
            return self.int(node);
        }
        terms.resize(terms.len().max(2), (0, Int::constant(0)));
        let joined = terms.into_iter().reduce(|(a, x), (b, y)| {
            (
                1,
                listed(self.builder, x, y, |x, y| {
                    a * i128::from(x) + b * i128::from(y)
                }),
            )
        });
        let index = self.builder.total(&Sum {
            terms: joined.into_iter().collect(),
            constant,
        });
        self.indexes.insert(node, index);
        index
    }

    /// If the lookup picks a constant by two integers: as `m[x][y]`, or else as `m[n * x + y]`.
    fn cell_of_matrix(&mut self, index: Id, items: &[Id]) -> Option<Int> {
        let ((terms, constant), inner) = (self.formula.linear(index), self.inner_index(items));
        let (x, y) = match (inner, &terms[..]) {
            (Some(inner), _) => (self.int(index), self.int(inner)),
            (None, &[(a, x), (b, y)]) if a.abs().max(b.abs()).max(constant.abs()) < 1 << 60 => {
                (self.int(x), self.int(y))
            }
            _ => return None,
        };
        let count = self.builder.size(x).saturating_mul(self.builder.size(y));
        (GRID_CELLS.contains(&count) && !self.builder.is_too_large()).then_some(())?;
        let pick = |items: &[Id], at: i128| {
            &self.formula[items[at.clamp(0, items.len() as i128 - 1) as usize]]
        };
        let cell = |a: i128, b: i128| {
            let item = match inner.map(|_| pick(items, a)) {
                Some(Node::Lookup(_, row)) => pick(row, b),
                Some(whole_row) => whole_row,
                None => pick(items, terms[0].0 * a + terms[1].0 * b + constant),
            };
            match *item {
                Node::Constant(value) => i64::try_from(value).ok(),
                _ => None,
            }
        };
        let (xs, ys) = (self.builder.values(x), self.builder.values(y));
        let pairs = xs.values().flat_map(|a| ys.values().map(move |b| (a, b)));
        let cells = pairs
            .map(|(a, b)| cell(a.into(), b.into()))
            .collect::<Option<_>>()?;
        Some(self.builder.grid(x, y, cells))
    }

    /// The index of the items that are lookups themselves, if they all have the same.
    fn inner_index(&self, items: &[Id]) -> Option<Id> {
        let mut indexes = items.iter().filter_map(|&item| match self.formula[item] {
            Node::Lookup(index, _) => Some(index),
            _ => None,
        });
        indexes
            .next()
            .filter(|&first| indexes.all(|index| index == first))
    }
}
