//! Repairs one violated row after another, and raises the weight of each that resists.

use smart_table_rules::Random;

use super::moves::{Move, Proposer};
use super::network::{Network, Row, Source};
use super::state::{Mark, State};
use super::translate::translate;
use crate::flat::{FlatModel, Foreign};

/// So many moves are compared at each link of a chain.
const CANDIDATES: usize = 12;
/// Two or three moves make a swap or a rotation, and longer chains seldom pay for their trials.
const MAX_CHAIN: usize = 3;
/// After this many failed repairs in a row, a move is made at random.
const MAX_FAILURES: u32 = 30;
/// Each rise of a weight is greater than the last by this share, divided by the number of rows. So
/// old rises fade.
const FADING: f64 = 0.05;
/// The weights are scaled down when a rise is this large.
const MAX_RISE: f64 = 1e6;

/// A smaller gain, as a share of the latest rise, is only rounding.
const MIN_GAIN: f64 = 1e-9;

/// A local search that can be paused and resumed.
pub(crate) struct Jump<'m> {
    network: Network,
    state: State<'m>,
    random: Random,
    /// Includes every violated row.
    violated: Vec<u32>,
    is_listed: Vec<bool>,
    /// For each row, the weight that makes one typical step of a term cost 1.
    units: Vec<f64>,
    rise: f64,
    /// How many repairs in a row have failed.
    failures: u32,
    /// The penalties that are not followed, since no solution of the rows has violated them yet.
    /// Many never wake, because rows say the same.
    sleeping: Vec<u32>,
    moves: Vec<Move>,
    /// The variables that the current chain has changed.
    chain: Vec<u32>,
}

impl<'m> Jump<'m> {
    /// There is none if the model is too large, or once `must_stop`.
    pub fn new(model: &'m FlatModel, seed: u64, must_stop: &dyn Fn() -> bool) -> Option<Self> {
        let network = translate(model, must_stop).filter(|_| !must_stop())?;
        let mut state = State::new(model, &network);
        let units: Vec<_> = network.rows.iter().map(|row| unit(row, &network)).collect();
        state
            .tallies
            .iter_mut()
            .zip(&units)
            .for_each(|(tally, &unit)| tally.weight = unit);
        let is_penalty =
            |&node: &u32| matches!(network.nodes[node as usize].source, Source::Penalty(_));
        Some(Self {
            sleeping: (0..network.nodes.len() as u32).filter(is_penalty).collect(),
            is_listed: vec![false; units.len()],
            network,
            state,
            random: Random::new(seed),
            violated: Vec::new(),
            units,
            rise: 1.0,
            failures: 0,
            moves: Vec::new(),
            chain: Vec::new(),
        })
    }

    /// All the work that it has done.
    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// Goes on from a solution, and from now on gives only better ones.
    pub fn improve_on(&mut self, solution: &[i64]) {
        for (var, &value) in (0..).zip(&solution[..self.state.model.vars.len()]) {
            if self.network.nodes[var as usize].source == Source::Free {
                self.state.set(&self.network, var, value);
            }
        }
        self.state.work += solution.len() as u64;
        self.demand_better_than(solution);
    }

    fn demand_better_than(&mut self, solution: &[i64]) {
        if let Some(objective) = self.state.model.objective {
            self.state.limit(
                self.units.len() as u32 - 1,
                objective.view.value(solution) - 1,
            );
        }
    }

    /// Searches for about this much work, or until it has a solution: a value for each variable.
    /// If there is an objective, each solution is better than the last.
    pub fn run(&mut self, work: u64, foreign: &mut dyn Foreign) -> Option<Vec<i64>> {
        let until = self.state.work.saturating_add(work);
        self.state.settle(&self.network, foreign);
        self.commit();
        while self.state.work < until {
            if let Some(row) = self.pick_violated() {
                self.repair(row, foreign);
            } else if !self.wake_penalties(foreign) {
                let solution = self.state.values[..self.state.model.vars.len()].to_vec();
                self.state.work += 4 * (solution.len() + self.units.len()) as u64;
                self.demand_better_than(&solution);
                let holds = self.state.model.holds(&solution, foreign);
                debug_assert!(holds, "the rows and the penalties are the whole model");
                return holds.then_some(solution);
            }
        }
        None
    }

    fn commit(&mut self) {
        for &row in &self.state.broken {
            if self.state.is_violated(row)
                && !std::mem::replace(&mut self.is_listed[row as usize], true)
            {
                self.violated.push(row);
            }
        }
        self.state.commit();
    }

    fn pick_violated(&mut self) -> Option<u32> {
        loop {
            let at = self.random.below(self.violated.len());
            let row = *self.violated.get(at)?;
            self.state.work += 5;
            if self.state.is_violated(row) {
                return Some(row);
            }
            self.is_listed[self.violated.swap_remove(at) as usize] = false;
        }
    }

