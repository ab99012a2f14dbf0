//! A question to a chain, and its answers as text and as JSON.

use smart_table_rules::datum::quoted;
use smart_table_sheets::chain::{Chain, Fired, Question, Run, Target};
use smart_table_sheets::decision::Column;
use smart_table_sheets::formula::Value;
use smart_table_sheets::sheet::TableError;

use super::json;

pub struct Asking<'c> {
    pub chain: &'c Chain,
    pub question: Question,
}

/// A value with as many places as its column has. It is empty for none.
pub fn spelt(column: &Column, value: &Value<'_>, text: &mut String) {
    use std::fmt::Write;
    match value {
        Value::Null => {}
        Value::Text(own) => text.push_str(own),
        Value::List(items) => {
            for (at, item) in items.iter().enumerate() {
                text.push_str(if at == 0 { "" } else { "; " });
                spelt(column, item, text);
            }
        }
        _ => _ = write!(text, "{value:.*}", column.places()),
    }
}

pub fn shown(column: &Column, value: &Value<'_>) -> String {
    let mut text = String::new();
    spelt(column, value, &mut text);
    if *value == Value::Null {
        "-".into()
    } else {
        text
    }
}

impl<'c> Asking<'c> {
    /// For a case that has these names.
    pub fn new(chain: &'c Chain, names: &[&str]) -> Result<Self, TableError> {
        let whole = chain
            .targets()
            .and_then(|targets| chain.question(&targets, names));
        let is_answerable = |step: usize| {
            whole.as_ref().is_ok_and(|own| {
                own.missing().is_none()
                    && (own.targets.len() == 1 || !chain.steps[step].table.policy.lists())
            })
        };
        // The only table of a DMN file can be asked for without the inputs of its other decisions.
        let alone = chain.only_table().ok().filter(|&step| !is_answerable(step));
        let alone = alone.and_then(|step| chain.question(&[Target::Table(step)], names).ok());
        let question = match alone.filter(|own| {
            own.missing().is_none() && !names.is_empty() || whole.is_err() && !chain.is_picked
        }) {
            Some(alone) => alone,
            None => whole?,
        };
        // The table that would have given what is missing may be in a file that cannot be read.
        match chain
            .unread
            .first()
            .filter(|_| question.missing().is_some())
        {
            Some(unread) if !names.is_empty() => Err(unread.clone()),
            _ => Ok(Self { chain, question }),
        }
    }

    /// The step that is asked for, if that is all.
    pub fn table(&self) -> Option<usize> {
        match self.question.targets[..] {
            [Target::Table(step)] => Some(step),
            _ => None,
        }
    }

