//! What is known of a column before its rows are read.

use smart_table_rules::ValueSet;

/// A column of a table that is to be compressed.
#[derive(Clone, Debug)]
pub struct Column {
    /// Only tuples of these values count, so a cell that has them all is a star.
    pub values: ValueSet,
    /// The new links that it may get.
    pub linking: Linking,
}

/// Two columns may be linked if they have the same `Linking`, with the same number in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linking {
    /// It gets no new link.
    Never,
    /// Its values are names, which are only equal or not.
    Names(usize),
    /// Its values have an order, and their differences mean something.
    Numbers(usize),
}
