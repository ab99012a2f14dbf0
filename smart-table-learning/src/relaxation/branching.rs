//! Chooses a decision from the relaxation's point.
//!
//! A fractional column is scored by the product of its pseudo-costs, the average rise of the
//! objective for each unit that it was pushed down or up: Achterberg, Koch and Martin, "Branching
//! rules revisited", 2005.

use super::columns::Column;
use super::program::Program;
use crate::engine::Trail;
use crate::literal::Lit;

/// A value is integral if it is this close to an integer.
pub const INTEGRALITY: f64 = 1e-5;
/// A shorter push counts as this long, so that it does not give a huge cost for each unit.
const MIN_PUSH: f64 = 0.05;
/// The pseudo-cost that is assumed before any has been observed.
const FIRST_COST: f64 = 1e-3;
/// This share of the assumed cost is added to each side, so that a side that costs nothing does not
/// hide the other in their product.
const MIN_COST_SHARE: f64 = 1e-3;
/// A column with a greater fraction is pushed up first. That is less than a half, since making a
/// literal true tends to decide more than making it false.
const MIN_FRACTION_UP: f64 = 0.3;

#[derive(Clone, Copy, Default)]
struct Average {
    sum: f64,
    count: f64,
}

impl Average {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    /// The mean, with one more value to stand for what is not yet known.
    fn with_prior(self, prior: f64) -> f64 {
        (self.sum + prior) / (self.count + 1.0)
    }
}

/// A decision whose effect on the objective is still to be seen.
struct Trial {
    lit: Lit,
    column: usize,
    is_up: bool,
    distance: f64,
    objective: f64,
}

pub struct Branching {
    /// For each column, downwards and upwards.
    costs: Vec<[Average; 2]>,
    overall: Average,
    trial: Option<Trial>,
    /// Where the search for an open column goes on, while the point is integral.
    cursor: usize,
}

impl Branching {
    pub fn new(columns: usize) -> Self {
        let costs = vec![Default::default(); columns];
        Self {
            costs,
            overall: Average::default(),
            trial: None,
            cursor: 0,
        }
    }

    /// Learns from the objective's value after the latest suggestion, if that was taken.
    pub fn observe(&mut self, objective: f64, trail: &Trail) {
        if let Some(trial) = self.trial.take().filter(|trial| trail.is_true(trial.lit)) {
            let cost = (objective - trial.objective).max(0.0) / trial.distance.max(MIN_PUSH);
            self.costs[trial.column][usize::from(trial.is_up)].add(cost);
            self.overall.add(cost);
        }
    }

    pub fn suggest(
        &mut self,
        program: &mut Program,
        columns: &[Column],
        trail: &Trail,
    ) -> Option<Lit> {
        program.work += columns.len() as u64 / 2;
        self.split_fraction(program, columns, trail)
            .or_else(|| self.approach_point(program, columns, trail))
    }

    fn split_fraction(
        &mut self,
        program: &Program,
        columns: &[Column],
        trail: &Trail,
    ) -> Option<Lit> {
        let prior = self.overall.with_prior(FIRST_COST);
        let objective = program.objective.map(|objective| objective.column as usize);
        let mut best = None;
        let mut best_score = 0.0;
        for (column, &value) in program.point.iter().enumerate() {
            if value == program.bounds[column].0 as f64 || Some(column) == objective {
                continue;
            }
            let floor = value.floor();
            let (fraction, lit) = (
                value - floor,
                columns[column].shifted.at_least(floor as i64 + 1),
            );
            let (least, most) = columns[column].range;
            let is_inside = least as f64 <= floor && floor < most as f64;
            let is_fractional = fraction > INTEGRALITY && fraction < 1.0 - INTEGRALITY;
            if !is_fractional || !is_inside || trail.is_true(lit) || trail.is_false(lit) {
                continue;
            }
            // A step of a wide integer is seldom worth as much as a Boolean's.
            let prior = prior / (most - least) as f64;
            let [down, up] = self.costs[column].map(|cost| cost.with_prior(prior));
            let (down, up) = (down * fraction, up * (1.0 - fraction));
            let score = (down + MIN_COST_SHARE * prior) * (up + MIN_COST_SHARE * prior);
            if score > best_score {
                (best, best_score) = (Some((column, lit, fraction)), score);
            }
        }
        let (column, lit, fraction) = best?;
        let is_up = fraction > MIN_FRACTION_UP;
        let (lit, distance) = if is_up {
            (lit, 1.0 - fraction)
        } else {
            (!lit, fraction)
        };
        let objective = program.objective_value();
        self.trial = Some(Trial {
            lit,
            column,
            is_up,
            distance,
            objective,
        });
        Some(lit)
    }

    /// A decision that keeps the point, which is integral, and fixes more of it.
    fn approach_point(
        &mut self,
        program: &Program,
        columns: &[Column],
        trail: &Trail,
    ) -> Option<Lit> {
        let objective = program.objective.map(|objective| objective.column as usize);
        for at in (self.cursor..columns.len()).chain(0..self.cursor) {
            let column = &columns[at];
            let (low, high) = column.clamp(trail.low(column.shifted), trail.high(column.shifted));
            if low < high && Some(at) != objective {
                self.cursor = at;
                let value = (program.point[at].round() as i64).clamp(low, high);
                return Some(match value > low {
                    true => column.shifted.at_least(value),
                    false => column.shifted.at_most(value),
                });
            }
        }
        None
    }
}
