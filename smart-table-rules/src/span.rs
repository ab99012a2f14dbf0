//! Runs of consecutive values.

use std::ops::Range;

/// The values `low..=high`, never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The least value.
    pub low: i64,
    /// The greatest value.
    pub high: i64,
}

impl Span {
    /// `low` must be at most `high`.
    #[inline]
    pub fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    /// The part of `low..=high` that lies within `i64`.
    #[inline]
    pub fn clipped(low: i128, high: i128) -> Option<Self> {
        let (low, high) = (low.max(i64::MIN.into()), high.min(i64::MAX.into()));
        (low <= high).then(|| Self::new(low as i64, high as i64))
    }

    /// Whether `next` starts above this one, with a value between them.
    #[inline]
    pub fn is_apart_from_next(self, next: Self) -> bool {
        next.low.saturating_sub(1) > self.high
    }

    /// All of `i64` but `value`.
    #[inline]
    pub fn around(value: i128) -> impl Iterator<Item = Self> {
        let below = Self::clipped(i128::MIN, value.saturating_sub(1));
        below
            .into_iter()
            .chain(Self::clipped(value.saturating_add(1), i128::MAX))
    }

    /// How to take this span out of a list, unless they do not meet.
    #[inline]
    pub fn punched_from(self, spans: &[Self]) -> Option<Punch> {
        let start = spans.partition_point(|span| span.high < self.low);
        let met = spans[start..]
            .iter()
            .take_while(|span| span.low <= self.high);
        let place = start..start + met.count();
        let (high, low) = (spans[place.clone()].last()?.high, spans[start].low);
        Some(Punch {
            place,
            sides: [
                Self::new(low, self.low.wrapping_sub(1)),
                Self::new(self.high.wrapping_add(1), high),
            ],
            kept: usize::from(low >= self.low)..1 + usize::from(self.high < high),
        })
    }

    /// The number of values.
    #[inline]
    pub fn size(self) -> u128 {
        u128::from(self.high.abs_diff(self.low)) + 1
    }
}

/// An edit of a list of spans: those at `place` become `sides[kept]`.
pub struct Punch {
    /// The spans that meet the hole.
    pub place: Range<usize>,
    /// What they have below the hole, and above it.
    pub sides: [Span; 2],
    /// Which of the sides are not empty.
    pub kept: Range<usize>,
}
