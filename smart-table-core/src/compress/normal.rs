//! Rows in a normal form: a set of values for each column, and some links.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Meaning, Relation, Rows, ValueSet, sort};

use super::column::Column;
use super::link::Link;

/// A column with up to this many values is narrow, however few rows there are.
const MIN_NARROW_VALUES: usize = 64;

/// Each distinct set is kept once, so that rows compare by their numbers.
#[derive(Default)]
pub(super) struct Sets {
    sets: Vec<Rc<ValueSet>>,
    numbers: FxHashMap<Rc<ValueSet>, u32>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct NormalRow {
    /// The number of each column's set, which is not empty and has only the column's values.
    pub cells: Vec<u32>,
    /// In ascending order.
    pub links: Vec<Link>,
}

/// What one entry comes to.
enum Test {
    Set(u32),
    Link(Link),
}

impl Sets {
    pub fn number(&mut self, set: ValueSet) -> u32 {
        *self.numbers.entry(Rc::new(set)).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    pub fn get(&self, number: u32) -> &ValueSet {
        &self.sets[number as usize]
    }

    /// The distinct sets that some rows have in a column.
    pub fn in_column(&self, rows: &[NormalRow], column: usize) -> Vec<&ValueSet> {
        let mut numbers = Vec::from_iter(rows.iter().map(|row| row.cells[column] as usize));
        sort::ascending(&mut numbers);
        numbers.dedup();
        Vec::from_iter(numbers.into_iter().map(|number| &*self.sets[number]))
    }

    /// The rows, without those that have an empty set.
    pub fn read(&mut self, columns: &[Column], rows: &Rows) -> Vec<NormalRow> {
        let stars = Vec::from_iter(columns.iter().map(|own| self.number(own.values.clone())));
        let tests = rows.entries().iter().map(|entry| match entry.meaning() {
            Meaning::Unary(set) => {
                Test::Set(self.number(set.intersection(&columns[entry.column()].values)))
            }
            Meaning::Link(other, difference) => {
                Test::Link(Link::new(entry.column(), other, difference))
            }
        });
        let tests = Vec::from_iter(tests);
        let mut normal = Vec::new();
        for row in rows.iter() {
            let (mut cells, mut links, mut may_hold) = (stars.clone(), Vec::new(), true);
            for number in row.numbers() {
                let column = rows.entries()[number].column();
                match tests[number] {
                    Test::Link(link) if link.later == link.earlier => may_hold &= link.holds(|_| 0),
                    Test::Link(link) => links.push(link),
                    Test::Set(set) if cells[column] == stars[column] => cells[column] = set,
                    Test::Set(set) => {
                        let both = self.get(set).intersection(self.get(cells[column]));
                        cells[column] = self.number(both);
                    }
                }
            }
            sort::by(&mut links, Ord::cmp);
            links.dedup();
            if may_hold && cells.iter().all(|&cell| !self.get(cell).is_empty()) {
                normal.push(NormalRow { cells, links });
            }
        }
        normal
    }

    /// A row's entries, each in its shortest form.
    pub fn entries(&self, columns: &[Column], row: &NormalRow) -> Vec<Entry> {
        let mut sets = Vec::from_iter(row.cells.iter().map(|&cell| self.get(cell).clone()));
        // Under an equation one set says it all, and the later cell reads best as the link alone.
        for link in row.links.iter().rev().filter(|link| link.is_equation()) {
            let star = &columns[link.later].values;
            if star.size() <= MIN_NARROW_VALUES as u64 {
                let shifted = |value| i64::try_from(i128::from(value) - link.low).ok();
                let mut both = ValueSet::from_iter(sets[link.later].values().filter_map(shifted));
                both.intersect(sets[link.earlier].spans());
                if !both.is_empty() {
                    (sets[link.earlier], sets[link.later]) = (both, star.clone());
                }
            }
        }
        let tested = sets
            .iter()
            .enumerate()
            .filter(|&(column, set)| *set != columns[column].values);
        let unary = tested.map(|(column, set)| shortest_entry(column, set));
        Vec::from_iter(unary.chain(row.links.iter().map(Link::entry)))
    }

    /// Whether each column is *narrow*: it has few enough values in these rows that a link on it can
    /// be tried value by value.
    pub fn narrow_columns(&self, rows: &[NormalRow], columns: usize) -> Vec<bool> {
        let most = rows.len().max(MIN_NARROW_VALUES) as u64;
        let is_narrow = |column| ValueSet::union_of(self.in_column(rows, column)).size() <= most;
        Vec::from_iter((0..columns).map(is_narrow))
    }
}

/// Takes the links on wide columns out of the rows, and groups the rows that had the same ones. The
/// groups are in the order of those links.
pub(super) fn by_wide_links(
    rows: Vec<NormalRow>,
    is_narrow: &[bool],
) -> Vec<(Vec<Link>, Vec<NormalRow>)> {
    let mut groups = FxHashMap::<Vec<Link>, Vec<NormalRow>>::default();
    for mut row in rows {
        let is_wide = |link: &mut Link| !is_narrow[link.later] || !is_narrow[link.earlier];
        let wide = Vec::from_iter(row.links.extract_if(.., is_wide));
        groups.entry(wide).or_default().push(row);
    }
    let mut groups = Vec::from_iter(groups);
    sort::by(&mut groups, |first, second| first.0.cmp(&second.0));
    groups
}

fn shortest_entry(column: usize, set: &ValueSet) -> Entry {
    let others = set.complement();
    let (relation, value) = match (set.as_spans(), others.as_spans()) {
        ([only], _) if only.low == only.high => (Relation::Eq, only.low),
        (_, [only]) if only.low == only.high => (Relation::Ne, only.low),
        ([only], _) if only.low == i64::MIN => (Relation::Le, only.high),
        ([only], _) if only.high == i64::MAX => (Relation::Ge, only.low),
        (own, fewer) if fewer.len() < own.len() && set.contains(i64::MIN) => {
            return Entry::none_of(column, others);
        }
        _ => return Entry::one_of(column, set.clone()),
    };
    Entry::compare(column, relation, value)
}
