//! Restates forbidden rows as smart rows, without listing the tuples that they allow.
//!
//! Forbidden tuples form a trie, and a tuple is allowed exactly if it leaves the trie somewhere:
//! one smart row `(x = a, y = b, z not in {c, d})` for each inner node, after Katsirelos and
//! Walsh. Any other row becomes a table of its own, which says that one of its entries fails.

use rustc_hash::FxHashMap;

use crate::entry::{Cell, Entry};
use crate::relation::Relation;
use crate::rows::{Row, RowWriter, Rows};
use crate::set::ValueSet;
use crate::sort;

/// A table that must hold, on some of the columns of the forbidden one.
pub struct Part {
    /// Its rows, whose columns are positions in `columns`.
    pub rows: Rows,
    /// The columns of the forbidden table that it is on.
    pub columns: Vec<usize>,
}

/// Stars copy a tuple into every branch of the trie, which can make it grow exponentially. It is
/// given up once it has taken this much work for each cell of the tuples.
const MAX_WORK_PER_CELL: usize = 64;
/// The work that any trie may take on top of that, so that a small table always gets one.
const BASE_WORK: usize = 1 << 16;

/// A column and its value. A tuple is a list of these, ascending, without its stars.
type Literal = (usize, i64);

/// Tables that all hold exactly when none of the `rows` does.
pub fn negate(rows: &Rows, columns: usize) -> Vec<Part> {
    let (mut literals, mut ends, mut others) = (Vec::new(), vec![0], Vec::new());
    for row in rows.iter() {
        match as_tuple(row) {
            Some(tuple) => {
                literals.extend(tuple);
                ends.push(literals.len());
            }
            None => others.push(row),
        }
    }
    let tuples: Vec<_> = ends
        .windows(2)
        .map(|end| &literals[end[0]..end[1]])
        .collect();
    if tuples.len() > 1
        && let Some(rows) = trie(tuples, BASE_WORK + MAX_WORK_PER_CELL * literals.len())
    {
        let columns = (0..columns).collect();
        let clauses = others.into_iter().map(clause);
        return clauses.chain([Part { rows, columns }]).collect();
    }
    rows.iter().map(clause).collect()
}

fn as_tuple(row: Row<'_>) -> Option<Vec<Literal>> {
    let literal = |entry: &Entry| match entry.cell {
        Cell::Compare(Relation::Eq, value) => Some((entry.column, value.try_into().ok()?)),
        _ => None,
    };
    let mut tuple: Vec<Literal> = row.entries().map(literal).collect::<Option<_>>()?;
    sort::by_key(&mut tuple, |&(column, _)| column as u64);
    tuple.is_sorted_by(|a, b| a.0 < b.0).then_some(tuple)
}

/// The start of some tuples, which is a node of the trie that is still to be visited.
struct OpenPrefix<'a> {
    /// How much of the current path leads to its parent, and the entry that leads on from there.
    way: Option<(usize, Entry)>,
    /// What is left of the tuples that match the path.
    tuples: Vec<&'a [Literal]>,
}

/// The rows that allow all but the `tuples`, unless that takes more work than `work_left`.
fn trie(tuples: Vec<&[Literal]>, mut work_left: usize) -> Option<Rows> {
    let (mut writer, mut path) = (RowWriter::default(), Vec::new());
    let mut open = vec![OpenPrefix { way: None, tuples }];
    while let Some(OpenPrefix { way, mut tuples }) = open.pop() {
        if let Some((depth, entry)) = way {
            path.truncate(depth);
            path.push(entry);
        }
        tuples.sort_unstable_by_key(|tuple| tuple.first());
        let column = match tuples.first() {
            Some([(column, _), ..]) => *column,
            Some([]) => continue,
            None => {
                work_left = work_left.checked_sub(path.len())?;
                writer.push(path.iter().cloned());
                continue;
            }
        };
        let (valued, starred) = tuples.split_at(tuples.partition_point(|t| t[0].0 == column));
        let mut branch = |entry, matching: &[&'_ [Literal]]| {
            work_left = work_left.checked_sub(matching.len() + starred.len())?;
            Some((path.len(), entry))
        };
        let values: ValueSet = valued.iter().map(|tuple| tuple[0].1).collect();
        open.push(OpenPrefix {
            way: Some(branch(Entry::none_of(column, values), &[])?),
            tuples: starred.to_vec(),
        });
        for same in valued.chunk_by(|a, b| a[0] == b[0]) {
            let rests = same.iter().map(|&tuple| &tuple[1..]);
            open.push(OpenPrefix {
                way: Some(branch(
                    Entry::compare(column, Relation::Eq, same[0][0].1),
                    same,
                )?),
                tuples: rests.chain(starred.iter().copied()).collect(),
            });
        }
    }
    Some(writer.finish())
}

/// The table which says that one of the entries of `row` fails.
fn clause(row: Row<'_>) -> Part {
    let (mut columns, mut positions) = (Vec::new(), FxHashMap::default());
    let mut renumber = |column: &mut usize| {
        *column = *positions.entry(*column).or_insert_with(|| {
            columns.push(*column);
            columns.len() - 1
        });
    };
    let mut writer = RowWriter::default();
    for mut entry in row.entries().flat_map(Entry::negations) {
        renumber(&mut entry.column);
        if let Cell::Link { other, .. } = &mut entry.cell {
            renumber(other);
        }
        writer.push([entry]);
    }
    let rows = writer.finish();
    Part { rows, columns }
}
