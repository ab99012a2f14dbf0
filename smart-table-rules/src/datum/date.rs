//! Days of the Gregorian calendar.

use std::fmt;
use std::str::FromStr;

use super::decimal::ParseError;

/// A day from the year 1 to 9999. It reads and prints as `2026-01-31`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(i32);

const fn is_leap(year: i32) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

/// The days from the start of 1970 to that of a month. Month 13 is the end of the year.
const fn month_start(year: i32, month: u32) -> i32 {
    const STARTS: [i32; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    const YEAR_1_TO_1970: i32 = 719_162;
    let past = year - 1;
    let leap_days = past / 4 - past / 100 + past / 400 + (month > 2 && is_leap(year)) as i32;
    365 * past + leap_days + STARTS[month as usize - 1] - YEAR_1_TO_1970
}

impl Date {
    /// The first and the last.
    pub const ENDS: [Self; 2] = [Self(month_start(1, 1)), Self(month_start(9999, 13) - 1)];

    /// `None` if the calendar has no such day.
    pub const fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        if !matches!((year, month, day), (1..=9999, 1..=12, 1..=31)) {
            return None;
        }
        let days = month_start(year, month) + day as i32 - 1;
        if days < month_start(year, month + 1) {
            Some(Self(days))
        } else {
            None
        }
    }

    /// How many days it is after 1970-01-01.
    pub const fn days(self) -> i32 {
        self.0
    }

    #[doc(hidden)]
    pub const fn from_days(days: i32) -> Self {
        Self(days)
    }

    /// The year, the month and the day.
    pub fn parts(self) -> (i32, u32, u32) {
        let latest = 1971 + self.0 / if self.0 < 0 { 366 } else { 365 };
        let year = (1..=latest)
            .rfind(|&year| month_start(year, 1) <= self.0)
            .unwrap_or(1);
        let month = (1..=12)
            .rfind(|&month| month_start(year, month) <= self.0)
            .unwrap_or(1);
        (year, month, (self.0 - month_start(year, month)) as u32 + 1)
    }
}

impl FromStr for Date {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let read = || {
            let (year, rest) = text.split_once('-').filter(|(year, _)| year.len() == 4)?;
            let (month, day) = rest.split_once('-')?;
            Self::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
        };
        read().ok_or(ParseError::Malformed)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.parts();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_and_parts_agree() {
        assert_eq!(Date::new(1970, 1, 1), Some(Date(0)));
        assert_eq!(Date::new(2000, 3, 1), Some(Date(11_017)));
        assert_eq!(Date::new(2100, 2, 29), None);
        for days in (Date::ENDS[0].0..=Date::ENDS[1].0).step_by(37) {
            let (year, month, day) = Date(days).parts();
            assert_eq!(Date::new(year, month, day), Some(Date(days)));
        }
    }
}
