//! Compiles a model into a diagram.
//!
//! The statements that are `clauses` are taken out and simplified, and the others are lowered to
//! filters. Both kinds tie variables into one `network`, whose tree `decomposition` gives the
//! `order` of branching. The trace of a complete `search` in that order is the diagram.

mod builder;
mod census;
mod clause_graph;
mod clauses;
mod decomposition;
mod details;
mod elimination;
mod key;
mod meter;
mod network;
mod order;
mod outline;
mod run;
mod search;
mod state;

pub(super) use network::{MANY_VALUES, Network};
pub(super) use run::compile;
