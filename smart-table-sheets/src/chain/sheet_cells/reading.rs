//! Whether one cell, by itself, is a formula.

use smart_table_rules::Collect;

use super::names::SheetNames;
use crate::formula::{self, Formula, Misread, Names, Operation, Spelling, Value};
use crate::notation::{Habits, after_keyword, has_text, phrases};

/// In a text that is no formula, names of columns are looked for in up to this many words in a row.
const MAX_WORDS_IN_NAME: usize = 4;

/// Whether it is such as `0.30/km` or `£80/night`.
fn is_rate_per_unit(text: &str) -> bool {
    const PERIODS: [&str; 12] = [
        "hour", "day", "night", "week", "month", "year", "person", "guest", "piece", "item",
        "unit", "mile",
    ];
    text.split_once('/').is_some_and(|(amount, unit)| {
        let is_unit =
            phrases::is_unit(unit) || PERIODS.iter().any(|own| phrases::is_same_unit(own, unit));
        is_unit && Habits::UNKNOWN.number(amount).is_some()
    })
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
                        true if self.computes(&found) => Reading::Suspect(problem),
                        _ => Reading::Text,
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
        match &formula {
            _ if variables.is_empty() => Reading::Text,
            _ if has_sign || text.starts_with('(') && text.ends_with(')') => {
                Reading::Formula(formula)
            }
            Formula::Variable(_) => Reading::Text,
            _ if is_rate_per_unit(text) => Reading::Text,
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
