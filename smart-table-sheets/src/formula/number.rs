//! Decimal numbers of 34 digits, as FEEL has them.
//!
//! A [`Decimal`] has 18 places whatever its size, which suits comparing and is too few for
//! interest rates. Here the point floats. A result that fits in 34 digits is exact, and any other
//! is rounded to the nearest, with halves to even.

use std::cmp::Ordering;
use std::fmt;

use smart_table_rules::datum::{Decimal, MAX_UNITS};

const DIGITS: u32 = 34;
/// An `i128` holds every number of this many digits, and the sum of two of them with one less.
const ROOM: u32 = 38;
/// Beyond ten to this power a number overflows, and below its inverse it is 0.
const MAX_EXPONENT: i32 = 6000;
/// The places of a [`Decimal`].
const PLACES: i32 = 18;
/// A power with a fraction in its exponent is a few digits less exact than the steps towards it.
const DIGITS_OF_ROOTS: u32 = 30;

const POWERS: [i128; ROOM as usize + 1] = {
    let (mut powers, mut at) = ([1; ROOM as usize + 1], 1);
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

/// For some numbers of zeros: the inverse of that power of 5 modulo 2¹²⁸, and the greatest quotient
/// by that power of 10. Multiplying by the inverse divides exactly, much faster than dividing does.
const ZEROS: [(u32, u128, u128); 5] = {
    let (mut zeros, mut at) = ([(0, 0, 0); 5], 0);
    while at < zeros.len() {
        let count = 16 >> at;
        let odd = 5_u128.pow(count);
        let mut inverse = odd;
        while inverse.wrapping_mul(odd) != 1 {
            inverse = inverse.wrapping_mul(2_u128.wrapping_sub(inverse.wrapping_mul(odd)));
        }
        zeros[at] = (count, inverse, u128::MAX / 10_u128.pow(count));
        at += 1;
    }
    zeros
};

/// `digits` times ten to the `exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    digits: i128,
    exponent: i32,
}

/// Where a number goes that lies between two that can be kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    Floor,
    Ceiling,
    HalfAway,
    HalfEven,
}

fn power(zeros: u32) -> i128 {
    POWERS[zeros as usize]
}

fn length(digits: i128) -> u32 {
    POWERS.partition_point(|&power| power <= digits.abs()) as u32
}

/// Without its last `count` digits.
fn cut(digits: i128, count: u32, rounding: Rounding) -> i128 {
    let unit = power(count.min(ROOM));
    let (kept, rest) = match (i64::try_from(digits), i64::try_from(unit)) {
        (Ok(digits), Ok(unit)) => ((digits / unit).into(), (digits % unit).into()),
        _ => (digits / unit, digits % unit),
    };
    let is_away = match (rounding, rest.abs().cmp(&(unit - rest.abs()))) {
        (Rounding::Floor, _) => rest < 0,
        (Rounding::Ceiling, _) => rest > 0,
        (Rounding::HalfEven, Ordering::Equal) => kept % 2 != 0,
        (_, side) => side.is_ge(),
    };
    kept + if is_away { digits.signum() } else { 0 }
}

/// With one more digit, which is not 0 just if something is left over. It rounds as the exact
/// number would.
fn with_rest(kept: i128, rest: i128) -> i128 {
    10 * kept + rest.signum()
}

impl Number {
    pub(super) const ZERO: Self = Self::whole(0);
    pub(super) const ONE: Self = Self::whole(1);

    pub(crate) const fn whole(value: i64) -> Self {
        Self {
            digits: value as i128,
            exponent: 0,
        }
    }

    #[inline]
    fn new(digits: i128, exponent: i32) -> Self {
        match digits.abs() < power(DIGITS) {
            true => Self { digits, exponent },
            false => Self { digits, exponent }.shortened(DIGITS),
        }
    }

    #[cold]
    fn shortened(self, kept: u32) -> Self {
        let count = length(self.digits).saturating_sub(kept);
        Self {
            digits: cut(self.digits, count, Rounding::HalfEven),
            exponent: self.exponent + count as i32,
        }
        .trimmed()
    }

    /// Without zeros at the end of its digits, so that products stay short.
    fn trimmed(self) -> Self {
        let (mut size, mut exponent) = (self.digits.unsigned_abs(), self.exponent);
        if size == 0 {
            return Self::ZERO;
        }
        for (count, inverse, greatest) in ZEROS {
            while size.trailing_zeros() >= count {
                let quotient = (size >> count).wrapping_mul(inverse);
                if quotient > greatest {
                    break;
                }
                (size, exponent) = (quotient, exponent + count as i32);
            }
        }
        Self {
            digits: size as i128 * self.digits.signum(),
            exponent,
        }
    }

