//! Proves that two tables allow the same tuples.
//!
//! It goes through the columns from the left, and for each class keeps the rows of both tables that
//! accept it. A branch is done once both tables ask the same of the columns that are left.

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::{Rows, sort};

use super::classes::Classes;
use super::column::Column;
use super::link::Link;
use super::normal::{NormalRow, Sets, by_wide_links};

/// The number of the *rest* of a row that asks nothing of the columns that are left.
const NOTHING: u32 = 0;

struct Proof<'a> {
    sets: &'a Sets,
    /// The old rows, and then the new.
    rows: &'a [NormalRow],
    old_rows: usize,
    classes: Vec<Classes>,
    /// For each column and one more, a number for what each row asks from there on.
    rests: Vec<Vec<u32>>,
    /// For each column, whether a link leads from before it to it or beyond.
    is_spanned: Vec<bool>,
    /// The branches that are proved, by their column and the rests of both tables.
    proved: FxHashSet<(usize, [Vec<usize>; 2])>,
    values: Vec<i64>,
    work_left: u64,
}

/// Whether it can be proved within the work that the two allow the same tuples of the columns'
/// values. Rows with a link on a wide column are compared only with those that have the same.
///
/// It recurses through the columns, so there should be no more than a sheet can have.
pub fn are_equivalent(columns: &[Column], old: &Rows, new: &Rows, work: u64) -> bool {
    let mut sets = Sets::default();
    let (old, new) = (sets.read(columns, old), sets.read(columns, new));
    let is_narrow = sets.narrow_columns(&old, columns.len());
    let mut groups = FxHashMap::<Vec<Link>, (usize, Vec<NormalRow>)>::default();
    // Narrowness is judged by the old rows, so it must not hide a new row of very many values.
    let is_still_narrow = sets.narrow_columns(&[&old[..], &new[..]].concat(), columns.len());
    let is_narrow = Vec::from_iter(
        is_narrow
            .iter()
            .zip(is_still_narrow)
            .map(|(was, is)| was & is),
    );
    for (links, rows) in by_wide_links(old, &is_narrow) {
        groups.insert(links, (rows.len(), rows));
    }
    for (links, mut rows) in by_wide_links(new, &is_narrow) {
        groups.entry(links).or_default().1.append(&mut rows);
    }
    let stars = Vec::from_iter(columns.iter().map(|own| sets.number(own.values.clone())));
    let mut work_left = work;
    groups.values().all(|(old_rows, rows)| {
        let mut proof = Proof {
            sets: &sets,
            rows,
            old_rows: *old_rows,
            classes: Classes::of_rows(&sets, rows, 0),
            rests: rests(rows, &stars),
            is_spanned: spanned(rows, columns.len()),
            proved: FxHashSet::default(),
            values: vec![0; columns.len()],
            work_left,
        };
        let holds = proof.holds_from(0, &Vec::from_iter(0..rows.len()));
        work_left = proof.work_left;
        holds
    })
}

fn rests(rows: &[NormalRow], stars: &[u32]) -> Vec<Vec<u32>> {
    let mut rests = vec![vec![NOTHING; rows.len()]; stars.len() + 1];
    for (column, &star) in stars.iter().enumerate().rev() {
        let mut numbers = FxHashMap::from_iter([((star, Vec::new(), NOTHING), NOTHING)]);
        for (at, row) in rows.iter().enumerate() {
            let links = Vec::from_iter(row.links.iter().filter(|link| link.later == column));
            let (rest, next) = (
                (row.cells[column], links, rests[column + 1][at]),
                numbers.len(),
            );
            rests[column][at] = *numbers.entry(rest).or_insert(next as u32);
        }
    }
    rests
}

fn spanned(rows: &[NormalRow], columns: usize) -> Vec<bool> {
    let mut is_spanned = vec![false; columns + 1];
    for link in rows.iter().flat_map(|row| &row.links) {
        is_spanned[link.earlier + 1..=link.later].fill(true);
    }
    is_spanned
}

impl Proof<'_> {
    /// The `live` rows are those that accept the values of the columns before this one.
    fn holds_from(&mut self, column: usize, live: &[usize]) -> bool {
        let (old, new) = live.split_at(live.partition_point(|&row| row < self.old_rows));
        let rests = [old, new].map(|rows| {
            let mut rests =
                Vec::from_iter(rows.iter().map(|&row| self.rests[column][row] as usize));
            sort::ascending(&mut rests);
            rests.dedup();
            if rests.first() == Some(&(NOTHING as usize)) {
                rests.truncate(1);
            }
            rests
        });
        let branch = (column, rests);
        if branch.1[0] == branch.1[1] || self.proved.contains(&branch) {
            return true;
        } else if column == self.values.len() {
            return false;
        }
        let Some(accepting) = self.accepting(column, live) else {
            return false;
        };
        for accepted in accepting.chunk_by(|first, second| first.0 == second.0) {
            self.values[column] = self.classes[column].value(accepted[0].0);
            let keeps_links = |&row: &usize| {
                let mut links = self.rows[row].links.iter();
                links.all(|link| link.later != column || link.holds(|end| self.values[end]))
            };
            let live = Vec::from_iter(accepted.iter().map(|&(_, row)| row).filter(keeps_links));
            if !self.holds_from(column + 1, &live) {
                return false;
            }
        }
        if !self.is_spanned[column] {
            self.proved.insert(branch);
        }
        true
    }

    /// Each class with each live row that accepts it, in ascending order. `None` if the work runs out.
    fn accepting(&mut self, column: usize, live: &[usize]) -> Option<Vec<(u32, usize)>> {
        let mut accepting = Vec::new();
        for &row in live {
            for run in self.classes[column].within(self.sets.get(self.rows[row].cells[column])) {
                self.work_left = self.work_left.checked_sub(run.len() as u64)?;
                accepting.extend(run.map(|class| (class, row)));
            }
        }
        sort::by_key(&mut accepting, |&(class, row)| {
            sort::pair(class, row as u32)
        });
        Some(accepting)
    }
}