    /// Starts to follow the sleeping constraints that are violated, and tells whether any is.
    fn wake_penalties(&mut self, foreign: &mut dyn Foreign) -> bool {
        let (state, nodes, before) = (
            &mut self.state,
            &mut self.network.nodes,
            self.sleeping.len(),
        );
        self.sleeping.retain(|&node| {
            let Source::Penalty(number) = nodes[node as usize].source else {
                return false;
            };
            let constraint = &state.model.constraints[number as usize];
            constraint.each_var(&mut |_| state.work += 6);
            let holds = constraint.holds(&state.values, foreign);
            if !holds {
                constraint.each_var(&mut |var| nodes[var.index()].readers.push(node));
                state.enqueue(node);
            }
            holds
        });
        self.state.settle(&self.network, foreign);
        self.commit();
        self.sleeping.len() < before
    }

    /// Makes the best move for a row, then the best for a row which that broke, and so on. The chain
    /// is kept as soon as it is a gain.
    fn repair(&mut self, first: u32, foreign: &mut dyn Foreign) {
        let mut row = first;
        self.chain.clear();
        while self.chain.len() < MAX_CHAIN
            && let Some((var, value)) = self.best_move(row, foreign)
        {
            self.state.set(&self.network, var, value);
            self.state.settle(&self.network, foreign);
            if self.state.cost < -MIN_GAIN * self.rise {
                self.failures = 0;
                return self.commit();
            }
            self.chain.push(var);
            let Some(next) = self
                .costliest_broken()
                .or(self.state.is_violated(row).then_some(row))
            else {
                break;
            };
            row = next;
        }
        self.state.undo_to(Mark::default());
        self.raise_weight(first);
        self.failures += 1;
        if self.failures >= MAX_FAILURES {
            self.failures = 0;
            self.kick(first, foreign);
        }
    }

    /// Weights cannot help where every move makes the violated rows themselves worse. This makes a
    /// move whatever it costs.
    fn kick(&mut self, row: u32, foreign: &mut dyn Foreign) {
        let mut proposer = Proposer {
            network: &self.network,
            state: &self.state,
            random: &mut self.random,
            work: 0,
        };
        if let Some((var, value)) = proposer.disturb(row) {
            self.state.set(&self.network, var, value);
            self.state.settle(&self.network, foreign);
            self.commit();
        }
    }

    fn best_move(&mut self, row: u32, foreign: &mut dyn Foreign) -> Option<Move> {
        let mut proposer = Proposer {
            network: &self.network,
            state: &self.state,
            random: &mut self.random,
            work: 20,
        };
        self.moves.clear();
        proposer.repair(row, CANDIDATES, &mut self.moves);
        self.state.work += proposer.work;
        let (mark, mut best, mut least) = (self.state.mark(), None, f64::INFINITY);
        for &(var, value) in self
            .moves
            .iter()
            .filter(|(var, _)| !self.chain.contains(var))
        {
            self.state.set(&self.network, var, value);
            self.state.settle(&self.network, foreign);
            if self.state.cost < least {
                (best, least) = (Some((var, value)), self.state.cost);
            }
            self.state.undo_to(mark);
        }
        best
    }

    fn costliest_broken(&mut self) -> Option<u32> {
        self.state.work += self.state.broken.len() as u64;
        let cost = |&row: &u32| {
            let tally = &self.state.tallies[row as usize];
            tally.weight * (tally.shortfall() as f64).abs()
        };
        let broken = self
            .state
            .broken
            .iter()
            .copied()
            .filter(|&row| self.state.is_violated(row));
        broken.max_by(|one, other| cost(one).total_cmp(&cost(other)))
    }

    fn raise_weight(&mut self, row: u32) {
        self.state.tallies[row as usize].weight += self.rise * self.units[row as usize];
        self.rise *= 1.0 + FADING / self.units.len() as f64;
        if self.rise > MAX_RISE {
            for (tally, unit) in self.state.tallies.iter_mut().zip(&self.units) {
                tally.weight = (tally.weight / self.rise).max(unit / MAX_RISE);
            }
            self.rise = 1.0;
        }
    }
}

/// One over the mean size of a term's typical step, which is 1 or an eighth of its range.
fn unit(row: &Row, network: &Network) -> f64 {
    let step = |&(node, factor): &(u32, i64)| {
        let node = &network.nodes[node as usize];
        let is_measured = matches!(node.source, Source::Free)
            || row.terms.len() > 1 && matches!(node.source, Source::Equation { .. });
        (factor as f64).abs()
            * if is_measured {
                (node.range() / 8).max(1) as f64
            } else {
                1.0
            }
    };
    let terms = row.terms.iter().filter(|term| term.0 != row.steers);
    (terms.clone().count() as f64 / terms.map(step).sum::<f64>()).min(1.0)
}