    /// Each output with its value.
    pub fn outputs<'r>(
        &'r self,
        run: &'r Run<'r>,
    ) -> impl Iterator<Item = (&'r Column, &'r Value<'r>)> {
        self.question
            .outputs
            .iter()
            .map(|(variable, column)| (column, run.known(*variable)))
    }

    /// The rows of the last table that was run.
    pub fn rows<'r>(&self, run: &'r Run<'_>) -> &'r [usize] {
        run.fired.last().map_or(&[], |fired| &fired.rows)
    }

    fn has_steps(&self, run: &Run<'_>) -> bool {
        self.table().is_none() || run.fired.len() > 1
    }

    /// The fields `result` and `rows`, and for a chain `steps`.
    pub fn as_json(&self, run: &Run<'_>) -> Vec<(&'static str, String)> {
        let named = |values: &Vec<Value<'_>>| {
            json::object(
                self.question
                    .outputs
                    .iter()
                    .zip(values)
                    .map(|((_, column), value)| (column.name(), json::value(value))),
            )
        };
        let result = match self.table() {
            Some(step) => json::result(
                run.results(step).iter().map(named).collect(),
                self.chain.steps[step].table.policy.lists(),
            ),
            None if self.question.targets.len() > 1
                && self.outputs(run).all(|(_, value)| *value == Value::Null) =>
            {
                "null".into()
            }
            None => json::object(
                self.outputs(run)
                    .map(|(column, value)| (column.name(), json::value(value))),
            ),
        };
        let step = |fired: &Fired| {
            json::object([
                (
                    "table",
                    json::string(&self.chain.steps[fired.step].table.name),
                ),
                ("rows", json::list(&fired.rows)),
            ])
        };
        let steps = self
            .has_steps(run)
            .then(|| ("steps", json::list(run.fired.iter().map(step))));
        [("result", result), ("rows", json::list(self.rows(run)))]
            .into_iter()
            .chain(steps)
            .collect()
    }

    fn outcome(&self, fired: &Fired) -> String {
        match &fired.rows[..] {
            [] if fired.has_answer => "no row matches, so this is the default".into(),
            [] => "no row matches".into(),
            [row] => format!("row {row}"),
            rows => format!(
                "rows {}",
                Vec::from_iter(rows.iter().map(usize::to_string)).join(", ")
            ),
        }
    }

    pub fn as_text(&self, run: &Run<'_>) -> String {
        let line = |column: &Column, value: &Value<'_>| {
            format!("{} = {}\n", column.name(), shown(column, value))
        };
        let mut text = String::new();
        match self
            .table()
            .zip(run.fired.last())
            .filter(|_| !self.has_steps(run))
        {
            Some((step, fired)) => {
                let lists = self.chain.steps[step].table.policy.lists();
                for (at, values) in run.results(step).iter().enumerate() {
                    text.extend(
                        self.question
                            .outputs
                            .iter()
                            .zip(values)
                            .map(|((_, column), value)| line(column, value)),
                    );
                    text += &(fired
                        .rows
                        .get(at)
                        .filter(|_| lists)
                        .map_or_else(|| self.outcome(fired), |row| format!("row {row}"))
                        + "\n");
                }
                text += if text.is_empty() {
                    "no row matches\n"
                } else {
                    ""
                };
            }
            None => {
                text.extend(self.outputs(run).map(|(column, value)| line(column, value)));
                text.extend(run.fired.iter().map(|fired| {
                    format!(
                        "{}: {}\n",
                        self.chain.steps[fired.step].table.name,
                        self.outcome(fired)
                    )
                }));
            }
        }
        text
    }

    /// The error for a case that lacks an input, if it does.
    pub fn missing(&self, advice: &str) -> Result<(), String> {
        let inputs = self.question.list_inputs();
        self.question.missing().map_or(Ok(()), |name| {
            Err(format!(
                "there is no value for {}; {advice} {inputs}",
                quoted(name)
            ))
        })
    }
}

/// For each table of a question, which of its rows have fired in some case.
pub struct Reached(Vec<Vec<bool>>);

impl Reached {
    pub fn new(chain: &Chain) -> Self {
        Self(
            chain
                .steps
                .iter()
                .map(|step| vec![false; step.table.rules.len()])
                .collect(),
        )
    }

    pub fn note(&mut self, run: &Run<'_>) {
        for fired in &run.fired {
            fired
                .rows
                .iter()
                .for_each(|row| self.0[fired.step][row - 1] = true);
        }
    }

    /// Each step with its rows that have not, if it has any.
    pub fn missed(&self, question: &Question) -> Vec<(usize, Vec<usize>)> {
        let rows = |&step: &usize| {
            (
                step,
                Vec::from_iter(
                    (1..)
                        .zip(&self.0[step])
                        .filter(|&(_, &is_reached)| !is_reached)
                        .map(|(row, _)| row),
                ),
            )
        };
        question
            .steps
            .iter()
            .map(rows)
            .filter(|(_, rows)| !rows.is_empty())
            .collect()
    }

    /// The same in sentences.
    pub fn sentences(&self, asking: &Asking<'_>) -> Vec<String> {
        let sentence = |(step, rows): (usize, Vec<usize>)| {
            let table = &asking.chain.steps[step].table;
            format!(
                "{}: no case reaches {} ({})",
                table.name,
                table.name_rows(&rows, false),
                table.name_rows(&rows, true)
            )
        };
        self.missed(&asking.question)
            .into_iter()
            .map(sentence)
            .collect()
    }
}
