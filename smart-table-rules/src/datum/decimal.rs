//! Exact decimal numbers.

use std::fmt;
use std::str::FromStr;

/// A number is kept as so many *units*, of which this many make 1.
pub const ONE: i128 = 10_i128.pow(PLACES);
const PLACES: u32 = 18;

/// The most units that a number may have, on either side of 0. It leaves room for every `u64`.
pub const MAX_UNITS: i128 = 20 * ONE * ONE;

/// An exact number with up to 18 decimal places, up to 2 × 10¹⁹ on either side of 0.
///
/// ```
/// # use smart_table_rules::datum::Decimal;
/// let price: Decimal = "12.50".parse()?;
/// assert!(price > Decimal::from(12));
/// assert_eq!(format!("{price} {price:.2}"), "12.5 12.50");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(i128);

/// Why a text is no [`Decimal`] or no [`Date`](super::Date).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseError {
    /// It is not written as one.
    Malformed,
    /// It has more than 18 decimal places.
    TooPrecise,
    /// It is beyond 2 × 10¹⁹.
    TooLarge,
}

impl Decimal {
    #[doc(hidden)]
    pub const fn from_units(units: i128) -> Self {
        Self(units)
    }

    #[doc(hidden)]
    pub const fn units(self) -> i128 {
        self.0
    }

    /// Whether it has no fraction.
    #[inline]
    pub fn is_whole(self) -> bool {
        // Every lookup asks this, and dividing 128 bits would take longer than all the rest of it.
        // Multiplying by the inverse of an odd number maps its multiples, and only those, to the
        // smallest results.
        const ODD: u128 = ONE as u128 >> PLACES;
        const INVERSE: u128 = {
            let mut inverse = ODD;
            while inverse.wrapping_mul(ODD) != 1 {
                inverse = inverse.wrapping_mul(2_u128.wrapping_sub(inverse.wrapping_mul(ODD)));
            }
            inverse
        };
        let size = self.0.unsigned_abs();
        size.trailing_zeros() >= PLACES && size.wrapping_mul(INVERSE) <= u128::MAX / ODD
    }

    /// The same as an integer, unless it has a fraction.
    pub fn to_integer(self) -> Option<i128> {
        self.is_whole().then_some(self.0 / ONE)
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The sum, unless it is too large.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        Some(Self(self.0 + other.0)).filter(|sum| sum.0.abs() <= MAX_UNITS)
    }

    /// How many decimal places it needs.
    pub fn places(self) -> usize {
        (0..PLACES)
            .filter(|&kept| self.0 % (ONE / 10_i128.pow(kept)) != 0)
            .count()
    }
}

impl FromStr for Decimal {
    type Err = ParseError;

    /// Reads `12`, `-0.5`, `.5` and `1.5e3`.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        let exponent = exponent.parse::<i16>().map_err(|_| ParseError::Malformed)?;
        if digits().next().is_none()
            || mantissa.ends_with('.')
            || !digits().all(|digit| digit.is_ascii_digit())
        {
            return Err(ParseError::Malformed);
        }
        // The power of ten, in units, that the next digit stands for.
        let mut power = whole.len() as i64 - 1 + i64::from(exponent) + i64::from(PLACES);
        let mut units = 0;
        for digit in digits() {
            match power {
                _ if digit == b'0' => {}
                ..0 => return Err(ParseError::TooPrecise),
                38.. => return Err(ParseError::TooLarge),
                _ => units += i128::from(digit - b'0') * 10_i128.pow(power as u32),
            }
            power -= 1;
        }
        match units <= MAX_UNITS {
            true => Ok(Self(if text.starts_with('-') { -units } else { units })),
            false => Err(ParseError::TooLarge),
        }
    }
}

/// A precision adds zeros, and never rounds.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = (self.0.abs() / ONE, self.0.abs() % ONE);
        let (digits, places) = (
            format!("{whole}.{fraction:018}"),
            f.precision().unwrap_or(0),
        );
        let needed = digits.trim_end_matches('0');
        let written = needed.len() - needed.find('.').map_or(0, |point| point + 1);
        let padded = needed.to_owned() + &"0".repeat(places.saturating_sub(written));
        f.pad_integral(self.0 >= 0, "", padded.trim_end_matches('.'))
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Malformed => "is not written as 12.5 or as 2026-01-31",
            Self::TooPrecise => "has more than 18 decimal places",
            Self::TooLarge => "is beyond 2 × 10^19, the limit for a number",
        })
    }
}

impl std::error::Error for ParseError {}

macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Decimal {
            #[inline]
            fn from(integer: $type) -> Self {
                Self(integer as i128 * ONE)
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_prints_as_it_reads() {
        for text in [
            "0",
            "-0.5",
            "100",
            "0.000000000000000001",
            "18446744073709551615",
        ] {
            assert_eq!(text.parse::<Decimal>().unwrap().to_string(), text);
        }
        assert_eq!("1.5e3".parse(), Ok(Decimal::from(1500)));
        assert_eq!("1e-19".parse::<Decimal>(), Err(ParseError::TooPrecise));
        assert_eq!("3e19".parse::<Decimal>(), Err(ParseError::TooLarge));
        for text in ["", "-", "1.", "1.2.3", "e5", "1e", "--1", "1 0"] {
            assert_eq!(
                text.parse::<Decimal>(),
                Err(ParseError::Malformed),
                "{text}"
            );
        }
    }

    #[test]
    fn the_quick_test_for_whole_numbers_agrees_with_division() {
        for whole in [0, 1, -1, 7, 1 << 40, -i128::from(u64::MAX)] {
            for extra in [0, 1, -1, 1 << 18, ONE >> 18, ONE / 2, ONE / 5, ONE / 10] {
                assert_eq!(Decimal(whole * ONE + extra).is_whole(), extra == 0);
            }
        }
    }
}
