//! Arithmetic and logic on variables, as a simplified graph in which equal parts are shared.
//!
//! Every node is a *total* function of the variables, with known bounds: where an operation has no
//! value, such as a division by zero, its node has an arbitrary one, and a separate node says where
//! the whole is defined. A *predicate* is a node that is true or false, as 1 or 0.
//!
//! A [`Formula`] is a graph that is being built. A [`Program`] is one finished node with all that it
//! needs, which is how a model keeps a condition.

mod graph;
mod interval;
mod node;
mod predicates;
mod program;
mod selection;
mod text;

pub(crate) use graph::{Formula, Terms};
pub(crate) use interval::{Binary, Interval};
pub(crate) use node::{Id, Node};
pub(crate) use predicates::solutions;
pub(crate) use program::{Program, ProgramOn};
pub(crate) use text::{Spelling, abridged, counted, spell_sum};
