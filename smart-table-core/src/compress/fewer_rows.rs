//! Merges rows, and then covers their tuples.

use smart_table_rules::{RowWriter, Rows, sort};

use super::column::{Column, Linking};
use super::covering::covered;
use super::merging::{drop_subsumed, merged};
use super::normal::{NormalRow, Sets, by_wide_links};

/// The work for one table, which takes a few seconds. A unit is about one look at a tuple.
pub const DEFAULT_WORK: u64 = 200_000_000;

/// Whether a tuple may be in several rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlaps {
    /// It may, which often takes far fewer rows.
    Allowed,
    /// It is in one at most, provided that it was before.
    Forbidden,
}

/// Rows that allow the same tuples of the columns' values, and are no more than these. They have a
/// cycle only if these have.
pub fn fewer_rows(columns: &[Column], rows: &Rows, overlaps: Overlaps, work: u64) -> Rows {
    let mut sets = Sets::default();
    let normal = sets.read(columns, rows);
    let is_narrow = sets.narrow_columns(&normal, columns.len());
    let (count, mut written) = (normal.len() as u64, RowWriter::default());
    for (wide_links, rows) in by_wide_links(normal, &is_narrow) {
        let work = work / count * rows.len() as u64;
        let mut rows = best_merging(&mut sets, rows, columns.len());
        if overlaps == Overlaps::Allowed && rows.len() > 1 {
            let mut columns = columns.to_vec();
            for (column, &is_narrow) in columns.iter_mut().zip(&is_narrow) {
                // A new link beside those that were taken out could close a cycle with them.
                if !is_narrow || !wide_links.is_empty() {
                    column.linking = Linking::Never;
                }
            }
            match covered(&mut sets, &rows, &columns, work) {
                Some(fewer) => rows = fewer,
                None => drop_subsumed(&sets, &mut rows),
            }
        }
        sort::by(&mut rows, |first, second| {
            let least = |&cell: &u32| sets.get(cell).min();
            (first.cells.iter().map(least)).cmp(second.cells.iter().map(least))
        });
        for mut row in rows {
            row.links.extend(&wide_links);
            written.push(sets.entries(columns, &row));
        }
    }
    written.finish()
}

/// Merges from the left and from the right, and keeps the better.
fn best_merging(sets: &mut Sets, mut rows: Vec<NormalRow>, columns: usize) -> Vec<NormalRow> {
    // Without columns no turn is taken, and all the rows are the same.
    rows.dedup();
    let mut order = Vec::from_iter(0..columns);
    let from_left = merged(sets, rows.clone(), &order);
    order.reverse();
    let from_right = merged(sets, rows, &order);
    std::cmp::min_by_key(from_left, from_right, Vec::len)
}
