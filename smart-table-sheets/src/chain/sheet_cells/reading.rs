//! Whether one cell, by itself, is a formula.

use smart_table_rules::Collect;

use super::names::SheetNames;
use crate::formula::{self, Formula, Misread, Names, Operation, Spelling, Value};
use crate::notation::{Habits, after_keyword, has_text, is_among, units};

/// In a text that is no formula, names of columns are looked for in up to this many words in a row.
const MAX_WORDS_IN_NAME: usize = 4;

/// What a price is commonly for, besides units.
const COUNTED: &str =
    "night person guest head adult child piece item unit pallet parcel box user seat";

/// A number with a slash and a word after it, as in `£0.50/kg`.
struct Rate<'t> {
    amount: &'t str,
    unit: &'t str,
    /// Whether nothing else is in its cell.
    is_alone: bool,
}

impl<'t> Rate<'t> {
    /// The first in a text. `100/qty` and `1200 / months` are divisions.
    fn find(text: &'t str) -> Option<Self> {
        text.match_indices('/').find_map(|(at, _)| {
            let (before, after) = (&text[..at], &text[at + 1..]);
            let amount = before
                .rsplit(['+', '-', '*', '×', '(', '=', ';'])
                .next()?
                .trim();
            let amount = amount.rsplit(", ").next()?;
            let unit = after
                .trim_start()
                .split(|c: char| !c.is_alphabetic() && c != '_')
                .next()?;
            let is_money = Habits::PLAIN
                .number(amount)?
                .is_ok_and(|own| own.unit.is_some_and(|sign| sign != "%"));
            let is_unit = units::is_unit(unit) || is_among(unit.trim_end_matches('s'), COUNTED);
            let is_rate = match after.starts_with(' ') {
                true => is_unit && (is_money || !unit.ends_with('s')),
                false => is_unit || is_money && !unit.is_empty(),
            };
            let is_alone = before == amount && after == unit;
            is_rate.then_some(Self {
                amount,
                unit,
                is_alone,
            })
        })
    }
}

/// What a cell seems to be by itself. A problem is the rest of a sentence about it.
pub(super) enum Reading {
    Text,
    Formula(Formula),
    /// A formula among numbers, truths and formulas, and else a label such as `age < 18`.
    Either(Formula),
    /// A formula with a mistake, unless all the rest of its column is text.
    Suspect(String),
    /// The same only among numbers and formulas.
    Doubtful(String),
    Faulty(String),
}

impl SheetNames<'_> {
    /// Whether a text that is no formula still computes, as `5% of amount` does, and the offers
    /// `2 nights + breakfast` and `10% off amount` do not.
    fn has_arithmetic(&mut self, text: &str, habits: Habits) -> bool {
        let has_product = text.match_indices('*').any(|(at, _)| {
            let is_rating = text[..at].ends_with(|c: char| c.is_ascii_digit())
                && text[at + 1..].starts_with(' ');
            !is_rating && at + 1 < text.len()
        });
        has_product
            || text.starts_with('(')
            || ["×", " x ", "% of ", " per ", " then "]
                .iter()
                .any(|sign| has_text(text, sign))
            || text.split('+').map(str::trim).any(|term| {
                habits.number(term).is_some()
                    || self.find(term).is_some_and(|own| self.computes(&[own]))
            })
    }

    pub(super) fn read(&mut self, text: &str, habits: Habits) -> Reading {
        let is_call = |text: &str| {
            text.split_once('(').is_some_and(|(name, _)| {
                ["min", "max", "abs", "floor", "ceiling", "round"].contains(&&*name.to_lowercase())
            })
        };
        if !text.contains([
            '=', '(', '*', '/', '+', '-', '−', '×', '÷', '^', '<', '>', '%',
        ]) && after_keyword(text, "if").is_none()
        {
            return Reading::Text;
        }
        (self.found, self.unknown) = (Vec::new(), Vec::new());
        let has_sign = text.starts_with('=');
        let multiplies = text.contains(['*', '×']) || has_text(text, " / ") || is_call(text);
        let formula =
            match formula::parse(text.trim_start_matches('='), Spelling::Sheet(habits), self) {
                Ok(formula) => formula,
                Err(Misread::Mistake(problem)) => return Reading::Suspect(problem),
                Err(Misread::Grammar(problem)) => {
                    let words = text
                        .split(|c: char| !c.is_alphanumeric() && c != '_')
                        .filter(|word| word.starts_with(char::is_alphabetic));
                    let words = words.collect_vec();
                    for length in 1..=MAX_WORDS_IN_NAME {
                        words
                            .windows(length)
                            .for_each(|name| _ = self.find(&name.join(" ")));
                    }
                    let (found, problem) = (
                        self.found.clone(),
                        format!("looks like a formula, and {problem}"),
                    );
                    return match has_sign
                        || multiplies
                        || text.contains(['%', '+'])
                        || text.starts_with('(')
                        || after_keyword(text, "if").is_some_and(|rest| has_text(rest, " then "))
                    {
                        true if has_sign && !found.is_empty() => Reading::Faulty(problem),
                        true if !self.computes(&found) => Reading::Text,
                        true if is_call(text) || self.has_arithmetic(text, habits) => {
                            Reading::Suspect(problem)
                        }
                        true => Reading::Doubtful(problem),
                        false => Reading::Text,
                    };
                }
            };
        let (variables, mut has_number) = (formula.variables(), false);
        formula.each(&mut |part| has_number |= matches!(part, Formula::Constant(Value::Number(_))));
        let is_spaced = text.contains([' ', '+', '(']) || multiplies;
        if !self.unknown.is_empty() {
            let (problem, is_slip) = self.misspelling();
            let has_rate = multiplies
                && has_number
                && (text.contains('%') || !text.starts_with(|c: char| c.is_ascii_digit()));
            return match has_sign && (is_slip || variables.len() > 1) {
                true => Reading::Faulty(problem),
                false if text.starts_with("= ") => Reading::Suspect(problem),
                false if has_sign && !is_call(text) => Reading::Doubtful(problem),
                false
                    if has_rate
                        || is_call(text)
                        || is_slip && (has_number || text.starts_with('(')) && is_spaced
                        || is_spaced && self.computes(&variables) =>
                {
                    Reading::Suspect(problem)
                }
                false => Reading::Text,
            };
        }
        if let Some(Rate {
            amount,
            unit,
            is_alone,
        }) = Rate::find(text)
            && self.find(unit).is_some()
            && (!has_sign || amount.contains(|c: char| !c.is_ascii_digit() && c != '.' && c != ','))
        {
            return match is_alone {
                true => Reading::Text,
                false => Reading::Suspect(format!(
                    "may have a price per {unit} or a division; write `{amount} * {unit}` or `{amount} / ({unit})`"
                )),
            };
        }
        match &formula {
            _ if variables.is_empty() => Reading::Text,
            _ if has_sign || text.starts_with('(') && text.ends_with(')') => {
                Reading::Formula(formula)
            }
            Formula::Variable(_) => Reading::Text,
            Formula::Apply(Operation::If, _) => Reading::Formula(formula),
            _ if !self.computes(&variables) => Reading::Text,
            Formula::Apply(Operation::Compare(_) | Operation::And | Operation::Or, _) => {
                Reading::Either(formula)
            }
            _ if !is_spaced && !text.contains('/') => Reading::Either(formula),
            _ => Reading::Formula(formula),
        }
    }
}
