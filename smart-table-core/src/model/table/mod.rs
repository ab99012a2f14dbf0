//! Smart tables as users build, print and post them.

mod algorithm;
mod builder;
mod compression;
mod display;
mod origin;
mod shared_rows;
mod smart_table;

pub use algorithm::Algorithm;
pub(crate) use algorithm::TypedTrees;
pub use builder::TableBuilder;
pub(crate) use origin::{Heading, Origin};
pub(crate) use shared_rows::SharedRows;
pub(crate) use smart_table::AsGlobal;
pub(super) use smart_table::Sense;
pub use smart_table::SmartTable;
