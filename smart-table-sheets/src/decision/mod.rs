//! Decision tables: reading them, looking cases up, and finding their gaps and overlaps.
//!
//! | Term | Meaning |
//! |---|---|
//! | point | a value of any kind as an `i128`: a number's units, or a day's, a truth's or a text's position times [`ONE`](smart_table_rules::datum::ONE) |
//! | axis | an input column, or the difference of two that some cell links |
//! | guard | a test that is no set of points, such as `contains`. It is tried when a case is looked up |
//! | block | a set of points for each axis. It holds the cases whose every axis has such a point |
//! | way | a block in which a row matches. A row has several only if a cell lists tests of different axes |
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `from_sheet` | writes a [`Draft`], as the macro and the reader of DMN do too |
//! | `layouts` | reads a grid, and a pair of columns that are the ends of one input |
//! | `build` | gives a draft's words their meaning, which makes a [`Table`] |
//! | `diff`, `reach`, `probes` | what differs between two tables, the gaps that a chain can reach, and cases that try a table out |
//! | `check` | what is wrong with one table |
//! | `shared` | one space for several tables |
//! | `index` | finds the rows that match a case |
//! | `table`, `draft`, `policy` | plain data |
//! | `region`, `cover`, `neighbours`, `witness` | describes a block, finds what blocks leave uncovered, which of them meet, and a case in one |
//! | `space`, `column`, `points` | axes and their values |
//! | `patterns`, `respellings`, `wordings`, `doubts` | what becomes of a case that is none of a column's values as it stands |

pub(crate) mod build;
mod check;
mod column;
mod cover;
mod diff;
mod doubts;
mod draft;
pub(crate) mod from_sheet;
mod index;
pub(crate) mod layouts;
mod neighbours;
mod patterns;
mod points;
mod policy;
pub(crate) mod probes;
pub(crate) mod reach;
mod region;
mod respellings;
mod shared;
mod space;
mod table;
mod value_error;
mod witness;
mod wordings;

pub use build::build;
pub use check::{DeadRow, Overlap, Report, Scope, check};
pub use column::Column;
pub(crate) use column::in_doubt;
pub use diff::{Change, Diff, Verdict, diff};
pub(crate) use draft::place_in_sheet;
pub use draft::{Dialect, Draft, DraftCell, DraftColumn, DraftRow, Fault};
pub use index::{BLOCK_WAYS, Index, Lane, Matches, OwnedIndex};
pub(crate) use points::EMPTY;
pub use points::Points;
pub use policy::HitPolicy;
pub use region::Region;
pub use respellings::Respellings;
pub use space::{Block, Space};
pub use table::{Outputs, Rule, Table, Way};
pub use value_error::ValueError;
