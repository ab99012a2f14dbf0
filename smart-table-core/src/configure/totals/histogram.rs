//! Histograms: the points that some assignments have, each with the number of those assignments.

use super::axis::{Axis, Bounds, Grain};
use super::points::sorted_points;
use super::work::Work;
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::configure::tally::Tally;

/// What it costs to add a point to a list, and later to sort it. Adding it to an array costs 1.
const LIST_WORK: usize = 4;
const SORT_WORK: usize = 32;
/// With one axis, an array takes this many points for one unit of work.
const POINTS_PER_WORK: usize = 5;
/// An array is used while it has no more than this many places for each point that is expected.
/// Clearing and scanning a place is that much cheaper than sorting a point.
const MAX_PLACES_PER_POINT: f64 = 8.0;

#[derive(Clone)]
pub(super) struct Histogram<N> {
    /// One point after another.
    pub weights: Vec<i64>,
    pub counts: Vec<N>,
    pub bounds: Vec<Bounds>,
    /// If so, the points ascend, and none is listed twice.
    is_merged: bool,
}

impl<N: Tally> Histogram<N> {
    /// One assignment.
    pub fn of(point: &[i64]) -> Self {
        let bounds = point.iter().map(|&weight| Bounds::point(weight)).collect();
        Self {
            weights: point.to_vec(),
            counts: vec![N::from(1)],
            bounds,
            is_merged: true,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[i64], &N)> {
        self.weights
            .chunks_exact(self.bounds.len())
            .zip(&self.counts)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.weights[..]) + N::BYTES * self.counts.len()
    }

    /// Adds up the counts of equal points, which pays if each point is to be used many times.
    pub fn merge(&mut self, work: &mut Work<'_>) -> WithinBudget<()> {
        if std::mem::replace(&mut self.is_merged, true) {
            return Ok(());
        }
        work.spend(self.counts.len() * SORT_WORK)?;
        let (weights, counts) = (
            std::mem::take(&mut self.weights),
            std::mem::take(&mut self.counts),
        );
        let sorted = sorted_points(&weights, self.bounds.len());
        for same in sorted.chunk_by(|a, b| a.0 == b.0) {
            self.weights.extend(same[0].0);
            self.counts.push(
                same.iter()
                    .fold(N::from(0), |sum, &(_, at)| sum.plus(counts[at].clone())),
            );
        }
        Ok(())
    }
}

/// Collects a histogram: in an array with a place for each possible point, or else in a list.
pub(super) struct HistogramBuilder<N> {
    histogram: Histogram<N>,
    /// For each axis, the weight below which a point is dropped. On an axis with only an upper
    /// bound none is. A weight below the histogram's bounds then fits whatever is added to it, as
    /// their least weight does, so it is counted as that.
    least_kept: Vec<i64>,
    is_array: bool,
}

