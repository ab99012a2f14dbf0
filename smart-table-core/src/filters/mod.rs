//! The filtering algorithms, one module for each kind of constraint.
//!
//! Each module compiles a constraint, given the declared domains of its variables, into the
//! [`Compiled`](crate::engine::Compiled) filters that the engine runs. They read the model's plain
//! data, and never a whole model. A filter removes only values that have no support, and fails at the latest when all its
//! variables are fixed to a tuple that its constraint forbids.

pub(crate) mod all_different;
pub(crate) mod circuit;
pub(crate) mod condition;
pub(crate) mod count;
pub(crate) mod distinct;
pub(crate) mod inverse;
pub(crate) mod linear;
pub(crate) mod orders;
pub(crate) mod propagator;
pub(crate) mod reach;
pub(crate) mod scheduling;
pub(crate) mod table;
pub(crate) mod unary;
