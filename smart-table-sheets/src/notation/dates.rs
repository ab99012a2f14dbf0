//! Dates as they are written in different countries.

use smart_table_rules::Collect;
use smart_table_rules::datum::Date;

use super::words::{has_text, narrowed};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The month that a name, or three or more of its first letters, stands for.
#[inline(never)]
pub(super) fn month(name: &str) -> Option<u32> {
    let fits = |month: &&str| {
        name.len() >= 3
            && month
                .get(..name.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(name))
    };
    MONTHS.iter().position(fits).map(|at| at as u32 + 1)
}

/// Text in the shape of a date.
pub(super) struct Written {
    /// The day and the month, or else the month and the day.
    pair: [u32; 2],
    year: u32,
    /// Whether the shape shows that the day is the first of the pair.
    is_in_order: bool,
    flaw: Option<&'static str>,
}

impl Written {
    pub fn of(text: &str) -> Option<Self> {
        let text = narrowed(text);
        text.contains(|c: char| c.is_ascii_digit()).then_some(())?;
        let hour = text
            .find(':')
            .and_then(|colon| text[..colon].rfind([' ', 'T']));
        let (date, time) = text.split_at(hour.unwrap_or(text.len()));
        let parts = date
            .split(['-', '/', '.', ' ', ','])
            .filter(|part| !part.is_empty())
            .collect_vec();
        let number = |part: &str| part.parse::<u32>().ok().filter(|_| part.len() <= 4);
        let has = |mark: char| date.chars().filter(|&c| c == mark).count() == 2;
        let is_numeric = has('-') || has('/') || has('.') && !has_text(date, "..");
        let (pair, year, is_in_order) = match parts[..] {
            [year, middle, day] if year.len() == 4 && is_numeric && number(year).is_some() => (
                [number(day)?, number(middle).or(month(middle))?],
                year,
                true,
            ),
            [day, name, year] if month(name).is_some() => {
                ([number(day)?, month(name)?], year, true)
            }
            [name, day, year] if month(name).is_some() => {
                ([number(day)?, month(name)?], year, true)
            }
            [first, second, year]
                if is_numeric
                    && first.len().max(second.len()) <= 2
                    && (year.len() == 4
                        || year.len() == 2 && first.len() + second.len() == 4
                        || year.len() == 2 && has('/')) =>
            {
                ([number(first)?, number(second)?], year, has('.'))
            }
            _ => return None,
        };
        let time = time.trim_matches([' ', 'T', 'Z']);
        let flaw = match year.len() {
            4 if time.chars().all(|c| matches!(c, '0' | ':' | '.')) || time == "12:00:00 AM" => {
                None
            }
            4 => Some("has a time of day, and only whole days are read"),
            _ => Some("does not say its century; write it as 2026-01-31"),
        };
        Some(Self {
            pair,
            year: number(year)?,
            is_in_order,
            flaw,
        })
    }

    /// Whether the day comes first, if only the numbers show it.
    pub fn shows_day_first(&self) -> Option<bool> {
        let [first, second] = self.pair.map(|number| number > 12);
        (!self.is_in_order && first != second).then_some(first)
    }

    pub fn read(&self, is_day_first: Option<bool>) -> Result<Date, String> {
        self.flaw.map_or(Ok(()), Err)?;
        let [first, second] = self.pair;
        let (day, month) = match self.shows_day_first().or(is_day_first) {
            _ if self.is_in_order || first == second => (first, second),
            Some(true) => (first, second),
            Some(false) => (second, first),
            None => {
                return Err("may have its day or its month first; write it as 2026-01-31".into());
            }
        };
        Date::new(self.year as i32, month, day).ok_or_else(|| "is no day of the calendar".into())
    }
}
