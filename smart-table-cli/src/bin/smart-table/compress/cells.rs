//! Spells the headings and the cells of a sheet's inputs.

use smart_table_core::{Entry, Relation, ValueSet};
use smart_table_rules::datum::Symbols;
use smart_table_rules::{Cell, Meaning};

use super::input::{Between, Input, Run, Scale, Step, runs};
use super::words;

/// Fewer values than this are listed, and not written as a range.
const MIN_RANGE_VALUES: u128 = 3;
/// Fewer than this are listed, and not written with a step.
const MIN_STEPPED_VALUES: usize = 5;

pub struct Speller<'t> {
    inputs: &'t [Input],
    /// Each of the table's texts, in quotes if it needs them.
    texts: Vec<String>,
}

impl<'t> Speller<'t> {
    pub fn new(inputs: &'t [Input], texts: &Symbols) -> Self {
        let spell = |text: &String| words::text(text, inputs.iter().map(|input| &*input.name));
        Self {
            inputs,
            texts: texts.names.iter().map(spell).collect(),
        }
    }

    pub fn value(&self, input: &Input, value: i64) -> String {
        match input.scale {
            Scale::Text => self.texts[value as usize].clone(),
            _ => input.spell(value),
        }
    }

    /// The name of a column, and what it declares.
    pub fn heading(&self, input: &Input) -> String {
        let mut parts = Vec::from_iter(input.declaration.kind.map(String::from));
        let mut step = (input.declaration.step == Step::Unit).then_some(1);
        if input.declaration.has_values {
            let spans = input.values.as_spans();
            let stride = input.values.stride().filter(|_| {
                spans.len() >= MIN_STEPPED_VALUES
                    && input.declaration.step == Step::WhereEven
                    && matches!(input.scale, Scale::Number { .. })
            });
            parts.push(match (input.scale, stride) {
                (Scale::Text, _) => self.declared_texts(input),
                (_, Some(_)) => {
                    step = stride;
                    let [first, last] =
                        [spans[0], spans[spans.len() - 1]].map(|end| input.spell(end.low));
                    format!("{first}..{last}")
                }
                _ => self
                    .tests(input, &input.values, &ValueSet::default().complement())
                    .join(", "),
            });
        }
        parts.extend(step.map(|step| format!("step {}", input.spell(step))));
        match parts.is_empty() {
            true => words::name(&input.name),
            false => format!("{}: {}", words::name(&input.name), parts.join(" ")),
        }
    }

    /// A column that takes any text can still name some, if it adds a test for all the others.
    fn declared_texts(&self, input: &Input) -> String {
        let mut texts = Vec::from_iter(input.texts.iter().map(|&text| self.value(input, text)));
        if input.values.contains(i64::MAX) {
            texts.push(format!("not({})", texts.join(", ")));
        }
        texts.join(", ")
    }

    /// The cell for a row's entries on one column.
    pub fn cell<'e>(&self, input: &Input, entries: impl Iterator<Item = &'e Entry>) -> String {
        let entries = Vec::from_iter(entries);
        let spell = |entry: &&Entry| match (entry.meaning(), entry.cell()) {
            (Meaning::Unary(set), _) => self.set(input, &set, entries.len() > 1),
            (
                _,
                &Cell::Link {
                    relation,
                    other,
                    offset,
                },
            ) => self.link(input, relation, other, offset),
            (_, &Cell::Window { other, low, high }) => [(Relation::Ge, low), (Relation::Le, high)]
                .map(|(relation, offset)| self.link(input, relation, other, offset))
                .join(" and "),
            _ => unreachable!("an entry that is not unary is a link or a window"),
        };
        match entries.is_empty() {
            true => "*".into(),
            false => Vec::from_iter(entries.iter().map(spell)).join(" and "),
        }
    }

    /// The shorter of a list of what it has and a list of what it lacks.
    fn set(&self, input: &Input, set: &ValueSet, is_joined: bool) -> String {
        let lacking = input.values.difference(set);
        let is_endless = |set: &ValueSet| input.scale == Scale::Text && set.contains(i64::MAX);
        let negated = || {
            format!(
                "not({})",
                self.tests(input, &lacking, &input.values).join(", ")
            )
        };
        if is_endless(set) {
            return negated();
        }
        let tests = self.tests(input, set, &input.values);
        let listed = tests.join(", ");
        // `and` binds more tightly than a comma, and a spreadsheet would run `-3, 4` as a formula.
        let needs_brackets =
            is_joined && tests.len() > 1 || listed.starts_with('-') && set.size() > 1;
        let listed = if needs_brackets {
            format!("in [{listed}]")
        } else {
            listed
        };
        let others = (!is_endless(&lacking) && tests.len() > 1).then(negated);
        others
            .filter(|others| others.len() < listed.len())
            .unwrap_or(listed)
    }

    /// Tests of which one holds for just the values of a set, among `all`.
    fn tests(&self, input: &Input, set: &ValueSet, all: &ValueSet) -> Vec<String> {
        if matches!(input.scale, Scale::Text | Scale::Bool) {
            return Vec::from_iter(set.values().map(|value| self.value(input, value)));
        }
        Vec::from_iter(
            runs(set, all)
                .iter()
                .flat_map(|run| tests_of_run(input, run)),
        )
    }

    /// `=` would start a formula, and after `!=` a column's name could be taken for a value.
    fn link(&self, input: &Input, relation: Relation, other: usize, offset: i128) -> String {
        let (name, distance) = (&self.inputs[other].name, offset.unsigned_abs() as i64);
        let distance = match input.scale {
            Scale::Number { .. } => input.spell(distance),
            _ => distance.to_string(),
        };
        let other = match offset {
            0 => name.clone(),
            1.. => format!("{name} + {distance}"),
            _ => format!("{name} - {distance}"),
        };
        match relation {
            Relation::Eq => format!("same as {other}"),
            Relation::Ne if input.scale == Scale::Text => format!("not(same as {other})"),
            _ => format!("{relation} {other}"),
        }
    }
}

fn tests_of_run(input: &Input, run: &Run) -> Vec<String> {
    let between = input.between();
    // Such an end takes in the numbers beside it, so it is written as the next value, left out.
    let is_loose =
        |end: i64, rounded: Between| between == rounded || between == Between::Kept && end % 2 != 0;
    let (first, last) = (run.span.low, run.span.high);
    let (is_first_loose, is_last_loose) = (
        is_loose(first, Between::RoundedUp),
        is_loose(last, Between::RoundedDown),
    );
    let low = run.low.map(|low| match is_first_loose {
        true => format!("> {}", input.spell(low - 1)),
        false => format!(">= {}", input.spell(low)),
    });
    let high = run.high.map(|high| match is_last_loose {
        true => format!("< {}", input.spell(high + 1)),
        false => format!("<= {}", input.spell(high)),
    });
    let is_tight = !is_first_loose && !is_last_loose;
    match (low, high) {
        _ if is_tight && run.size == 1 => vec![input.spell(first)],
        _ if is_tight && run.size < MIN_RANGE_VALUES => vec![input.spell(first), input.spell(last)],
        (Some(_), Some(_)) if is_tight => {
            vec![format!("{}..{}", input.spell(first), input.spell(last))]
        }
        (low, high) => vec![Vec::from_iter(low.into_iter().chain(high)).join(" and ")],
    }
}
