//! The searches, each of which can pause at any point.
//!
//! A *solver* is an engine with a brancher, and learns from its conflicts. The ways to search are
//! the complete `learner`, `improver` around the best solution, and `jumping` by local search. They
//! meet only on the [`FlatBoard`]. The *cost* of a solution is the value of the objective, which is
//! always to be least. An `incremental` solver has no board: its caller keeps it from one query to the next.

mod activities;
mod board;
mod brancher;
mod context;
mod cores;
mod heap;
mod improver;
mod incremental;
mod jumping;
mod learner;
mod merit;
mod methods;
mod neighbourhoods;
mod preferences;
mod probing;
mod relaxed;
mod restarts;
mod solver;
mod spells;
#[cfg(test)]
mod tests;

pub use board::{FlatBoard, Incumbent};
pub use context::{Counts, FlatSearch, Settings};
pub use incremental::{Allowance, Answer, Incremental, Query};
pub use methods::Method;
