//! The planner for tasks on machines, on shared resources and with stocks.
//!
//! The model need not say that it is a shop. An *operation* is a variable at which tasks start. Its
//! *choice* is the variables on which their lengths and presences depend, such as a machine, and each
//! *option* of that choice gives it a *mode*. A rule that puts one start some time after another is a
//! *precedence*, and the operations that those connect are a *job*.
//!
//! A plan is kept as a list of the operations, and *dispatching* puts each in turn into the first gap
//! that fits it. Every list gives a plan, so the moves are free to reorder it, and the tally judges any
//! cost. Where the cost is the time at which all is done, a tabu search on the critical path gets most
//! of the work, since it can estimate a move without making it.
//!
//! | Module | Job |
//! |---|---|
//! | `planner` | the moves on the list |
//! | `openings` | the first lists |
//! | `tabu`, `sequences` | the tabu search, and the order on each machine with its longest paths |
//! | `dispatch`, `timeline` | from a list to a plan, and what a resource has free |
//! | `reading`, `precedences` | finding the shop in a graph |
//! | `data` | the shop as plain data |

mod data;
mod dispatch;
mod openings;
mod planner;
mod precedences;
mod reading;
mod sequences;
mod tabu;
mod timeline;

pub(super) use data::Shop;
pub(super) use planner::ShopPlanner;
