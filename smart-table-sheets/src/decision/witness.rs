//! Finds a case in a block, or proves that its links leave none.
//!
//! Once each link is held to one range, the links are bounds on differences. Those have a least
//! solution if they have any, which raising every column as far as it must go arrives at.

use smart_table_rules::{Collect, gcd};

use super::points::{Points, round_up};
use super::space::Space;

/// The test for an endless rise gives up after this many rounds. The search then goes on a step at
/// a time, which is slower but counts its work.
const MAX_FREE_ROUNDS: usize = 4096;

/// The work that may still be done. Counting work and not time makes a check end at the same point
/// on every machine.
pub(super) struct WorkLeft(pub u64);

/// The work allowed has run out.
#[derive(Debug)]
pub(super) struct Exhausted;

impl WorkLeft {
    /// A unit is about one comparison of two sets.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.0 = self.0.saturating_sub(work as u64);
        if self.0 == 0 { Err(Exhausted) } else { Ok(()) }
    }
}

/// `to >= from + weight`
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    weight: i128,
}

/// A case in the block, as a point for each column. Each point has as few decimal places, and is as
/// near to 0, as the earlier ones allow.
pub(super) fn find_case(
    space: &Space,
    block: &[Points],
    work: &mut WorkLeft,
) -> Result<Option<Vec<i128>>, Exhausted> {
    if block.iter().any(Points::is_empty) {
        return Ok(None);
    }
    let (sets, differences) = block.split_at(space.columns.len());
    let mut system = System {
        steps: &space.steps,
        sets: sets.to_vec(),
        edges: Vec::new(),
        work,
    };
    let is_binding = |&(at, set): &(usize, &Points)| *set != space.whole[sets.len() + at];
    let binding = differences.iter().enumerate().filter(is_binding);
    let links = binding
        .map(|(at, set)| (space.links[at], set))
        .collect_vec();
    if !system.choose_ranges(&links)? {
        return Ok(None);
    }
    (0..sets.len())
        .map(|column| system.settle(column))
        .try_collect_vec()
        .map(Some)
}

struct System<'a> {
    steps: &'a [i128],
    sets: Vec<Points>,
    edges: Vec<Edge>,
    work: &'a mut WorkLeft,
}

