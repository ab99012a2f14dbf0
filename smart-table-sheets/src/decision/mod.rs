//! Decision tables: reading them, looking cases up, and finding their gaps and overlaps.
//!
//! | Term | Meaning |
//! |---|---|
//! | point | a value of any kind as an `i128`: a number's units, or a day's, a truth's or a text's position times [`ONE`](smart_table_rules::datum::ONE) |
//! | axis | an input column, or the difference of two that some cell links |
//! | block | a set of points for each axis. It holds the cases whose every axis has such a point |
//! | way | a block in which a row matches. A row has several only if a cell lists tests of different axes |
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `open` | finds the tables of a file or a folder |
//! | `from_sheet`, `from_dmn` | write a [`Draft`], as the macro does too |
//! | `layouts` | reads a grid, and a pair of columns that are the ends of one input |
//! | `build` | gives a draft's words their meaning, which makes a [`Table`] |
//! | `diff`, `check` | what differs between two tables, and what is wrong with one |
//! | `index` | finds the rows that match a case |
//! | `table`, `draft`, `policy` | plain data |
//! | `region`, `cover`, `witness` | describes a block, finds what blocks leave uncovered, and finds a case in one |
//! | `space`, `column`, `prefixes`, `points` | axes and their values |

pub(crate) mod build;
mod check;
mod column;
mod cover;
mod diff;
mod draft;
mod from_dmn;
pub(crate) mod from_sheet;
mod index;
mod layouts;
mod open;
mod points;
mod policy;
mod prefixes;
mod region;
mod space;
mod table;
mod value_error;
mod witness;

pub use build::build;
pub use check::{DeadRow, Overlap, Report, Scope, check};
pub use column::Column;
pub use diff::{Change, Diff, Verdict, diff};
pub use draft::{Dialect, Draft, DraftCell, DraftColumn, DraftRow, Fault};
pub use index::{BLOCK_WAYS, Index, Lane, Matches, OwnedIndex};
pub use open::{Found, find_one, find_tables};
pub use points::Points;
pub use policy::HitPolicy;
pub use region::Region;
pub use space::{Block, Space};
pub use table::{Outputs, Rule, Table, Way};
pub use value_error::ValueError;
