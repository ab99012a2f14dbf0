//! A sum that is kept as weights.

use smart_table_rules::{Span, ValueSet, gcd};

use crate::var::{Declared, VarId};

/// The terms of a form are together smaller than this, so no arithmetic on weights overflows.
pub(super) const MAX_MAGNITUDE: i128 = 1 << 59;

/// Says that `var` is `offset + unit * weight`, where the weight is a sum over other variables.
///
/// The unit is as large as it can be. Where all prices end in 99, it is 100, so that no search
/// looks for a total between two that can be.
pub(super) struct Form {
    pub var: VarId,
    /// For each variable, its coefficient and the value at which it weighs nothing.
    terms: Vec<(i64, i64)>,
    offset: i64,
    unit: i64,
    /// The most values that one of its terms has.
    pub widest_term: u64,
    /// How far its greatest weight is from its least.
    pub spread: u64,
}

impl Form {
    /// `var` is `constant` plus the coefficients times the variables of `sum`.
    pub fn new(var: VarId, sum: &[(i64, VarId)], constant: i64, vars: &[Declared]) -> Self {
        let mut form = Self {
            var,
            terms: vec![(0, 0); vars.len()],
            offset: constant,
            unit: 0,
            widest_term: 0,
            spread: 0,
        };
        for &(coefficient, term) in sum {
            let values = &vars[term as usize].values;
            let base = values.min().unwrap_or(0);
            form.terms[term as usize] = (coefficient, base);
            form.offset += coefficient * base;
            form.spread += (coefficient * (values.max().unwrap_or(0) - base)).unsigned_abs();
            form.widest_term = form.widest_term.max(values.size());
            for value in values
                .spans()
                .flat_map(|span| [span.low, span.high.min(span.low + 1)])
            {
                let step = (coefficient * (value - base)).abs();
                form.unit = gcd(form.unit, step);
            }
        }
        form.unit = form.unit.max(1);
        form.spread /= form.unit.unsigned_abs();
        form
    }

    /// This sum less a multiple of another, with no variable of its own. `None` if it is too large.
    pub fn minus(&self, factor: i64, other: &Self, vars: &[Declared]) -> Option<Self> {
        let mut coefficients = vec![0; vars.len()];
        let (mut constant, mut magnitude) = (0, 0);
        for (form, factor) in [(self, 1), (other, -i128::from(factor))] {
            let mut own = (i128::from(form.offset), 0);
            for (coefficient, term) in form.terms() {
                let (values, coefficient) = (&vars[term as usize].values, i128::from(coefficient));
                let [least, most] = [values.min()?, values.max()?].map(i128::from);
                coefficients[term as usize] += factor * coefficient;
                own.0 -= coefficient * least;
                own.1 += coefficient.abs() * least.abs().max(most.abs()).max(1);
            }
            constant += factor * own.0;
            magnitude += factor.abs() * (own.0.abs() + own.1);
        }
        (magnitude < MAX_MAGNITUDE).then(|| {
            let sum = coefficients.into_iter().map(|own| own as i64).zip(0..);
            let sum = Vec::from_iter(sum.filter(|&(coefficient, _)| coefficient != 0));
            Self::new(VarId::MAX, &sum, constant as i64, vars)
        })
    }

    /// Each coefficient with its variable.
    pub fn terms(&self) -> impl Iterator<Item = (i64, VarId)> {
        let all = self.terms.iter().map(|&(coefficient, _)| coefficient);
        all.zip(0..).filter(|&(coefficient, _)| coefficient != 0)
    }

    pub fn unit(&self) -> i64 {
        self.unit
    }

    /// What one value of a variable weighs.
    #[inline]
    pub fn weight(&self, var: VarId, value: i64) -> i64 {
        match self.terms.get(var as usize) {
            None | Some((0, _)) => 0,
            Some(&(coefficient, base)) => coefficient * (value - base) / self.unit,
        }
    }

    /// What an assignment of all variables weighs.
    pub fn weight_of_all(&self, solution: &[i64]) -> i64 {
        (0..)
            .zip(solution)
            .map(|(var, &value)| self.weight(var, value))
            .sum()
    }

    /// The value of `var` at a weight.
    pub fn value(&self, weight: i64) -> i64 {
        self.offset + self.unit * weight
    }

    /// The weights, times `sign`, at which `var` has one of these values.
    pub fn weights_of(&self, values: &ValueSet, sign: i64) -> ValueSet {
        let (offset, unit) = (i128::from(self.offset), i128::from(self.unit));
        ValueSet::from_spans(values.spans().filter_map(|span| {
            let low = -(offset - i128::from(span.low)).div_euclid(unit);
            let high = (i128::from(span.high) - offset).div_euclid(unit);
            match sign {
                1 => Span::clipped(low, high),
                _ => Span::clipped(-high, -low),
            }
        }))
    }
}
