//! What the counts charge for a value.

use super::paths::CELL_PRICES;
use super::reading::{Cell, Roster};

pub(super) struct Prices<'r> {
    roster: &'r Roster,
    /// The present value of each count, and its price for each unit.
    counts: Vec<i64>,
    prices: Vec<f64>,
}

impl<'r> Prices<'r> {
    /// No cell has been counted.
    pub fn new(roster: &'r Roster) -> Self {
        Self {
            roster,
            counts: vec![0; roster.counts.len()],
            prices: vec![0.0; roster.counts.len()],
        }
    }

    /// Counts a cell's value once more, or with -1 once less.
    pub fn count(&mut self, cell: &Cell, value: u16, times: i64) {
        for link in cell
            .links
            .iter()
            .filter(|link| link.values >> value & 1 == 1)
        {
            self.counts[link.count as usize] += times * i64::from(link.amount);
        }
    }

    /// Adds to `charges` what each value of each cell of a row would cost, if the others stayed. With a
    /// `stiffness`, which is the penalty for missing a count, that is by the prices, and without one it
    /// is the true cost. It gives the work.
    pub fn charge(
        &self,
        row: usize,
        values: &[u16],
        stiffness: Option<f64>,
        charges: &mut [f32],
    ) -> usize {
        let (cells, mut work) = (self.roster.rows[row].cells.iter(), 0);
        for (position, (cell, charges)) in cells.zip(charges.chunks_mut(CELL_PRICES)).enumerate() {
            for link in &cell.links {
                let (count, amount) = (link.count as usize, i64::from(link.amount));
                let is_counted = values
                    .get(position)
                    .is_some_and(|value| link.values >> value & 1 == 1);
                let without = self.counts[count] - if is_counted { amount } else { 0 };
                let curve = &self.roster.counts[count].curve;
                let cost = |value: i64| match stiffness {
                    Some(stiffness) => {
                        curve
                            .smoothed(value as f64, self.prices[count], stiffness)
                            .1
                    }
                    None => curve.cost(value),
                };
                let (charge, mut left) =
                    ((cost(without + amount) - cost(without)) as f32, link.values);
                while left != 0 {
                    charges[left.trailing_zeros() as usize] += charge;
                    left &= left - 1;
                }
            }
            work += cell.links.len() * if stiffness.is_some() { 12 } else { 5 };
        }
        work
    }

    /// Moves each price by a share of the penalty that its count pays.
    pub fn update(&mut self, stiffness: f64, share: f64) {
        for ((price, &value), count) in self
            .prices
            .iter_mut()
            .zip(&self.counts)
            .zip(&self.roster.counts)
        {
            let target = count.curve.smoothed(value as f64, *price, stiffness).0;
            *price += share * stiffness * (value as f64 - target);
        }
    }
}
