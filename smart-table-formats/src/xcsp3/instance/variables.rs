//! The declared variables. A cell of an array costs five bytes until it is posted.

use smart_table_core::ValueSet;
use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Domain {
    /// Integers, or the numbers of symbols.
    pub values: ValueSet,
    pub symbolic: bool,
}

/// A `<var>`, which has no sizes, or an `<array>`.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub id: String,
    pub sizes: Vec<usize>,
    pub start_index: i64,
    /// The place of its first cell. The others follow, row by row.
    pub first: usize,
}

impl Declaration {
    pub fn cells(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.sizes.iter().product::<usize>()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    pub declarations: Vec<Declaration>,
    pub domains: Vec<Domain>,
    /// For each place, an index into `domains`, or [`Self::HOLE`].
    pub domain_of: Vec<u32>,
    /// For each place, whether a constraint names it.
    pub constrained: Vec<bool>,
    /// The symbolic values of the whole file, in order of first appearance.
    pub symbols: Vec<String>,
}

impl Variables {
    /// A cell of an array that was given no domain, and so is no variable.
    pub const HOLE: u32 = u32::MAX;

    pub fn domain(&self, place: usize) -> Option<&Domain> {
        self.domains.get(self.domain_of[place] as usize)
    }

    pub fn declaration(&self, place: usize) -> &Declaration {
        let after = self
            .declarations
            .partition_point(|declaration| declaration.first <= place);
        &self.declarations[after - 1]
    }

    pub fn name(&self, place: usize) -> String {
        let declaration = self.declaration(place);
        let mut name = declaration.id.clone();
        let mut stride = declaration.cells().len();
        for size in &declaration.sizes {
            stride /= size;
            let index = (place - declaration.first) / stride % size;
            let _ = write!(
                name,
                "[{}]",
                index as i128 + i128::from(declaration.start_index)
            );
        }
        name
    }
}
