//! Proposes moves that may repair a row, by following definitions back to a free variable.

use smart_table_rules::Random;

use super::network::{Network, Source};
use super::state::{State, value_from};
use crate::flat::Constraint;
use crate::literal::{Int, Lit};

/// No proposal follows more definitions than this, which bounds its time and the stack.
const MAX_DEPTH: u32 = 40;
/// Nor does it look at more terms of one row, since a sample of a long row serves as well.
const MAX_TERMS_TRIED: usize = 200;

/// One proposal in so many goes less far or further than it must, so that the walk does not cycle.
const DETOUR_ODDS: usize = 4;
/// Values within this distance are all drawn alike.
const NEAR: i64 = 8;

/// A free variable and its new value.
pub type Move = (u32, i64);

pub struct Proposer<'a> {
    pub network: &'a Network,
    pub state: &'a State<'a>,
    pub random: &'a mut Random,
    pub work: u64,
}

impl Proposer<'_> {
    /// Adds up to `count` different moves for a violated row.
    pub fn repair(&mut self, number: u32, count: usize, moves: &mut Vec<Move>) {
        let row = &self.network.rows[number as usize];
        let change = self.state.tallies[number as usize].shortfall();
        let mut add = |found: Option<Move>| {
            moves.extend(found.filter(|found| !moves.contains(found)));
            moves.len() >= count
        };
        // A short row is gone through again, since the ways back from a term differ by chance.
        for _ in 0..(count / row.terms.len().max(1)).max(1) {
            if row.guard.0 != 0 {
                let other = &self.network.nodes[row.guard.0 as usize];
                add(self.towards(row.guard.0, other.low + other.high - row.guard.1, 0));
            }
            for at in self
                .scattered(row.terms.len())
                .take(MAX_TERMS_TRIED * count)
            {
                if row.terms[at].0 != row.steers && add(self.shift_term(row.terms[at], change, 0)) {
                    return;
                }
            }
        }
    }

    /// A move that changes some term of a row, for better or worse.
    pub fn disturb(&mut self, number: u32) -> Option<Move> {
        let terms = &self.network.rows[number as usize].terms;
        let &(node, _) = terms.get(self.random.below(terms.len()))?;
        self.anywhere(node, 0)
    }

    /// The numbers below `count` in an order that is cheap to draw, and keeps few neighbours together.
    fn scattered(&mut self, count: usize) -> impl Iterator<Item = usize> + use<> {
        // A prime that is above the count has no divisor in common with it.
        const PRIMES: [usize; 4] = [1_000_003, 15_485_863, 32_452_843, 49_979_687];
        let (mut at, stride) = (
            self.random.below(count),
            PRIMES[self.random.below(PRIMES.len())] % count.max(1),
        );
        (0..count).map(move |_| {
            at += stride;
            at -= if at >= count { count } else { 0 };
            at
        })
    }

    fn shift_term(&mut self, (node, factor): (u32, i64), change: i64, depth: u32) -> Option<Move> {
        self.work += 2;
        let (value, bounds) = (
            self.state.values[node as usize],
            &self.network.nodes[node as usize],
        );
        let is_up = (change > 0) == (factor > 0);
        let room = if is_up {
            bounds.high - value
        } else {
            value - bounds.low
        };
        if room <= 0 || change == 0 {
            return None;
        }
        let mut steps = change
            .unsigned_abs()
            .div_ceil(factor.unsigned_abs())
            .min(room as u64) as i64;
        // The whole way may break too much else, where a part of it would not.
        if steps > 1 && self.random.below(DETOUR_ODDS) == 0 {
            steps = 1 + self.random.below(steps as usize) as i64;
        }
        self.towards(
            node,
            if is_up { value + steps } else { value - steps },
            depth,
        )
    }

    /// A move that changes a row's sum by about this much.
    fn shift_row(&mut self, number: u32, change: i64, depth: u32) -> Option<Move> {
        let row = &self.network.rows[number as usize];
        let (values, nodes) = (&self.state.values, &self.network.nodes);
        let mut terms = self
            .scattered(row.terms.len())
            .take(MAX_TERMS_TRIED)
            .map(|at| row.terms[at]);
        let term = terms.find(|&(node, factor)| {
            self.work += 1;
            let bounds = &nodes[node as usize];
            let end = if (change > 0) == (factor > 0) {
                bounds.high
            } else {
                bounds.low
            };
            node != row.steers && values[node as usize] != end
        })?;
        self.shift_term(term, change, depth)
    }

    /// A move that may give a node this value, or one nearer to it.
    fn towards(&mut self, node: u32, wanted: i64, depth: u32) -> Option<Move> {
        let (value, depth) = (self.state.values[node as usize], depth + 1);
        self.work += 8;
        if value == wanted || depth > MAX_DEPTH {
            return None;
        }
        match self.network.nodes[node as usize].source {
            Source::Free => {
                let new = value_from(self.state.model, node, wanted, wanted > value);
                (new != value).then_some((node, new))
            }
            Source::AtLeast(owner, bound) => {
                self.past(owner, bound - 1 + wanted, wanted == 1, depth)
            }
            Source::Equals(owner, meant) if wanted == 1 => self.towards(owner, meant, depth),
            Source::Equals(owner, _) => self.anywhere(owner, depth),
            Source::Equation { row, factor } => {
                let missing = self.state.tallies[row as usize].shortfall();
                self.shift_row(
                    row,
                    missing.saturating_sub(factor * (wanted - value)),
                    depth,
                )
            }
            Source::Switch { .. } => self.flip(node, wanted, depth),
            Source::Function(number) | Source::Penalty(number) => self.through(
                &self.state.model.constraints[number as usize],
                wanted,
                depth,
            ),
        }
    }

    /// A move to `edge`, or sometimes beyond it.
    fn past(&mut self, node: u32, edge: i64, is_up: bool, depth: u32) -> Option<Move> {
        let bounds = &self.network.nodes[node as usize];
        let room = if is_up {
            bounds.high - edge
        } else {
            edge - bounds.low
        };
        let extra = match room < NEAR || self.random.below(DETOUR_ODDS) == 0 {
            true => self.random.below(room as usize + 1) as i64,
            false => 0,
        };
        self.towards(node, if is_up { edge + extra } else { edge - extra }, depth)
    }

    /// A move to any other value. In a wide domain, each order of distance is equally likely.
    fn anywhere(&mut self, node: u32, depth: u32) -> Option<Move> {
        let (value, bounds) = (
            self.state.values[node as usize],
            &self.network.nodes[node as usize],
        );
        let digits = bounds.range().checked_ilog2()? as usize;
        let reach = NEAR << self.random.below(digits.saturating_sub(1).max(1));
        let (low, high) = (
            bounds.low.max(value - reach),
            bounds.high.min(value + reach),
        );
        let other = low + self.random.below((high - low) as usize) as i64;
        self.towards(node, other + i64::from(other >= value), depth)
    }

    /// Repairs a row that stands in the way of a switch's value, or else breaks one that would
    /// force that value.
    fn flip(&mut self, switch: u32, wanted: i64, depth: u32) -> Option<Move> {
        let guarded = &self.network.nodes[switch as usize].guarded;
        let mut forcing = None;
        for number in self
            .scattered(guarded.len())
            .take(MAX_TERMS_TRIED)
            .map(|at| guarded[at])
        {
            let (row, tally) = (
                &self.network.rows[number as usize],
                &self.state.tallies[number as usize],
            );
            self.work += 3;
            if row.steers == switch && row.guard.1 != wanted {
                forcing = Some((number, row.low - 1, row.high + 1, tally.sum));
            } else if row.steers == switch && tally.shortfall() != 0 {
                return self.shift_row(number, tally.shortfall(), depth);
            }
        }
        let (number, below, above, sum) = forcing?;
        let (down, up) = (below.saturating_sub(sum), above.saturating_sub(sum));
        let is_up = up
            .saturating_add(down)
            .saturating_sub(self.random.below(2) as i64)
            < 0;
        self.shift_row(number, if is_up { up } else { down }, depth)
    }

    fn int_towards(&mut self, int: Int, wanted: i64, depth: u32) -> Option<Move> {
        let (low, high) = self.state.model.bounds(int);
        self.towards(
            int.view.var().0,
            int.view.sign() * (wanted.clamp(low, high) - int.offset),
            depth,
        )
    }

    fn make_true(&mut self, lit: Lit, depth: u32) -> Option<Move> {
        self.int_towards(lit.view().into(), lit.bound(), depth)
    }

    /// A move on an operand of a constraint that is not a sum.
    fn through(&mut self, constraint: &Constraint, wanted: i64, depth: u32) -> Option<Move> {
        let values = &self.state.values;
        match constraint {
            Constraint::Select { options, .. } => {
                self.work += options.len() as u64;
                if self.random.below(2) == 0 {
                    let &(_, item) = options.iter().find(|(lit, _)| lit.holds(values))?;
                    return self.int_towards(item, wanted, depth);
                }
                let others = self.scattered(options.len()).map(|at| options[at]);
                let others = others
                    .filter(|(lit, _)| !lit.holds(values))
                    .take(1 + options.len() / 2);
                let (lit, _) =
                    others.min_by_key(|(_, item)| item.value(values).abs_diff(wanted))?;
                self.make_true(lit, depth)
            }
            Constraint::Grid(grid) => {
                let axis = self.random.below(2);
                let (lits, across) = (&grid.axes[axis], grid.picked(1 - axis, values));
                self.work += lits.len() as u64;
                let others = (self.scattered(lits.len())).filter(|&line| !lits[line].holds(values));
                let line = (others.take(1 + lits.len() / 4))
                    .min_by_key(|&line| grid.cell(axis, line, across).abs_diff(wanted))?;
                self.make_true(lits[line], depth)
            }
            Constraint::Max { items, .. } => {
                self.work += items.len() as u64;
                let mut scattered = self.scattered(items.len()).map(|at| items[at]);
                let item = scattered.find(|item| item.value(values) > wanted);
                let item = item.unwrap_or_else(|| items[self.random.below(items.len())]);
                self.int_towards(item, wanted, depth)
            }
            Constraint::Product {
                factors: [x, y], ..
            } if x == y => self.int_towards(*x, wanted.max(0).isqrt(), depth),
            Constraint::Product { factors, .. } => {
                let at = self.random.below(2);
                let other = factors[1 - at].value(values).max(1);
                let rounding = self.random.below(2) as i64 * (other - 1);
                self.int_towards(factors[at], (wanted + rounding) / other, depth)
            }
            Constraint::Circuit(arcs) => {
                let leaving = &arcs[self.random.below(arcs.len())];
                let &(_, lit) = leaving.get(self.random.below(leaving.len()))?;
                self.make_true(lit, depth)
            }
            _ => {
                let mut open = Vec::new();
                constraint.each_var(&mut |var| open.extend((var.0 != 0).then_some(var.0)));
                self.work += open.len() as u64;
                let &var = open.get(self.random.below(open.len()))?;
                self.anywhere(var, depth)
            }
        }
    }
}