    /// Reads `12`, `-.5` and `1.5e3`.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let mut exponent = i32::from(exponent.parse::<i16>().ok()?)
            - i32::from(i16::try_from(fraction.len()).ok()?);
        let (mut digits, mut rest) = (None, 0);
        for digit in whole.chars().chain(fraction.chars()) {
            let (digit, known) = (i128::from(digit.to_digit(10)?), digits.unwrap_or(0));
            match known < power(DIGITS + 1) {
                true => digits = Some(10 * known + digit),
                false => (rest, exponent) = (rest | digit, exponent + 1),
            }
        }
        let size = Self::new(with_rest(digits?, rest), exponent - 1).trimmed();
        (if text.starts_with('-') {
            size.negated()
        } else {
            size
        })
        .in_range()
    }

    /// `None` if it has overflowed.
    pub(super) fn in_range(self) -> Option<Self> {
        match self.exponent {
            _ if self.exponent.abs() <= MAX_EXPONENT => Some(self),
            exponent => (exponent < 0 || self.digits == 0).then_some(Self::ZERO),
        }
    }

    /// The nearest with 18 places. `None` if it is too large for that.
    #[inline]
    pub fn to_decimal(self) -> Option<Decimal> {
        let units = match u32::try_from(self.exponent + PLACES) {
            Ok(zeros @ ..=18) if i64::try_from(self.digits).is_ok() => {
                i128::from(self.digits as i64) * i128::from(power(zeros) as i64)
            }
            Ok(zeros) => self.digits.checked_mul(*POWERS.get(zeros as usize)?)?,
            Err(_) => cut(
                self.digits,
                (self.exponent + PLACES).unsigned_abs(),
                Rounding::HalfEven,
            ),
        };
        (units.abs() <= MAX_UNITS).then_some(Decimal::from_units(units))
    }

    /// A [`Decimal`] on the same side as this of every number with fewer places.
    #[inline]
    pub(crate) fn to_comparable(self) -> Option<Decimal> {
        if self.exponent >= -PLACES {
            return self.to_decimal();
        }
        let [below, above] =
            [Rounding::Floor, Rounding::Ceiling].map(|way| self.rounded(PLACES, way).to_decimal());
        below.filter(|below| below.units() % 2 != 0).or(above)
    }

    /// Whether it is within the range of a [`Decimal`].
    #[inline]
    pub(crate) fn fits_decimal(self) -> bool {
        self.exponent <= 0
            && self.digits.abs() < power((19 + self.exponent.unsigned_abs()).min(ROOM))
            || self.to_decimal().is_some()
    }

    #[inline]
    pub(crate) fn to_whole(self) -> Option<i128> {
        if self.exponent == 0 {
            return Some(self.digits);
        }
        let is_whole = self.trimmed().exponent >= 0;
        self.to_decimal().filter(|_| is_whole)?.to_integer()
    }

    pub(super) fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// With the other sign.
    pub fn negated(self) -> Self {
        Self {
            digits: -self.digits,
            ..self
        }
    }

    pub(super) fn abs(self) -> Self {
        Self {
            digits: self.digits.abs(),
            ..self
        }
    }

    /// To so many decimal places. With -2 it is to hundreds.
    pub(super) fn rounded(self, places: i32, rounding: Rounding) -> Self {
        match u32::try_from(-places - self.exponent) {
            Ok(count @ 1..) => Self {
                digits: cut(self.digits, count, rounding),
                exponent: -places,
            },
            _ => self,
        }
    }

    pub(crate) fn to_places(self, places: i32) -> Self {
        self.rounded(places, Rounding::HalfEven)
    }

    /// The sum.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let (high, low) = if self.exponent < other.exponent {
            (other, self)
        } else {
            (self, other)
        };
        let shift = high.exponent.abs_diff(low.exponent);
        if shift < ROOM && high.digits.abs() < power(ROOM - 1 - shift) {
            return Self::new(high.digits * power(shift) + low.digits, low.exponent);
        }
        high.plus_far_smaller(low, shift)
    }

    /// `low` has an exponent that is less by `shift`, and the exact sum may be too long to hold.
    #[cold]
    fn plus_far_smaller(self, low: Self, shift: u32) -> Self {
        let high = self;
        if high.digits == 0 {
            return low;
        }
        let room = ROOM - 1 - length(high.digits);
        let unit = power((shift - room).min(ROOM));
        let sum = 10 * high.digits * power(room) + with_rest(low.digits / unit, low.digits % unit);
        Self::new(sum, high.exponent - room as i32 - 1)
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        match (i64::try_from(self.digits), i64::try_from(other.digits)) {
            (Ok(own), Ok(others)) => Self::new(
                i128::from(own) * i128::from(others),
                self.exponent + other.exponent,
            ),
            _ => self.times_long(other),
        }
    }

    #[inline(never)]
    fn times_long(self, other: Self) -> Self {
        let exponent = self.exponent + other.exponent;
        if let Some(product) = self.digits.checked_mul(other.digits) {
            return Self::new(product, exponent);
        }
        // Halves of 17 digits multiply without overflow, into a high and a low part of 34.
        let half = power(DIGITS / 2);
        let [(a, b), (c, d)] = [self, other].map(|own| (own.digits / half, own.digits % half));
        let middle = a * d + b * c;
        let low = b * d + middle % half * half;
        let (high, low) = (
            a * c + middle / half + low / power(DIGITS),
            low % power(DIGITS),
        );
        let taken = ROOM - 1 - length(high);
        let unit = power(DIGITS - taken);
        Self::new(
            with_rest(high * power(taken) + low / unit, low % unit),
            exponent + (DIGITS - taken) as i32 - 1,
        )
    }

    /// `None` for a division by zero.
    pub(crate) fn over(self, divisor: Self) -> Option<Self> {
        let (size, by) = (self.digits.abs(), divisor.digits.abs());
        let (mut quotient, mut rest) = (size.checked_div(by)?, size % by);
        let mut exponent = self.exponent - divisor.exponent;
        while rest != 0 && quotient < power(DIGITS) {
            let zeros = (ROOM - 1 - length(quotient)).min(ROOM - length(by));
            let next = rest * power(zeros) / by;
            rest = rest * power(zeros) - next * by;
            (quotient, exponent) = (quotient * power(zeros) + next, exponent - zeros as i32);
        }
        let sign = self.digits.signum() * divisor.digits.signum();
        Some(Self::new(sign * with_rest(quotient, rest), exponent - 1).trimmed())
    }

    /// `None` if it overflows. The exponent must not be negative, and must be whole if this is.
    pub(super) fn to_the(self, exponent: Self) -> Option<Self> {
        let whole = exponent.rounded(0, Rounding::Floor);
        let (mut count, mut square, mut product) = (whole.to_whole()?, self, Self::ONE);
        while count > 0 {
            if count % 2 == 1 {
                product = product.times(square).in_range()?;
            }
            count /= 2;
            square = if count > 0 {
                square.times(square).in_range()?
            } else {
                square
            };
        }
        match exponent.plus(whole.negated()) {
            fraction if fraction.is_zero() => Some(product),
            _ if self.is_zero() => Some(self),
            fraction => Some(
                product
                    .times(self.ln()?.times(fraction).exp()?)
                    .shortened(DIGITS_OF_ROOTS),
            ),
        }
    }

    /// By Taylor's series for a small argument, which is then squared back.
    fn exp(self) -> Option<Self> {
        if self.abs() > Self::ONE {
            let root = self.over(Self::whole(2))?.exp()?;
            return root.times(root).in_range();
        }
        let (mut sum, mut term) = (Self::ONE, Self::ONE);
        for count in 1..=i64::from(DIGITS) {
            term = term.times(self).over(Self::whole(count))?;
            sum = sum.plus(term);
        }
        Some(sum)
    }

    /// By Newton's method, which doubles the digits of a float's logarithm in each step.
    fn ln(self) -> Option<Self> {
        let rough = (self.digits as f64).ln() + f64::from(self.exponent) * std::f64::consts::LN_10;
        let mut ln = Self::new((rough * 1e15) as i128, -15);
        for _ in 0..3 {
            ln = ln.plus(self.times(ln.negated().exp()?).plus(Self::whole(-1)));
        }
        Some(ln)
    }
}

