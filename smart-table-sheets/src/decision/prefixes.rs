//! The starts that a column's cells test, such as the `IV` of `IV*`.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Symbols, look_up_start};

/// Finds the word that stands for a text which no cell names.
#[derive(Debug, Default)]
pub struct Prefixes {
    /// Without their stars.
    pub starts: Symbols,
    /// The characters of the longest.
    pub longest: usize,
    /// For each start, the position of its starred word among the column's texts.
    pub positions: Vec<usize>,
}

impl Prefixes {
    pub(super) fn new(written: &[String], texts: &Symbols) -> Self {
        let mut starts = Symbols::new(true);
        written.iter().for_each(|start| _ = starts.add(start));
        let position = |start: &String| {
            texts
                .find(&format!("{start}*"))
                .unwrap_or(texts.names.len())
        };
        Self {
            longest: written
                .iter()
                .map(|start| start.chars().count())
                .max()
                .unwrap_or(0),
            positions: starts.names.iter().map(position).collect_vec(),
            starts,
        }
    }

    #[inline]
    pub(super) fn position(&self, text: &str) -> Option<usize> {
        let Symbols { names, slots, .. } = &self.starts;
        look_up_start(names, slots, self.longest, text).map(|at| self.positions[at])
    }
}
