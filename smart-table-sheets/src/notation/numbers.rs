//! Numbers with signs, currencies, percentages, and marks for decimals and thousands.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Decimal, ParseError};

use super::words::{narrowed, replaced};

pub(super) const CURRENCIES: [&str; 24] = [
    "US$", "R$", "€", "$", "£", "¥", "￥", "₹", "₽", "₩", "₺", "₪", "EUR", "USD", "GBP", "CHF",
    "JPY", "CAD", "AUD", "SEK", "NOK", "DKK", "kr", "zł",
];

/// A number as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    /// `15%` is 0.15.
    pub value: Decimal,
    /// The decimal places that were written or are needed. Any at all make a column decimal.
    pub places: usize,
    /// `%` or a currency.
    pub unit: Option<&'static str>,
}

/// What the marks among some digits are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marks {
    /// There is no point and no comma.
    Absent,
    /// They fit only this decimal mark, which need not be among them.
    Decimal(char),
    /// There is just this one, before three digits.
    Either(char),
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// Whether these are digits in groups of three, or in the Indian groups of two and a last of three.
pub(super) fn is_grouped(text: &str, is_mark: impl Fn(char) -> bool) -> bool {
    let groups = text.split(is_mark).collect_vec();
    let [first, middle @ .., last] = &groups[..] else {
        return false;
    };
    groups
        .iter()
        .all(|group| group.bytes().all(|digit| digit.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && [2, 3]
            .iter()
            .any(|&size| middle.iter().all(|group| group.len() == size))
}

/// `None` if digits with such marks are no number.
pub(super) fn marks(digits: &str) -> Option<Marks> {
    let Some(at) = digits.rfind(['.', ',']) else {
        return Some(Marks::Absent);
    };
    let (before, last) = (&digits[..at], char::from(digits.as_bytes()[at]));
    let is_thousands = is_grouped(digits, |c| c == last);
    match (before.contains([last]), before.contains([other(last)])) {
        (false, false) if is_thousands => Some(Marks::Either(last)),
        (false, false) => Some(Marks::Decimal(last)),
        (true, false) => is_thousands.then_some(Marks::Decimal(other(last))),
        (false, true) => is_grouped(before, |c| c == other(last)).then_some(Marks::Decimal(last)),
        (true, true) => None,
    }
}

/// A number without its sign and its unit.
struct Bare<'t> {
    digits: &'t str,
    is_negative: bool,
    unit: Option<&'static str>,
}

impl<'t> Bare<'t> {
    fn of(text: &'t str) -> Option<Self> {
        let bracketed = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let mut bare = Self {
            digits: bracketed.unwrap_or(text).trim(),
            is_negative: bracketed.is_some(),
            unit: None,
        };
        let is_plain = |digits: &str| {
            digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                && digits.ends_with(|c: char| c.is_ascii_digit())
        };
        let mut is_signed = bare.is_negative;
        while !is_plain(bare.digits) {
            let digits = bare.digits;
            let without = |mark: &str| {
                digits
                    .strip_prefix(mark)
                    .or_else(|| digits.strip_suffix(mark))
            };
            let mut units = CURRENCIES
                .iter()
                .chain(&["%"])
                .filter(|_| bare.unit.is_none());
            if let Some(rest) = without("-")
                .or(digits.strip_prefix('+'))
                .filter(|_| !is_signed)
            {
                (bare.digits, bare.is_negative, is_signed) =
                    (rest.trim(), !digits.starts_with('+'), true);
            } else {
                (bare.digits, bare.unit) =
                    units.find_map(|&unit| Some((without(unit)?.trim(), Some(unit))))?;
            }
        }
        Some(bare)
    }
}

/// Digits with at most one mark, which is plainly for decimals. Nearly every number in a file of
/// cases is such, and the general reader takes twenty times as long.
#[inline]
fn plain(text: &str) -> Option<Number> {
    const MAX_BYTES: usize = 18;
    let (mut digits, mut mark) = (0_i64, None);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if at == MAX_BYTES => return None,
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            b'.' | b',' if at > 0 && mark.is_none() => mark = Some(at),
            _ => return None,
        }
    }
    let places = mark.map_or(0, |at| text.len() - at - 1);
    let units = i128::from(digits) * i128::from(10_i64.pow((MAX_BYTES - places) as u32));
    (!text.is_empty() && places != 3 && (places > 0 || mark.is_none())).then_some(Number {
        value: Decimal::from_units(units),
        places,
        unit: None,
    })
}

/// `None` if the text is no number. `is_decimal` is asked about a lone mark before three digits.
pub(super) fn read(
    text: &str,
    is_decimal: impl Fn(char) -> Option<bool>,
) -> Option<Result<Number, String>> {
    if let Some(number) = plain(text) {
        return Some(Ok(number));
    }
    let text = narrowed(text);
    text.contains(|c: char| c.is_ascii_digit()).then_some(())?;
    let bare = Bare::of(text.trim())?;
    let (digits, exponent) = bare
        .digits
        .split_once(['e', 'E'])
        .unwrap_or((bare.digits, "0"));
    let is_spacer = |c: char| c.is_whitespace() || matches!(c, '\'' | '’');
    digits
        .chars()
        .all(|c| c.is_ascii_digit() || is_spacer(c) || matches!(c, '.' | '_' | ','))
        .then_some(())?;
    let point = match marks(digits)? {
        Marks::Absent => '.',
        Marks::Decimal(mark) => mark,
        Marks::Either(mark) if exponent != "0" => mark,
        Marks::Either(mark) => match is_decimal(mark) {
            Some(true) => mark,
            Some(false) => other(mark),
            None => {
                let (whole, decimal) = (replaced(digits, mark, ""), replaced(digits, mark, "."));
                return Some(Err(format!(
                    "may have its mark for thousands or for decimals; write {whole} or {decimal}0"
                )));
            }
        },
    };
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    (!whole.contains(is_spacer) || is_grouped(whole, is_spacer)).then_some(())?;
    let (whole, fraction) = (
        String::from_iter(whole.chars().filter(char::is_ascii_digit)),
        replaced(fraction, '_', ""),
    );
    let exponent = exponent
        .parse::<i16>()
        .ok()?
        .checked_sub(if bare.unit == Some("%") { 2 } else { 0 })?;
    let sign = if bare.is_negative { "-" } else { "" };
    Some(
        match format!("{sign}{whole}.{fraction}0e{exponent}").parse() {
            Ok(value) => {
                let places = (fraction.len() as i64 - i64::from(exponent)).clamp(0, 18) as usize;
                Ok(Number {
                    value,
                    places,
                    unit: bare.unit,
                })
            }
            Err(ParseError::Malformed) => return None,
            Err(error) => Err(error.to_string()),
        },
    )
}
