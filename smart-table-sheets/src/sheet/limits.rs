//! Past these, a file is refused. `docs/decisions.md` and `docs/catalogues.md` list them.

/// The size of a file.
pub const MAX_FILE_BYTES: u64 = 64 << 20;
/// The size of all that is packed in a workbook.
pub const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// The rows of a decision table that are not empty. A catalogue's are limited only by its cells.
pub const MAX_ROWS: usize = 100_000;
/// The columns of a sheet, up to the last that is not empty.
pub const MAX_COLUMNS: usize = 256;
/// The rows times the columns.
pub const MAX_CELLS: usize = 2_000_000;
/// The sheets of a catalogue.
pub const MAX_SHEETS: usize = 1_000;
/// The columns of all the sheets of a catalogue.
pub const MAX_CATALOGUE_COLUMNS: usize = 10_000;
/// The size of one row, which is all that is held of a file of cases.
pub const MAX_ROW_BYTES: usize = 1 << 20;
/// The header is looked for among this many rows that are not empty. No sheet has more titles, and a
/// row further down that looks like a header is more likely to be data.
pub const MAX_HEADER_ROW: usize = 100;
/// The sheets and decisions of one chain.
pub const MAX_CHAIN_ENTRIES: usize = 10_000;
