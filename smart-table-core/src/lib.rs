//! Constraint models as Rust code.
//!
//! A *smart table* is a table whose cells say things like `>= 2` or `== body`. It holds when one of
//! its rows does, and the solver prunes it perfectly.
//!
//! ```
//! use smart_table_core::prelude::*;
//!
//! let mut model = Model::new();
//! let (meeting, lunch) = (model.int(9..=16), model.int(11..=13));
//! model.post(smart_table! {
//!     | meeting      | lunch |
//!     |--------------|-------|
//!     | <= lunch - 2 | *     |
//!     | > lunch      | <= 12 |
//! })?;
//! model.post(constraint!(meeting + lunch >= 24))?;
//!
//! let earliest = model.search().minimize(meeting);
//! assert_eq!(earliest.solution().unwrap().value(meeting), 11);
//! # Ok::<(), smart_table_core::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | declare variables and post constraints | [`Model`] |
//! | write a constraint in code | [`smart_table!`], [`rule!`], [`constraint!`], [`expr!`] |
//! | build one from data | [`TableBuilder`], [`SmartTable`], [`Expr`], [`Linear`] |
//! | let a rule be broken at a cost | [`Constraint::soft`], [`penalty`], [`cost_table!`], [`Score`] |
//! | plan routes and shops | [`Model::routes`], [`Model::operation`], [`NoOverlap`], [`Stock`] |
//! | find, count or optimise solutions | [`Search`] |
//! | ask one model many questions, and say why not | [`Search::assume`], [`Search::diagnose`] |
//! | offer choices, with counts and reasons | [`Configurator`] |
//! | make a model of a folder of spreadsheets, and save choices | [`Catalogue`] |
//! | look a case up in a decision table | [`decision_table!`], [`DecisionTable`] |
//! | add a filtering algorithm | [`Propagator`] |

pub mod catalogue;
#[doc(hidden)]
pub mod compress;
mod configure;
pub mod decide;
mod decompositions;
mod describe;
mod engine;
mod error;
mod evaluate;
mod filters;
mod flatten;
mod formula;
mod lower;
mod macro_support;
mod memo;
mod model;
mod planning;
mod presolve;
mod replanning;
mod score;
mod search;
mod shortage;
mod solution;
mod stack;
#[cfg(feature = "serde")]
mod stored;
mod table_globals;
mod tasks;
mod var;

#[doc(no_inline)]
pub use catalogue::Catalogue;
pub use configure::{Budget, Configurator, ConfigureError, Count, Decision, Explanation};
#[doc(no_inline)]
pub use decide::DecisionTable;
pub use decompositions::{
    Loads, Precedence, Total, bin_packing, cardinality, channel, clause, flow, knapsack,
    maximum_arg, minimum_arg, n_values, n_values_except, one_hot, precedence,
};
pub use engine::{Conflict, Cost, Domain, Event};
pub use error::Error;
pub use filters::propagator::{Context, Propagator, Reversible, Setup};
#[doc(hidden)]
pub use macro_support::private as __private;
pub use macro_support::{LinearSum, Summand, dot, sum};
pub use model::{
    Algorithm, Constraint, Expr, Fleet, IntoValues, Keyed, Linear, Model, Named, NoOverlap,
    Operation, Prioritized, Quantity, Routes, SmartTable, Soft, Stock, Stop, TableBuilder, Task,
    ValueOf, Vehicle, all_different, all_different_except, circuit, cumulative, mdd, no_overlap,
    penalty, regular, spread,
};
pub use replanning::same_as;
pub use score::{BrokenRule, Score};
pub use search::{
    Clash, Culprit, Diagnosis, Outcome, Search, Shortage, Solutions, Stats, Status, Strategy,
    ValueOrder, VariableOrder,
};
#[doc(hidden)]
pub use search::{NextValues, NextVariable, Strategy as Method};
pub use smart_table_macros::Choice;
pub use smart_table_rules::{Entry, Integer, Relation, ValueSet};
pub use solution::{Domains, Solution};
pub use table_globals::{
    at_most_one, diffn, element, lex_greater, lex_greater_eq, lex_less, lex_less_eq, maximum,
    minimum, not_all_equal, vector_diff,
};
pub use var::{AnyVar, Choice, Value, Var};

/// What most models need: `use smart_table_core::prelude::*;`
pub mod prelude {
    pub use crate::table_globals::*;
    pub use crate::{
        Algorithm, Catalogue, Choice, Configurator, ConfigureError, Constraint, Decision,
        DecisionTable, Entry, Explanation, Expr, Linear, Model, Outcome, Relation, SmartTable,
        Solution, Status, TableBuilder, Task, ValueOrder, ValueSet, Var, VariableOrder,
        all_different, all_different_except, bin_packing, cardinality, channel, circuit, clause,
        constraint, cost_table, cumulative, decision_table, dot, expr, flow, knapsack, maximum_arg,
        mdd, minimum_arg, n_values, n_values_except, no_overlap, one_hot, penalty, precedence,
        regular, rule, same_as, smart_table, spread, sum,
    };
}

/// These hold closures or the solver's state, which say nothing to a user.
macro_rules! opaque_debug {
    ($($type:ident),*) => {$(
        impl std::fmt::Debug for $type<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque_debug!(Context, Search, Setup, Solutions);
