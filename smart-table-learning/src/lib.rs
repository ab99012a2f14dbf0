//! The clause-learning search of `smart-table-core`. Depend on that crate instead: nothing here is
//! stable.
//!
//! The core restates its model with a [`Builder`], and gives the [`FlatModel`] to a search of each
//! [`Method`]. Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `search` | the searches, to which the core gives turns |
//! | `jump` | local search that is driven by violated constraints |
//! | `relaxation` | pruning and branching by a linear relaxation |
//! | `propagators` | pruning with reasons, for constraints that are more than a clause or a sum |
//! | `engine` | bounds, clauses and sums, and the analysis of conflicts |
//! | `flat` | the model as data, and its simplification |
//! | `literal` | variables, and facts about them |

mod engine;
mod flat;
mod jump;
mod literal;
mod propagators;
mod relaxation;
#[cfg(test)]
mod samples;
mod search;

pub use flat::{
    Block, Builder, Constraint, FilterCall, Filters, FlatModel, Foreign, Mirror, Part, Sum, Task,
};
pub use literal::{Int, Lit, MAX_MAGNITUDE};
pub use search::{
    Allowance, Answer, Counts, FlatBoard, FlatSearch, Incremental, Incumbent, Method, Query,
    Settings,
};
