//! The best path of one row, under a price for each value of each cell.
//!
//! Without totals that is a plain shortest path. Keeping each total's every value apart would multiply
//! the nodes by thousands. So each total has a *toll* for each unit, which is nudged until the plain
//! shortest path about keeps it. The distances under those tolls then guide a beam search, which keeps
//! the totals exactly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::curve::Curve;
use super::layers::{Edge, Layers};
use super::reading::Row;

/// How many partial paths the beam keeps, at first.
const BEAM_WIDTH: usize = 12;

/// While a row has no path that keeps its totals, the search is repeated up to this often, with a beam
/// that grows by half each time. The tolls are nudged several times before each, which costs far less.
const MAX_ATTEMPTS: usize = 8;
const NUDGES_PER_ATTEMPT: usize = 10;

/// The step of a toll grows while it keeps its direction, and shrinks when it turns.
const STEP_GROWTH: f64 = 1.4;
const STEP_DECAY: f64 = 0.5;
/// The least step, as a share of the least cost for each amount that one cell can add.
const MIN_STEP: f64 = 0.1;
/// The toll of a total that no path keeps would otherwise grow past any number.
const MAX_STEP: f64 = 1e18;

/// The room that each cell has in a list of prices.
pub(super) const CELL_PRICES: usize = 64;

#[derive(Clone, Copy)]
struct Toll {
    amount: f64,
    /// Its sign is the last direction.
    step: f64,
    least_step: f64,
}

/// What the search keeps of one row from one time to the next.
pub(super) struct Guide {
    tolls: Vec<Toll>,
    /// For each node and total, the least and the most that a path may have added up to there.
    windows: Vec<[i32; 2]>,
    /// For each effect, a hash of its amounts that adds up as they do.
    hashes: Vec<u64>,
}

impl Guide {
    pub fn new(row: &Row, unit: f64) -> Self {
        let (layers, totals) = (&row.layers, row.totals.len());
        let limits = row.totals.iter().map(|curve| {
            [
                curve.first as i32,
                (curve.first + curve.costs.len() as i64 - 1) as i32,
            ]
        });
        let mut windows = Vec::from_iter(limits);
        windows.resize(layers.nodes() * totals, [i32::MAX, i32::MIN]);
        for node in 1..layers.nodes() {
            for &edge in layers.edges_of(node as u32) {
                for (total, &amount) in layers.effect(edge)[1..].iter().enumerate() {
                    let ([low, high], own) = (
                        windows[edge.to as usize * totals + total],
                        &mut windows[node * totals + total],
                    );
                    *own = [
                        own[0].min(low - amount as i32),
                        own[1].max(high - amount as i32),
                    ];
                }
            }
        }
        let effects = || layers.effects.chunks(layers.channels);
        let toll = |total: usize| {
            let largest = effects()
                .map(|effect| effect[1 + total].abs())
                .fold(1, i64::max) as f64;
            Toll {
                amount: 0.0,
                step: unit / largest,
                least_step: MIN_STEP * unit / largest,
            }
        };
        let mix = |hash: u64, &amount: &i64| {
            hash.wrapping_add(amount as u64)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        Self {
            tolls: (0..totals).map(toll).collect(),
            windows,
            hashes: effects()
                .map(|effect| effect[1..].iter().fold(0, mix))
                .collect(),
        }
    }
}

/// The start of a path.
#[derive(Clone, Copy)]
struct Label {
    node: u32,
    parent: u32,
    value: u16,
    /// With the tolls.
    length: f32,
    hash: u64,
}

/// Keeps the room that the search needs.
#[derive(Default)]
pub(super) struct PathFinder {
    /// For each cell, the price of each value.
    pub prices: Vec<f32>,
    pub path: Vec<u16>,
    /// Those of the path that was last costed.
    totals: Vec<i64>,
    effect_lengths: Vec<f32>,
    /// From each node to the end.
    distances: Vec<f32>,
    labels: Vec<Label>,
    /// The totals of each label.
    sums: Vec<i32>,
    candidates: Vec<Reverse<u64>>,
    seen: FxHashSet<u64>,
    pub work: usize,
}

impl PathFinder {
    /// Leaves in `path` a better way to fill the row than `present`, and says whether there is one.
    /// If neither keeps the totals, any path counts as better.
    pub fn improve(&mut self, row: &Row, guide: &mut Guide, present: &[u16]) -> bool {
        let to_beat = self.cost(row, present);
        let mut width = BEAM_WIDTH;
        for _ in 0..MAX_ATTEMPTS {
            let (mut found, mut nudged) = self.shortest(row, guide);
            for _ in 0..if to_beat.is_finite() {
                0
            } else {
                NUDGES_PER_ATTEMPT
            } {
                if let Some(tolls) = nudged.take_if(|_| found.is_infinite()) {
                    guide.tolls = tolls;
                    (found, nudged) = self.shortest(row, guide);
                }
            }
            if let Some(tolls) = nudged {
                found = found.min(self.search_beam(row, guide, width, found.min(to_beat)));
                guide.tolls = tolls;
            }
            if found.min(to_beat).is_finite() {
                return found < to_beat && self.path != present;
            }
            width += width / 2;
        }
        true
    }

