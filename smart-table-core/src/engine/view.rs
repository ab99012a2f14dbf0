//! A read-only look at a domain of either kind.

use std::fmt;
use std::ops::RangeInclusive;

use smart_table_rules::{Span, ValueSet};

use super::word::{self, AsWord};

/// The values that a variable has left. It is never empty when a propagator sees it.
#[derive(Clone, Copy)]
pub struct Domain<'a>(Values<'a>);

#[derive(Clone, Copy)]
enum Values<'a> {
    Narrow {
        base: i64,
        bits: u64,
    },
    /// The first span may begin below `min`, and the last may end above `max`.
    Wide {
        min: i64,
        max: i64,
        spans: &'a [Span],
    },
}

impl<'a> Domain<'a> {
    #[inline]
    pub(crate) fn narrow(base: i64, bits: u64) -> Self {
        Self(Values::Narrow { base, bits })
    }

    #[inline]
    pub(crate) fn wide(min: i64, max: i64, spans: &'a [Span]) -> Self {
        Self(Values::Wide { min, max, spans })
    }

    /// A look at a set that is no variable's domain.
    #[inline]
    pub(crate) fn of(set: &'a ValueSet) -> Self {
        let (min, max) = (set.min().unwrap_or(1), set.max().unwrap_or(0));
        Self::wide(min, max, set.as_spans())
    }

    /// The least value.
    #[inline]
    pub fn min(self) -> i64 {
        match self.0 {
            Values::Narrow { base, bits } => base + word::lowest(bits) as i64,
            Values::Wide { min, .. } => min,
        }
    }

    /// The greatest value.
    #[inline]
    pub fn max(self) -> i64 {
        match self.0 {
            Values::Narrow { base, bits } => base + word::highest(bits) as i64,
            Values::Wide { max, .. } => max,
        }
    }

    /// The number of values, or `u64::MAX` for all of `i64`.
    #[inline]
    pub fn size(self) -> u64 {
        match self.0 {
            Values::Narrow { bits, .. } => bits.count_ones().into(),
            Values::Wide { min, max, spans } => {
                let gaps = spans
                    .windows(2)
                    .map(|two| two[1].low.abs_diff(two[0].high) - 1);
                (max.abs_diff(min) - gaps.sum::<u64>()).saturating_add(1)
            }
        }
    }

    /// Whether `value` is left.
    #[inline]
    pub fn contains(self, value: i64) -> bool {
        match self.0 {
            Values::Narrow { base, bits } => bits & bit_of(base, value) != 0,
            Values::Wide { .. } => self.meets(Span::new(value, value)),
        }
    }

    /// Whether one value is left.
    #[inline]
    pub fn is_fixed(self) -> bool {
        match self.0 {
            Values::Narrow { bits, .. } => word::at_most_one(bits),
            Values::Wide { min, max, .. } => min == max,
        }
    }

    /// The value, if only one is left.
    #[inline]
    pub fn value(self) -> Option<i64> {
        self.is_fixed().then(|| self.min())
    }

    /// The values, ascending.
    #[inline]
    pub fn values(self) -> impl Iterator<Item = i64> + use<'a> {
        let (base, bits, spans) = self.parts();
        let narrow = word::bits(bits).map(move |bit| base + bit as i64);
        narrow.chain(spans.flat_map(|span| span.low..=span.high))
    }

    /// The longest runs of consecutive values, ascending.
    #[inline]
    pub fn ranges(self) -> impl Iterator<Item = RangeInclusive<i64>> + use<'a> {
        self.spans().map(|span| span.low..=span.high)
    }

    #[inline]
    pub(crate) fn spans(self) -> impl Iterator<Item = Span> + use<'a> {
        let (base, mut bits, mut spans) = self.parts();
        std::iter::from_fn(move || {
            if bits == 0 {
                return spans.next();
            }
            let low = word::lowest(bits);
            let end = low + (bits >> low).trailing_ones() as usize;
            bits &= !word::first(end);
            Some(Span::new(base + low as i64, base + (end - 1) as i64))
        })
    }

    #[inline]
    pub(crate) fn meets(self, span: Span) -> bool {
        match self.0 {
            Values::Narrow { base, bits } => bits & word::between(base, span.low, span.high) != 0,
            Values::Wide { min, max, spans } => {
                let (low, high) = (span.low.max(min), span.high.min(max));
                let meets_a_span = || {
                    let next = spans.partition_point(|own| own.high < low);
                    spans.get(next).is_some_and(|own| own.low <= high)
                };
                low <= high && (spans.len() == 1 || meets_a_span())
            }
        }
    }

    /// Whether one of the values is in `set`.
    #[inline]
    pub(crate) fn meets_set(self, set: &ValueSet) -> bool {
        match self.0 {
            Values::Narrow { base, bits } => bits & set.word(base) != 0,
            Values::Wide { spans, .. } if spans.len() < set.as_spans().len() => {
                self.spans().any(|span| Domain::of(set).meets(span))
            }
            Values::Wide { .. } => set.spans().any(|span| self.meets(span)),
        }
    }

    /// Overwrites `set`, keeping its memory.
    #[inline]
    pub(crate) fn copy_into(self, set: &mut ValueSet) {
        match self.0 {
            Values::Wide { min, max, spans } => set.load(spans, min, max),
            Values::Narrow { .. } => self.copy_spans_into(set),
        }
    }

    /// Kept out of line, since most copies are of wide domains.
    #[inline(never)]
    fn copy_spans_into(self, set: &mut ValueSet) {
        set.clear();
        self.spans().for_each(|span| set.push(span));
    }

    pub(crate) fn to_set(self) -> ValueSet {
        let mut set = ValueSet::default();
        self.copy_spans_into(&mut set);
        set
    }

    /// A base, bits and spans, of which either the bits or the spans are empty.
    #[inline]
    fn parts(self) -> (i64, u64, impl Iterator<Item = Span> + use<'a>) {
        let (min, max, bits, spans) = match self.0 {
            Values::Narrow { base, bits } => (base, 0, bits, &[][..]),
            Values::Wide { min, max, spans } => (min, max, 0, spans),
        };
        let clipped = move |span: &Span| Span::new(span.low.max(min), span.high.min(max));
        (min, bits, spans.iter().map(clipped))
    }
}

/// The bit that stands for `value`, or 0 if the word does not reach it.
#[inline]
pub(super) fn bit_of(base: i64, value: i64) -> u64 {
    let position = value.wrapping_sub(base) as u64;
    u64::from(value >= base && position < 64) << (position & 63)
}

impl fmt::Debug for Domain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_set().fmt(f)
    }
}
