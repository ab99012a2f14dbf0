//! What a computed share comes to: exactly for one product, or between which amounts for many.
//!
//! The bounds are worked out in floating point and widened at each step, so they may be too wide but
//! never too narrow. They only decide which products need not be looked at one by one. Every amount
//! that anyone sees comes from the formula's own exact arithmetic.

use smart_table_rules::datum::{Decimal, Format, ONE};
use smart_table_rules::{Collect, Relation, Span};

use super::amounts::rounded;
use super::data::{Computed, Variable};
use super::grid::MAX_VALUE;
use crate::formula::{Failure, Formula, Language, Operation, Value, Variables};

/// Each bound moves outwards by this share of itself, which is many times what one step can lose.
const SLACK: f64 = 1e-14;

struct Product<'a> {
    variables: &'a [Variable],
    value_of: &'a dyn Fn(usize) -> i64,
}

impl<'a> Variables<'a> for Product<'a> {
    fn value(&mut self, variable: usize) -> Result<Value<'a>, Failure> {
        Ok(self.variables[variable]
            .format
            .datum((self.value_of)(variable))
            .into())
    }

    fn call(&mut self, _: usize, _: Vec<Value<'a>>) -> Result<Value<'a>, Failure> {
        Err(Failure::Elsewhere)
    }
}

/// A share of a total, rounded to its step. An error is the rest of a sentence about the formula.
pub(super) fn exactly(
    share: &Computed,
    total: usize,
    variables: &[Variable],
    value_of: &dyn Fn(usize) -> i64,
) -> Result<i64, String> {
    let number = match share.formula.evaluate(
        &mut Product {
            variables,
            value_of,
        },
        Language::Sheet,
    ) {
        Ok(Value::Number(number)) => number,
        Err(Failure::Own(problem)) => return Err(problem),
        _ => return Err("gives no number".into()),
    };
    let units = number.to_decimal().map(Decimal::units);
    let unit = variables[total].format.unit();
    (units.filter(|units| units.abs() / unit < MAX_VALUE.into()))
        .map(|units| (rounded(units, share.step) / unit) as i64)
        .ok_or_else(|| "gives more than 15 digits, which is the limit".into())
}

/// The same where each variable is anywhere in a range. `None` if no bounds can be found.
pub(super) fn between(
    share: &Computed,
    total: usize,
    variables: &[Variable],
    ranges: &[Span],
) -> Option<Span> {
    let estimator = Estimator { variables, ranges };
    if estimator.is_fixed(&share.formula) {
        let amount = exactly(share, total, variables, &|own| ranges[own].low).ok()?;
        return Some(Span::new(amount, amount));
    }
    let in_steps = estimator
        .number(&share.formula)?
        .map(|end| end / to_float(share.step));
    let per_step = (share.step / variables[total].format.unit()) as f64;
    let [low, high] = hull(&in_steps)?.map(|end| end.round() * per_step);
    (low.abs().max(high.abs()) < MAX_VALUE as f64).then(|| Span::new(low as i64, high as i64))
}

fn to_float(units: i128) -> f64 {
    units as f64 / ONE as f64
}

/// The least and the greatest, widened.
fn hull(ends: &[f64]) -> Option<[f64; 2]> {
    let low = ends.iter().copied().reduce(f64::min)?;
    let high = ends.iter().copied().reduce(f64::max)?;
    let slack = |end: f64| SLACK * (end.abs() + 1e-3);
    ends.iter()
        .all(|end| end.is_finite())
        .then(|| [low - slack(low), high + slack(high)])
}

struct Estimator<'a> {
    variables: &'a [Variable],
    ranges: &'a [Span],
}

