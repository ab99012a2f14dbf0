//! Chains: the tables and formulas of a folder, a workbook or a DMN file, tied together by their names.
//!
//! Every value in a chain is a numbered *variable*: an input or an output of a table, a decision, a
//! parameter, or a part of a structure. A case gives some of them, and the others are worked out
//! when they are first needed. A single table is a chain of one *step*.
//!
//! Each table has variables of its own for its inputs. So a case may give `zone` to the table of
//! rates, and then the table that would find it is not run.
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `open` | reads the files, and picks what was asked for |
//! | `dmn` | adds a DMN file to the outline |
//! | `steps`, `resolve` | build the tables, and give each variable its definition and its type |
//! | `sheet_cells`, `dmn_cells` | find the formulas among a table's cells |
//! | `formulas` | gives those their types, and puts them into the table's draft |
//! | `outline` | the variables before that, and the scopes of their names |
//! | `samples`, `check` | cases that try a chain out, and what is wrong with one |
//! | `values` | what is known of a variable without a case |
//! | `giving`, `question` | how a case gives its inputs, and which of those some outputs need |
//! | `firing`, `run` | work one case out |
//! | `graph`, `case_error` | plain data |

mod case_error;
mod check;
mod dmn;
mod dmn_cells;
mod firing;
mod formulas;
mod giving;
mod graph;
mod open;
mod outline;
mod question;
mod resolve;
mod run;
mod samples;
mod sheet_cells;
mod steps;
mod values;

pub use case_error::CaseError;
pub use check::Checked;
pub use graph::{Chain, Found, Step, Target};
pub use open::{Argument, Declared, files};
pub use question::{Question, Wanted};
pub use run::{Fired, Run};
