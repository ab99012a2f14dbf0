//! Reads other solvers' model files into a `Model` of `smart-table-core`, with no command line and no
//! server.

mod error;
pub mod flatzinc;
mod input;
mod lex;
mod limits;
mod objective;
pub mod xcsp3;
