//! A *class* is a run of a column's values that no row tells apart. So `<= 1000` and `> 1000` are
//! two classes, however many values they have.

use std::ops::Range;

use smart_table_rules::{Span, ValueSet, sort};

use super::normal::{NormalRow, Sets};

/// The classes of one column, in ascending order. A value that no row has is in none.
pub(super) struct Classes(Vec<Span>);

impl Classes {
    /// Those of each column. One that has a link, or no more values than `most_singles`, gets a
    /// class for each value.
    pub fn of_rows(sets: &Sets, rows: &[NormalRow], most_singles: u64) -> Vec<Self> {
        let mut is_linked = vec![false; rows.first().map_or(0, |row| row.cells.len())];
        for link in rows.iter().flat_map(|row| &row.links) {
            (is_linked[link.later], is_linked[link.earlier]) = (true, true);
        }
        let classes = |(column, is_linked): (usize, bool)| {
            let own = sets.in_column(rows, column);
            let used = ValueSet::union_of(own.iter().copied());
            match is_linked || used.size() <= most_singles {
                true => Self(Vec::from_iter(used.values().map(|own| Span::new(own, own)))),
                false => Self::between_ends(&own, &used),
            }
        };
        Vec::from_iter(is_linked.into_iter().enumerate().map(classes))
    }

    fn between_ends(sets: &[&ValueSet], used: &ValueSet) -> Self {
        let spans = sets.iter().flat_map(|set| set.spans());
        let starts = spans.flat_map(|span| [span.low, span.high.saturating_add(1)]);
        let mut starts = Vec::from_iter(starts);
        sort::by_key(&mut starts, |&start| sort::signed(start));
        starts.dedup();
        let span = |(at, &low): (usize, &i64)| {
            Span::new(low, starts.get(at + 1).map_or(i64::MAX, |next| next - 1))
        };
        let spans = starts.iter().enumerate().map(span);
        Self(Vec::from_iter(spans.filter(|span| used.contains(span.low))))
    }

    pub fn all(&self) -> Range<u32> {
        0..self.0.len() as u32
    }

    /// Whether each class is one value, which a link needs.
    pub fn are_single(&self) -> bool {
        self.0.iter().all(|span| span.low == span.high)
    }

    /// The least value of a class.
    pub fn value(&self, class: u32) -> i64 {
        self.0[class as usize].low
    }

    /// The classes that make up the set of some row.
    pub fn within<'a>(&'a self, set: &'a ValueSet) -> impl Iterator<Item = Range<u32>> + 'a {
        set.spans().map(|span| {
            let first = self.0.partition_point(|class| class.low < span.low);
            first as u32..self.0.partition_point(|class| class.low <= span.high) as u32
        })
    }

    pub fn values(&self, classes: &[u32]) -> ValueSet {
        ValueSet::from_spans(classes.iter().map(|&class| self.0[class as usize]))
    }
}
