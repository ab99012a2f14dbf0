//! Joins rows that differ in one column, until no two do. Rows that did not overlap still do not.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smart_table_rules::{Random, ValueSet};

use super::normal::{NormalRow, Sets};

/// The most pairs of rows that are compared to see whether one lies within the other.
const MAX_PAIRS: usize = 20_000_000;

/// The columns take their turns in this order, on which the result depends.
pub(super) fn merged(sets: &mut Sets, rows: Vec<NormalRow>, order: &[usize]) -> Vec<NormalRow> {
    let hashed = |row: NormalRow| {
        let cells = row.cells.iter().enumerate();
        let hash = cells.fold(
            FxBuildHasher.hash_one(&row.links),
            |hash, (column, &cell)| hash ^ cell_hash(column, cell),
        );
        (hash, row)
    };
    let mut rows = Vec::from_iter(rows.into_iter().map(hashed));
    let mut turns_without_gain = 0;
    for &column in order.iter().cycle() {
        let before = rows.len();
        rows = merge_in_column(sets, rows, column);
        turns_without_gain = usize::from(rows.len() == before) * (turns_without_gain + 1);
        if turns_without_gain == order.len() {
            break;
        }
    }
    Vec::from_iter(rows.into_iter().map(|(_, row)| row))
}

/// A row's hash is the exclusive or of these, so the hash of all its cells but one takes one step.
fn cell_hash(column: usize, cell: u32) -> u64 {
    Random::new((column as u64) << 32 | u64::from(cell)).bits()
}

fn merge_in_column(
    sets: &mut Sets,
    rows: Vec<(u64, NormalRow)>,
    column: usize,
) -> Vec<(u64, NormalRow)> {
    let mut kept: Vec<(u64, NormalRow)> = Vec::new();
    // For each row that is kept, the sets of those that join it.
    let mut joining: Vec<Vec<u32>> = Vec::new();
    let mut places = FxHashMap::default();
    for (hash, row) in rows {
        let rest = hash ^ cell_hash(column, row.cells[column]);
        let place = *places.entry(rest).or_insert(kept.len());
        let is_partner = |(_, other): &(u64, NormalRow)| {
            other.links == row.links
                && other.cells[..column] == row.cells[..column]
                && other.cells[column + 1..] == row.cells[column + 1..]
        };
        if kept.get(place).is_some_and(is_partner) {
            joining[place].push(row.cells[column]);
        } else {
            kept.push((rest, row));
            joining.push(Vec::new());
        }
    }
    for ((hash, row), others) in kept.iter_mut().zip(joining) {
        let cell = &mut row.cells[column];
        if !others.is_empty() {
            let parts = others.iter().chain([&*cell]).map(|&part| sets.get(part));
            *cell = sets.number(ValueSet::union_of(parts));
        }
        *hash ^= cell_hash(column, *cell);
    }
    kept
}

/// Drops each row that lies within another, unless the rows are too many to compare.
pub(super) fn drop_subsumed(sets: &Sets, rows: &mut Vec<NormalRow>) {
    let is_within = |inner: &NormalRow, outer: &NormalRow| {
        let is_subset = |(&own, &other): (&u32, &u32)| {
            let (set, superset) = (sets.get(own), sets.get(other));
            own == other
                || set.min().is_some_and(|least| superset.contains(least))
                    && set.difference(superset).is_empty()
        };
        inner.cells.iter().zip(&outer.cells).all(is_subset)
            && outer.links.iter().all(|link| inner.links.contains(link))
    };
    if rows.len().saturating_mul(rows.len()) > MAX_PAIRS {
        return;
    }
    for at in (0..rows.len()).rev() {
        if (0..rows.len()).any(|other| other != at && is_within(&rows[at], &rows[other])) {
            rows.swap_remove(at);
        }
    }
}
