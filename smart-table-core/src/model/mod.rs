//! The stated model: what the user has said, kept as data that belongs to no solver.
//!
//! | Term | Meaning |
//! |---|---|
//! | rule | all that one call of `post` adds. Explanations name rules |
//! | item | a part of a rule that is kept or broken as a whole, such as one element of a posted list |
//! | statement | one checked constraint of an item: a table, a sum, a condition, a definition or a global |
//! | global | a constraint that is kept whole, such as a sequence, tasks or a circuit |
//! | assumption | a rule that holds for one search alone |
//! | helper | a variable that an item makes for itself |
//!
//! Every error is found by `post`, so a statement names only its model's variables, and neither
//! lowering nor presolve can fail. Nothing here imports the engine or a filter: a macro's typed
//! trees, a user's propagator and what searches have worked out are all opaque handles.

mod arguments;
mod assumptions;
mod constraint;
mod data;
mod expr;
mod globals;
mod into_values;
mod items;
mod label;
mod mixed_symbols;
mod penalty;
mod rules;
pub(crate) mod spelling;
mod statement;
mod sum;
pub(crate) mod symbols;
mod table;
mod variables;

pub(crate) use arguments::code;
pub use arguments::{Quantity, ValueOf};
pub use constraint::{Constraint, Keyed, Named, Prioritized, Soft};
pub use data::Model;
pub(crate) use data::{
    BySize, Computed, Demand, Global, Item, Posted, Statement, TableOn, UserPropagator,
};
pub(crate) use expr::Term;
pub use expr::{Expr, Linear};
pub(crate) use globals::{
    AllDifferent, Circuit, Extremum, Levels, Lex, Machine, Matrix, Packing, Routing, Sequence,
    SetupTimes,
};
pub use globals::{
    Fleet, NoOverlap, Operation, Routes, Stock, Stop, Task, Vehicle, all_different,
    all_different_except, circuit, cumulative, mdd, no_overlap, regular,
};
pub use into_values::IntoValues;
pub(crate) use items::Marks;
pub(crate) use label::Label;
pub use penalty::{first_cost, penalty, spread};
pub(crate) use rules::decomposition;
pub(crate) use statement::add_program;
pub(crate) use sum::{Allowed, NormalSum};
pub use table::{Algorithm, SmartTable, TableBuilder};
pub(crate) use table::{AsGlobal, Heading, Origin, SharedRows, TypedTrees};
