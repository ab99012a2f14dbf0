//! Finds where a model asks for more than it has room for.
//!
//! Nine signals that can use only eight pins have no solution, and neither have 75 gym hours in 35 slots
//! of two halls. A search sees that only by trying all the ways, and its answer is a list of rules.
//! Counting sees it at once, and gives the two numbers.
//!
//! | Term | Meaning |
//! |---|---|
//! | atom | a fact that may hold, mostly that a variable has one value |
//! | supply | a limit on the weights of the atoms that hold: a pin has one signal, a host has 64 GB |
//! | demand | a least weight of atoms that must hold: a signal has a pin, a class has three gym hours |
//! | layer | supplies, or demands, that have no atom in common |
//!
//! `reading` finds those in the statements. For a layer of each kind, `routing` sends the demands to the
//! supplies as a flow, and where that gets stuck is a shortage. `windows` does the same for tasks in time.

mod counting;
mod excess;
mod reading;
mod routing;
mod windows;

pub(crate) use counting::Counting;
pub(crate) use excess::{Excess, Party};
