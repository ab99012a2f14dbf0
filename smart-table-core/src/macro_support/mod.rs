//! The macros as users see them, and what their expansions call.

mod chain;
mod decision;
#[allow(
    missing_docs,
    reason = "only the expansions name these, and they are hidden"
)]
mod expression;
mod macros;
mod sums;
mod table;
mod variants;

pub use sums::{LinearSum, Summand, dot, sum};

/// Not public API: only the macros' expansions may use it.
#[allow(
    missing_docs,
    reason = "only the expansions name these, and they are hidden"
)]
pub mod private {
    pub use super::expression::{Compared, Symbolic, range, range_inclusive, sum_of};
    pub use super::table::Header;
    pub use crate::model::first_cost;
    pub use smart_table_macros::{
        beside, constraint, cost_table, decision_table, expr, rule, smart_table,
    };

    /// Refuses a cell of costs that is no number.
    pub fn cost_cell(cost: crate::model::Expr) -> crate::model::Expr {
        cost
    }

    /// The names in a table's constants.
    pub mod data {
        pub use super::super::table::data::{
            Number::*, Pattern, Pattern::*, Place::*, Rows, Set::*,
        };
        pub use smart_table_rules::Relation::*;
    }

    /// The names in the code of a decision table.
    pub mod decision {
        pub use super::super::chain::{Embedded, Outputs, or_panic};
        pub use super::super::decision::{DecisionRule, Input, difference, whole};
        pub use super::super::variants::{NoChoice, Variants, is_before};
        pub use smart_table_rules::datum::{Symbols, look_up};
        pub use smart_table_sheets::chain::{Argument, Declared};
        pub use smart_table_sheets::decision::{HitPolicy, Index, Lane, Respellings};
        pub use std::borrow::Cow::Borrowed;
        pub use std::sync::LazyLock;
        pub use std::vec::Vec;
    }

    /// The names in the type of a table's forest.
    pub mod trees {
        pub use super::super::table::Size;
        pub use crate::filters::table::{
            BinaryBranch, Both, GeneralTree, Inlined, Listed, Narrow, RowWise, SimpleTree, Trees,
            UnaryBranch, Wide, op,
        };
        pub use std::boxed::Box;
    }

    /// The traits by which an expression tells variables from constants.
    pub mod probes {
        pub use super::super::expression::{
            AreHandles as _, AreOrdered as _, AreOthers as _, IsIntegerIndex as _,
            IsNotPicked as _, IsOperand as _, IsOtherIndex as _,
        };
    }

    /// Keeps some statements in a function of their own, since rustc is slow on one huge function.
    #[inline(never)]
    pub fn apart<R>(statements: impl FnOnce() -> R) -> R {
        statements()
    }

    /// Gives the right type to a macro call that has been reported as wrong.
    pub fn rejected<T>() -> T {
        unreachable!(
            "this is called only beside `compile_error!`, or for a case that was proved not to exist"
        )
    }
}
