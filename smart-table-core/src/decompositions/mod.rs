//! The global constraints that no search needs to see whole.
//!
//! Posting one states it as tables, sums and conditions, which every search understands. Any
//! variable that this adds is a function of the user's, so counts of solutions stay right.

mod channel;
mod clause;
mod extremum;
mod loads;
mod n_values;
mod precedence;
mod sums;
mod support;
mod total;

pub use channel::{channel, one_hot};
pub use clause::clause;
pub use extremum::{maximum_arg, minimum_arg};
pub use loads::{Loads, bin_packing, cardinality};
pub use n_values::{n_values, n_values_except};
pub use precedence::{Precedence, precedence};
pub use sums::{flow, knapsack};
pub use total::Total;
