//! Files as grids of text: CSV and TSV as people save them, and the worksheets of a workbook.
//!
//! Nothing here knows what a cell means.

mod delimited;
mod error;
pub(crate) mod files;
mod grid;
mod header;
pub mod limits;
mod lines;
#[cfg(feature = "workbooks")]
mod workbook;

pub use delimited::{Records, SEPARATORS, read_delimited};
pub use error::{ByName, Source, TableError, TableErrorKind};
pub use files::{Input, is_workbook};
pub(crate) use grid::is_error_value;
pub use grid::{Cell, Record, Sheet, cell_name};
pub use header::find_header;
pub use lines::{decode, is_legacy_text};
#[cfg(feature = "workbooks")]
pub use workbook::read_workbook;

/// Stands in for the reader, to say how to get it.
#[cfg(not(feature = "workbooks"))]
pub fn read_workbook(_: &[u8], source: &Source) -> Result<ByName<Sheet>, TableError> {
    let advice = "this is a workbook; turn on the feature `workbooks` of smart-table-core, or save it as CSV";
    Err(source.error(TableErrorKind::Unsupported, advice))
}
