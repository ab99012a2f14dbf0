//! Sets of integers that cost memory for their holes, not their size.

use std::fmt;
use std::ops::RangeInclusive;

use smallvec::SmallVec;

use crate::sort;
use crate::span::{Punch, Span};

/// Up to this many spans are taken out of a list one by one, rather than in a pass over it.
const MAX_SINGLE_HOLES: usize = 8;

/// A set of integers, kept as sorted ranges.
///
/// ```
/// # use smart_table_rules::ValueSet;
/// let set: ValueSet = [1..=3, 4..=5, 1_000..=1_000_000].into_iter().collect();
/// assert_eq!(set.ranges().collect::<Vec<_>>(), [1..=5, 1_000..=1_000_000]);
/// assert!(set.complement().contains(6));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct ValueSet {
    /// Ascending, with a gap between neighbours.
    spans: SmallVec<[Span; 1]>,
}

impl ValueSet {
    /// The longest runs of consecutive values, ascending.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<i64>> + '_ {
        self.spans().map(|span| span.low..=span.high)
    }

    /// The values, ascending.
    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.ranges().flatten()
    }

    /// Whether `value` is in the set.
    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        let next = self.spans.partition_point(|span| span.high < value);
        self.spans.get(next).is_some_and(|span| span.low <= value)
    }

    /// Whether the set has no value.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The number of values, or `u64::MAX` for all of `i64`.
    pub fn size(&self) -> u64 {
        let size: u128 = self.spans().map(Span::size).sum();
        size.try_into().unwrap_or(u64::MAX)
    }

    /// The least value.
    #[inline]
    pub fn min(&self) -> Option<i64> {
        self.spans.first().map(|span| span.low)
    }

    /// The greatest value.
    #[inline]
    pub fn max(&self) -> Option<i64> {
        self.spans.last().map(|span| span.high)
    }

    /// Every other `i64`.
    #[must_use]
    pub fn complement(&self) -> Self {
        let mut rest = Self::between(i128::MIN, i128::MAX);
        rest.subtract(self.spans());
        rest
    }
}

/// For the solver, and not part of its public API. No arguments make these break the set's order.
#[doc(hidden)]
impl ValueSet {
    /// The part of `low..=high` that lies within `i64`.
    pub fn between(low: i128, high: i128) -> Self {
        let spans = Span::clipped(low, high).into_iter().collect();
        Self { spans }
    }

    pub fn from_spans(spans: impl IntoIterator<Item = Span>) -> Self {
        // `collect` would compile to much more code, and there are many callers.
        let mut unsorted = SmallVec::new();
        for span in spans {
            unsorted.push(span);
        }
        Self::from_unsorted(unsorted)
    }

