//! The choice of the entering variable.
//!
//! The dual step passes every variable that can flip to its other bound without repairing the
//! leaving one (Fourer, "Notes on the dual simplex method", 1994). Among those that are then within
//! the tolerance of blocking it, the largest pivot enters (Harris, 1973).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sparse::Sparse;
use super::tableau::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, Variable};

/// A smaller entry is taken for an error of rounding, and its variable cannot enter.
const MIN_PIVOT: f64 = 1e-8;
/// A shorter step is taken if the pivot would be below this share of one that was passed.
const MIN_PIVOT_SHARE: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Candidate {
    variable: u32,
    /// The magnitude of its entry in the pivot row.
    pivot: f64,
    /// The dual step at which its reduced cost changes sign.
    step: f64,
    /// How much of the excess a flip repairs.
    repair: f64,
}

impl Candidate {
    fn longest_step(&self) -> f64 {
        self.step + DUAL_TOLERANCE / self.pivot
    }
}

#[derive(Default)]
pub struct RatioTest {
    candidates: Vec<Candidate>,
    /// Candidates by step. The bits of a float that is not negative are in the float's order.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    passed: Vec<Candidate>,
}

impl RatioTest {
    /// The entering variable, or none if the leaving one cannot be brought within its bounds.
    /// `excess` is negative if it is below them.
    pub fn choose(&mut self, row: &Sparse, variables: &[Variable], excess: f64) -> Option<u32> {
        let (sign, mut left) = (excess.signum(), excess.abs());
        let mut limit = f64::INFINITY;
        self.candidates.clear();
        self.passed.clear();
        for (variable, entry) in row.entries() {
            let Variable {
                direction,
                reduced_cost,
                low,
                high,
                ..
            } = variables[variable as usize];
            let (pivot, room) = (sign * entry * direction, reduced_cost * direction);
            if pivot > MIN_PIVOT && room <= limit * pivot {
                let step = if room > 0.0 { room / pivot } else { 0.0 };
                let candidate = Candidate {
                    variable,
                    pivot,
                    step,
                    repair: pivot * (high - low),
                };
                if candidate.repair >= left {
                    limit = limit.min(candidate.longest_step());
                }
                self.candidates.push(candidate);
            }
        }
        self.candidates.retain(|candidate| candidate.step <= limit);
        self.queue.clear();
        let numbered = self.candidates.iter().zip(0..);
        (self.queue)
            .extend(numbered.map(|(candidate, at)| Reverse((candidate.step.to_bits(), at))));

        let mut next = || (self.queue.pop()).map(|Reverse((_, at))| self.candidates[at as usize]);
        let mut best = next()?;
        while left - best.repair > PRIMAL_TOLERANCE {
            left -= best.repair;
            self.passed.push(best);
            best = next()?;
        }
        limit = best.longest_step();
        while let Some(other) = next().filter(|other| other.step <= limit) {
            limit = limit.min(other.longest_step());
            if other.pivot > best.pivot {
                best = other;
            }
        }
        let largest = (self.passed.iter()).fold(0.0, |most: f64, passed| most.max(passed.pivot));
        while best.pivot < MIN_PIVOT_SHARE * largest.min(1.0) {
            best = self.passed.pop()?;
        }
        Some(best.variable)
    }

    /// The variables that the latest choice sends to their other bound.
    pub fn flips(&self) -> impl Iterator<Item = u32> + '_ {
        self.passed.iter().map(|candidate| candidate.variable)
    }
}