/// For each axis, the bounds of a new histogram, and the weight below which it drops a point.
fn window(axes: &[Axis<'_>], bounds: &[Bounds], room: &[Bounds]) -> (Vec<Bounds>, Vec<i64>) {
    let (mut window, mut least_kept) = (Vec::new(), Vec::new());
    for ((axis, bounds), &room) in axes.iter().zip(bounds).zip(room) {
        let mut common = bounds.common(room);
        if axis.grain == Grain::Least {
            common.low = common.low.min(common.high);
            least_kept.push(i64::MIN);
        } else {
            least_kept.push(common.low);
        }
        window.push(common);
    }
    (window, least_kept)
}

impl<N: Tally> HistogramBuilder<N> {
    /// A builder for about `expected` points within `bounds`, of which only those within `room`
    /// matter. The module `counting` defines rooms.
    pub fn new(
        axes: &[Axis<'_>],
        bounds: &[Bounds],
        room: &[Bounds],
        expected: f64,
        work: &mut Work<'_>,
    ) -> WithinBudget<Self> {
        let (window, least_kept) = window(axes, bounds, room);
        let places = window
            .iter()
            .map(|window| window.size())
            .fold(1, usize::saturating_mul);
        let is_array = places as f64 <= MAX_PLACES_PER_POINT * expected
            && work.has_room(places.saturating_mul(N::BYTES));
        let places = if is_array { places } else { 0 };
        work.spend(places)?;
        let histogram = Histogram {
            weights: Vec::new(),
            counts: vec![N::from(0); places],
            bounds: window,
            is_merged: is_array,
        };
        Ok(Self {
            histogram,
            least_kept,
            is_array,
        })
    }

    /// Whether the points can be added by [`Self::add_to_line`].
    fn is_line(&self, points: &Histogram<N>) -> bool {
        self.is_array && points.is_merged && self.least_kept.len() == 1
    }

    /// What adding these points costs.
    pub fn work_to_add(&self, points: &Histogram<N>) -> usize {
        let count = points.counts.len() * N::WORK;
        match self.is_array {
            _ if self.is_line(points) => 4 + count / POINTS_PER_WORK,
            true => count,
            false => count * LIST_WORK,
        }
    }

    /// With one axis and ascending points, those that are dropped or raised are at the two ends.
    fn add_to_line(&mut self, points: &Histogram<N>, offset: i64, factor: &N) {
        let (window, places) = (self.histogram.bounds[0], &mut self.histogram.counts[..]);
        let below = |limit: i64| {
            points
                .weights
                .partition_point(|weight| weight + offset < limit)
        };
        let (kept, start, end) = (
            below(self.least_kept[0]),
            below(window.low),
            below(window.high + 1),
        );
        if places.is_empty() {
            return;
        }
        let mut raised = N::from(0);
        points.counts[kept..start]
            .iter()
            .for_each(|count| raised += count);
        places[0] += &raised.times(factor);
        let shifted = points.weights[start..end]
            .iter()
            .map(|weight| (weight + offset - window.low) as usize);
        let shifted = shifted.zip(&points.counts[start..end]);
        match *factor == N::from(1) {
            true => shifted.for_each(|(place, count)| places[place] += count),
            false => shifted.for_each(|(place, count)| places[place] += &count.times(factor)),
        }
    }

    /// Adds each point of `points` plus `offset`, with its count times `factor`. The caller
    /// spends the work, as [`Self::work_to_add`] gives it.
    pub fn add(
        &mut self,
        points: &Histogram<N>,
        offset: &[i64],
        factor: &N,
        work: &mut Work<'_>,
    ) -> WithinBudget<()> {
        if self.is_line(points) {
            self.add_to_line(points, offset[0], factor);
            return Ok(());
        }
        let Histogram {
            weights,
            counts,
            bounds,
            ..
        } = &mut self.histogram;
        let is_plain = *factor == N::from(1);
        'points: for (point, count) in points.iter() {
            let (mut place, start) = (0, weights.len());
            for (((own, offset), window), &least) in
                point.iter().zip(offset).zip(&*bounds).zip(&self.least_kept)
            {
                let sum = own + offset;
                if sum < least || sum > window.high {
                    weights.truncate(start);
                    continue 'points;
                }
                let sum = sum.max(window.low);
                match self.is_array {
                    true => place = place * (window.high - window.low + 1) + (sum - window.low),
                    false => weights.push(sum),
                }
            }
            match (self.is_array, is_plain) {
                (true, true) => counts[place as usize] += count,
                (true, false) => counts[place as usize] += &count.times(factor),
                (false, _) => counts.push(count.times(factor)),
            }
        }
        if !self.is_array && !work.has_room(self.histogram.bytes()) {
            self.histogram.merge(work)?;
            self.histogram.is_merged = false;
            if !work.has_room(2 * self.histogram.bytes()) {
                return Err(OverBudget);
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Histogram<N> {
        let (mut histogram, zero) = (self.histogram, N::from(0));
        if self.is_array {
            let mut point: Vec<_> = histogram.bounds.iter().map(|window| window.low).collect();
            histogram.counts.retain(|count| {
                if *count != zero {
                    histogram.weights.extend(&point);
                }
                for (weight, window) in point.iter_mut().zip(&histogram.bounds).rev() {
                    *weight = if *weight == window.high {
                        window.low
                    } else {
                        *weight + 1
                    };
                    if *weight != window.low {
                        break;
                    }
                }
                *count != zero
            });
            histogram.counts.shrink_to_fit();
        }
        histogram
    }
}
