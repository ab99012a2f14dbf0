//! Which amounts a formula can give at all, such as only whole euros.
//!
//! Bounds cannot show that no size costs exactly 499.50. Without this, finding the dearest product
//! within such a budget would mean trying every size.

use smart_table_rules::datum::{Format, ONE};
use smart_table_rules::{Span, ValueSet, gcd};

use crate::formula::{Formula, Operation, Value};

/// The values of a variable, and what they stand for.
type Values<'a> = &'a dyn Fn(usize) -> (&'a ValueSet, &'a Format);

/// The numbers `offset + k * step`, for every integer `k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grain {
    offset: i128,
    step: i128,
}

impl Grain {
    /// Just one number.
    pub fn only(number: impl Into<i128>) -> Self {
        Self::new(number.into(), 0)
    }

    fn new(offset: i128, step: i128) -> Self {
        let offset = if step == 0 { offset } else { offset % step };
        Self { offset, step }
    }

    /// Whether one of its numbers is within a span.
    pub fn meets(self, Span { low, high }: Span) -> bool {
        let beyond_low = self.offset - i128::from(low);
        let distance = beyond_low
            .checked_rem_euclid(self.step)
            .unwrap_or(beyond_low);
        (0..=i128::from(high) - i128::from(low)).contains(&distance)
    }

    /// Has the sums of a number of each.
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.offset + other.offset, gcd(self.step, other.step))
    }

    /// Has the numbers of both.
    pub(super) fn or(self, other: Self) -> Self {
        let apart = (self.offset - other.offset).abs();
        Self::new(self.offset, gcd(gcd(self.step, other.step), apart))
    }

    /// That of a formula whose result is rounded to a step, in a unit. Those are in units of 10⁻¹⁸.
    pub(super) fn of(formula: &Formula, variables: Values<'_>, step: i128, unit: i128) -> Self {
        let own = of_formula(formula, variables)
            .filter(|own| own.offset % step == 0 && own.step % step == 0);
        let own = own.unwrap_or(Self::new(0, step));
        Self::new(own.offset / unit, own.step / unit)
    }

    /// Like the next, it is in units of 10⁻¹⁸, and gives `None` if the result does not fit those.
    fn times(self, other: Self) -> Option<Self> {
        let product = |a: i128, b: i128| scaled(a, b, ONE);
        let mixed = gcd(
            product(self.offset, other.step)?.abs(),
            product(other.offset, self.step)?.abs(),
        );
        let step = gcd(mixed, product(self.step, other.step)?);
        Some(Self::new(product(self.offset, other.offset)?, step))
    }

    fn over(self, divisor: Self) -> Option<Self> {
        (divisor.step == 0 && divisor.offset > 0).then_some(())?;
        let quotient = |own| scaled(ONE, own, divisor.offset);
        Some(Self::new(quotient(self.offset)?, quotient(self.step)?))
    }
}

/// `a * b / divisor`, if that is whole and leaves room for sums.
fn scaled(a: i128, b: i128, divisor: i128) -> Option<i128> {
    let common = gcd(a.abs(), divisor);
    let rest = divisor / common;
    let result = (b % rest == 0).then(|| (a / common).checked_mul(b / rest))??;
    (result.unsigned_abs() < 1 << 110).then_some(result)
}

/// In units of 10⁻¹⁸. `None` if nothing is known.
fn of_formula(formula: &Formula, variables: Values<'_>) -> Option<Grain> {
    let (operation, parts) = match formula {
        Formula::Constant(Value::Number(number)) => {
            return Some(Grain::only(number.to_decimal()?.units()));
        }
        &Formula::Variable(own) => {
            let (values, format) = variables(own);
            matches!(format, Format::Number { .. }).then_some(())?;
            let grain = |span: Span| {
                let step = i128::from(span.low < span.high) * format.unit();
                Grain::new(i128::from(span.low) * format.unit(), step)
            };
            return values.spans().map(grain).reduce(Grain::or);
        }
        Formula::Apply(operation, parts) => (*operation, parts),
        _ => return None,
    };
    let fold = |parts: &[Formula], join: fn(Grain, Grain) -> Option<Grain>| {
        let mut grains = parts.iter().map(|own| of_formula(own, variables));
        let first = grains.next()??;
        grains.try_fold(first, |all, own| join(all, own?))
    };
    match operation {
        Operation::Add | Operation::Sum => fold(parts, |a, b| Some(a.plus(b))),
        Operation::Subtract => fold(parts, |a, b| Some(a.plus(Grain::new(-b.offset, b.step)))),
        Operation::Multiply => fold(parts, Grain::times),
        Operation::Divide => fold(parts, Grain::over),
        Operation::Min | Operation::Max => fold(parts, |a, b| Some(a.or(b))),
        Operation::If => fold(&parts[1..], |a, b| Some(a.or(b))),
        Operation::Floor | Operation::Ceiling | Operation::Round | Operation::Decimal => {
            let places =
                (parts.get(1)).map_or(Some(Grain::only(0)), |own| of_formula(own, variables))?;
            (places.step == 0 && places.offset % ONE == 0).then_some(())?;
            let digits = u32::try_from(18 - places.offset / ONE)
                .ok()
                .filter(|&own| own < 30)?;
            Some(Grain::new(0, 10_i128.pow(digits)))
        }
        _ => None,
    }
}
