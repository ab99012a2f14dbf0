//! Rules as plain data, with no solver. The macros of `smart-table-core` use this crate at compile
//! time and the core uses it at run time, so both see the same trees and the same cycles.
//!
//! Depend on `smart-table-core` instead: only what that crate re-exports is stable.
//!
//! | Term | Meaning |
//! |---|---|
//! | table | [`Rows`], of which one must hold |
//! | row | a list of entries, which must all hold |
//! | column | a position in the list of a table's variables, counted from 0 |
//! | [`Entry`] | a condition on one column (*unary*), or on the difference of two (a *link*) |
//! | star | a column on which a row has no entry |
//! | tree | the entries of a row that links connect; see [`Splitter`] |
//! | branch | an entry within its tree |

pub mod alias;
mod collect;
pub mod datum;
mod density;
mod difference;
mod entry;
mod forest;
mod gcd;
mod integer;
pub mod negation;
mod random;
mod relation;
mod rows;
mod set;
pub mod sort;
mod span;

pub use collect::Collect;
pub use density::has_many_rows;
pub use difference::Difference;
pub use entry::{Cell, Entry, Meaning};
pub use forest::{Branch, Cycle, Edge, Operator, Splitter, TreeClass};
pub use gcd::gcd;
pub use integer::Integer;
pub use random::Random;
pub use relation::Relation;
pub use rows::{Row, RowWriter, Rows};
pub use set::ValueSet;
pub use span::{Punch, Span};
