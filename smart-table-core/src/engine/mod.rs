//! Holds the domains during a search, and runs filters until none can prune more.
//!
//! The modules above this one use these terms.
//!
//! | Term | Meaning |
//! |---|---|
//! | domain | the values that a variable has left. It is never empty: a filter fails instead |
//! | narrow | a domain that spans at most 64 values. It is one word, whose bit `i` stands for the least declared value, its *base*, plus `i` |
//! | wide | any other domain. It is two bounds, and a sorted list of spans that has its holes |
//! | fixed, open | a variable with one value left, and one with more |
//! | filter | an algorithm that removes values which one constraint rules out |
//! | support | a solution of one constraint, within the domains, that has a given value |
//! | entailed | a constraint that holds whichever values are taken. Its filter *sleeps* |
//! | cell | a word that backtracking restores: a narrow domain, or a part of a filter's state |
//! | trail | the log of the old contents of the cells |
//! | agenda | the filters that have to run, because a variable that they *watch* has changed |
//! | batch | filters of one type that lie side by side in the agenda |
//! | sweep | one pass over the waiting filters of a batch |
//! | fixpoint | the domains once the agenda is empty |
//! | work | a count that stands for time. The engine pauses when none is left, so that limits can be checked |
//!
//! Filters are immutable, and keep all that changes in a [`Store`]. Searches and threads therefore
//! share one [`Problem`].

mod agenda;
mod batch;
mod compiled;
mod filter;
mod fixpoint;
mod owning;
mod parts;
mod problem;
mod store;
mod trail;
mod unchecked;
mod view;
mod wide;
pub(crate) mod word;

pub use agenda::{Cost, Event};
pub(crate) use batch::{Halt, Runnable};
pub use compiled::Compiled;
pub(crate) use compiled::Listing;
pub(crate) use filter::{Call, Filter, Filtered, watch_bit};
pub(crate) use fixpoint::Engine;
pub(crate) use owning::OwningEngine;
pub(crate) use parts::PartFilter;
pub(crate) use problem::Problem;
pub use store::{Conflict, Domains, Store};
pub(crate) use store::{LiveWord, Mark, RECORD, new_number, new_record};
pub(crate) use trail::Cells;
pub(crate) use unchecked::Unchecked;
pub use view::Domain;
pub(crate) use word::AsWord;
