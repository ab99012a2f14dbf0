//! Decision tables and chains of them that are opened at run time, and what their checks find.
//!
//! [`decision_table!`](crate::decision_table) makes a function of the same tables at compile time.

mod answer;
mod chain;
mod table;

pub use answer::Answer;
pub use chain::{ChainAnswer, DecisionChain};
pub use smart_table_rules::datum::{Date, Datum, Decimal, ParseError};
pub use smart_table_sheets::chain::CaseError;
pub use smart_table_sheets::decision::{
    Change, Column, DeadRow, Diff, HitPolicy, Overlap, Region, Report, ValueError, Verdict,
};
pub use smart_table_sheets::notation::Kind;
pub use smart_table_sheets::sheet::{TableError, TableErrorKind};
pub use table::DecisionTable;
