//! Linear constraints on the columns, in exact integers.

use smart_table_rules::{gcd, sort};

/// The terms of a row add up to less than this in magnitude, whatever the columns' values.
const MAX_SUM: i128 = 1 << 61;

/// The least and the greatest value of a column.
pub type Bounds = (i64, i64);

/// A column times 1, -1 or 0, plus a constant. Every integer and every literal is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Affine {
    pub column: u32,
    pub sign: i64,
    pub constant: i64,
}

impl Affine {
    pub const fn constant(constant: i64) -> Self {
        Self {
            column: 0,
            sign: 0,
            constant,
        }
    }

    /// One minus it.
    pub fn complement(self) -> Self {
        Self {
            sign: -self.sign,
            constant: 1 - self.constant,
            ..self
        }
    }

    pub fn negated(self) -> Self {
        Self {
            sign: -self.sign,
            constant: -self.constant,
            ..self
        }
    }

    pub fn value(self, point: &[f64]) -> f64 {
        self.sign as f64 * point[self.column as usize] + self.constant as f64
    }

    pub fn bounds(self, bounds: &[Bounds]) -> Bounds {
        let (low, high) = bounds[self.column as usize];
        let (one, other) = (
            self.sign * low + self.constant,
            self.sign * high + self.constant,
        );
        (one.min(other), one.max(other))
    }
}

/// A row in the making.
#[derive(Clone, Default)]
pub struct Sum {
    terms: Vec<(u32, i128)>,
    constant: i128,
}

impl Sum {
    /// The sum of these, each counted once.
    pub fn of(items: impl IntoIterator<Item = Affine>) -> Self {
        let mut sum = Self::default();
        for item in items {
            sum.add(1, item);
        }
        sum
    }

    pub fn add(&mut self, factor: impl Into<i128>, item: Affine) {
        self.add_wide(factor.into(), item);
    }

    /// Kept out of line, since rows are written in dozens of places and none of them is hot.
    #[inline(never)]
    fn add_wide(&mut self, factor: i128, item: Affine) {
        self.constant += factor * i128::from(item.constant);
        self.add_column(factor * i128::from(item.sign), item.column);
    }

    pub fn add_column(&mut self, factor: i128, column: u32) {
        if factor != 0 {
            self.terms.push((column, factor));
        }
    }

    pub fn plus(mut self, factor: impl Into<i128>, item: Affine) -> Self {
        self.add(factor, item);
        self
    }

    pub fn at_most(self, high: impl Into<i128>, bounds: &[Bounds]) -> Option<Row> {
        self.within(None, Some(high.into()), bounds)
    }

    pub fn at_least(self, low: impl Into<i128>, bounds: &[Bounds]) -> Option<Row> {
        self.within(Some(low.into()), None, bounds)
    }

