//! `constraint!` and `expr!`: tokens to a tree (`parse`, `tree`), and the tree to Rust (`expand`).
//!
//! The language is Rust's with `in`, `not in`, `=>`, `<=>` and loops added, so syn cannot parse it.
//! The parser takes apart only the forms that can hold a variable. Whatever else it meets is a
//! *leaf*, which syn checks and Rust evaluates.

mod blocks;
mod expand;
mod hints;
mod operators;
mod parse;
mod tree;

pub use expand::{constraint, expr};
