//! Learns from some cells how their writer spells numbers and dates, and reads others that way.

use smart_table_rules::datum::Date;

use super::commas::{Commas, Look, runs};
use super::dates::Written;
use super::numbers::{self, Marks, Number, marks};
use super::words::narrowed;

/// No date that needs evidence is shorter than `1/2/2026`.
const MIN_DATE_BYTES: usize = 8;

/// What some cells show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    decimal_point: bool,
    decimal_comma: bool,
    /// There is such a thing as `<= 2,5`.
    comma_in_bound: bool,
    /// There is a number from 100 to 999, beside which `2.400` is hardly less than 3.
    hundreds: bool,
    day_first: bool,
    month_first: bool,
}

/// How one column is written.
#[derive(Clone, Copy, Debug)]
pub struct Habits {
    /// Whether a lone point before three digits is for decimals, and whether a lone comma is.
    is_decimal: [Option<bool>; 2],
    is_day_first: Option<bool>,
    /// What a comma between digits is.
    pub commas: Commas,
}

/// `Some(true)` if only the first holds, and `Some(false)` if only the second does.
fn either(first: bool, second: bool) -> Option<bool> {
    (first != second).then_some(first)
}

impl Evidence {
    /// Looks at a cell, which `may_list` several values.
    pub fn note(&mut self, text: &str, may_list: bool) {
        let text = narrowed(text);
        if text.contains('"') {
            return;
        }
        let is_in_date = |c: char| c.is_ascii_digit() || c == '/' || c == '-';
        let dates = text
            .split(|c| !is_in_date(c))
            .filter(|part| part.len() >= MIN_DATE_BYTES)
            .filter_map(Written::of);
        for is_day_first in dates.filter_map(|date| date.shows_day_first()) {
            *(if is_day_first {
                &mut self.day_first
            } else {
                &mut self.month_first
            }) = true;
        }
        for run in runs(&text).filter(|run| !run.is_in_word()) {
            let look = if may_list && run.digits.contains(',') {
                run.look()
            } else {
                Look::Number
            };
            match (marks(run.digits), look) {
                (Some(Marks::Absent), _) => self.hundreds |= run.digits.len() == 3,
                (Some(Marks::Decimal('.')), Look::Number | Look::Bound) => {
                    self.decimal_point = true
                }
                (Some(Marks::Decimal(_)), Look::Number) => self.decimal_comma = true,
                (Some(Marks::Decimal(_)), Look::Bound) => self.comma_in_bound = true,
                _ => {}
            }
        }
    }

    /// Notes that the column is known to hold whole numbers, or decimals.
    pub fn note_kind(&mut self, is_whole: bool) {
        self.hundreds |= is_whole;
        self.comma_in_bound |= !is_whole;
    }

    /// What all the columns of a sheet show.
    pub fn of_all(columns: &[Self]) -> Self {
        let any = |flag: fn(&Self) -> bool| columns.iter().any(flag);
        Self {
            decimal_point: any(|column| column.decimal_point),
            decimal_comma: any(|column| column.decimal_comma),
            day_first: any(|column| column.day_first),
            month_first: any(|column| column.month_first),
            ..Self::default()
        }
    }

    /// A column goes by its own cells, then by the whole sheet, and then by the sheet's separator,
    /// which is a semicolon where the comma is taken for decimals.
    pub fn habits(self, sheet: Self, separator: Option<char>) -> Habits {
        let suggests_commas = sheet.decimal_comma
            || separator != Some(',') && separator.is_some() && !sheet.decimal_point;
        let has_commas = self.decimal_comma || self.comma_in_bound && suggests_commas;
        let has_points = either(self.decimal_point, has_commas)
            .or(either(sheet.decimal_point, sheet.decimal_comma));
        let is_mixed = sheet.decimal_point && sheet.decimal_comma;
        let point = (separator != Some(';') && !self.hundreds && !is_mixed).then_some(true);
        let comma = (separator == Some(',') && !is_mixed).then_some(false);
        Habits {
            is_decimal: [
                has_points.or(point),
                has_points.map(|has_points| !has_points).or(comma),
            ],
            is_day_first: either(self.day_first, self.month_first)
                .or(either(sheet.day_first, sheet.month_first)),
            commas: match (has_commas, suggests_commas) {
                (true, _) => Commas::Decimal,
                (false, true) => Commas::Unknown,
                (false, false) => Commas::MostlySeparate,
            },
        }
    }
}

impl Habits {
    /// The habits of a program: a point is for decimals, and a comma separates.
    pub const PLAIN: Self = Self {
        is_decimal: [Some(true), None],
        is_day_first: None,
        commas: Commas::Separate,
    };

    /// The habits of an unknown writer, whose `1.000` and `1,000` could each mean two things.
    pub const UNKNOWN: Self = Self {
        is_decimal: [None, None],
        is_day_first: None,
        commas: Commas::Unknown,
    };

    /// Reads a number, or gives `None` if the text is none. An error is the rest of a sentence
    /// about the text.
    pub fn number(self, text: &str) -> Option<Result<Number, String>> {
        numbers::read(text, |mark| self.is_decimal[usize::from(mark == ',')])
    }

    /// Reads a date, with results like those of [`number`](Self::number).
    pub fn date(self, text: &str) -> Option<Result<Date, String>> {
        if let (10, Ok(date)) = (text.len(), text.parse()) {
            return Some(Ok(date));
        }
        Some(Written::of(text)?.read(self.is_day_first))
    }
}
