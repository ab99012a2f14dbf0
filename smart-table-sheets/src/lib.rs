//! Spreadsheets and DMN files as rules. The macros of `smart-table-core` use this crate at compile
//! time and the core uses it at run time, so both read a file alike.
//!
//! Depend on `smart-table-core` instead: only what that crate re-exports is stable.
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | [`catalogue`] | joins a shop's sheets into tables on integers |
//! | [`chain`] | ties the tables and formulas of some files together, and runs them |
//! | [`decision`] | gives a decision table's cells their meaning, looks cases up, and finds gaps and overlaps |
//! | [`formula`] | parses, types and evaluates a formula |
//! | [`notation`] | parses a cell or a heading |
//! | [`sheet`] | reads a file as a grid of text |
//!
//! Every user compiles this crate, twice. So code that is not hot avoids what the standard library
//! compiles anew for each type: it uses the rules crate's `sort`, `Collect` and `Symbols`. Helpers
//! with many callers, and long steps of one caller, are marked `#[inline(never)]` for the same reason.

pub mod catalogue;
pub mod chain;
pub mod decision;
pub mod formula;
pub mod notation;
pub mod sheet;
