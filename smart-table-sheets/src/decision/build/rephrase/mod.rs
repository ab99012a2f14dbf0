//! Restates what a sheet's cells say in words as plain tests, or refuses it. Left as text, such a
//! cell would match no case, and the row below would answer in its place without a word.
//!
//! A word in quotes, one that its heading lists and every word under `: text` stay as they are.

mod formulas;
mod quantities;
mod texts;

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::words::FAILED_FORMULA;
use crate::decision::draft::{Draft, DraftColumn, Fault};
use crate::notation::{Form, Syntax, Word, folded_name, phrases};
use crate::sheet::{TableErrorKind, is_error_value};

/// One input of a draft.
struct Input<'d> {
    draft: &'d mut Draft,
    column: usize,
    /// The values that its heading lists.
    declared: Symbols,
    /// The folded names of all the inputs.
    names: &'d Symbols,
}

/// Restates a word, or gives `None` to leave it. An error is the rest of a sentence about the word.
type Restate<'r> = &'r mut dyn FnMut(&str) -> Result<Option<Syntax>, String>;

pub(super) fn rephrase(draft: &mut Draft) -> Result<(), Fault> {
    let mut names = Symbols::default();
    for column in draft.columns.iter().filter(|own| !own.heading.is_output) {
        names.add(&folded_name(&column.heading.name));
    }
    for column in 0..draft.columns.len() {
        let heading = &draft.columns[column].heading;
        if heading.is_literal {
            continue;
        }
        let (is_output, mut declared) = (heading.is_output, Symbols::new(true));
        for word in heading.values.iter().filter_map(Syntax::listed).flatten() {
            declared.add(&word.text);
        }
        let names = &names;
        let mut input = Input {
            draft,
            column,
            declared,
            names,
        };
        // Of a row of errors, the first is named.
        input.restate(&mut |text| match is_error_value(text) {
            true => Err(FAILED_FORMULA.into()),
            false => Ok(None),
        })?;
        input.refuse(&|text| {
            let computes = formulas::is_formula(text, names)
                || is_output && formulas::is_shifted_input(text, names);
            computes.then_some("a formula, and those are not read")
        })?;
        if !is_output {
            input.read_anything();
            if !texts::read(&mut input)? {
                quantities::read(&mut input)?;
            }
        }
    }
    Ok(())
}

fn word(text: impl Into<String>, form: Form) -> Word {
    let text = text.into();
    Word { text, form }
}

impl Input<'_> {
    fn own(&mut self) -> &mut DraftColumn {
        &mut self.draft.columns[self.column]
    }

    /// The words of its cells, each with whether it is compared by order.
    fn words(&self) -> Vec<(&Word, bool)> {
        let mut words = Vec::new();
        for row in &self.draft.rows {
            let syntax = &row.cells[self.column].syntax;
            syntax.each_word(&mut |word, is_ordered| words.push((word, is_ordered)));
        }
        words
    }

    /// Those that may be tests.
    fn open_words(&self) -> Vec<&str> {
        let words = self.words().into_iter();
        let open = words.filter(|&(word, _)| is_open(word, &self.declared));
        open.map(|(word, _)| &*word.text).collect_vec()
    }

    /// Offers each word that a cell must equal, or must not.
    fn restate(&mut self, restate: Restate<'_>) -> Result<(), Fault> {
        for (row, cells) in self.draft.rows.iter_mut().enumerate() {
            let mut fault = None;
            cells.cells[self.column].syntax.each_test(&mut |test| {
                let Syntax::Compare(relation @ (Relation::Eq | Relation::Ne), word) = test else {
                    return;
                };
                match is_open(word, &self.declared).then(|| restate(&word.text)) {
                    Some(Ok(Some(meant))) if *relation == Relation::Eq => *test = meant,
                    Some(Ok(Some(meant))) => *test = Syntax::Not(Box::new(meant)),
                    Some(Err(problem)) => fault = Some(format!("{} {problem}", quoted(&word.text))),
                    _ => {}
                }
            });
            fault.map_or(Ok(()), |cause| {
                Err(Fault::at(Some(row), self.column, cause))
            })?;
        }
        Ok(())
    }

    /// Refuses the first word of which `unread` says what it looks like.
    fn refuse(&mut self, unread: &dyn Fn(&str) -> Option<&'static str>) -> Result<(), Fault> {
        let refused = self.restate(&mut |text| match unread(text) {
            Some(kind) => Err(format!("looks like {kind}; if it is text, put it in quotes, or write `: text` after the heading")),
            None => Ok(None),
        });
        refused.map_err(|fault| Fault {
            kind: TableErrorKind::Unsupported,
            ..fault
        })
    }

    fn read_anything(&mut self) {
        for row in &mut self.draft.rows {
            let syntax = &mut row.cells[self.column].syntax;
            if let Syntax::Compare(Relation::Eq, word) = syntax
                && word.form == Form::Bare
                && is_open(word, &self.declared)
                && phrases::is_anything(&word.text)
            {
                *syntax = Syntax::Any;
            }
        }
    }
}

fn is_open(word: &Word, declared: &Symbols) -> bool {
    matches!(word.form, Form::Bare | Form::Operand) && declared.find(&word.text).is_none()
}
