//! An explanation in the shop's words.

use std::fmt;

use smart_table_rules::{Collect, Relation, ValueSet};

use super::computing::sheets_of_rules;
use super::error::listed;
use super::facts;
use super::named::Catalogue;
use super::posting::rule_name;
use super::rows::{self, Known};
use crate::configure::{Decision, Explanation};

/// A sentence names at most this many rows, or runs of rows, of one sheet.
const MAX_RUNS: usize = 6;

/// Why some choices leave no product: the choices, and the sheets and rows that stand in their way.
/// It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    choices: Vec<String>,
    obstacles: Vec<Obstacle>,
    sentence: String,
    shops_words: Vec<String>,
    facts: Vec<String>,
}

/// A sheet, a total or a model's rule that stands in the way. It prints as `cpu.csv row 3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    sheet: Option<String>,
    rows: Vec<usize>,
    text: String,
}

impl Reason {
    /// The [explanation's choices](Explanation::decisions), as [`Catalogue::describe`] writes them.
    pub fn choices(&self) -> &[String] {
        &self.choices
    }

    /// One for each of the explanation's rules.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// What the sheets in the way say under `# reason`, for customers. Each sentence comes once.
    pub fn shops_words(&self) -> &[String] {
        &self.shops_words
    }

    /// What those sheets say by columns and values, such as `with case Pebble, room is 170`. A sheet
    /// whose rows have nothing in common is left out.
    pub fn facts(&self) -> &[String] {
        &self.facts
    }
}

impl Obstacle {
    /// The name of the file or the worksheet, if it is a sheet.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The sheet's rows that speak of the choices, as a spreadsheet numbers them. There are none if
    /// it is about the whole sheet, or about a row that the sheet lacks.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    fn other(text: String) -> Self {
        Self {
            sheet: None,
            rows: Vec::new(),
            text,
        }
    }
}

impl Catalogue {
    /// An explanation in this catalogue's words. `asked` is the value that
    /// [`why_not`](crate::Configurator::why_not) was asked about, and `None` for a conflict.
    pub fn reason(&self, explanation: &Explanation, asked: Option<Decision>) -> Reason {
        let choices = explanation
            .decisions()
            .iter()
            .map(|&own| self.describe(own))
            .collect_vec();
        let fact = match (asked.map(|asked| self.describe(asked)), &choices[..]) {
            (None, []) => "nothing is possible".to_owned(),
            (Some(ref only), []) | (None, &[ref only]) => format!("{only} is never possible"),
            (None, several) => format!("{} cannot go together", listed(several)),
            (Some(asked), others) => format!("{asked} cannot go with {}", listed(others)),
        };
        let decisions = explanation
            .decisions()
            .iter()
            .copied()
            .chain(asked)
            .collect_vec();
        let (obstacles, facts) = self.obstacles(explanation.rules(), &decisions);
        let texts = obstacles.iter().map(Obstacle::to_string).collect_vec();
        let sentence = match &texts[..] {
            // The explanation's own sentence also names a variable that has no values.
            [] if decisions.is_empty() => explanation.to_string(),
            [] => fact + &self.reach(&decisions).unwrap_or_default(),
            _ if self.has_sheets() => format!("{fact}, because of {}", listed(&texts)),
            [rule] => format!("{fact}, because of the rule {rule}"),
            rules => format!("{fact}, because of the rules {}", listed(rules)),
        };
        Reason {
            shops_words: self.shops_words(&obstacles),
            facts,
            choices,
            obstacles,
            sentence,
        }
    }

    /// The reasons of the rows in the way. A sheet with just one reason gives it for all its rows.
    fn shops_words(&self, obstacles: &[Obstacle]) -> Vec<String> {
        let mut words = Vec::new();
        for obstacle in obstacles {
            let sheets = self
                .data
                .sheets
                .iter()
                .filter(|own| obstacle.sheet() == Some(&own.name));
            let rows = sheets.flat_map(|own| &own.rows);
            let all = rows
                .filter_map(|row| Some((row.number, row.caption.as_ref()?.reason.as_ref()?)))
                .collect_vec();
            let is_for_all = all.iter().all(|own| own.1 == all[0].1);
            for (_, reason) in all
                .iter()
                .filter(|own| is_for_all || obstacle.rows.contains(&own.0))
            {
                words.extend((!words.contains(*reason)).then(|| String::clone(reason)));
            }
        }
        words
    }

