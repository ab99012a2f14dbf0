//! Cuts from one inequality on bounded integers: by rounding, and from a cover.
//!
//! The rounding is the complemented mixed-integer rounding of Marchand and Wolsey, "Aggregation and
//! mixed integer rounding to solve MIPs", 2001.

use smart_table_rules::sort;

use crate::relaxation::program::POINT_TOLERANCE;
use crate::relaxation::sorting::{ascending, descending, sort_greatest_first};

/// A cut's fractional factors are rounded down to multiples of one over one of these. The first that
/// loses little is taken, since small factors keep later cuts small.
const DENOMINATORS: [i128; 4] = [2, 12, 60, 2520];
/// A denominator loses little if its cut keeps this share of the depth.
const MIN_DEPTH_KEPT: f64 = 0.9;
/// At most this many factors are tried as the divisor, since each takes a pass over the items.
const MAX_DIVISORS: usize = 6;
/// The limit must be this share of the divisor away from any multiple of it.
const MIN_FRACTION: f64 = 0.02;
/// Numbers beyond this are refused, which keeps every product within `i128`.
const MAX_NUMBER: f64 = 1e30;
/// One term stays this small, so that the sum of a million of them is within `MAX_NUMBER`.
const MAX_TERM: f64 = MAX_NUMBER / 1e6;
/// A rounding or a cover that the point violates by less than this is not worth building.
const MIN_ROUNDING_DEPTH: f64 = 1e-4;
const MIN_COVER_DEPTH: f64 = 1e-3;
/// A smaller depth, or difference of depths, is an error of rounding.
const DEPTH_NOISE: f64 = 1e-9;

/// A factor times an integer's distance from one of its bounds.
#[derive(Clone, Copy)]
pub struct Item {
    /// The caller's number for the integer.
    pub source: u32,
    pub factor: i128,
    /// The integer is `bound + sign * distance`.
    pub bound: i64,
    pub sign: i64,
    /// The greatest distance.
    range: i64,
    /// The distance at the point.
    value: f64,
}

/// The items add up to no more than the limit.
#[derive(Clone, Default)]
pub struct Knapsack {
    pub items: Vec<Item>,
    pub limit: i128,
}

impl Item {
    /// Measures from the other bound, and gives what the limit changes by.
    fn complement(&mut self) -> i128 {
        self.bound += self.sign * self.range;
        (self.factor, self.sign) = (-self.factor, -self.sign);
        self.value = self.range as f64 - self.value;
        self.factor * i128::from(self.range)
    }

    fn is_inside(&self) -> bool {
        self.value > POINT_TOLERANCE && self.value < self.range as f64 - POINT_TOLERANCE
    }
}

impl Knapsack {
    /// Adds a term, measured from the bound that is nearer to its value. It returns false if the
    /// numbers are too large.
    pub fn add(&mut self, source: u32, factor: i128, (low, high): (i64, i64), value: f64) -> bool {
        if (factor as f64).abs() * (low.abs().max(high.abs()) as f64 + 1.0) > MAX_TERM {
            return false;
        }
        self.limit -= factor * i128::from(low);
        let (range, value) = (high - low, value - low as f64);
        let mut item = Item {
            source,
            factor,
            bound: low,
            sign: 1,
            range,
            value,
        };
        if 2.0 * value > range as f64 {
            self.limit += item.complement();
        }
        self.items.extend((range > 0).then_some(item));
        true
    }

    /// The same inequality with both sides negated, which is valid if it was an equation.
    pub fn negated(&self) -> Self {
        let items = self.items.iter().map(|&item| Item {
            factor: -item.factor,
            ..item
        });
        Self {
            items: items.collect(),
            limit: -self.limit,
        }
    }

    /// How far the point is from satisfying it.
    fn depth(&self) -> f64 {
        depth(
            self.items
                .iter()
                .map(|item| (item.factor as f64, item.value)),
            self.limit as f64,
        )
    }

    /// The depth of the cut by this divisor, before its factors are rounded.
    fn rounding_depth(&self, divisor: i128, work: &mut u64) -> f64 {
        *work += 10 + 3 * self.items.len() as u64;
        let limit = self.limit as f64 / divisor as f64;
        let fraction = limit - limit.floor();
        if !(MIN_FRACTION..1.0 - MIN_FRACTION).contains(&fraction) {
            return 0.0;
        }
        let rounded = |item: &Item| {
            let factor = item.factor as f64 / divisor as f64;
            let excess = (factor - factor.floor() - fraction).max(0.0);
            (factor.floor() + excess / (1.0 - fraction), item.value)
        };
        depth(self.items.iter().map(rounded), limit.floor())
    }

