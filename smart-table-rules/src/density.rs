//! Which tables have enough rows for Compact-Table. The core chooses a filter by this, and the
//! macros leave out the types of smartSTR2 for a table that will never get it.

/// With this many rows for each column, Compact-Table pays whatever the rows hold.
const MIN_ROWS_PER_COLUMN: usize = 4;
/// From this many rows on, it also pays if at least half of the cells are unary entries.
const MIN_DENSE_ROWS: usize = 8;

/// Compact-Table does work for each column, which pays once rows outnumber columns or fill them.
/// `unary_entries` counts the entries of all rows that are no links.
pub fn has_many_rows(rows: usize, columns: usize, unary_entries: impl FnOnce() -> usize) -> bool {
    rows >= MIN_ROWS_PER_COLUMN * columns
        || (rows >= MIN_DENSE_ROWS && 2 * unary_entries() >= rows * columns)
}
