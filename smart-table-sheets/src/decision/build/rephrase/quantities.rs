//! Ranges and bounds in words, and the unit of a column of numbers.

use std::ops::Bound;

use smart_table_rules::Relation;
use smart_table_rules::datum::{Symbols, quoted};

use super::cells::{Cells, word};
use crate::decision::draft::Fault;
use crate::notation::{Clock, Form, Habits, Kind, Syntax, Word, folded_name, has_text, phrases};

/// Taken for a unit, `million` would make a bound far too small.
const MULTIPLIERS: [&str; 12] = [
    "mio", "mill", "mln", "mrd", "thousand", "million", "millions", "billion", "lakh", "lakhs",
    "crore", "grand",
];

/// Under such a heading, `5m` is five million.
const MONEY: [&str; 9] = [
    "revenue", "sales", "turnover", "amount", "income", "value", "price", "loan", "sum",
];

/// A shorter word that is no common unit is rather a multiple, as in `10k`, or a slip, as in `4O`.
const MIN_UNIT_CHARS: usize = 3;

pub(super) struct Reader<'r> {
    pub habits: Habits,
    pub inputs: &'r Symbols,
    /// Whether its values are times, and not numbers and dates.
    pub reads_times: bool,
}

impl Reader<'_> {
    pub fn is_value(&self, text: &str) -> bool {
        match self.reads_times {
            true => Clock::parse(Kind::Duration, text).is_some() && !text.starts_with(['P', '-']),
            false => self.habits.number(text).is_some() || self.habits.date(text).is_some(),
        }
    }

    /// The number and the unit of `2 kg`.
    fn quantity<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        phrases::split_unit(text).filter(|(number, _)| {
            !self.reads_times && !self.is_value(text) && self.habits.number(number).is_some()
        })
    }

    fn is_end(&self, text: &str) -> bool {
        self.is_value(text) || self.quantity(text).is_some()
    }

    /// A pair of numbers that falls, such as the season `2024-25`, is a name.
    fn is_range(&self, [low, high]: [&str; 2]) -> bool {
        let number = |end: &str| {
            let digits = self.quantity(end).map_or(end, |(number, _)| number);
            Some(self.habits.number(digits)?.ok()?.value)
        };
        let has_two_units = [low, high].iter().all(|end| self.quantity(end).is_some());
        let falls = number(low)
            .zip(number(high))
            .is_some_and(|(low, high)| low > high);
        let is_date = |end: &str| self.habits.date(end).is_some();
        self.is_end(low)
            && self.is_end(high)
            && is_date(low) == is_date(high)
            && (!falls || has_two_units)
    }

    pub fn test(&self, text: &str) -> Option<Syntax> {
        let end = |text: &str| word(text, Form::Operand);
        let text = [" old", " of age"]
            .iter()
            .find_map(|words| text.strip_suffix(words))
            .unwrap_or(text);
        if self.is_value(text) {
            return None;
        }
        for [low, high] in phrases::ends(text) {
            // The sign of `60-75%` and the `pm` of `1-5pm` are for both ends.
            let shared = ["%", "am", "pm"].into_iter().find(|mark| {
                high.ends_with(mark)
                    && low.ends_with(|c: char| c.is_ascii_digit())
                    && !low.contains(':')
            });
            let low =
                format!(
                    "{low}{}",
                    shared
                        .filter(|&mark| mark == "%"
                            || low.parse::<u8>().is_ok_and(|hour| high
                                .starts_with(|c: char| c.to_digit(10) > Some(hour.into()))))
                        .unwrap_or_default()
                );
            let (high, bound): (_, fn(Word) -> Bound<Word>) = match phrases::bound(high) {
                Some((Relation::Lt, below)) => (below, Bound::Excluded),
                _ => (high, Bound::Included),
            };
            if self.is_range([&low, high]) {
                return Some(Syntax::Range(Bound::Included(end(&low)), bound(end(high))));
            }
        }
        if let Some((least, unit)) = text
            .split_once("+ ")
            .filter(|&(least, unit)| self.is_value(least) && phrases::is_unit(unit))
        {
            return Some(Syntax::Compare(
                Relation::Ge,
                end(&format!("{least} {unit}")),
            ));
        }
        let (relation, rest) = phrases::bound(text)?;
        // `over 2 up to 5` has two bounds.
        let second = rest.match_indices(' ').find_map(|(at, _)| {
            let later = rest[at..].trim_start();
            let later = later.strip_prefix("and ").unwrap_or(later);
            let other =
                phrases::bound(later).or_else(|| Some((Relation::Le, later.strip_prefix("to ")?)));
            other
                .filter(|&(_, own)| self.is_end(&rest[..at]) && self.is_end(own))
                .map(|other| (at, other))
        });
        if let Some((at, (other, last))) = second {
            return Some(Syntax::All(vec![
                Syntax::Compare(relation, end(&rest[..at])),
                Syntax::Compare(other, end(last)),
            ]));
        }
        let is_link = !text.ends_with('+') && self.inputs.find(&folded_name(rest)).is_some();
        (self.is_end(rest) || is_link).then(|| Syntax::Compare(relation, end(rest)))
    }
}