    /// The deepest rounding by one of the factors or a part of it.
    pub fn best_rounding(mut self, work: &mut u64) -> Option<Self> {
        let mut inside: Vec<_> = (0..self.items.len())
            .filter(|&at| self.items[at].is_inside())
            .collect();
        sort::by_key(&mut inside, |&at| descending(self.items[at].value));
        inside.truncate(2 * MAX_DIVISORS);
        let mut divisors: Vec<_> = inside
            .iter()
            .map(|&at| self.items[at].factor.abs())
            .collect();
        sort_greatest_first(&mut divisors, |&divisor| divisor);
        divisors.dedup();
        divisors.truncate(MAX_DIVISORS);
        let mut deepest = |divisors: &[i128]| {
            let usable = divisors.iter().filter(|&&divisor| divisor > 1);
            let depths = usable.map(|&divisor| (self.rounding_depth(divisor, work), divisor));
            depths.max_by(|one, other| one.0.total_cmp(&other.0))
        };
        let (_, whole) = deepest(&divisors)?;
        let (mut best, divisor) = deepest(&[whole / 8, whole / 4, whole / 2, whole])?;
        for &at in inside.iter().take(MAX_DIVISORS) {
            self.limit += self.items[at].complement();
            match self.rounding_depth(divisor, work) {
                depth if depth > best + DEPTH_NOISE => best = depth,
                _ => self.limit += self.items[at].complement(),
            }
        }
        self.rounding(divisor, work)
    }

    /// The rounding by this divisor, if the point violates it.
    pub fn rounding(mut self, divisor: i128, work: &mut u64) -> Option<Self> {
        let ideal = self.rounding_depth(divisor, work);
        if ideal < MIN_ROUNDING_DEPTH || divisor as f64 > MAX_NUMBER {
            return None;
        }
        // A factor that misses a multiple by rounding noise is raised to it, and the limit pays.
        for item in &mut self.items {
            let shortfall = (-item.factor).rem_euclid(divisor);
            if shortfall as f64 * (item.range as f64) < POINT_TOLERANCE * divisor as f64 {
                item.factor += shortfall;
                self.limit += shortfall * i128::from(item.range);
            }
        }
        let remainder = self.limit.rem_euclid(divisor);
        let gap = divisor - remainder;
        for denominator in DENOMINATORS {
            *work += 12 * self.items.len() as u64;
            let denominator = denominator.min(gap);
            let mut cut = Self {
                items: Vec::new(),
                limit: self.limit.div_euclid(divisor) * denominator,
            };
            for &item in &self.items {
                let excess = (item.factor.rem_euclid(divisor) - remainder).max(0);
                let factor =
                    item.factor.div_euclid(divisor) * denominator + excess * denominator / gap;
                if factor != 0 {
                    cut.items.push(Item { factor, ..item });
                }
            }
            if cut.depth() > MIN_DEPTH_KEPT * ideal {
                return Some(cut);
            }
        }
        None
    }

    /// A *cover* is a set of items with two values that do not fit together, so one is left out.
    /// Any other item counts for as many of the cover's heaviest as it outweighs.
    pub fn cover(mut self, work: &mut u64) -> Option<Self> {
        *work += 15 * self.items.len() as u64;
        for item in self.items.iter_mut().filter(|item| item.factor < 0) {
            self.limit += item.complement();
        }
        self.items.retain(|item| item.range == 1 && item.factor > 0);
        let price = |item: &Item| (1.0 - item.value) / item.factor as f64;
        sort::by_key(&mut self.items, |item| ascending(price(item)));
        let mut weight = 0;
        let mut size = 1 + self.items.iter().position(|item| {
            weight += item.factor;
            weight > self.limit
        })?;
        sort::by_key(&mut self.items[..size], |item| descending(item.value));
        for at in (0..size).rev() {
            if weight - self.items[at].factor > self.limit {
                (weight, size) = (weight - self.items[at].factor, size - 1);
                self.items.swap(at, size);
            }
        }
        let (cover, others) = self.items.split_at_mut(size);
        sort_greatest_first(cover, |item| item.factor);
        let mut heaviest = Vec::new();
        for item in cover {
            heaviest.push(heaviest.last().unwrap_or(&0) + std::mem::replace(&mut item.factor, 1));
        }
        for item in others {
            item.factor = heaviest.partition_point(|&sum| sum <= item.factor) as i128;
        }
        self.items.retain(|item| item.factor != 0);
        self.limit = size as i128 - 1;
        (self.depth() > MIN_COVER_DEPTH).then_some(self)
    }
}

/// The distance of a point from the inequality, given each factor with its integer's value.
fn depth(terms: impl Iterator<Item = (f64, f64)>, limit: f64) -> f64 {
    let (sum, squares) = terms.fold((0.0, DEPTH_NOISE), |(sum, squares), (factor, value)| {
        (sum + factor * value, squares + factor * factor)
    });
    (sum - limit) / f64::sqrt(squares)
}
