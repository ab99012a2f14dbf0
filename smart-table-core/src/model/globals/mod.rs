//! The global constraints that a model keeps whole, a file for each. The file has the function that
//! users call, and the constraint's meaning as a [`Global`](super::Global).

mod all_different;
mod automaton;
mod circuit;
mod cumulative;
mod no_overlap;
mod operation;
mod orders;
mod packing;
mod routes;
mod sequence;
mod setups;
mod stock;
mod support;
mod task;

pub(crate) use all_different::AllDifferent;
pub use all_different::{all_different, all_different_except};
pub(crate) use circuit::Circuit;
pub use circuit::circuit;
pub use cumulative::cumulative;
pub use no_overlap::{NoOverlap, no_overlap};
pub use operation::Operation;
pub(crate) use orders::{Extremum, Lex};
pub(crate) use packing::Packing;
pub use routes::{Fleet, Routes, Stop, Vehicle};
pub(crate) use routes::{Matrix, Routing};
pub(crate) use sequence::Sequence;
pub use sequence::{mdd, regular};
pub(crate) use setups::{Machine, SetupTimes};
pub(crate) use stock::Levels;
pub use stock::Stock;
pub use task::Task;
