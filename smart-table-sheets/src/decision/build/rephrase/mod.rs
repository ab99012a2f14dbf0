//! Restates what a sheet's cells say in words as plain tests, or refuses it. Left as text, such a
//! cell would match no case, and the row below would answer in its place without a word.
//!
//! A word in quotes, one that its heading lists and every word under `: text` stay as they are.

mod cells;
mod quantities;
mod texts;
mod times;

use smart_table_rules::datum::Symbols;

use super::words::FAILED_FORMULA;
use crate::decision::draft::{Draft, Fault};
use crate::notation::folded_name;
use crate::sheet::is_error_value;
use cells::Cells;

/// The folded names of a draft's inputs.
fn input_names(draft: &Draft) -> Symbols {
    let mut names = Symbols::default();
    for column in draft.columns.iter().filter(|own| !own.heading.is_output) {
        names.add(&folded_name(&column.heading.name));
    }
    names
}

/// Rephrases a decision table. `given` has the folded names that other tables give.
pub(crate) fn rephrase(draft: &mut Draft, given: &Symbols) -> Result<(), Fault> {
    let mut names = input_names(draft);
    given.names.iter().for_each(|name| _ = names.add(name));
    for column in 0..draft.columns.len() {
        let mut cells = Cells::new(draft, column, &names);
        if cells.own().heading.is_literal {
            continue;
        }
        // Of a row of errors, the first is named.
        cells.restate(&mut |text| match is_error_value(text) {
            true => Err(FAILED_FORMULA.into()),
            false => Ok(None),
        })?;
        if !cells.own().heading.is_output {
            cells.read_anything();
            cells.read_emptiness()?;
            if !times::read(&mut cells)? && !texts::read(&mut cells)? {
                quantities::read(&mut cells)?;
            }
        }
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
    cells.read_anything();
    cells.restate(&mut |text| match crate::notation::phrases::emptiness(text) {
        Some(_) => Err("tests for no value, and in a catalogue every column has one; name an option such as `none`".into()),
        None => Ok(None),
    })?;
    match options {
        Some(_) => texts::read(&mut cells).map(drop),
        None => quantities::read(&mut cells),
    }
}
