//! Times of day, dates with a time, and durations, as people type them and as ISO 8601 has them.

use std::fmt;

use smart_table_rules::datum::{Date, Decimal, ONE};

use super::kind::Kind;

pub(crate) const MINUTE: i128 = 60 * ONE;
pub(crate) const HOUR: i128 = 60 * MINUTE;
pub(crate) const DAY: i128 = 24 * HOUR;

/// No time zone is further from UTC.
const MAX_OFFSET: i128 = 14 * HOUR;

/// A value of one of the four kinds that clocks and calendars measure, other than plain dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// Which of them.
    pub kind: Kind,
    /// Seconds or months, in the units of a [`Decimal`]. A time with a zone counts in UTC.
    pub units: i128,
    /// The minutes by which its zone is ahead of UTC, if it names one.
    pub offset: Option<i16>,
}

/// One to nine digits, in units.
fn whole(digits: &str) -> Option<i128> {
    let is_plain = digits.len() < 10 && digits.bytes().all(|digit| digit.is_ascii_digit());
    Some(digits.parse::<i128>().ok().filter(|_| is_plain)? * ONE)
}

/// The same, or with a fraction of up to nine places.
fn seconds(text: &str) -> Option<i128> {
    let (before, fraction) = text.split_once('.').unwrap_or((text, "0"));
    Some(whole(before)? + whole(fraction)? / 10_i128.pow(fraction.len() as u32))
}

/// `7:30`, `26:00:05` or `7:30 pm`, as the time since midnight.
fn since_midnight(text: &str) -> Option<i128> {
    let half = text
        .len()
        .checked_sub(2)
        .and_then(|at| text.split_at_checked(at));
    let is_half = |word: &str| word.eq_ignore_ascii_case("am") || word.eq_ignore_ascii_case("pm");
    let half = half.filter(|&(_, word)| is_half(word));
    let mut parts = half
        .map_or(text, |(digits, _)| digits.trim_end())
        .split(':');
    let mut hours = whole(parts.next()?)? / ONE;
    let is_padded = |part: &&str| part.find('.').unwrap_or(part.len()) == 2;
    let minutes = match parts.next() {
        None => half.map(|_| 0)?,
        part => whole(part.filter(is_padded)?)?,
    };
    let rest = parts
        .next()
        .map_or(Some(0), |part| seconds(Some(part).filter(is_padded)?))?;
    if let Some((_, word)) = half {
        (1..=12).contains(&hours).then_some(())?;
        hours = hours % 12 + if word.starts_with(['p', 'P']) { 12 } else { 0 };
    }
    (minutes < MINUTE && rest < MINUTE && parts.next().is_none())
        .then_some(hours * HOUR + 60 * minutes + rest)
}

/// A time of day, with any `Z` or `+02:00` after it.
fn zoned(text: &str) -> Option<(i128, Option<i16>)> {
    let (time, offset) = match text.find(['Z', '+', '-']).map(|at| text.split_at(at)) {
        None => (text, None),
        Some((time, "Z")) => (time, Some(0)),
        Some((time, zone)) => {
            let size = since_midnight(zone.strip_prefix(['+', '-'])?)
                .filter(|&size| size <= MAX_OFFSET && zone.len() == 6)?;
            (time, Some(if zone.starts_with('-') { -size } else { size }))
        }
    };
    let time = since_midnight(time).filter(|&time| time <= DAY)?;
    Some((
        time - offset.unwrap_or(0),
        offset.map(|offset| (offset / MINUTE) as i16),
    ))
}

/// The sum of such parts as `2H30M`, whose letters must come in the order of `letters`.
fn sum_of_parts(mut text: &str, letters: &[(char, i128)]) -> Option<i128> {
    let mut sum = 0;
    for &(letter, size) in letters {
        if let Some((count, rest)) = text.split_once(letter) {
            sum += size
                * if letter == 'S' {
                    seconds(count)?
                } else {
                    whole(count)?
                };
            text = rest;
        }
    }
    text.is_empty().then_some(sum)
}

fn length(text: &str, kind: Kind) -> Option<i128> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let size = match (
        unsigned
            .strip_prefix('P')
            .filter(|rest| !rest.is_empty() && !rest.ends_with('T')),
        kind,
    ) {
        (Some(parts), Kind::Months) => sum_of_parts(parts, &[('Y', 12), ('M', 1)])?,
        (Some(parts), _) => {
            let (days, time) = parts.split_once('T').unwrap_or((parts, ""));
            sum_of_parts(days, &[('D', 86_400)])?
                + sum_of_parts(time, &[('H', 3600), ('M', 60), ('S', 1)])?
        }
        (None, Kind::Months) => return None,
        (None, _) => since_midnight(unsigned)?,
    };
    Some(if text.starts_with('-') { -size } else { size })
}

