//! Restates what a sheet's cells say in words as plain tests, or refuses it. Left as text, such a
//! cell would match no case, and the row below would answer in its place without a word.
//!
//! A word in quotes, one that its heading lists and every word under `: text` stay as they are.
//!
//! Two nets catch what is read wrongly. A case that is spelt as a cell still gets that cell's rows,
//! and a case that a name may be meant to test is refused.

mod bounds;
mod cells;
mod days;
mod districts;
mod lists;
mod measures;
mod names;
mod quantities;
mod texts;
mod times;
mod unread;

use smart_table_rules::datum::Symbols;

use super::words::FAILED_FORMULA;
use crate::decision::draft::{Draft, Fault};
use crate::notation::{Topic, folded_name, phrases, truth};
use crate::sheet::is_error_value;
use cells::Cells;
use lists::Lister;
use measures::AsWritten;

/// The folded names of a draft's inputs.
fn input_names(draft: &Draft) -> Symbols {
    let mut names = Symbols::default();
    for column in draft.columns.iter().filter(|own| !own.heading.is_output) {
        names.add(&folded_name(&column.heading.name));
    }
    names
}

/// The outputs of all the tables of a chain.
#[derive(Default)]
pub(crate) struct Given {
    /// Folded.
    pub names: Symbols,
    /// For each, its cells that are no numbers and no dates.
    labels: Vec<Symbols>,
}

impl Given {
    pub fn add(&mut self, draft: &Draft, column: usize) {
        let (own, at) = (
            &draft.columns[column],
            self.names
                .add(&folded_name(&draft.columns[column].heading.name)),
        );
        self.labels
            .resize_with(self.names.names.len(), || Symbols::new(true));
        let is_label = |text: &&String| {
            own.habits.number(text).is_none()
                && own.habits.date(text).is_none()
                && truth(text, true).is_none()
        };
        draft
            .rows
            .iter()
            .map(|row| &row.cells[column].text)
            .filter(is_label)
            .for_each(|label| _ = self.labels[at].add(label));
    }
}

/// Rephrases a decision table.
pub(crate) fn rephrase(draft: &mut Draft, given: &Given) -> Result<(), Fault> {
    let inputs = input_names(draft);
    let mut names = inputs.clone();
    given
        .names
        .names
        .iter()
        .for_each(|name| _ = names.add(name));
    for column in 0..draft.columns.len() {
        let mut cells = Cells::new(draft, column, &names);
        lists::read_unequal(&mut cells);
        if cells.own().heading.is_literal {
            continue;
        }
        // Of a row of errors, the first is named.
        cells.restate(&mut |text| match is_error_value(text) {
            true => Err(FAILED_FORMULA.into()),
            false => Ok(None),
        })?;
        if !cells.own().heading.is_output {
            if let Some(at) = given.names.find(&folded_name(&cells.own().heading.name)) {
                cells.keep_names(&given.labels[at])?;
            }
            cells.keep_links(&inputs);
            read_input(&mut cells)?;
        }
    }
    Ok(())
}

fn read_input(cells: &mut Cells<'_>) -> Result<(), Fault> {
    let lister = Lister::new(cells);
    names::keep(cells, &lister)?;
    cells.read_anything();
    let written = AsWritten::of(cells);
    lists::read(cells, &lister);
    cells.read_emptiness()?;
    days::read(cells)?;
    if written.read_times(cells)? || !texts::read(cells)? && written.read_quantities(cells)? {
        written.keep_wordings(cells);
        return Ok(());
    }
    unread::doubt(cells);
    if Topic::Postcode.is_in(&cells.own().heading.name) {
        districts::read(cells);
    }
    Ok(())
}

/// Rephrases a column of a catalogue. Its variable either holds numbers, or has the `options` that
/// the sheet which lists them names. Those are names, whatever they look like.
pub(crate) fn rephrase_for_catalogue(
    draft: &mut Draft,
    column: usize,
    options: Option<&Symbols>,
) -> Result<(), Fault> {
    let names = input_names(draft);
    let mut cells = Cells::new(draft, column, &names);
    if let Some(options) = options {
        options
            .names
            .iter()
            .for_each(|option| _ = cells.declared.add(option));
    }
    lists::read_unequal(&mut cells);
    cells.keep_links(&names);
    cells.read_anything();
    cells.restate(&mut |text| match phrases::emptiness(text) {
        Some(_) => Err("tests for no value, and in a catalogue every column has one; name an option such as `none`".into()),
        None => Ok(None),
    })?;
    match options {
        Some(_) => texts::read(&mut cells).map(drop),
        None => quantities::read(&mut cells).map(drop),
    }
}
