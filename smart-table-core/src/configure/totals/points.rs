//! Sets of points, their sums, and thinning one to a front.

use smart_table_rules::sort;

use super::axis::{Axis, Bounds, EXACT, Grain};
use super::bit_sums::sum_of_bit_sets;
use super::work::Work;
use crate::configure::budget::{OverBudget, WithinBudget};

/// Thinning tries both ends of a stretch on each axis, which doubles its work. So on further axes,
/// every weight is kept.
const MAX_STRETCHED: usize = 4;
/// What sorting costs for each point.
const SORT_WORK: usize = 24;
/// A list is thinned once it has doubled and grown by this many weights, so that sorting it costs
/// little for each point.
const MIN_UNTHINNED: usize = 1 << 14;
/// Sums go into an array while it has no more than this many places for each pair of points.
const MAX_PLACES_PER_PAIR: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Points {
    /// One point after another.
    pub weights: Vec<i64>,
    /// How many of those weights were left by the last thinning.
    thinned: usize,
}

/// The operations on points that have a weight for each of these axes.
#[derive(Clone, Copy)]
pub(super) struct Space<'c>(pub &'c [Axis<'c>]);

impl Points {
    pub fn of(point: &[i64]) -> Self {
        Self {
            weights: point.to_vec(),
            thinned: point.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.weights.is_empty()
    }
}

impl Space<'_> {
    pub fn iter(self, points: &Points) -> std::slice::ChunksExact<'_, i64> {
        points.weights.chunks_exact(self.0.len())
    }

    /// Adds the sums of `offset` and each of `points` that are within `room`.
    pub fn add(
        self,
        to: &mut Points,
        points: &[i64],
        offset: &[i64],
        room: &[Bounds],
        work: &mut Work<'_>,
    ) -> WithinBudget<()> {
        work.spend(points.len())?;
        for point in points.chunks_exact(offset.len()) {
            let sum = point.iter().zip(offset).map(|(own, other)| own + other);
            if sum
                .clone()
                .zip(room)
                .all(|(weight, room)| room.contains(weight))
            {
                to.weights.extend(sum);
            }
        }
        match to.weights.len() > 2 * to.thinned + MIN_UNTHINNED {
            true => self.thin(to, work),
            false => Ok(()),
        }
    }

    /// A front of the sums of a point of `first` and a point of `second`, among those within
    /// `room`.
    pub fn sum(
        self,
        first: &Points,
        second: &Points,
        room: &[Bounds],
        work: &mut Work<'_>,
    ) -> WithinBudget<Points> {
        let (few, many) = match first.weights.len() < second.weights.len() {
            true => (first, second),
            false => (second, first),
        };
        let mut sums = match self.sum_densely(few, many, room, work)? {
            Some(sums) => sums,
            None => {
                let mut sums = Points::default();
                for offset in self.iter(few) {
                    self.add(&mut sums, &many.weights, offset, room, work)?;
                }
                sums
            }
        };
        self.thin(&mut sums, work)?;
        Ok(sums)
    }

    fn bounds(self, points: &Points, axis: usize) -> Option<Bounds> {
        self.iter(points)
            .map(|point| Bounds::point(point[axis]))
            .reduce(Bounds::hull)
    }

    /// Where many sums share few weights on one axis, an array has the best of them for each such
    /// weight, and nothing is sorted. `None` if that does not pay, or no one sum is best.
    fn sum_densely(
        self,
        few: &Points,
        many: &Points,
        room: &[Bounds],
        work: &mut Work<'_>,
    ) -> WithinBudget<Option<Points>> {
        let (across, along) = match *self.0 {
            [_] => (0, None),
            [_, ref second]
                if second.grain == Grain::Least
                    && (self.0[0].grain != Grain::Least || room[0].size() < room[1].size()) =>
            {
                (0, Some(1))
            }
            [ref first, _] if first.grain == Grain::Least => (1, Some(0)),
            _ => return Ok(None),
        };
        let Some((of_few, of_many)) = self.bounds(few, across).zip(self.bounds(many, across))
        else {
            return Ok(None);
        };
        let window = match along {
            Some(_) => of_few.plus(of_many).common(room[across]),
            None => of_few.plus(of_many),
        };
        let pairs = self.iter(few).len() * self.iter(many).len();
        let bytes = window.size().saturating_mul(size_of::<i64>());
        if window.size() / MAX_PLACES_PER_PAIR > pairs || !work.has_room(bytes) {
            return Ok(None);
        }
        work.spend(window.size() / 4)?;
        let mut weights = Vec::new();
        if let Some(along) = along {
            let mut least = vec![i64::MAX; window.size()];
            let mut sorted: Vec<_> = self
                .iter(many)
                .map(|point| (point[across], point[along]))
                .collect();
            if !sorted.is_sorted() {
                work.spend(sorted.len() * SORT_WORK / 2)?;
                sort::by_key(&mut sorted, |point| sort::signed(point.0));
            }
            for offset in self.iter(few) {
                let (shift, base) = (offset[across] - window.low, offset[along]);
                let below =
                    |place: usize| sorted.partition_point(|point| point.0 + shift < place as i64);
                let within = &sorted[below(0)..below(least.len())];
                work.spend(8 + within.len() / 4)?;
                for point in within {
                    let best = &mut least[(point.0 + shift) as usize];
                    *best = (*best).min(point.1 + base);
                }
            }
            for (weight, best) in (window.low..).zip(least) {
                if best <= room[along].high {
                    weights.extend(if across == 0 {
                        [weight, best]
                    } else {
                        [best, weight]
                    });
                }
            }
        } else {
            let sums = sum_of_bit_sets(&few.weights, of_few, &many.weights, of_many, work)?;
            weights.extend(sums.filter(|&weight| room[0].contains(weight)));
        }
        let thinned = if self.0[across].grain == EXACT {
            weights.len()
        } else {
            0
        };
        Ok(Some(Points { weights, thinned }))
    }

    /// Drops each point for which others can stand in, whatever is added to them.
    pub fn thin(self, points: &mut Points, work: &mut Work<'_>) -> WithinBudget<()> {
        let (width, count) = (self.0.len(), self.iter(points).len());
        if points.thinned == points.weights.len() || count == 1 {
            return Ok(());
        } else if !work.has_room(size_of_val(&points.weights[..])) {
            return Err(OverBudget);
        }
        // Points compete within a cell, which is one stretch of each axis that has stretches.
        let (mut cells, mut compared, mut stretched) = (Vec::new(), Vec::new(), 0);
        for (at, axis) in self.0.iter().enumerate() {
            match axis.grain {
                Grain::Least => compared.push((at, 0)),
                Grain::Stretch(length) if length > 1 && stretched < MAX_STRETCHED => {
                    cells.push((at, length));
                    compared.push((at, 1 << stretched));
                    stretched += 1;
                }
                Grain::Stretch(_) => cells.push((at, 1)),
            }
        }
        let (mut is_kept, mut keys) = (vec![false; count], Vec::new());
        for turned in 0..1 << stretched {
            work.spend(count * SORT_WORK)?;
            keys.clear();
            for point in self.iter(points) {
                for &(at, length) in &cells {
                    keys.push(point[at].div_euclid(length));
                }
                for &(at, bit) in &compared {
                    keys.push(if turned & bit == 0 {
                        point[at]
                    } else {
                        -point[at]
                    });
                }
            }
            mark_undominated(&keys, cells.len(), &mut is_kept, work)?;
        }
        let mut end = 0;
        for start in (0..count).filter(|&at| is_kept[at]).map(|at| at * width) {
            points.weights.copy_within(start..start + width, end);
            end += width;
        }
        points.weights.truncate(end);
        points.thinned = points.weights.len();
        Ok(())
    }
}

