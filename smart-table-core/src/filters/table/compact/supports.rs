//! Which rows allow which values.
//!
//! The values of a column fall into *classes* that no entry tells apart: single values in a narrow
//! table, spans in a wide one. A *lane* is 64 classes. All that concerns 64 rows is stored
//! together, and rows are sorted by the variables that were declared first, since those tend to be
//! fixed first. Deep in the search a table is then a few adjacent cache lines.

use std::sync::{Arc, Mutex, PoisonError};

use smart_table_rules::{Meaning, Row, Span, ValueSet, sort};

use crate::engine::{AsWord, Domain, word};
use crate::filters::table::plan::Plan;

/// The bit sets may take this many words for each entry of a row, beyond a fixed allowance.
const MAX_WORDS_PER_ENTRY: usize = 32;
const FREE_WORDS: usize = 1 << 16;

/// How many versions of its bit sets a table keeps for other tables with the same rows.
const MAX_CACHED: usize = 8;

pub(in crate::filters::table) struct Supports {
    pub(super) rows: usize,
    pub(super) columns: Box<[Column]>,
    pub(super) lanes: usize,
    /// The table's rows in the order of their bits. Kept only if some have links.
    pub(super) order: Box<[u32]>,
    /// A record for each word of rows, in which each column has a part: see [`View`].
    records: Box<[u64]>,
    record_len: usize,
}

pub(super) struct Column {
    offset: usize,
    classes: usize,
    pub first_lane: usize,
    pub lanes: usize,
    /// Whether each row allows one class or all, so that a lost class kills its rows.
    pub exclusive: bool,
    spans: Box<[Span]>,
}

/// One column of 64 rows.
pub(super) struct View<'a> {
    /// The rows that do not restrict it.
    stars: u64,
    /// The rows that leave it to the bit sets: those above, and those where it is in a tree with
    /// links.
    unchecked: u64,
    /// For each lane, the classes that some other row allows.
    present: &'a [u64],
    /// For each class, the other rows that allow it.
    rows: &'a [u64],
}

/// A column's part of a record begins with this many words: `stars` and `unchecked`.
const HEADER: usize = 2;

/// Up to this many classes, testing all beats a loop whose length the processor cannot predict.
const FEW_CLASSES: usize = 12;

impl View<'_> {
    /// The rows that allow one of `classes`.
    #[inline(always)]
    pub fn rows_with(&self, classes: &[u64]) -> u64 {
        self.unchecked | self.union(classes)
    }

    /// The rows of an exclusive column that need none of `classes`.
    #[inline(always)]
    pub fn rows_without(&self, classes: &[u64]) -> u64 {
        !self.union(classes)
    }

    #[inline(always)]
    fn union(&self, classes: &[u64]) -> u64 {
        let mut union = 0;
        for (lane, (classes, present)) in classes.iter().zip(self.present).enumerate() {
            word::bits(classes & present).for_each(|bit| union |= self.rows[64 * lane + bit]);
        }
        union
    }

    /// Takes the classes that a `live` row supports out of `missing`. True if none is left.
    #[inline(always)]
    pub fn support(&self, live: u64, missing: &mut [u64]) -> bool {
        if live & self.stars != 0 {
            missing.fill(0);
            return true;
        }
        if let ([missing], ..=FEW_CLASSES) = (&mut *missing, self.rows.len()) {
            let found = |found, rows: &u64| 2 * found + u64::from(rows & live != 0);
            *missing &= !self.rows.iter().rfold(0, found);
            return *missing == 0;
        }
        let mut left = 0;
        for (lane, (missing, present)) in missing.iter_mut().zip(self.present).enumerate() {
            for bit in word::bits(*missing & present) {
                *missing ^= u64::from(self.rows[64 * lane + bit] & live != 0) << bit;
            }
            left |= *missing;
        }
        left == 0
    }
}

impl Column {
    pub fn all_classes(&self) -> impl Iterator<Item = u64> {
        (0..self.lanes).map(|lane| word::first(self.classes - 64 * lane))
    }

