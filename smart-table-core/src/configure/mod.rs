//! Product configuration: valid values, counts and reasons after each of a user's choices.
//!
//! `compile` turns a model into a `diagram`, which answers in one or two passes. `totals` keeps
//! large sums out of it, as weights. `by_search` answers for a model that does not fit its budget,
//! and for the subsets of rules that an `explanation` tries. `methods` chooses among these, and
//! `product` lays `sizes` and `branches` over it, for the totals that formulas work out.

mod answers;
mod branches;
mod budget;
mod by_search;
mod compile;
mod configurator;
mod count;
mod decision;
mod diagram;
mod error;
mod explanation;
mod least;
mod methods;
mod minimal;
mod product;
mod repair;
mod sizes;
mod tally;
mod totals;

pub use budget::Budget;
pub use configurator::Configurator;
pub use count::Count;
pub use decision::Decision;
pub use error::ConfigureError;
pub use explanation::Explanation;
