//! One file a table. The paper's figures are from its Tables 1 to 4.

pub mod element;
pub mod encodings;
pub mod lex;
pub mod packing;
mod tal;
pub mod vectors;

pub use tal::Tal;

use smart_table_core::{Algorithm, SmartTable};

/// Keeps the library from choosing Compact-Table or a lookup, which the paper does not have.
fn smart_str2(table: SmartTable) -> SmartTable {
    table.algorithm(Algorithm::SmartStr2)
}

/// Every two items, each pair once.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    (0..items.len()).flat_map(move |i| items[i + 1..].iter().map(move |other| (&items[i], other)))
}