    /// A lone bound that needs no rule to fail is beyond all the values of its variable.
    fn reach(&self, decisions: &[Decision]) -> Option<String> {
        let [only] = decisions else {
            return None;
        };
        let variable = self.variable_of(only.var())?;
        let (side, shares, end) = match only.relation() {
            Relation::Le => ("below", "least", variable.values.min()?),
            Relation::Ge => ("above", "greatest", variable.values.max()?),
            _ => return None,
        };
        let (name, end) = (&variable.name, variable.spell(end));
        let is_computed =
            (self.data.variables.iter()).any(|own| own.is_computed && own.name == *name);
        // The ends of a total ignore the rules, so there may be no product that has them.
        Some(match variable.is_total {
            true if !is_computed => {
                format!(", because even the {shares} shares of {name} add up to {end}")
            }
            _ => format!(", because {name} cannot be {side} {end}"),
        })
    }

    /// The sheets come first, and then the other rules. With them come their facts.
    fn obstacles(&self, rules: &[String], decisions: &[Decision]) -> (Vec<Obstacle>, Vec<String>) {
        let data = &*self.data;
        // A rule of formulas is named after all its sheets, and a sized one has a table besides.
        let (joint, mut apart) = (sheets_of_rules(data), Vec::new());
        for rule in rules {
            let sheets = joint.iter().find(|own| *rule == listed(own));
            for own in sheets.map_or(std::slice::from_ref(rule), |own| own) {
                apart.extend((!self.has_sheets() || !apart.contains(own)).then(|| own.clone()));
            }
        }
        let rules = apart;
        let sheet_of = |rule: &String| {
            let mut alike =
                (0..data.sheets.len()).filter(|&at| rule.ends_with(&data.sheets[at].name));
            alike.find(|&at| rule_name(data, at) == *rule)
        };
        let sheets = rules.iter().filter_map(sheet_of).collect_vec();
        let chosen = self.known(decisions);
        let found = rows::find(data, &sheets, &chosen);
        let is_given = |variable: usize| {
            let own = &data.variables[variable];
            chosen.contains_key(&variable) || own.is_total && rules.contains(&own.name)
        };
        let facts = facts::of_sheets(data, &sheets, &found, &is_given);
        let of_sheets = sheets.iter().zip(found).map(|(&at, found)| {
            let name = &data.sheets[at].name;
            let text = match found.lacks {
                Some(variable) => {
                    let own = decisions
                        .iter()
                        .filter(|own| self.position(own.var()) == Some(variable));
                    let own = own.map(|&own| self.describe(own)).collect_vec();
                    format!("{name} (no row for {})", listed(&own))
                }
                None => with_rows(name, &found.rows),
            };
            Obstacle {
                sheet: Some(name.clone()),
                rows: found.rows,
                text,
            }
        });
        let others = rules
            .iter()
            .filter(|rule| sheet_of(rule).is_none())
            .map(|rule| {
                let is_total = (data.variables.iter()).any(|own| own.is_total && own.name == *rule);
                Obstacle::other(match self.has_sheets() {
                    true if is_total => format!("the total {rule}"),
                    true => format!("the rule {rule}"),
                    false => rule.clone(),
                })
            });
        (of_sheets.chain(others).collect_vec(), facts)
    }

    fn known(&self, decisions: &[Decision]) -> Known {
        let mut known = Known::default();
        for decision in decisions {
            let Some(at) = self.position(decision.var()) else {
                continue;
            };
            let value = decision.value().into();
            let allowed = match decision.relation() {
                Relation::Ne => ValueSet::between(value, value).complement(),
                Relation::Le => ValueSet::between(i128::MIN, value),
                Relation::Ge => ValueSet::between(value, i128::MAX),
                _ => ValueSet::between(value, value),
            };
            let left = known
                .entry(at)
                .or_insert_with(|| self.variables()[at].values.clone());
            left.intersect(allowed.spans());
        }
        known
    }
}

/// `cpu.csv`, `cpu.csv row 3` or `cpu.csv rows 2-4, 7`. The rows are ascending.
pub(super) fn with_rows(sheet: &str, rows: &[usize]) -> String {
    let runs = rows.chunk_by(|row, next| row + 1 == *next).collect_vec();
    let shown = runs.iter().take(MAX_RUNS).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let shown = shown.join(", ");
    match (
        rows.len(),
        runs.iter()
            .skip(MAX_RUNS)
            .map(|run| run.len())
            .sum::<usize>(),
    ) {
        (0, _) => sheet.into(),
        (1, _) => format!("{sheet} row {shown}"),
        (_, 0) => format!("{sheet} rows {shown}"),
        (_, more) => format!("{sheet} rows {shown} ({more} more)"),
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