impl Estimator<'_> {
    fn is_fixed(&self, formula: &Formula) -> bool {
        match *formula {
            Formula::Variable(own) => self.ranges[own].low == self.ranges[own].high,
            _ => formula.parts().iter().all(|part| self.is_fixed(part)),
        }
    }

    fn with_value<T>(&self, formula: &Formula, read: fn(Value<'_>) -> Option<T>) -> Option<T> {
        let mut product = Product {
            variables: self.variables,
            value_of: &|own| self.ranges[own].low,
        };
        read(formula.evaluate(&mut product, Language::Sheet).ok()?)
    }

    /// `None` unless it is the same throughout the ranges.
    fn truth(&self, formula: &Formula) -> Option<bool> {
        if self.is_fixed(formula) {
            return self.with_value(formula, |value| Some(value == Value::Bool(true)));
        }
        match formula {
            Formula::Apply(Operation::Not, parts) => self.truth(&parts[0]).map(|own| !own),
            Formula::Apply(operation @ (Operation::And | Operation::Or), parts) => {
                let (decisive, truths) = (
                    *operation == Operation::Or,
                    parts.iter().map(|own| self.truth(own)).collect_vec(),
                );
                let is_decided = truths.contains(&Some(decisive));
                (is_decided || !truths.contains(&None)).then_some(is_decided == decisive)
            }
            Formula::Apply(Operation::Compare(relation), parts) => {
                let (first, second) = (self.number(&parts[0])?, self.number(&parts[1])?);
                let holds = |relation: Relation, [a, b]: [i64; 2]| relation.holds(a, b);
                (first[1] < second[0])
                    .then(|| holds(*relation, [0, 1]))
                    .or((first[0] > second[1]).then(|| holds(*relation, [1, 0])))
            }
            _ => None,
        }
    }

    fn number(&self, formula: &Formula) -> Option<[f64; 2]> {
        if self.is_fixed(formula) {
            return self.with_value(formula, |value| match value {
                Value::Number(number) => hull(&[to_float(number.to_decimal()?.units())]),
                _ => None,
            });
        }
        let (operation, parts) = match formula {
            &Formula::Variable(own) => {
                let (format, Span { low, high }) = (&self.variables[own].format, self.ranges[own]);
                matches!(format, Format::Number { .. }).then_some(())?;
                return hull(&[low, high].map(|end| to_float(i128::from(end) * format.unit())));
            }
            Formula::Apply(Operation::If, parts) => {
                return match self.truth(&parts[0]) {
                    Some(holds) => self.number(&parts[if holds { 1 } else { 2 }]),
                    None => hull(&[self.number(&parts[1])?, self.number(&parts[2])?].concat()),
                };
            }
            Formula::Apply(operation, parts) => (*operation, parts),
            _ => return None,
        };
        let operands = parts
            .iter()
            .map(|own| self.number(own))
            .collect::<Option<Vec<_>>>()?;
        let [low, high] = *operands.first()?;
        // Each of these operations is least and greatest where its operands are.
        let corners = |apply: fn(f64, f64) -> f64| {
            operands[1..]
                .iter()
                .try_fold([low, high], |[low, high], &[a, b]| {
                    hull(&[apply(low, a), apply(low, b), apply(high, a), apply(high, b)])
                })
        };
        let to_places = |down: fn(f64) -> f64, up: fn(f64) -> f64| {
            let places = operands.get(1).map_or([0.0; 2], |own| own.map(f64::round));
            let scale = (places[0] == places[1]).then(|| 10_f64.powf(places[0]))?;
            let [low, high] = hull(&[low * scale, high * scale])?;
            hull(&[down(low) / scale, up(high) / scale])
        };
        match operation {
            Operation::Add | Operation::Sum => corners(|a, b| a + b),
            Operation::Subtract => corners(|a, b| a - b),
            Operation::Multiply => corners(|a, b| a * b),
            Operation::Divide if operands[1..].iter().all(|own| own[0] * own[1] > 0.0) => {
                corners(|a, b| a / b)
            }
            Operation::Power if low > 0.0 => corners(f64::powf),
            Operation::Min => corners(f64::min),
            Operation::Max => corners(f64::max),
            Operation::Negate => Some([-high, -low]),
            Operation::Abs => hull(&[low.abs(), high.abs(), 0_f64.clamp(low, high).abs()]),
            Operation::Floor => to_places(f64::floor, f64::floor),
            Operation::Ceiling => to_places(f64::ceil, f64::ceil),
            Operation::Round | Operation::Decimal => to_places(f64::round, f64::round),
            _ => None,
        }
    }
}