    /// Overwrites `lanes` with the classes that have one of `values`.
    pub fn classes_in(&self, values: Domain<'_>, lanes: &mut [u64]) {
        lanes.fill(0);
        let mut start = 0;
        for span in values.spans() {
            start += self.spans[start..].partition_point(|class| class.high < span.low);
            let len = self.spans[start..].partition_point(|class| class.low <= span.high);
            let reached = lanes[..(start + len).div_ceil(64)].iter_mut().enumerate();
            for (lane, classes) in reached.skip(start / 64) {
                let below = |class: usize| word::first(class.saturating_sub(64 * lane));
                *classes |= below(start + len) & !below(start);
            }
        }
    }

    pub fn spans_of(&self, lanes: &[u64]) -> impl Iterator<Item = Span> {
        let lanes = self.spans.chunks(64).zip(lanes);
        lanes.flat_map(|(spans, &classes)| word::bits(classes).map(|bit| spans[bit]))
    }
}

impl Supports {
    /// `lanes` is the column's own, passed so that it can be a constant.
    #[inline(always)]
    pub(super) fn view(&self, word: usize, column: &Column, lanes: usize) -> View<'_> {
        let part = &self.records[word * self.record_len + column.offset..];
        let (header, rows) = part[..HEADER + lanes + column.classes].split_at(HEADER + lanes);
        View {
            stars: header[0],
            unchecked: header[1],
            present: &header[HEADER..],
            rows,
        }
    }

    fn build(plan: &Plan<'_>, by_age: &[usize]) -> Option<Self> {
        let (mut offset, mut first_lane) = (0, 0);
        let columns = class_spans(plan).into_iter().map(|spans| {
            let (classes, lanes) = (spans.len(), spans.len().div_ceil(64));
            let column = Column {
                offset,
                classes,
                first_lane,
                lanes,
                exclusive: true,
                spans: spans.into(),
            };
            (offset, first_lane) = (offset + HEADER + lanes + classes, first_lane + lanes);
            column
        });
        let columns: Box<[Column]> = columns.collect();
        let rows: Vec<Row<'_>> = plan.rows.iter().collect();
        let entries: usize = rows.iter().map(|row| row.numbers().count()).sum();
        let words = rows.len().div_ceil(64).checked_mul(offset)?;
        if words > FREE_WORDS + MAX_WORDS_PER_ENTRY * entries {
            return None;
        }
        let order = sorted(plan, &rows, &columns, by_age);
        let mut supports = Self {
            rows: rows.len(),
            columns,
            lanes: first_lane,
            order: Box::default(),
            records: vec![0; words].into(),
            record_len: offset,
        };
        supports.fill(plan, order.iter().map(|&row| rows[row as usize]));
        if plan.rows.has_links() {
            supports.order = order.into();
        }
        Some(supports)
    }

    fn fill<'a>(&mut self, plan: &Plan<'_>, rows: impl Iterator<Item = Row<'a>>) {
        let (mut passing, mut classes) = (ValueSet::default(), Vec::new());
        let (mut unary, mut linked) = (Vec::new(), Vec::new());
        for record in self.records.chunks_mut(self.record_len) {
            (self.columns.iter()).for_each(|column| record[column.offset..][..HEADER].fill(!0));
        }
        for (index, row) in rows.enumerate() {
            let record = &mut self.records[index / 64 * self.record_len..];
            let bit = 1 << (index % 64);
            for number in row.numbers() {
                let c = plan.rows.entries()[number].column();
                match &plan.meanings[number] {
                    Meaning::Unary(values) => unary.push((c, values)),
                    &Meaning::Link(other, _) => linked.extend([c, other]),
                }
            }
            for c in linked.drain(..) {
                record[self.columns[c].offset] &= !bit;
            }
            if !unary.is_sorted_by_key(|&(c, _)| c) {
                sort::by_key(&mut unary, |&(c, _)| c as u64);
            }
            for entries in unary.chunk_by(|a, b| a.0 == b.0) {
                let column = &mut self.columns[entries[0].0];
                let part = &mut record[column.offset..];
                if part[0] & bit == 0 {
                    continue;
                }
                part[..HEADER].iter_mut().for_each(|rows| *rows &= !bit);
                Domain::of(entries[0].1).copy_into(&mut passing);
                (entries[1..].iter()).for_each(|(_, values)| passing.intersect(values.spans()));
                classes.resize(column.lanes, 0);
                column.classes_in(Domain::of(&passing), &mut classes);
                let mut count = 0;
                for (lane, &classes) in classes.iter().enumerate() {
                    part[HEADER + lane] |= classes;
                    for class in word::bits(classes) {
                        part[HEADER + column.lanes + 64 * lane + class] |= bit;
                        count += 1;
                    }
                }
                column.exclusive &= count == 1;
            }
            unary.clear();
        }
    }
}

