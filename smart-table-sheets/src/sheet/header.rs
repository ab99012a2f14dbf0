//! Tells the header of a sheet from the titles above it.
//!
//! Decision tables, catalogues, cases and orders each expect other headings, so each says how much a
//! row looks like its header. The search is the same for all of them.

use super::grid::Record;
use super::limits::MAX_HEADER_ROW;

/// The position of the first of the top rows that has the highest score. `score` is given a position
/// among the records, and answers `None` if that row cannot be the header.
pub fn find_header(records: &[Record], score: &dyn Fn(usize) -> Option<usize>) -> Option<usize> {
    let (mut best, mut best_score) = (None, None);
    for at in 0..records.len().min(MAX_HEADER_ROW) {
        let own = score(at);
        if own > best_score {
            (best, best_score) = (Some(at), own);
        }
    }
    best
}
