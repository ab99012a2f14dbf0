//! Sets of points. Exact decimals need 128 bits, which a [`ValueSet`](smart_table_rules::ValueSet) has not.
//!
//! The macros run this without optimisation, so the tests that checks spend their time in are plain
//! loops over slices.

use std::ops::Range;

use smart_table_rules::datum::ONE;

/// Beyond every point and every difference of two.
pub(super) const FAR: i128 = 9 * 10_i128.pow(37);

/// The points from here to [`EMPTY_END`] all stand for the lack of a value. They are beyond every
/// value, and so many that some are left whatever step a set is snapped to.
const EMPTY_START: i128 = 5 * 10_i128.pow(37);
const EMPTY_END: i128 = 8 * 10_i128.pow(37);
/// The one of them that a lookup uses.
pub(crate) const EMPTY: i128 = 7 * 10_i128.pow(37);

/// Whether a point stands for the lack of a value.
pub(super) fn is_empty_point(point: i128) -> bool {
    point >= EMPTY_START
}

/// A set of points.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Points {
    /// Strictly ascending. A range starts at each even position, and ends before the next edge.
    edges: Vec<i128>,
}

/// The least multiple of `step` that is not below `point`.
pub(super) fn round_up(point: i128, step: i128) -> i128 {
    if step == 1 {
        point
    } else {
        point + (-point).rem_euclid(step)
    }
}

impl Points {
    /// The union of some sets.
    pub(super) fn union_of<'s>(sets: impl Iterator<Item = &'s Self>) -> Self {
        let mut edges = Vec::new();
        for set in sets {
            edges.extend_from_slice(&set.edges);
        }
        Self::of_unsorted(edges)
    }

    /// The union of some ranges.
    pub fn of(ranges: impl IntoIterator<Item = Range<i128>>) -> Self {
        let mut edges = Vec::new();
        for Range { start, end } in ranges {
            if start < end {
                edges.push(start);
                edges.push(end);
            }
        }
        Self::of_unsorted(edges)
    }

    /// The union of ranges that are not empty, given as the start and the end of each in turn.
    #[inline(never)]
    fn of_unsorted(mut edges: Vec<i128>) -> Self {
        if edges.is_sorted_by(|edge, next| edge < next) {
            return Self { edges };
        }
        // To a union it does not matter which end goes with which start.
        let ranges = edges.as_chunks::<2>().0.iter();
        let (mut starts, mut ends): (Vec<_>, Vec<_>) =
            ranges.map(|&[start, end]| (start, end)).unzip();
        starts.sort_unstable();
        ends.sort_unstable();
        edges.clear();
        for (&start, &end) in starts.iter().zip(&ends) {
            match edges.last_mut() {
                Some(last) if start <= *last => *last = end,
                _ => edges.extend([start, end]),
            }
        }
        Self { edges }
    }

    /// One range.
    #[inline(never)]
    pub fn between(start: i128, end: i128) -> Self {
        Self {
            edges: if start < end {
                vec![start, end]
            } else {
                Vec::new()
            },
        }
    }

    /// The lack of a value.
    pub(super) fn of_empty() -> Self {
        Self::between(EMPTY_START, EMPTY_END)
    }

    /// Without the lack of a value.
    pub(super) fn values(&self) -> Self {
        self.and(&Self::between(-FAR, EMPTY_START))
    }

    /// With the points of the other too.
    pub(super) fn or(&self, other: &Self) -> Self {
        Self::union_of([self, other].into_iter())
    }

    pub(super) fn edges(&self) -> &[i128] {
        &self.edges
    }

    /// Ascending, with a gap between neighbours.
    pub fn ranges(&self) -> impl DoubleEndedIterator<Item = Range<i128>> + Clone {
        self.edges
            .as_chunks()
            .0
            .iter()
            .map(|&[start, end]| start..end)
    }

    /// Its points as positions, for a column of text or truths.
    pub(super) fn positions(&self) -> Vec<usize> {
        let mut positions = Vec::new();
        for range in self.values().ranges() {
            positions.extend((range.start / ONE) as usize..(range.end / ONE) as usize);
        }
        positions
    }

    /// Whether it has no point.
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// From its first point to the end of its last range.
    pub(super) fn hull(&self) -> Range<i128> {
        match self.edges[..] {
            [start, .., end] => start..end,
            _ => 0..0,
        }
    }

    /// Whether it has this point.
    #[inline]
    pub fn contains(&self, point: i128) -> bool {
        match self.edges[..] {
            [start, end] => start <= point && point < end,
            _ => self.edges.partition_point(|&edge| edge <= point) % 2 == 1,
        }
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        let (mut own, mut others) = (self.edges.as_slice(), other.edges.as_slice());
        while let ([start, end, ..], [other_start, other_end, ..]) = (own, others) {
            if *end <= *other_start {
                own = ending_after(own, *other_start);
            } else if *other_end <= *start {
                others = ending_after(others, *start);
            } else {
                return true;
            }
        }
        false
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        let (mut own, mut others) = (self.edges.as_slice(), other.edges.as_slice());
        while let [other_start, other_end, rest @ ..] = others {
            own = ending_after(own, *other_start);
            match own {
                [start, end, ..] if *start <= *other_start && *other_end <= *end => others = rest,
                _ => return false,
            }
        }
        true
    }

    /// The points of this set that are in the other, or that are not.
    #[inline(never)]
    fn select(&self, other: &Self, wanted: bool) -> Self {
        let (mut edges, mut others) = (Vec::new(), other.edges.as_slice());
        for Range { mut start, end } in self.ranges() {
            while start < end {
                others = ending_after(others, start);
                let (is_inside, until) = match *others {
                    [first, last, ..] if first <= start => (true, last.min(end)),
                    [first, ..] => (false, first.min(end)),
                    [] => (false, end),
                };
                if is_inside == wanted {
                    edges.extend([start, until]);
                }
                start = until;
            }
        }
        Self { edges }
    }

    /// The points that are in both.
    pub fn and(&self, other: &Self) -> Self {
        self.select(other, true)
    }

    /// The points that are not in the other.
    pub fn without(&self, other: &Self) -> Self {
        self.select(other, false)
    }

    /// The same multiples of `step`, with each edge on one. Two such sets meet only if they share a
    /// multiple.
    #[inline(never)]
    pub(super) fn snapped(&self, step: i128) -> Self {
        Self::of(
            self.ranges()
                .map(|range| round_up(range.start, step)..round_up(range.end, step)),
        )
    }

    pub(super) fn negated(&self) -> Self {
        Self {
            edges: self.edges.iter().rev().map(|edge| 1 - edge).collect(),
        }
    }

    /// The least point from `point` on.
    pub(super) fn first_from(&self, point: i128) -> Option<i128> {
        ending_after(&self.edges, point)
            .first()
            .map(|&start| start.max(point))
    }
}

/// Without the first ranges, which have no point from `point` on.
fn ending_after(edges: &[i128], point: i128) -> &[i128] {
    match edges {
        [_, end, ..] if *end > point => edges,
        [_, _] | [] => &[],
        _ => search_ending_after(edges, point),
    }
}

#[inline(never)]
fn search_ending_after(edges: &[i128], point: i128) -> &[i128] {
    &edges[edges.partition_point(|&edge| edge <= point) & !1..]
}
