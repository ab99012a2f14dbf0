//! Reads other solvers' model files into a `Model` of `smart-table-core`, with no command line and no
//! server.

pub mod xcsp3;
