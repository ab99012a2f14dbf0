//! FlatZinc files, the command's flags and output for them, and MiniZinc itself.

mod brute_force;
mod meanings;
mod output;
mod refusals;
mod through_minizinc;
