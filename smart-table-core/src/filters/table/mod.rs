//! Smart tables (Mairy, Deville and Lecoutre, "The Smart Table Constraint", CPAIOR 2015).
//!
//! Every filter here takes acyclic rows on distinct variables, and prunes them perfectly: each
//! value that is left has a support. `smart_table_rules` defines rows, links and trees.
//!
//! | Term | Meaning |
//! |---|---|
//! | valid | a row or a tree that still has a solution within the domains |
//! | live | a row that has not been found invalid |
//! | supportless | the values of a variable for which the current call has found no support yet |
//! | to collect | to take the values that a valid tree supports out of the supportless ones |
//! | at risk | the columns that may have a value without support, and so are collected |
//! | block | up to 64 rows, one for each bit of a word, which share their equal trees |
//! | forest | the trees of a block, in an array for each type of tree |

mod any_forest;
mod branch;
mod choice;
mod compact;
mod forest;
mod lookup;
mod one_row;
mod plan;
mod row_wise;
mod smart_str;
mod tree;
mod wide_link;

pub use branch::{BinaryBranch, Narrow, UnaryBranch, Wide, op};
pub(crate) use choice::{TableKernel, TypedCompiler, compile};
pub use forest::Trees;
pub(crate) use lookup::{LookupCache, fits as fits_lookup};
pub use row_wise::{Both, RowWise};
pub use smart_str::{Inlined, Listed};
pub(crate) use smart_str::{Typed, Uses, typed};
pub use tree::{GeneralTree, SimpleTree};
