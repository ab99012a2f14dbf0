//! Bounds, the constraints that move them, and the analysis of conflicts.
//!
//! Clauses, value literals, exclusions, edges and sums are built in, since nearly every event meets
//! them. Any other constraint is a [`Propagator`].
//!
//! Whatever takes time adds to [`Trail::work`]. The small numbers in those additions weigh an
//! operation by its rough time, in visits to a literal, and decide only when a search pauses.

mod agenda;
mod analysis;
#[cfg(test)]
mod audit;
mod by_view;
mod clauses;
mod cycles;
mod edges;
mod exclusions;
mod fixpoint;
mod propagator;
mod sums;
mod trail;
mod values;

pub(crate) use analysis::Analysis;
pub(crate) use by_view::ByView;
pub(crate) use fixpoint::{Engine, Halt};
pub(crate) use propagator::{Cost, Propagator, both_bounds};
pub(crate) use trail::{Pruned, Trail};
