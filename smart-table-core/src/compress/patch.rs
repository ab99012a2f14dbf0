//! A *patch* is a row whose sets list classes, so that its tuples can be visited one by one.

use smart_table_rules::sort;

use super::classes::Classes;
use super::link::Link;
use super::normal::{NormalRow, Sets};

#[derive(Clone)]
pub(super) struct Patch {
    /// For each column, its classes in ascending order.
    pub sets: Vec<Vec<u32>>,
    pub links: Vec<Link>,
}

/// Visits the tuples of patches, and counts the work that it takes.
pub(super) struct Walker<'c> {
    pub classes: &'c [Classes],
    pub work_left: u64,
    tuple: Vec<u32>,
    /// The columns of the current patch that have more than one class.
    open: Vec<usize>,
}

impl Patch {
    pub fn of_row(sets: &Sets, classes: &[Classes], row: &NormalRow) -> Self {
        let listed =
            |(&cell, own): (&u32, &Classes)| own.within(sets.get(cell)).flatten().collect();
        Self {
            sets: Vec::from_iter(row.cells.iter().zip(classes).map(listed)),
            links: row.links.clone(),
        }
    }

    pub fn of_tuple(tuple: &[u32]) -> Self {
        Self {
            sets: Vec::from_iter(tuple.iter().map(|&class| vec![class])),
            links: Vec::new(),
        }
    }

    pub fn into_row(mut self, sets: &mut Sets, classes: &[Classes]) -> NormalRow {
        sort::by(&mut self.links, Ord::cmp);
        let number = |(set, own): (&Vec<u32>, &Classes)| sets.number(own.values(set));
        NormalRow {
            cells: Vec::from_iter(self.sets.iter().zip(classes).map(number)),
            links: self.links,
        }
    }

    pub fn insert(&mut self, column: usize, class: u32) {
        if let Err(place) = self.sets[column].binary_search(&class) {
            self.sets[column].insert(place, class);
        }
    }

    /// Widens the sets, and drops links, as far as it takes to have this tuple.
    pub fn take_in(&mut self, tuple: &[u32], classes: &[Classes]) {
        for (column, &class) in tuple.iter().enumerate() {
            self.insert(column, class);
        }
        let value_of = |column: usize| classes[column].value(tuple[column]);
        self.links.retain(|link| link.holds(value_of));
    }

    /// The columns that links connect with this one, which comes first.
    pub fn tree_of(&self, column: usize) -> Vec<usize> {
        let (mut tree, mut done) = (vec![column], 0);
        while let Some(&from) = tree.get(done) {
            let links = self.links.iter().map(Link::columns);
            for end in links.filter(|ends| ends.contains(&from)).flatten() {
                tree.extend((!tree.contains(&end)).then_some(end));
            }
            done += 1;
        }
        tree
    }
}

impl<'c> Walker<'c> {
    pub fn new(classes: &'c [Classes], work: u64) -> Self {
        Self {
            classes,
            work_left: work,
            tuple: Vec::new(),
            open: Vec::new(),
        }
    }

    /// False once the work has run out.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work as u64);
        self.work_left > 0
    }

    /// Whether `passes` holds for every tuple of a patch. It is false too if the work runs out.
    pub fn all(&mut self, patch: &Patch, passes: &mut dyn FnMut(&[u32]) -> bool) -> bool {
        self.tuple.clear();
        self.open.clear();
        for (column, set) in patch.sets.iter().enumerate() {
            let Some(&first) = set.first() else {
                return true;
            };
            self.tuple.push(first);
            self.open.extend((set.len() > 1).then_some(column));
        }
        let is_broken = |link: &Link| {
            link.columns().iter().all(|&end| patch.sets[end].len() == 1)
                && !link.holds(|column| self.value(column))
        };
        let is_empty = patch.links.iter().any(is_broken);
        self.spend(patch.sets.len()) && (is_empty || self.all_from(0, patch, passes))
    }

    fn value(&self, column: usize) -> i64 {
        self.classes[column].value(self.tuple[column])
    }

    /// The open columns before `depth` have their classes.
    fn all_from(
        &mut self,
        depth: usize,
        patch: &Patch,
        passes: &mut dyn FnMut(&[u32]) -> bool,
    ) -> bool {
        let Some(&column) = self.open.get(depth) else {
            return passes(&self.tuple);
        };
        let is_known = |other: usize| other < column || patch.sets[other].len() == 1;
        let links = patch.links.iter().filter(|link| match link.columns() {
            [own, other] | [other, own] if own == column => is_known(other),
            _ => false,
        });
        let (mut set, mut has_negated) = (&patch.sets[column][..], false);
        for link in links.clone() {
            match link.is_negated {
                true => has_negated = true,
                false => set = self.within_window(set, column, link),
            }
        }
        if !self.spend(1 + set.len()) {
            return false;
        }
        set.iter().all(|&class| {
            self.tuple[column] = class;
            has_negated && !(links.clone()).all(|link| link.holds(|column| self.value(column)))
                || self.all_from(depth + 1, patch, passes)
        })
    }

    /// The part of a column's set that a window allows, given the class at its other end.
    fn within_window<'s>(&self, set: &'s [u32], column: usize, link: &Link) -> &'s [u32] {
        let (other, low, high) = match link.later == column {
            true => (link.earlier, link.low, link.high),
            false => (link.later, -link.high, -link.low),
        };
        let other = i128::from(self.value(other));
        let difference = |class: u32| i128::from(self.classes[column].value(class)) - other;
        let set = &set[set.partition_point(|&class| difference(class) < low)..];
        &set[..set.partition_point(|&class| difference(class) <= high)]
    }
}
