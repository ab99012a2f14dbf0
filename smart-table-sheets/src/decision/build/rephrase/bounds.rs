//! Reads one word as a range or a bound: `0-15`, `up to 2 kg`, `Jan 2026 - Mar 2026`.

use std::ops::Bound;

use smart_table_rules::Relation;
use smart_table_rules::datum::{Date, Symbols};

use super::cells::word;
use crate::notation::{
    Clock, Form, Habits, Hour, Kind, Syntax, Word, after_keyword, calendar, folded_name, phrases,
    units,
};

pub(super) struct Reader<'r> {
    pub habits: Habits,
    /// The folded names of the inputs that a bound may name.
    pub inputs: Option<&'r Symbols>,
    /// Whether its values are times, and not numbers and dates.
    pub reads_times: bool,
}

pub(super) fn end(text: &str) -> Word {
    word(text, Form::Operand)
}

/// Without the words of `aged 18-25 inclusive` that change nothing.
pub(super) fn without_padding(text: &str) -> &str {
    let text = (["aged", "ages", "age"].iter())
        .find_map(|word| after_keyword(text, word))
        .unwrap_or(text);
    let inclusive = [" inclusive", " (inclusive)", " incl.", " incl"]
        .iter()
        .find_map(|words| text.strip_suffix(words))
        .filter(|rest| !matches!(phrases::bound(rest), Some((Relation::Lt | Relation::Gt, _))));
    let text = inclusive.unwrap_or(text);
    ([" old", " of age"].iter())
        .find_map(|words| text.strip_suffix(words))
        .unwrap_or(text)
}

/// The first and the last day of `Mar 2026`.
fn days_of_month(text: &str) -> Option<[String; 2]> {
    let (name, year) = text.split_once(' ').filter(|(_, year)| year.len() == 4)?;
    let month = calendar::position(name, false)?.checked_sub(calendar::DAYS)? as u32 + 1;
    let day = |day| Some(Date::new(year.parse().ok()?, month, day)?.to_string());
    Some([day(1)?, (28..=31).rev().find_map(day)?])
}

impl Reader<'_> {
    pub fn is_value(&self, text: &str) -> bool {
        match self.reads_times {
            true => {
                Clock::parse(Kind::Duration, text).is_some() && !text.starts_with(['P', '-'])
                    || Hour::of(text).is_some_and(|own| own.is_sure)
            }
            false => self.habits.number(text).is_some() || self.habits.date(text).is_some(),
        }
    }

    /// The number and the unit of `2 kg`.
    pub fn quantity<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        units::split_unit(text).filter(|(number, _)| {
            !self.reads_times && !self.is_value(text) && self.habits.number(number).is_some()
        })
    }

    pub fn is_end(&self, text: &str) -> bool {
        self.is_value(text) || self.quantity(text).is_some()
    }

    /// The number of `2` or `2 kg`, in units.
    pub fn size(&self, text: &str) -> Option<i128> {
        let digits = self.quantity(text).map_or(text, |(number, _)| number);
        Some(self.habits.number(digits)?.ok()?.value.units())
    }

    /// A pair of numbers that falls, such as the season `2024-25`, is a name. So is the oil `5W-30`.
    fn is_range(&self, [low, high]: [&str; 2]) -> bool {
        let has_units = [low, high].map(|end| self.quantity(end).is_some());
        let falls = (self.size(low).zip(self.size(high))).is_some_and(|(low, high)| low > high);
        let is_date = |end: &str| self.habits.date(end).is_some();
        self.is_end(low)
            && self.is_end(high)
            && is_date(low) == is_date(high)
            && match has_units {
                [true, true] => true,
                [true, false] => !falls && !low.ends_with(char::is_uppercase),
                _ => !falls,
            }
    }

    /// The two ends of `0-15`.
    pub fn range(&self, text: &str) -> Option<(Word, Bound<Word>)> {
        phrases::ends(text).into_iter().find_map(|[low, high]| {
            if let Some([_, last]) = days_of_month(high).filter(|_| !self.reads_times) {
                // The year of `Jan-Mar 2026` is for both ends.
                let [first, _] = days_of_month(low)
                    .or_else(|| days_of_month(&format!("{low} {}", &last[..4])))?;
                return (first < last).then(|| (end(&first), Bound::Included(end(&last))));
            }
            // So is the sign of `60-75%`.
            let lacks_sign = high.ends_with('%') && low.ends_with(|c: char| c.is_ascii_digit());
            let low = format!("{low}{}", if lacks_sign { "%" } else { "" });
            let (high, bound): (_, fn(Word) -> Bound<Word>) = match phrases::bound(high) {
                Some((Relation::Lt, below)) => (below, Bound::Excluded),
                _ => (high, Bound::Included),
            };
            (self.is_range([&low, high])).then(|| (end(&low), bound(end(high))))
        })
    }

    pub fn test(&self, text: &str) -> Option<Syntax> {
        let text = without_padding(text);
        if self.is_value(text) {
            return None;
        } else if let Some((low, high)) = self.range(text) {
            return Some(Syntax::Range(Bound::Included(low), high));
        } else if let Some((least, unit)) = (text.split_once('+').or(text.split_once(" plus ")))
            .filter(|&(least, unit)| self.is_value(least) && units::may_be_unit(unit.trim()))
        {
            let least = format!("{} {}", least.trim(), unit.trim());
            return Some(Syntax::Compare(Relation::Ge, end(&least)));
        }
        let (relation, rest) = phrases::bound(text)?;
        // `over 2 up to 5` has two bounds.
        let second = rest.match_indices(' ').find_map(|(at, _)| {
            let later = rest[at..].trim_start();
            let later = (["and ", "& ", "but "].iter())
                .find_map(|joint| later.strip_prefix(joint))
                .unwrap_or(later);
            let (other, last) = phrases::bound(later)?;
            (self.is_end(&rest[..at]) && self.is_end(last)).then_some((at, other, last))
        });
        if let Some((at, other, last)) = second {
            let both = vec![
                Syntax::Compare(relation, end(&rest[..at])),
                Syntax::Compare(other, end(last)),
            ];
            // `under 5 and over 10` lists two stretches.
            let are_apart = matches!(relation, Relation::Lt | Relation::Le)
                && matches!(other, Relation::Gt | Relation::Ge)
                && self
                    .size(&rest[..at])
                    .zip(self.size(last))
                    .is_some_and(|(first, last)| first < last);
            return Some(if are_apart {
                Syntax::AnyOf(both)
            } else {
                Syntax::All(both)
            });
        } else if let Some(days) = days_of_month(rest).filter(|_| !self.reads_times) {
            let is_last = matches!(relation, Relation::Le | Relation::Gt);
            return Some(Syntax::Compare(relation, end(&days[usize::from(is_last)])));
        }
        let is_link = !text.ends_with('+')
            && (self.inputs).is_some_and(|names| names.find(&folded_name(rest)).is_some());
        (self.is_end(rest) || is_link)
            .then(|| Syntax::Compare(relation, end(rest)))
            .or_else(|| self.after_bound(relation, rest))
    }

    /// `> 10-20` and `over 10 - 20` leave their lower end out.
    pub fn after_bound(&self, relation: Relation, range: &str) -> Option<Syntax> {
        let (low, high) = self.range(range).filter(|_| !self.is_value(range))?;
        match relation {
            Relation::Gt => Some(Syntax::Range(Bound::Excluded(low), high)),
            Relation::Ge => Some(Syntax::Range(Bound::Included(low), high)),
            _ => None,
        }
    }
}
