//! The value of every node and the sum of every row, with a log by which changes are undone.

use std::collections::VecDeque;

use super::functions;
use super::network::{Network, Row, Source};
use crate::flat::{FlatModel, Foreign};

/// One row presses on its switch by no more than this, so that the total cannot overflow.
const MAX_PRESSURE: i64 = 1 << 32;

/// What a move needs of a row, side by side in memory.
#[derive(Clone, Copy)]
pub struct Tally {
    pub sum: i64,
    low: i64,
    high: i64,
    /// What each unit of violation costs.
    pub weight: f64,
    guard: (u32, i64),
    steers: u32,
}

impl Tally {
    /// What must be added to the sum to bring it within the sides.
    #[inline]
    pub fn shortfall(&self) -> i64 {
        self.sum
            .max(self.low)
            .min(self.high)
            .saturating_sub(self.sum)
    }

    #[inline]
    fn excess(&self) -> i64 {
        self.shortfall().saturating_abs()
    }
}

/// A point in the logs.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    values: usize,
    sums: usize,
    pressures: usize,
    pub broken: usize,
    pub cost: f64,
}

pub struct State<'m> {
    pub model: &'m FlatModel,
    pub values: Vec<i64>,
    pub tallies: Vec<Tally>,
    /// For each switch, the violation that it would leave at 0 less that at 1.
    pressures: Vec<i64>,
    /// The nodes whose values are to be computed again.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    old_values: Vec<(u32, i64)>,
    old_sums: Vec<(u32, i64)>,
    old_pressures: Vec<(u32, i64)>,
    /// Includes each row that has become violated since the last commit.
    pub broken: Vec<u32>,
    /// The change in weighted violation since then.
    pub cost: f64,
    pub work: u64,
}

impl<'m> State<'m> {
    /// Each free node starts as near to 0 as it can. Call [`Self::settle`] next.
    pub fn new(model: &'m FlatModel, network: &Network) -> Self {
        let mut values = vec![0; network.nodes.len()];
        for &number in &network.order {
            values[number as usize] = match network.nodes[number as usize].source {
                Source::AtLeast(owner, bound) => (values[owner as usize] >= bound).into(),
                Source::Equals(owner, value) => (values[owner as usize] == value).into(),
                Source::Function(_) | Source::Penalty(_) => 0,
                _ => value_from(model, number, 0, true),
            };
        }
        let tally = |&Row {
                         ref terms,
                         low,
                         high,
                         guard,
                         steers,
                     }: &Row| {
            let products = terms
                .iter()
                .map(|&(node, factor)| factor.wrapping_mul(values[node as usize]));
            Tally {
                sum: products.fold(0, i64::wrapping_add),
                low,
                high,
                weight: 1.0,
                guard,
                steers,
            }
        };
        let tallies: Vec<_> = network.rows.iter().map(tally).collect();
        let mut pressures = vec![0; values.len()];
        for tally in tallies.iter().filter(|tally| tally.steers == tally.guard.0) {
            pressures[tally.steers as usize] +=
                (1 - 2 * tally.guard.1) * tally.excess().min(MAX_PRESSURE);
        }
        // A penalty stays at 0 until it is first queued.
        let is_awake =
            |node: &u32| !matches!(network.nodes[*node as usize].source, Source::Penalty(_));
        Self {
            model,
            is_queued: (0..values.len() as u32)
                .map(|node| is_awake(&node))
                .collect(),
            queue: network.order.iter().copied().filter(is_awake).collect(),
            values,
            tallies,
            pressures,
            old_values: Vec::new(),
            old_sums: Vec::new(),
            old_pressures: Vec::new(),
            broken: (0..network.rows.len() as u32).collect(),
            cost: 0.0,
            work: 0,
        }
    }

    #[inline]
    pub fn is_violated(&self, row: u32) -> bool {
        let tally = &self.tallies[row as usize];
        tally.shortfall() != 0 && self.values[tally.guard.0 as usize] == tally.guard.1
    }

    /// Lowers the upper side of a row that steers nothing.
    pub fn limit(&mut self, row: u32, high: i64) {
        let tally = &mut self.tallies[row as usize];
        tally.high = tally.high.min(high);
        self.broken.push(row);
    }

    #[inline]
    pub fn enqueue(&mut self, node: u32) {
        if !std::mem::replace(&mut self.is_queued[node as usize], true) {
            self.queue.push_back(node);
        }
    }

