//! What a model knows of how its tables are to be filtered.

use std::any::Any;
use std::panic::RefUnwindSafe;

/// How a table is filtered. All prune alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Chosen from the size and the contents of the table.
    #[default]
    Auto,
    /// smartSTR2, which suits few rows and many links.
    SmartStr2,
    /// Compact-Table, which suits many rows. A table whose bit sets would take more than 256 bytes
    /// a cell gets smartSTR2 all the same.
    CompactTable,
}

/// The trees that a macro has written for a table, as types. Only the filters can look inside.
pub(crate) type TypedTrees = &'static (dyn Any + Send + Sync + RefUnwindSafe);