impl Clock {
    /// One with no time zone.
    pub(crate) fn local(kind: Kind, units: i128) -> Self {
        Self {
            kind,
            units,
            offset: None,
        }
    }

    /// `None` if the text is not of this kind. A date without a time is its midnight.
    pub fn parse(kind: Kind, text: &str) -> Option<Self> {
        let (units, offset) = match kind {
            Kind::Time => zoned(text)?,
            Kind::DateTime => {
                let (day, time) = text.split_once(['T', ' ']).unwrap_or((text, "00:00"));
                let (units, offset) = zoned(time)?;
                (
                    i128::from(day.parse::<Date>().ok()?.days()) * DAY + units,
                    offset,
                )
            }
            Kind::Duration | Kind::Months => (length(text, kind)?, None),
            _ => return None,
        };
        Some(Self {
            kind,
            units,
            offset,
        })
    }

    /// What a clock in its own zone shows.
    pub(crate) fn local_units(self) -> i128 {
        self.units + i128::from(self.offset.unwrap_or(0)) * MINUTE
    }

    /// A time without a zone may be anywhere, so it compares only with another such, or with UTC.
    pub(crate) fn zones_compare(first: Option<i16>, second: Option<i16>) -> bool {
        first.is_some() == second.is_some() || first.or(second) == Some(0)
    }

    fn write_length(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: &[(&str, i128, char)] = match self.kind {
            Kind::Months => &[("", 12 * ONE, 'Y'), ("", ONE, 'M')],
            _ => &[
                ("", DAY, 'D'),
                ("T", HOUR, 'H'),
                ("T", MINUTE, 'M'),
                ("T", 1, 'S'),
            ],
        };
        let (mut rest, mut has_mark) = (self.units.abs(), false);
        f.write_str(if self.units < 0 { "-P" } else { "P" })?;
        for (at, &(mark, size, letter)) in parts.iter().enumerate() {
            if rest >= size || self.units == 0 && at + 1 == parts.len() {
                let count = Decimal::from_units(if size == 1 { rest } else { rest / size * ONE });
                write!(f, "{}{count}{letter}", if has_mark { "" } else { mark })?;
                (rest, has_mark) = (rest % size, !mark.is_empty());
            }
        }
        Ok(())
    }
}

/// As ISO 8601 has it. With `{:#}`, a time of day has seconds only if they are not 0.
impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let local = self.local_units();
        match self.kind {
            Kind::DateTime => write!(f, "{}T", Date::from_days(local.div_euclid(DAY) as i32))?,
            Kind::Time => {}
            _ => return self.write_length(f),
        }
        let time = local.rem_euclid(DAY);
        write!(f, "{:02}:{:02}", time / HOUR, time % HOUR / MINUTE)?;
        if time % MINUTE != 0 || !f.alternate() || self.kind != Kind::Time {
            let zero = if time % MINUTE < 10 * ONE { "0" } else { "" };
            write!(f, ":{zero}{}", Decimal::from_units(time % MINUTE))?;
        }
        match self.offset {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(minutes) => write!(
                f,
                "{}{:02}:{:02}",
                if minutes < 0 { '-' } else { '+' },
                minutes.abs() / 60,
                minutes.abs() % 60
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_prints_as_iso_has_it() {
        for (kind, text, printed) in [
            (Kind::Time, "7:05", "07:05:00"),
            (Kind::Time, "12:30 AM", "00:30:00"),
            (Kind::Time, "5pm", "17:00:00"),
            (Kind::Time, "00:10:05.25+02:00", "00:10:05.25+02:00"),
            (Kind::DateTime, "1969-12-31 23:59", "1969-12-31T23:59:00"),
            (
                Kind::DateTime,
                "2026-03-01T01:00:00-05:30",
                "2026-03-01T01:00:00-05:30",
            ),
            (Kind::Duration, "26:00:01", "P1DT2H1S"),
            (Kind::Duration, "-PT90M", "-PT1H30M"),
            (Kind::Duration, "P0D", "PT0S"),
            (Kind::Months, "P18M", "P1Y6M"),
        ] {
            assert_eq!(Clock::parse(kind, text).unwrap().to_string(), printed);
        }
        for text in [
            "7",
            "7:5",
            "25:00",
            "7:60",
            "13pm",
            "7:00+15:00",
            "1:00:00:00",
            "",
        ] {
            assert_eq!(Clock::parse(Kind::Time, text), None, "{text}");
        }
        assert_eq!(Clock::parse(Kind::Duration, "P1M"), None);
    }
}
