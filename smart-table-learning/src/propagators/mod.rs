//! The propagators, and the loading of a flat model into an engine.

mod circuit;
mod cumulative;
mod disjunctive;
mod foreign;
mod grid;
mod load;
mod overload;
mod product;
mod some_option;
mod tables;
mod task_tree;
#[cfg(test)]
mod tests;

pub(crate) use foreign::SharedForeign;
pub(crate) use load::load;