pub(super) fn read(cells: &mut Cells<'_>) -> Result<(), Fault> {
    let reader = Reader {
        habits: cells.own().habits,
        inputs: cells.names,
        reads_times: false,
    };
    let lists_text = cells
        .declared
        .names
        .iter()
        .any(|name| !reader.is_value(name));
    if lists_text || matches!(cells.own().heading.kind, Some(Kind::Text | Kind::Bool)) {
        return Ok(());
    }
    cells.restate(&mut |text| Ok(reader.test(&phrases::tidied(text))))?;
    let words = cells.words();
    let is_ordered = words.iter().any(|&(_, is_ordered)| is_ordered);
    let first_unit = words
        .iter()
        .find_map(|(word, _)| reader.quantity(&word.text))
        .map(|(_, unit)| unit);
    // Without an order, `4070 Ti` is a name, and so are `512 GB` and `1 TB` beside each other.
    let is_plain = |&(word, _): &(&Word, bool)| match reader.quantity(&word.text) {
        Some((_, unit)) => {
            word.form != Form::Quoted && phrases::is_unit(unit) && first_unit == Some(unit)
        }
        None => reader.is_value(&word.text),
    };
    let names_its_values = !is_ordered && first_unit.is_some();
    if is_ordered || words.iter().all(is_plain) {
        read_unit(cells, &reader)?;
        cells.own().names_its_values = names_its_values;
    }
    Ok(())
}

/// Takes the unit off each number, and gives it to the column.
fn read_unit(cells: &mut Cells<'_>, reader: &Reader<'_>) -> Result<(), Fault> {
    let (at, column) = (cells.column, cells.own());
    let bracketed = column
        .heading
        .name
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.rsplit_once(['(', '[']));
    let (mut unit, name) = (None, column.heading.name.to_lowercase());
    let is_money = MONEY.iter().any(|word| has_text(&name, word));
    if let Some((name, own)) = bracketed.filter(|&(_, own)| phrases::is_unit(own)) {
        (column.label, unit) = (Some(name.trim().into()), Some(own.to_owned()));
    }
    for (row, rule) in cells.draft.rows.iter_mut().enumerate() {
        let mut fault = None;
        let mut strip = |word: &mut Word| {
            let Some((number, own)) = reader.quantity(&word.text) else {
                return;
            };
            if !phrases::is_unit(own) && own.chars().count() < MIN_UNIT_CHARS
                || MULTIPLIERS.contains(&&*own.to_lowercase())
                || own == "M"
                || own == "m" && is_money
                || reader
                    .habits
                    .number(number)
                    .is_some_and(|read| read.is_ok_and(|read| read.unit.is_some()))
            {
                let shown = quoted(&word.text);
                return fault = Some(format!(
                    "{shown} has no unit that is known; write the number in full"
                ));
            }
            let first = unit.get_or_insert_with(|| own.into());
            match phrases::is_same_unit(first, own) {
                true => word.text = number.into(),
                false => {
                    fault = Some(format!(
                        "{} is in {own}, and its column is in {first}; write one unit throughout",
                        quoted(&word.text)
                    ))
                }
            }
        };
        rule.cells[at].syntax.each_word_mut(&mut strip);
        fault.map_or(Ok(()), |cause| Err(Fault::at(Some(row), at, cause)))?;
    }
    cells.own().unit = unit;
    Ok(())
}