impl System<'_> {
    /// Holds each link to one of its ranges so that there is a solution, if it can.
    fn choose_ranges(&mut self, links: &[([usize; 2], &Points)]) -> Result<bool, Exhausted> {
        let Some((&([own, other], set), rest)) = links.split_first() else {
            return Ok(true);
        };
        let step = gcd(self.steps[own], self.steps[other]);
        for range in set.ranges() {
            self.edges.push(Edge {
                from: other,
                to: own,
                weight: range.start,
            });
            self.edges.push(Edge {
                from: own,
                to: other,
                weight: step - range.end,
            });
            if self.extreme(false)?.is_some() && self.choose_ranges(rest)? {
                return Ok(true);
            }
            self.edges.truncate(self.edges.len() - 2);
        }
        Ok(false)
    }

    /// The least solution, or the greatest.
    fn extreme(&mut self, is_greatest: bool) -> Result<Option<Vec<i128>>, Exhausted> {
        let (mut sets, mut edges) = (self.sets.clone(), self.edges.clone());
        if is_greatest {
            (sets.iter_mut().zip(self.steps))
                .for_each(|(set, &step)| *set = set.negated().snapped(step));
            (edges.iter_mut()).for_each(|edge| std::mem::swap(&mut edge.from, &mut edge.to));
        }
        let mut points = sets.iter().map(|set| set.hull().start).collect_vec();
        if self.has_rising_cycle()? {
            return Ok(None);
        }
        // Columns with different steps can push each other up for ever by rounding alone. That is
        // plain once all have risen by multiples of their steps since some earlier round.
        let mut earlier = points.clone();
        for round in 1_u64.. {
            self.work.spend(edges.len() + points.len())?;
            let before = points.clone();
            for &Edge { from, to, weight } in &edges {
                let needed = round_up(points[from] + weight, self.steps[to]);
                match sets[to].first_from(needed.max(points[to])) {
                    Some(point) => points[to] = point,
                    None => return Ok(None),
                }
            }
            if points == before {
                break;
            } else if round.is_power_of_two() {
                earlier.clone_from(&points);
            } else if round > 2 * points.len() as u64
                && self.rises_for_ever(&earlier, &points, &edges)
            {
                return Ok(None);
            }
        }
        Ok(Some(
            points
                .into_iter()
                .map(|point| if is_greatest { -point } else { point })
                .collect_vec(),
        ))
    }

    /// Whether the columns that have moved would go on moving without the others and without their
    /// own sets. Shifting a solution by a common multiple of their steps gives another, so if they
    /// have all risen by that much on their own, they have no solution.
    fn rises_for_ever(&self, earlier: &[i128], points: &[i128], edges: &[Edge]) -> bool {
        let moved = (0..points.len())
            .filter(|&column| points[column] > earlier[column])
            .collect_vec();
        let lcm = |all: i128, &column: &usize| {
            (all / gcd(all, self.steps[column])).checked_mul(self.steps[column])
        };
        let Some(period) = moved.iter().try_fold(1, lcm) else {
            return false;
        };
        if moved
            .iter()
            .any(|&column| points[column] - earlier[column] < period)
        {
            return false;
        }
        let mut free = earlier.to_vec();
        let among = edges
            .iter()
            .filter(|edge| moved.contains(&edge.from) && moved.contains(&edge.to))
            .collect_vec();
        for _ in 0..MAX_FREE_ROUNDS {
            let before = free.clone();
            for &&Edge { from, to, weight } in &among {
                free[to] = free[to].max(round_up(
                    free[from].saturating_add(weight).min(super::points::FAR),
                    self.steps[to],
                ));
            }
            if moved
                .iter()
                .all(|&column| free[column] >= earlier[column].saturating_add(period))
            {
                return true;
            } else if free == before {
                break;
            }
        }
        false
    }

    /// Bellman and Ford's test, which spares raising the columns around such a cycle step by step.
    fn has_rising_cycle(&mut self) -> Result<bool, Exhausted> {
        let mut heights = vec![0_i128; self.sets.len()];
        for _ in 0..=self.sets.len() {
            self.work.spend(self.edges.len())?;
            let mut has_risen = false;
            for &Edge { from, to, weight } in &self.edges {
                let needed = heights[from].saturating_add(weight);
                has_risen |= needed > heights[to];
                heights[to] = heights[to].max(needed);
            }
            if !has_risen {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fixes a column so that there is still a solution.
    fn settle(&mut self, column: usize) -> Result<i128, Exhausted> {
        let step = self.steps[column];
        if self.edges.iter().all(|edge| edge.from != column) {
            return Ok(simplest(&self.sets[column], step));
        }
        let (least, greatest) = self
            .extreme(false)?
            .zip(self.extreme(true)?)
            .ok_or(Exhausted)?;
        let (low, high) = (least[column], greatest[column]);
        let possible = self.sets[column].and(&Points::between(low, high + step));
        for point in [
            simplest(&possible, step),
            if low.abs() < high.abs() { low } else { high },
        ] {
            self.sets[column] = Points::between(point, point + step);
            if self.extreme(false)?.is_some() {
                return Ok(point);
            }
        }
        Err(Exhausted)
    }
}

/// Among the points with the fewest decimal places, the nearest to 0.
fn simplest(set: &Points, step: i128) -> i128 {
    let grids = (0..=18)
        .rev()
        .map(|power| 10_i128.pow(power))
        .filter(|grid| grid % step == 0);
    let nearest = |grid: i128| {
        let on_grid = set.ranges().map(|range| {
            (
                round_up(range.start, grid),
                round_up(range.end, grid) - grid,
            )
        });
        let candidates = on_grid
            .filter(|(low, high)| low <= high)
            .map(|(low, high)| 0.clamp(low, high));
        candidates.min_by_key(|point| (point.abs(), *point < 0))
    };
    grids.chain([step]).find_map(nearest).unwrap_or_default()
}
