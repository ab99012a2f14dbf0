//! For each column, the rows of a block in which it is unrestricted.

use rustc_hash::FxHashMap;

use crate::engine::Unchecked;
use crate::filters::table::plan::SharedTree;

/// With more columns, a word for each in every block would grow as rows times columns.
const MAX_DENSE: usize = 1024;

pub(super) struct Stars {
    dense: Unchecked<u64>,
    /// In place of `dense`: only the columns that some row restricts.
    sparse: FxHashMap<usize, u64>,
}

impl Stars {
    pub fn new(trees: &[SharedTree<'_>], columns: usize) -> Self {
        let mut dense = vec![!0; if columns <= MAX_DENSE { columns } else { 0 }];
        let mut sparse = FxHashMap::default();
        for tree in trees {
            for &column in &tree.columns {
                *(dense.get_mut(column)).unwrap_or_else(|| sparse.entry(column).or_insert(!0)) &=
                    !tree.rows;
            }
        }
        let dense = dense.into();
        Self { dense, sparse }
    }

    /// `is_small` promises that the table has at most 64 columns.
    #[inline(always)]
    pub fn of(&self, column: usize, is_small: bool) -> u64 {
        if is_small || column < self.dense.len() {
            return self.dense[column];
        }
        self.of_sparse(column)
    }

    #[inline(never)]
    fn of_sparse(&self, column: usize) -> u64 {
        self.sparse.get(&column).copied().unwrap_or(!0)
    }
}
