//! The columns that stand for integers and literals, and the rows that tie those of one variable.

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

use super::row::{Affine, Bounds, Row, Sum};
use crate::flat::{Domain, FlatModel};
use crate::literal::{Int, Lit, Var};

/// A variable less an offset, clamped to a range. For the variable itself the range is its whole
/// domain, and for the literal `var > offset` it is 0 to 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Column {
    pub shifted: Int,
    pub range: Bounds,
}

impl Column {
    /// Its bounds, given those of `shifted`.
    #[inline]
    pub fn clamp(&self, low: i64, high: i64) -> Bounds {
        let (least, most) = self.range;
        (low.max(least).min(most), high.max(least).min(most))
    }
}

/// Makes each column when it is first asked for. Column 0 is always 0.
pub struct Columns<'m> {
    model: &'m FlatModel,
    pub list: Vec<Column>,
    pub bounds: Vec<Bounds>,
    /// For each variable, the column of its value, or else 0.
    of_values: Vec<u32>,
    /// The column of the literal `var >= value`, for a value in the domain.
    of_thresholds: FxHashMap<(Var, i64), u32>,
}

impl<'m> Columns<'m> {
    pub fn new(model: &'m FlatModel) -> Self {
        Self {
            model,
            list: vec![Column {
                shifted: Int::constant(0),
                range: (0, 0),
            }],
            bounds: vec![(0, 0)],
            of_values: vec![0; model.vars.len()],
            of_thresholds: FxHashMap::default(),
        }
    }

    fn push(&mut self, var: Var, offset: i64, range: Bounds) -> u32 {
        self.list.push(Column {
            shifted: Int::from(var) - offset,
            range,
        });
        self.bounds.push(range);
        self.list.len() as u32 - 1
    }

    pub fn int(&mut self, int: Int) -> Affine {
        let (var, sign) = (int.view.var(), int.view.sign());
        let (low, high) = self.model.bounds(var.into());
        if low == high {
            return Affine::constant(sign * low + int.offset);
        }
        // Values near 0 keep the most precision in floating point.
        let offset = if high - low == 1 {
            low
        } else {
            0.clamp(low, high)
        };
        if self.of_values[var.index()] == 0 {
            self.of_values[var.index()] = self.push(var, offset, (low - offset, high - offset));
        }
        Affine {
            column: self.of_values[var.index()],
            sign,
            constant: sign * offset + int.offset,
        }
    }

    /// What is 1 if the literal holds, and otherwise 0.
    pub fn lit(&mut self, lit: Lit) -> Affine {
        if lit.view().sign() < 0 {
            return self.lit(!lit).complement();
        }
        let (var, domain) = (lit.var(), &self.model.vars[lit.var().index()]);
        let Some(value) = next_value(domain, lit.bound()) else {
            return Affine::constant(0);
        };
        if value == domain.low() {
            return Affine::constant(1);
        } else if domain.high() - domain.low() == 1 {
            return self.int(Int::from(var) - domain.low());
        }
        let column = match self.of_thresholds.get(&(var, value)) {
            Some(&column) => column,
            None => self.push(var, value - 1, (0, 1)),
        };
        self.of_thresholds.insert((var, value), column);
        Affine {
            column,
            sign: 1,
            constant: 0,
        }
    }

    /// The literals that say that an integer has one value or another, with the values.
    pub fn value_lits(&mut self, int: Int) -> Vec<(i64, Affine)> {
        let (view, domain) = (
            int.view.var().view(),
            &self.model.vars[int.view.var().index()],
        );
        let (low, high) = (domain.low(), domain.high());
        let mut lits = Vec::new();
        let mut add =
            |value: i64, lit| lits.push((int.view.sign() * value + int.offset, self.lit(lit)));
        for &(value, flag) in &domain.equals {
            add(value, flag.view().at_least(1));
        }
        add(low, view.at_most(low));
        if low < high {
            add(high, view.at_least(high));
        }
        lits
    }

    /// The rows that tie each variable to its literals. Ask for them once all columns are made.
    pub fn links(&mut self) -> Vec<Row> {
        let mut thresholds = vec![Vec::new(); self.model.vars.len()];
        for &(var, value) in self.of_thresholds.keys() {
            thresholds[var.index()].push(value);
        }
        let mut rows = Vec::new();
        for (var, mut starts) in (0..).map(Var).zip(thresholds) {
            let domain = &self.model.vars[var.index()];
            if !starts.is_empty() || !domain.equals.is_empty() {
                starts.push(domain.low());
                if domain.equals.len() as u64 + 2 == domain.values.size() {
                    starts.extend(next_value(domain, domain.low() + 1));
                    starts.push(domain.high());
                }
                sort::by_key(&mut starts, |&start| sort::signed(start));
                starts.dedup();
                self.link(var, &starts, &mut rows);
            }
        }
        rows
    }

    /// The thresholds `starts` cut the domain into segments. The share of a segment is the
    /// difference of two thresholds' literals. Its value literals take parts of that share, and what
    /// is left lies between the least and the greatest of its other values.
    fn link(&mut self, var: Var, starts: &[i64], rows: &mut Vec<Row>) {
        let domain = &self.model.vars[var.index()];
        let (mut least, mut most, mut is_exact) = (Sum::default(), Sum::default(), true);
        let mut equals = &domain.equals[..];
        for (at, &first) in starts.iter().enumerate() {
            let end = starts.get(at + 1).copied().unwrap_or(domain.high() + 1);
            let flags;
            (flags, equals) = equals.split_at(equals.partition_point(|equal| equal.0 < end));
            let mut low = Some(first);
            for &(value, _) in flags {
                low = if low == Some(value) {
                    next_value(domain, value + 1)
                } else {
                    low
                };
            }
            let mut high = previous_value(domain, end - 1);
            for &(value, _) in flags.iter().rev() {
                high = if high == Some(value) {
                    previous_value(domain, value - 1)
                } else {
                    high
                };
            }
            let others = low.zip(high).filter(|(low, high)| low <= high);
            let (low, high) = others.unwrap_or((first, first));
            is_exact &= low == high;

            let mut left = Sum::default();
            let mut add = |factor: i64, value: i64, lit: Affine| {
                left.add(factor, lit);
                least.add(value + factor * low, lit);
                most.add(value + factor * high, lit);
            };
            add(1, 0, self.lit(var.view().at_least(first)));
            add(-1, 0, self.lit(var.view().at_least(end)));
            for &(value, flag) in flags {
                add(-1, value, self.int(flag.into()));
            }
            rows.extend(left.within(Some(0), others.is_none().then_some(0), &self.bounds));
        }
        if self.of_values[var.index()] != 0 {
            let value = self.int(var.into());
            let least = least.plus(-1, value);
            rows.extend(least.within(is_exact.then_some(0), Some(0), &self.bounds));
            if !is_exact {
                rows.extend(most.plus(-1, value).at_least(0, &self.bounds));
            }
        }
    }
}

/// The least value of the domain that is `value` or more.
fn next_value(domain: &Domain, value: i64) -> Option<i64> {
    let spans = domain.values.as_spans();
    let span = spans.get(spans.partition_point(|span| span.high < value))?;
    Some(span.low.max(value))
}

/// The greatest value of the domain that is `value` or less.
fn previous_value(domain: &Domain, value: i64) -> Option<i64> {
    let spans = domain.values.as_spans();
    let span = spans[..spans.partition_point(|span| span.low <= value)].last()?;
    Some(span.high.min(value))
}