    /// Puts the shortest path under the tolls into `path`, and gives its cost and the next tolls.
    fn shortest(&mut self, row: &Row, guide: &Guide) -> (f64, Option<Vec<Toll>>) {
        self.measure(&row.layers, guide);
        self.follow_shortest(&row.layers);
        let path = std::mem::take(&mut self.path);
        let cost = self.cost(row, &path);
        self.path = path;
        (cost, self.nudged_tolls(row, guide))
    }

    /// Under the prices and without tolls. It is infinite if the values break a rule of the row.
    pub fn cost(&mut self, row: &Row, values: &[u16]) -> f64 {
        let (mut cost, mut cells) = (0.0, 0);
        self.totals.clear();
        self.totals.resize(row.totals.len(), 0);
        for (edge, prices) in row
            .layers
            .follow(values)
            .zip(self.prices.chunks(CELL_PRICES))
        {
            let effect = row.layers.effect(edge);
            (cost, cells) = (
                cost + f64::from(prices[usize::from(edge.value)]) + effect[0] as f64,
                cells + 1,
            );
            (self.totals.iter_mut().zip(&effect[1..])).for_each(|(total, amount)| *total += amount);
        }
        self.work += 4 * cells;
        let of_totals = self.totals.iter().zip(&row.totals).map(|(&total, curve)| {
            let at = usize::try_from(total - curve.first).ok();
            at.and_then(|at| curve.costs.get(at).copied())
                .unwrap_or(f64::INFINITY)
        });
        if cells == row.cells.len() {
            cost + of_totals.sum::<f64>()
        } else {
            f64::INFINITY
        }
    }

    /// Works out the distances under the present tolls.
    fn measure(&mut self, layers: &Layers, guide: &Guide) {
        let length = |effect: &[i64]| {
            let tolls = effect[1..]
                .iter()
                .zip(&guide.tolls)
                .map(|(&amount, toll)| amount as f64 * toll.amount);
            (effect[0] as f64 + tolls.sum::<f64>()) as f32
        };
        self.effect_lengths.clear();
        self.effect_lengths
            .extend(layers.effects.chunks(layers.channels).map(length));
        self.distances
            .resize(layers.nodes().max(self.distances.len()), 0.0);
        for (position, nodes) in layers.layers.iter().enumerate().rev() {
            for node in nodes.clone() {
                let ways = layers
                    .edges_of(node)
                    .iter()
                    .map(|&edge| self.length(position, edge) + self.distances[edge.to as usize]);
                self.distances[node as usize] =
                    ways.fold(
                        f32::INFINITY,
                        |best, way| if way < best { way } else { best },
                    );
            }
        }
        self.work += layers.edges.len() / 3 + layers.nodes() + layers.effects.len() / 2;
    }

    #[inline]
    fn length(&self, position: usize, edge: Edge) -> f32 {
        self.prices[position * CELL_PRICES + usize::from(edge.value)]
            + self.effect_lengths[usize::from(edge.effect)]
    }

    fn follow_shortest(&mut self, layers: &Layers) {
        let mut node = layers.start();
        self.path.clear();
        for position in 0..layers.layers.len() {
            let way =
                |edge: &&Edge| self.length(position, **edge) + self.distances[edge.to as usize];
            let edge = layers
                .edges_of(node)
                .iter()
                .min_by(|a, b| way(a).total_cmp(&way(b)));
            let edge = edge.expect("each node leads to the end");
            self.path.push(edge.value);
            node = edge.to;
        }
    }