/// The points of a list, each of `width` numbers, in ascending order and each with its position.
pub(super) fn sorted_points(numbers: &[i64], width: usize) -> Vec<(&[i64], usize)> {
    let mut sorted: Vec<_> = numbers.chunks_exact(width).zip(0..).collect();
    sorted.sort_unstable();
    sorted
}

/// Each point has a key that starts with `cell_length` numbers for its cell. It is dominated if
/// another key of that cell is nowhere greater.
fn mark_undominated(
    keys: &[i64],
    cell_length: usize,
    is_kept: &mut [bool],
    work: &mut Work<'_>,
) -> WithinBudget<()> {
    let sorted = sorted_points(keys, keys.len() / is_kept.len());
    let mut rivals: Vec<&[i64]> = Vec::new();
    for (key, position) in sorted {
        // With up to two numbers to compare, the last rival is the strongest.
        let is_plane = key.len() - cell_length <= 2;
        if rivals
            .last()
            .is_some_and(|last| last[..cell_length] != key[..cell_length])
        {
            rivals.clear();
        }
        let dominates = |rival: &&[i64]| rival.iter().zip(key).all(|(rival, own)| rival <= own);
        let nearest = rivals
            .iter()
            .rev()
            .take(if is_plane { 1 } else { usize::MAX })
            .position(dominates);
        work.spend(nearest.unwrap_or(if is_plane { 0 } else { rivals.len() }))?;
        if nearest.is_none() {
            rivals.push(key);
            is_kept[position] = true;
        }
    }
    Ok(())
}
