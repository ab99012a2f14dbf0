//! What a solution costs, and which rules it breaks.

mod judge;
mod report;
mod scorer;

pub use report::{BrokenRule, Score};
pub(crate) use scorer::Scorer;
