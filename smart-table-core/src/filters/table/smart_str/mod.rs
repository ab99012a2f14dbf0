//! smartSTR2: the paper's Algorithm 1 with STR2's two savings.
//!
//! Only trees on a changed variable are checked, and supports are collected only for variables
//! that can lack one. Rows are bits, so an invalid tree kills all its rows at once.

mod build;
mod filter;
mod stars;
mod typed;

pub(super) use build::{on_any_forest, small};
pub use typed::{Inlined, Listed};
pub(crate) use typed::{Typed, Uses, typed};