    /// The tolls for the next time, after the path that was last costed. `None` if these are right,
    /// which makes that path the best.
    fn nudged_tolls(&self, row: &Row, guide: &Guide) -> Option<Vec<Toll>> {
        let (mut tolls, mut is_settled) = (guide.tolls.clone(), true);
        for ((toll, curve), &total) in tolls.iter_mut().zip(&row.totals).zip(&self.totals) {
            let (low, high) = curve.best_counts(toll.amount);
            let miss = total as f64 - (total as f64).clamp(low, high);
            if miss != 0.0 {
                let factor = if miss * toll.step > 0.0 {
                    STEP_GROWTH
                } else {
                    STEP_DECAY
                };
                toll.step = (toll.step.abs() * factor)
                    .clamp(toll.least_step, MAX_STEP)
                    .copysign(miss);
                toll.amount = curve.first_slope(toll.amount, toll.amount + toll.step);
                is_settled = false;
            }
        }
        (!is_settled).then_some(tolls)
    }

    /// Gives the cost of the best path that it finds, and puts that into `path` if it is below
    /// `to_beat`.
    fn search_beam(&mut self, row: &Row, guide: &Guide, width: usize, to_beat: f64) -> f64 {
        let (layers, totals) = (&row.layers, row.totals.len());
        let refund = |(toll, curve): (&Toll, &Curve)| {
            let best = curve.best_counts(toll.amount).0;
            toll.amount * best - curve.cost(best as i64)
        };
        // No path that is longer than this under the tolls costs less than `to_beat`.
        let limit = (to_beat + guide.tolls.iter().zip(&row.totals).map(refund).sum::<f64>()) as f32;
        self.labels.clear();
        self.labels.push(Label {
            node: layers.start(),
            parent: 0,
            value: 0,
            length: 0.0,
            hash: 0,
        });
        self.sums.clear();
        self.sums.resize(totals, 0);
        let mut first = 0;
        for position in 0..layers.layers.len() {
            let (end, mut candidates) = (self.labels.len(), std::mem::take(&mut self.candidates));
            for (label, rank) in self.labels[first..].iter().zip(0_u64..) {
                for (&edge, way) in layers.edges_of(label.node).iter().zip(0..) {
                    let estimate = label.length
                        + self.length(position, edge)
                        + self.distances[edge.to as usize];
                    if estimate <= limit {
                        let loss = (estimate - self.distances[layers.start() as usize]).max(0.0);
                        candidates.push(Reverse(u64::from(loss.to_bits()) << 32 | rank << 8 | way));
                    }
                }
                self.work += 1 + layers.edges_of(label.node).len() / 2;
            }
            self.work += candidates.len();
            let mut candidates = BinaryHeap::from(candidates);
            self.seen.clear();
            while self.labels.len() < end + width
                && let Some(Reverse(key)) = candidates.pop()
            {
                let parent = first + (key as u32 >> 8) as usize;
                self.extend(
                    position,
                    parent,
                    layers.edges_of(self.labels[parent].node)[(key & 0xff) as usize],
                    row,
                    guide,
                );
            }
            candidates.clear();
            (first, self.candidates) = (end, candidates.into_vec());
        }
        let cost = |label: usize| {
            let totals = self.sums[label * totals..][..totals]
                .iter()
                .zip(&guide.tolls)
                .zip(&row.totals);
            let untolled = totals
                .map(|((&sum, toll), curve)| curve.cost(sum.into()) - toll.amount * f64::from(sum));
            (
                f64::from(self.labels[label].length) + untolled.sum::<f64>(),
                label,
            )
        };
        let best = (first..self.labels.len())
            .map(cost)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((cost, mut label)) = best.filter(|best| best.0 < to_beat) else {
            return f64::INFINITY;
        };
        for value in self.path.iter_mut().rev() {
            (*value, label) = (self.labels[label].value, self.labels[label].parent as usize);
        }
        cost
    }

    /// Adds a label, unless it cannot keep the totals or a shorter one has come to the same.
    #[inline]
    fn extend(&mut self, position: usize, parent: usize, edge: Edge, row: &Row, guide: &Guide) {
        let (from, totals, amounts) = (
            self.labels[parent],
            row.totals.len(),
            &row.layers.effect(edge)[1..],
        );
        let sum =
            |sums: &[i32], total: usize| sums[parent * totals + total] + amounts[total] as i32;
        let windows = guide.windows[edge.to as usize * totals..][..totals].iter();
        let hash = from
            .hash
            .wrapping_add(guide.hashes[usize::from(edge.effect)]);
        self.work += 10 + totals;
        if windows
            .enumerate()
            .all(|(total, &[low, high])| (low..=high).contains(&sum(&self.sums, total)))
            && self.seen.insert(hash ^ u64::from(edge.to))
        {
            (0..totals).for_each(|total| self.sums.push(sum(&self.sums, total)));
            let length = from.length + self.length(position, edge);
            self.labels.push(Label {
                node: edge.to,
                parent: parent as u32,
                value: edge.value,
                length,
                hash,
            });
        }
    }
}
