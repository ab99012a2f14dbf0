//! Arithmetic and logic on variables, as users write them.
//!
//! An [`Expr`] is a typed handle on a [`Term`], which is a tree that belongs to no model yet.
//! Posting one translates it into a formula, simplified by the variables' declared domains, and the
//! model keeps that.

mod compound;
mod linear;
mod operators;
mod posting;
mod sum;
mod term;
mod translate;
mod typed;

pub use linear::Linear;
pub(crate) use term::Term;
pub use typed::Expr;
