//! The linear relaxation of a flat model, as a propagator.
//!
//! The model becomes rows of exact integers over *columns*, which stand for its integers and
//! literals. A simplex method in floating point only proposes multiples of those rows. Whatever
//! prunes, proves or becomes a cut is derived from the multiples in exact arithmetic, so an error
//! of rounding can cost time and never an answer. The design follows Perron, Didier and Gay, "The
//! CP-SAT-LP solver", CP 2023.

mod branching;
mod columns;
mod combination;
mod cuts;
mod linearise;
mod program;
mod propagator;
mod pruning;
mod row;
mod scaling;
mod simplex;
mod sorting;
#[cfg(test)]
mod tests;

pub(crate) use propagator::Relaxation;