impl From<Decimal> for Number {
    #[inline]
    fn from(decimal: Decimal) -> Self {
        // Most numbers are whole or have few places, and each test for more zeros takes a product.
        let (count, inverse, greatest) = ZEROS[0];
        let (size, sign) = (decimal.units().unsigned_abs(), decimal.units().signum());
        let hundredths = (size >> count).wrapping_mul(inverse);
        if size.trailing_zeros() >= count && hundredths <= greatest {
            return Self {
                digits: hundredths as i128 * sign,
                exponent: count as i32 - PLACES,
            };
        }
        let Self { digits, exponent } = Self {
            digits: decimal.units(),
            exponent: -PLACES,
        }
        .trimmed();
        Self::new(digits, exponent)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        self.plus(other.negated()).digits.cmp(&0)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

/// In full, with no exponent. A precision adds zeros, and never rounds.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { digits, exponent } = self.trimmed();
        let (places, sign) = (
            exponent.min(0).unsigned_abs(),
            if digits < 0 { "-" } else { "" },
        );
        let (size, unit) = (digits.abs(), power(places.min(ROOM)));
        let (places, least) = (places as usize, f.precision().unwrap_or(0));
        write!(f, "{sign}{}", size / unit)?;
        (0..exponent).try_for_each(|_| f.write_str("0"))?;
        match places {
            0 if least == 0 => {}
            0 => f.write_str(".")?,
            _ => write!(f, ".{:0places$}", size % unit)?,
        }
        (places..least).try_for_each(|_| f.write_str("0"))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use smart_table_rules::Random;

    use super::*;

    /// Every number of these tests is a whole multiple of ten to this power.
    const SCALE: i32 = -250;

    fn exact(number: Number) -> BigInt {
        BigInt::from(number.digits) * BigInt::from(10).pow((number.exponent - SCALE) as u32)
    }

    /// The nearest with 34 digits to `top / bottom`, with halves to even.
    fn nearest(top: BigInt, bottom: BigInt) -> BigInt {
        let (sign, top, bottom) = (
            top.sign() * bottom.sign(),
            top.magnitude(),
            bottom.magnitude(),
        );
        let unit = num_bigint::BigUint::from(10_u8)
            .pow(((top / bottom).to_string().len() as u32).saturating_sub(DIGITS));
        let (kept, twice_rest) = (top / (bottom * &unit), top % (bottom * &unit) * 2_u8);
        let is_up = twice_rest > bottom * &unit || twice_rest == bottom * &unit && kept.bit(0);
        BigInt::from_biguint(sign, (kept + u8::from(is_up)) * unit)
    }

    #[test]
    fn arithmetic_agrees_with_whole_numbers_of_any_size() {
        let mut random = Random::new(1);
        let mut number = || {
            let (length, pattern) = (1 + random.bits() % 34, random.bits() % 4);
            let digit = |at| {
                ["0", "9", "5"]
                    .get(pattern as usize)
                    .filter(|_| at > 0 && !random.bits().is_multiple_of(9))
                    .map_or((random.bits() % 10).to_string(), |&own| own.into())
            };
            let digits = String::from_iter((0..length).map(digit));
            Number::parse(&format!(
                "{}{digits}e{}",
                ["", "-"][random.bits() as usize % 2],
                (random.bits() % 70) as i32 - 45
            ))
            .unwrap()
        };
        let one = exact(Number::ONE);
        for _ in 0..4000 {
            let (a, b) = (number(), number());
            assert_eq!(
                exact(a.plus(b)),
                nearest(exact(a) + exact(b), 1.into()),
                "{a} + {b}"
            );
            assert_eq!(
                exact(a.times(b)),
                nearest(exact(a) * exact(b), one.clone()),
                "{a} * {b}"
            );
            assert_eq!(
                a.over(b).map(exact),
                (!b.is_zero()).then(|| nearest(exact(a) * &one, exact(b))),
                "{a} / {b}"
            );
            assert_eq!(a.cmp(&b), exact(a).cmp(&exact(b)));
            assert_eq!(Number::parse(&a.to_string()), Some(a));
        }
    }

    #[test]
    fn a_root_keeps_28_digits() {
        let power = |base, exponent| {
            Number::parse(base)
                .unwrap()
                .to_the(Number::parse(exponent).unwrap())
                .map(|own| own.to_string())
        };
        assert_eq!(
            power("2", "0.5").unwrap(),
            "1.41421356237309504880168872421"
        );
        assert_eq!(power("1e10", "1.5").unwrap(), "1000000000000000");
        assert_eq!(power("0.0625", "0.25").unwrap(), "0.5");
        assert_eq!(power("10", "1e9"), None);
    }
}
