//! The flat model, and the builder that simplifies constraints on their way into it.
//!
//! Whatever the builder gives back, a literal or an integer, is *defined*: constraints tie it to
//! its operands in both directions. Equal requests get the same answer, so that what is learnt
//! about a condition in one rule serves every rule that has it.

mod arithmetic;
mod builder;
mod channels;
mod comparisons;
mod filtered;
mod grids;
mod linear;
mod logic;
mod mirror;
mod model;
mod packing;
mod scheduling;
mod sum;
mod tables;

pub use builder::Builder;
pub(crate) use mirror::IndexedRows;
pub use mirror::{FilterCall, Filtered, Filters, Mirror, Table};
pub use model::{Constraint, Domain, FlatModel, Foreign, Grid, Linear, Part, Task};
pub use scheduling::Block;
pub use sum::Sum;