    /// Gives a node a value. Its literals follow at once, and all else at [`Self::settle`].
    pub fn set(&mut self, network: &Network, number: u32, value: i64) {
        let old = std::mem::replace(&mut self.values[number as usize], value);
        if old == value {
            return;
        }
        self.old_values.push((number, old));
        let node = &network.nodes[number as usize];
        self.work += (5 + 2 * node.uses.len() + node.guarded.len() + node.readers.len()) as u64;
        for &(row, factor) in &node.uses {
            self.add_to_sum(row, factor.wrapping_mul(value - old), number);
        }
        for &row in &node.guarded {
            let tally = &self.tallies[row as usize];
            let cost = tally.weight * tally.excess() as f64;
            if tally.guard.1 != value {
                self.cost -= cost;
            } else if cost > 0.0 {
                self.cost += cost;
                self.broken.push(row);
            }
        }
        node.readers.iter().for_each(|&reader| self.enqueue(reader));
        let passed = &node.thresholds[node
            .thresholds
            .partition_point(|entry| entry.0 <= old.min(value))..];
        for &(_, literal) in passed.iter().take_while(|entry| entry.0 <= old.max(value)) {
            self.set(network, literal, (value > old).into());
        }
        for (meant, truth) in [(old, 0), (value, 1)] {
            if let Ok(at) = node.equals.binary_search_by_key(&meant, |entry| entry.0) {
                self.set(network, node.equals[at].1, truth);
            }
        }
    }

    #[inline]
    fn add_to_sum(&mut self, row: u32, amount: i64, cause: u32) {
        let tally = &mut self.tallies[row as usize];
        self.old_sums.push((row, tally.sum));
        let before = tally.excess();
        tally.sum = tally.sum.wrapping_add(amount);
        let (
            after,
            Tally {
                guard,
                steers,
                weight,
                ..
            },
        ) = (tally.excess(), *tally);
        if after != before && self.values[guard.0 as usize] == guard.1 {
            self.cost += weight * (after - before) as f64;
            if before == 0 {
                self.broken.push(row);
            }
        }
        if steers == 0 || steers == cause {
            return;
        } else if steers == guard.0 {
            if after == before {
                return;
            }
            let pressure = &mut self.pressures[steers as usize];
            self.old_pressures.push((steers, *pressure));
            *pressure += (1 - 2 * guard.1) * (after.min(MAX_PRESSURE) - before.min(MAX_PRESSURE));
        }
        self.enqueue(steers);
    }

    /// Brings every node up to date with those that it follows.
    pub fn settle(&mut self, network: &Network, foreign: &mut dyn Foreign) {
        while let Some(number) = self.queue.pop_front() {
            let at = number as usize;
            self.is_queued[at] = false;
            self.work += 3;
            let value = match network.nodes[at].source {
                Source::Free | Source::AtLeast(..) | Source::Equals(..) => continue,
                Source::Equation { row, factor } => {
                    let wanted = self.values[at].saturating_add(
                        self.tallies[row as usize]
                            .shortfall()
                            .saturating_mul(factor),
                    );
                    value_from(self.model, number, wanted, true)
                }
                Source::Switch { prefers_one } => {
                    (self.pressures[at] + i64::from(prefers_one) > 0).into()
                }
                Source::Function(constraint) => functions::result(
                    &self.model.constraints[constraint as usize],
                    &self.values,
                    &mut self.work,
                ),
                Source::Penalty(constraint) => {
                    let constraint = &self.model.constraints[constraint as usize];
                    functions::penalty(constraint, &self.values, foreign, &mut self.work)
                }
            };
            self.set(network, number, value);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            values: self.old_values.len(),
            sums: self.old_sums.len(),
            pressures: self.old_pressures.len(),
            broken: self.broken.len(),
            cost: self.cost,
        }
    }

    pub fn undo_to(&mut self, mark: Mark) {
        for (node, value) in self.old_values.drain(mark.values..).rev() {
            self.values[node as usize] = value;
        }
        for (row, sum) in self.old_sums.drain(mark.sums..).rev() {
            self.tallies[row as usize].sum = sum;
        }
        for (node, pressure) in self.old_pressures.drain(mark.pressures..).rev() {
            self.pressures[node as usize] = pressure;
        }
        self.broken.truncate(mark.broken);
        self.cost = mark.cost;
    }

    /// Keeps the changes for good.
    pub fn commit(&mut self) {
        self.old_values.clear();
        self.old_sums.clear();
        self.old_pressures.clear();
        self.broken.clear();
        self.cost = 0.0;
    }
}

/// The first value of a variable from `wanted` upwards or downwards, or else its last that way.
pub fn value_from(model: &FlatModel, var: u32, wanted: i64, is_upwards: bool) -> i64 {
    let spans = model.vars[var as usize].values.as_spans();
    let at = match is_upwards {
        true => spans
            .partition_point(|span| span.high < wanted)
            .min(spans.len() - 1),
        false => spans.partition_point(|span| span.low <= wanted).max(1) - 1,
    };
    wanted.clamp(spans[at].low, spans[at].high)
}
