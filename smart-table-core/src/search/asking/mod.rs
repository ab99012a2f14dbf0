//! Answers many questions about one model without starting anew for each.
//!
//! A *prover* is the search that learns, on a flat model that grows with the stated one. An item that
//! need not always hold gets an *enforcer*: a literal that can be true exactly where the item holds. An
//! assumption is an enforcer that one query takes for granted, a soft item is one whose negation costs,
//! and a clash is a set of them that cannot all be true.
//!
//! The model keeps its prover between searches. The prover opens a search with a limited amount of work,
//! and the portfolio goes on from there if that has not settled the question.

mod keeper;
mod minimizing;
mod policy;
mod prover;

pub(super) use keeper::{Keeper, Opening};
pub(super) use policy::Aim;
pub(super) use prover::Prover;