    pub fn union_of<'s>(sets: impl IntoIterator<Item = &'s Self>) -> Self {
        let mut unsorted = SmallVec::new();
        for set in sets {
            unsorted.extend_from_slice(&set.spans);
        }
        Self::from_unsorted(unsorted)
    }

    fn from_unsorted(mut spans: SmallVec<[Span; 1]>) -> Self {
        spans.retain(|span| span.low <= span.high);
        if !spans.is_sorted() {
            sort::by_key(&mut spans, |span| sort::signed(span.low));
        }
        spans.dedup_by(|next, kept| {
            let touches = !kept.is_apart_from_next(*next);
            if touches {
                kept.high = kept.high.max(next.high);
            }
            touches
        });
        spans.shrink_to_fit();
        Self { spans }
    }

    #[inline]
    pub fn spans(&self) -> impl Iterator<Item = Span> + '_ {
        self.spans.iter().copied()
    }

    #[inline]
    pub fn as_spans(&self) -> &[Span] {
        &self.spans
    }

    /// From the least value to the greatest.
    pub fn hull(&self) -> Option<Span> {
        Some(Span::new(self.min()?, self.max()?))
    }

    /// The distance between the values, if there are several, all as far apart, and not adjacent.
    pub fn stride(&self) -> Option<i64> {
        let distance = |pair: &[Span]| pair[1].low.checked_sub(pair[0].low);
        let stride = distance(self.spans.get(..2)?)?;
        let is_even = self.spans().all(|span| span.low == span.high)
            && (self.spans.windows(2)).all(|pair| distance(pair) == Some(stride));
        is_even.then_some(stride)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.spans.clear();
    }

    /// Overwrites the set with another, keeping its memory.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.spans.clear();
        self.spans.extend_from_slice(&other.spans);
    }

    /// Overwrites the set with `spans`, keeping its memory. The first is cut to begin at `min`, and
    /// the last to end at `max`. It is quick if they ascend, with gaps between them.
    #[inline]
    pub fn load(&mut self, spans: &[Span], min: i64, max: i64) {
        self.spans.clear();
        if spans.len() == 1 && min <= max {
            return self.spans.push(Span::new(min, max));
        }
        self.load_several(spans, min, max);
    }

    fn load_several(&mut self, spans: &[Span], min: i64, max: i64) {
        self.spans.extend_from_slice(spans);
        if let Some(last) = spans.len().checked_sub(1) {
            (self.spans[0].low, self.spans[last].high) = (min, max);
        }
        let mut are_sound = self.spans.last().is_none_or(|last| last.low <= last.high);
        for pair in self.spans.windows(2) {
            are_sound &= (pair[0].low <= pair[0].high) & pair[0].is_apart_from_next(pair[1]);
        }
        if !are_sound {
            self.normalise();
        }
    }

    /// Adds a span. It is quick if that lies above all the others, with a gap.
    #[inline]
    pub fn push(&mut self, span: Span) {
        let is_next = (self.spans.last()).is_none_or(|last| last.is_apart_from_next(span));
        self.spans.push(span);
        if !is_next || span.low > span.high {
            self.normalise();
        }
    }

    #[cold]
    fn normalise(&mut self) {
        *self = Self::from_unsorted(std::mem::take(&mut self.spans));
    }

    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let (mut fewer, more) = match self.spans.len() <= other.spans.len() {
            true => (self.clone(), &other.spans),
            false => (other.clone(), &self.spans),
        };
        // Testing a few values against a large set must not take a pass over that set.
        let (low, high) = (fewer.min().unwrap_or(0), fewer.max().unwrap_or(0));
        let near = &more[more.partition_point(|span| span.high < low)..];
        fewer.intersect(near.iter().copied().take_while(|span| span.low <= high));
        fewer.spans.shrink_to_fit();
        fewer
    }

    /// Whether the two have a value in common.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        let (fewer, more) = match (self.as_spans(), other.as_spans()) {
            ([a], [b]) => return (a.low <= b.high) & (b.low <= a.high),
            (a, b) if a.len() <= b.len() => (a, b),
            (a, b) => (b, a),
        };
        fewer.iter().any(|span| {
            let next = more.partition_point(|near| near.high < span.low);
            more.get(next).is_some_and(|near| near.low <= span.high)
        })
    }

    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }

    /// Keeps what `others` cover. They ascend by both ends, and may touch or overlap.
    ///
    /// This and `subtract` write behind the old spans, so a set in use stops allocating.
    pub fn intersect(&mut self, others: impl Iterator<Item = Span>) {
        let (old, mut at) = (self.spans.len(), 0);
        for other in others {
            while at < old && self.spans[at].low <= other.high {
                let own = self.spans[at];
                let common = Span::new(own.low.max(other.low), own.high.min(other.high));
                if common.low <= common.high {
                    self.append(old, common);
                }
                if own.high > other.high {
                    break;
                }
                at += 1;
            }
            if at == old {
                break;
            }
        }
        self.drop_first(old);
    }

    /// Drops what `others` cover. They ascend by both ends, and may touch or overlap.
    #[inline]
    pub fn subtract(&mut self, others: impl Iterator<Item = Span>) {
        let mut others = others.filter(|other| other.low <= other.high);
        // Most sets are one span, and lose all of it or an end.
        while let [own] = self.spans.as_mut_slice() {
            let Some(other) = others.next() else { return };
            match (other.low <= own.low, other.high >= own.high) {
                (true, true) => return self.spans.clear(),
                (true, false) => own.low = own.low.max(other.high + 1),
                (false, true) => own.high = own.high.min(other.low - 1),
                (false, false) => {
                    let above = Span::new(
                        other.high + 1,
                        std::mem::replace(&mut own.high, other.low - 1),
                    );
                    self.spans.push(above);
                }
            }
        }
        match others.size_hint().1 {
            Some(..=MAX_SINGLE_HOLES) => others.for_each(|hole| self.punch(hole)),
            _ => self.subtract_by_merging(others),
        }
    }

    #[inline]
    fn punch(&mut self, hole: Span) {
        let Some(Punch { place, sides, kept }) = hole.punched_from(&self.spans) else {
            return;
        };
        match (&mut self.spans[place.clone()], &sides[kept]) {
            ([old], [new]) => *old = *new,
            (_, new) => {
                self.spans.drain(place.clone());
                self.spans.insert_from_slice(place.start, new);
            }
        }
    }

    fn subtract_by_merging(&mut self, others: impl Iterator<Item = Span>) {
        let (old, mut at) = (self.spans.len(), 0);
        for other in others {
            while at < old && self.spans[at].low <= other.high {
                let own = self.spans[at];
                if own.low < other.low {
                    let below = Span::new(own.low, own.high.min(other.low - 1));
                    self.spans.push(below);
                }
                if own.high > other.high {
                    self.spans[at].low = other.high + 1;
                    break;
                }
                at += 1;
            }
            if at == old {
                break;
            }
        }
        for untouched in at..old {
            self.spans.push(self.spans[untouched]);
        }
        self.drop_first(old);
    }

    pub fn retain(&mut self, mut keep: impl FnMut(i64) -> bool) {
        let old = self.spans.len();
        for at in 0..old {
            let Span { low, high } = self.spans[at];
            for value in (low..=high).filter(|&value| keep(value)) {
                self.append(old, Span::new(value, value));
            }
        }
        self.drop_first(old);
    }

    /// Adds a span to the list that is being written behind the first `old`.
    #[inline]
    fn append(&mut self, old: usize, span: Span) {
        match self.spans[old..].last_mut() {
            Some(last) if !last.is_apart_from_next(span) => last.high = last.high.max(span.high),
            _ => self.spans.push(span),
        }
    }

    #[inline]
    fn drop_first(&mut self, count: usize) {
        let spans = self.spans.as_mut_slice();
        let kept = spans.len() - count;
        (0..kept).for_each(|at| spans[at] = spans[at + count]);
        self.spans.truncate(kept);
    }
}

impl FromIterator<i64> for ValueSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_spans(values.into_iter().map(|value| Span::new(value, value)))
    }
}

impl FromIterator<RangeInclusive<i64>> for ValueSet {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<i64>>>(ranges: I) -> Self {
        let filled = ranges.into_iter().filter(|range| !range.is_empty());
        Self::from_spans(filled.map(|range| Span::new(*range.start(), *range.end())))
    }
}

impl fmt::Debug for ValueSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut set = f.debug_set();
        for Span { low, high } in self.spans() {
            if low == high {
                set.entry(&low);
            } else {
                set.entry(&(low..=high));
            }
        }
        set.finish()
    }
}