/// The classes of each column.
fn class_spans(plan: &Plan<'_>) -> Vec<Vec<Span>> {
    if plan.is_narrow() {
        let singles = |values: &&ValueSet| {
            let hull = values.base()..=Domain::of(values).max();
            hull.map(|value| Span::new(value, value)).collect()
        };
        return plan.domains.iter().map(singles).collect();
    }
    let mut starts = vec![vec![i64::MIN]; plan.vars.len()];
    for (entry, meaning) in plan.rows.entries().iter().zip(&plan.meanings) {
        if let Meaning::Unary(values) = meaning {
            for span in values.spans() {
                starts[entry.column()].push(span.low);
                starts[entry.column()].extend(span.high.checked_add(1));
            }
        }
    }
    let classes = |(mut starts, declared): (Vec<i64>, &&ValueSet)| {
        sort::by_key(&mut starts, |&start| sort::signed(start));
        starts.dedup();
        let mut classes = Vec::new();
        for (at, &low) in starts.iter().enumerate() {
            let class = Span::new(low, starts.get(at + 1).map_or(i64::MAX, |next| next - 1));
            if Domain::of(declared).meets(class) {
                classes.push(class);
            }
        }
        classes
    };
    starts.into_iter().zip(&plan.domains).map(classes).collect()
}

/// The rows by the least class that they allow in the oldest columns, as many as fit a word.
fn sorted(plan: &Plan<'_>, rows: &[Row<'_>], columns: &[Column], by_age: &[usize]) -> Vec<u32> {
    let (mut shifts, mut free) = (vec![None; columns.len()], u64::BITS);
    for &c in by_age {
        let Some(shift) = free.checked_sub((columns[c].classes + 1).ilog2() + 1) else {
            break;
        };
        (shifts[c], free) = (Some(shift), shift);
    }
    let entry_keys: Vec<u64> = (plan.rows.entries().iter().zip(&plan.meanings))
        .map(|(entry, meaning)| match (meaning, shifts[entry.column()]) {
            (Meaning::Unary(values), Some(shift)) => {
                let spans = &columns[entry.column()].spans;
                (1 + spans.partition_point(|span| span.high < values.base()) as u64) << shift
            }
            _ => 0,
        })
        .collect();
    let mut order: Vec<u32> = (0..rows.len() as u32).collect();
    sort::by_key(&mut order, |&row| {
        (rows[row as usize].numbers()).fold(0, |key, number| key | entry_keys[number])
    });
    order
}

/// The bit sets depend on the declared domains and on the order of the variables.
type Key = (Vec<ValueSet>, Vec<usize>);

#[derive(Default)]
pub(in crate::filters::table) struct SupportCache(Mutex<Vec<(Key, Arc<Supports>)>>);

impl SupportCache {
    pub(super) fn get_or_build(&self, plan: &Plan<'_>) -> Option<Arc<Supports>> {
        let mut by_age: Vec<usize> = (0..plan.vars.len()).collect();
        sort::by_key(&mut by_age, |&c| plan.vars[c].into());
        let key: Key = (plan.domains.iter().map(|&d| d.clone()).collect(), by_age);
        let mut cached = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let full = cached.len() == MAX_CACHED;
        let fits = |(known, _): &&(Key, _)| known.0 == key.0 && (full || known.1 == key.1);
        if let Some((_, supports)) = cached.iter().find(fits) {
            return Some(supports.clone());
        }
        let supports = Arc::new(Supports::build(plan, &key.1)?);
        if full {
            cached.remove(0);
        }
        cached.push((key, supports.clone()));
        Some(supports)
    }
}
