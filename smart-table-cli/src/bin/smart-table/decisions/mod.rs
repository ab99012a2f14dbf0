//! The commands for decision tables and their chains. `check` also takes a catalogue.

mod asking;
mod case_file;
pub mod cases;
mod catalogue;
pub mod check;
mod common;
pub mod decide;
mod decide_cases;
pub mod diff;
mod diff_cases;
mod findings;
mod json;
mod json_case;
mod page;
mod sheet_writer;
pub mod test;

pub use common::status;