    /// The row in its simplest and tightest form for integer columns within `bounds`. There is none
    /// if it always holds, or if its numbers are too large.
    pub fn within(
        mut self,
        low: Option<i128>,
        high: Option<i128>,
        bounds: &[Bounds],
    ) -> Option<Row> {
        self.merge_terms();
        let (mut least, mut most, mut magnitude) = (0, 0, 0);
        for &(column, factor) in &self.terms {
            let (low, high) = bounds[column as usize];
            let (one, other) = (
                factor.checked_mul(low.into())?,
                factor.checked_mul(high.into())?,
            );
            magnitude += Some(one.abs().max(other.abs())).filter(|&size| size < MAX_SUM)?;
            (least, most) = (least + one.min(other), most + one.max(other));
        }
        let mut low = low
            .map(|low| low - self.constant)
            .filter(|&low| low > least);
        let mut high = high
            .map(|high| high - self.constant)
            .filter(|&high| high < most);
        if magnitude >= MAX_SUM || low.is_none() && high.is_none() {
            return None;
        }
        // Where the row cannot hold, it is enough that it fails by one.
        (low, high) = (
            low.map(|low| low.min(most + 1)),
            high.map(|high| high.max(least - 1)),
        );
        // With one side, no step of a column need count for more than the side can be missed by.
        let (largest, is_upper) = match (low, high) {
            (None, Some(high)) => (most - high, true),
            (Some(low), None) => (low - least, false),
            _ => (i128::MAX, false),
        };
        let mut shift = 0;
        for (column, factor) in &mut self.terms {
            let (low, high) = bounds[*column as usize];
            let kept = if low == high {
                0
            } else {
                (*factor).clamp(-largest, largest)
            };
            shift +=
                (*factor - kept) * i128::from(if (*factor > 0) == is_upper { high } else { low });
            *factor = kept;
        }
        self.terms.retain(|term| term.1 != 0);
        let divisor =
            (self.terms.iter()).fold(0, |divisor, term| gcd(divisor, (term.1 as i64).abs()));
        let divisor = divisor.max(1);
        let terms = self
            .terms
            .iter()
            .map(|&(column, factor)| (column, factor as i64 / divisor));
        Some(Row {
            terms: terms.collect(),
            low: low.map(|low| -((shift - low) as i64).div_euclid(divisor)),
            high: high.map(|high| ((high - shift) as i64).div_euclid(divisor)),
        })
    }

    fn merge_terms(&mut self) {
        sort::by_key(&mut self.terms, |term| term.0.into());
        self.terms.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
    }
}

/// The sum of the terms is within the sides that it has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// Columns in ascending order, with their factors.
    pub terms: Vec<(u32, i64)>,
    pub low: Option<i64>,
    pub high: Option<i64>,
}

impl Row {
    /// The same constraint for narrower bounds, as by [`Sum::within`].
    pub fn tightened(&self, bounds: &[Bounds]) -> Option<Self> {
        let terms = self
            .terms
            .iter()
            .map(|&(column, factor)| (column, factor.into()));
        let sum = Sum {
            terms: terms.collect(),
            constant: 0,
        };
        sum.within(self.low.map(i128::from), self.high.map(i128::from), bounds)
    }

    /// Makes the first factor positive, so that parallel rows have equal terms.
    pub fn orient(&mut self) {
        if self.terms.first().is_some_and(|term| term.1 < 0) {
            self.terms.iter_mut().for_each(|term| term.1 = -term.1);
            (self.low, self.high) = (self.high.map(|high| -high), self.low.map(|low| -low));
        }
    }

    /// Its sides, with a missing one replaced by what the bounds imply.
    pub fn sides(&self, bounds: &[Bounds]) -> Bounds {
        let (mut least, mut most) = (0, 0);
        for &(column, factor) in &self.terms {
            let (low, high) = bounds[column as usize];
            least += (factor * low).min(factor * high);
            most += (factor * low).max(factor * high);
        }
        let low = self.low.unwrap_or(least.min(self.high.unwrap_or(least)));
        (low, self.high.unwrap_or(most.max(low)))
    }

    pub fn sum_at(&self, point: &[f64]) -> f64 {
        (self
            .terms
            .iter()
            .map(|&(column, factor)| factor as f64 * point[column as usize]))
        .sum()
    }

    /// How far the sum is outside the sides at a point, if that is positive.
    pub fn violation(&self, point: &[f64]) -> f64 {
        let sum = self.sum_at(point);
        let below = self.low.map_or(f64::MIN, |low| low as f64 - sum);
        below.max(self.high.map_or(f64::MIN, |high| sum - high as f64))
    }

    /// The Euclidean length of its factors, with each column measured in units of its scale.
    pub fn length(&self, scales: &[f64]) -> f64 {
        let square =
            |&(column, factor): &(u32, i64)| (factor as f64 * scales[column as usize]).powi(2);
        self.terms.iter().map(square).sum::<f64>().sqrt().max(1e-9)
    }
}
