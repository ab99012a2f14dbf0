//! Finding, counting and optimising solutions.
//!
//! The tree search is a depth-first walk of a binary tree, whose branches are `x = v` and `x != v`. A
//! *walker* does the walking, a *selector* picks its variables, and `runs` restarts it. A *host*
//! limits its work and takes its solutions: `solo` on the calling thread, `team` on several. For one
//! solution or the best, `portfolio` lets the tree take turns with other searches. `asking` keeps one of those
//! between searches.

mod asking;
mod assumptions;
mod best;
mod branching;
mod clash;
mod decision;
mod forecast;
mod goal;
mod host;
mod lazy;
mod limits;
mod nogoods;
mod options;
mod orders;
mod outcome;
mod portfolio;
mod probe;
mod questions;
mod restoring;
mod runs;
mod script;
mod selector;
mod shard;
mod solo;
mod steering;
mod strategy;
mod team;
mod threads;
mod walker;

pub use clash::{Clash, Culprit, Diagnosis, Shortage};
pub use lazy::Solutions;
pub(crate) use limits::Deadline;
pub use options::Search;
pub use orders::{ValueOrder, VariableOrder};
pub use outcome::{Outcome, Stats, Status};
pub(crate) use probe::{Prober, Stopwatch, TimedOut};
pub use script::{NextValues, NextVariable};
pub use strategy::Strategy;
