//! Times of day as people type them: `9.30am`, `noon`, `9h30`, and the ends of `6:30-9:30 pm`.

use smart_table_rules::datum::ONE;

use super::clock::{Clock, DAY, HOUR, MINUTE};
use super::kind::Kind;

const HALF_DAY: i128 = DAY / 2;

/// A time as it was typed.
#[derive(Clone, Copy)]
pub(crate) struct Hour {
    /// Since midnight. Without `am` or `pm`, it is taken by the clock of 24 hours.
    pub units: i128,
    /// Whether it says which half of the day it is in.
    pub has_half: bool,
    /// Whether only the clock of 24 hours has it, as it has `06:00` and `18:00`.
    pub is_of_whole_day: bool,
    /// Whether it could not be a number, as `9` and `9.30` could.
    pub is_sure: bool,
    /// Whether it is four digits, such as `0930`.
    pub is_compact: bool,
}

impl Hour {
    pub fn of(text: &str) -> Option<Self> {
        let lowered = text.to_lowercase();
        let text = match lowered.trim_start_matches("12 ") {
            "noon" | "midday" => "12pm",
            "midnight" => "12am",
            _ => &lowered,
        };
        let (digits, word) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
        let (half, is_named) = match word.trim_start() {
            "am" | "a.m." | "a.m" => ("am", true),
            "pm" | "p.m." | "p.m" => ("pm", true),
            "uhr" | "o'clock" => ("", true),
            "" | "h" | "hrs" => ("", false),
            _ => return None,
        };
        let has_mark = digits.contains([':', '.', 'h']);
        let is_compact = digits.len() == 4 && digits.is_ascii() && !has_mark;
        let clock = match digits {
            _ if is_compact => format!("{}:{}{half}", &digits[..2], &digits[2..]),
            _ if digits.contains(':') => format!("{digits}{half}"),
            _ if has_mark => format!("{}{half}", digits.replacen(['.', 'h'], ":", 1)),
            _ => format!("{digits}:00{half}"),
        };
        let units = Clock::parse(Kind::Duration, &clock)?.units;
        let is_time = digits.starts_with(|c: char| c.is_ascii_digit()) && units <= DAY;
        is_time.then_some(Self {
            units,
            has_half: !half.is_empty(),
            is_of_whole_day: half.is_empty()
                && (digits.starts_with('0') || is_compact || units >= HALF_DAY + HOUR),
            is_sure: is_named || digits.contains([':', 'h']),
            is_compact,
        })
    }

    /// The time that a case gives, as [`Clock`] reads it.
    pub fn of_case(text: &str) -> Option<String> {
        let hour = Self::of(text).filter(|own| own.is_sure || own.is_compact)?;
        Some(spelt(hour.units))
    }

    /// As the end of a span, for which midnight is the one that is to come.
    pub fn as_end(self) -> i128 {
        if self.has_half && self.units == 0 {
            DAY
        } else {
            self.units
        }
    }

    /// The start and the end of a span. An end that lacks `am` or `pm` is the one nearest to the
    /// other. An error is the rest of a sentence about the span.
    pub fn span(start: Self, end: Self) -> Result<[i128; 2], String> {
        let is_open = |own: Self| !own.has_half && (HOUR..HALF_DAY + HOUR).contains(&own.units);
        let (first, last) = (start.units, end.as_end());
        let length = (last - first - 1).rem_euclid(HALF_DAY) + 1;
        match (start.has_half, end.has_half) {
            // `06:00-midnight` starts in the morning.
            (false, true) if last == DAY && start.is_of_whole_day => Ok([first, last]),
            (false, true) if last == DAY && is_open(start) => Err(format!(
                "does not say in which half of the day it starts; write its `am` or `pm`, or {}",
                format_args!("`{}-24:00`", spelt(last - length))
            )),
            (false, true) if is_open(start) => Ok([(last - length).rem_euclid(DAY), last]),
            (true, false) if is_open(end) && !end.is_of_whole_day => {
                Ok([first, (first + length - 1) % DAY + 1])
            }
            (false, false) if first > last && is_open(start) && !end.is_of_whole_day => {
                let [start, day, night] = [first, last + HALF_DAY, last].map(spelt);
                Err(format!(
                    "may end in the afternoon or in the night; write `{start}-{day}` or `{start}-{night}`"
                ))
            }
            _ => Ok([first, last]),
        }
    }
}

/// Such as `06:30`. The end of the day is `24:00`.
pub(crate) fn spelt(units: i128) -> String {
    let text = format!("{:02}:{:02}", units / HOUR, units % HOUR / MINUTE);
    match units % MINUTE / ONE {
        0 => text,
        seconds => format!("{text}:{seconds:02}"),
    }
}
