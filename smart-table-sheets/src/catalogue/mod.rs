//! Catalogues: a folder or a workbook of sheets, in which columns of one name are one variable.
//!
//! The cells are read as those of a decision table are. Then every value becomes an `i64`, and every
//! column gets a finite set of them, so that a solver can take the sheets as tables.
//!
//! | Term | Meaning |
//! |---|---|
//! | share | a sheet's part of a total, from a column `sum NAME` |
//! | given | a share or an output: what a row says, once the other cells have chosen that row |
//! | sized | of a sheet: its formulas name too many combinations of options to be worked out ahead |
//! | way | tests that must all hold. A row holds in any of its ways, and most rows have one |
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `build` | takes the steps below in order |
//! | `quote` | divides a product's total into lines |
//! | `computation` | orders and bounds the totals that are computed from other totals |
//! | `shares`, `estimate` | read the shares that are formulas, and work them out |
//! | `accidents` | refuses a sheet that has lost its rows, or gained a row of sums |
//! | `overlaps` | makes sure that what is given follows from the other columns |
//! | `values` | works out which values each column has |
//! | `grid` | turns points into integers |
//! | `phrases` | restates ranges in words, units and patterns as plain tests |
//! | `join` | makes one draft of all the sheets |
//! | `open` | finds the sheets, and takes the next steps on them |
//! | `defaults`, `extras`, `captions` | read `lamp default None`, `any of extras` and `# description` |
//! | `copies`, `titles` | set aside a sheet that repeats another, and the title of a section |
//! | `amounts`, `commas` | read a price as its cell shows it, and `41,5` as it is meant |
//! | `header` | finds the header of a sheet |
//! | `data`, `way` | plain data |
//! | `grain` | which amounts a formula can give at all |

mod accidents;
mod amounts;
mod build;
mod captions;
mod commas;
mod computation;
mod copies;
mod data;
mod defaults;
mod estimate;
mod extras;
mod grain;
mod grid;
mod header;
mod join;
mod open;
mod overlaps;
mod phrases;
mod quote;
mod shares;
mod titles;
mod values;
mod way;

pub use build::read;
pub use data::{
    Amount, Caption, Computed, Extra, Given, Mention, Row, Sheet, Sheets, Slip, SlipKind, Variable,
};
pub use grain::Grain;
pub use open::{files, is_catalogue};
pub use quote::QuoteLine;
pub use way::{Axis, Way};
