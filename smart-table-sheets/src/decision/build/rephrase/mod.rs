//! Restates what a sheet's cells say in words as plain tests, or refuses it. Left as text, such a
//! cell would match no case, and the row below would answer in its place without a word.
//!
//! A word in quotes, one that its heading lists and every word under `: text` stay as they are.

mod cells;
mod formulas;
mod quantities;
mod texts;

use smart_table_rules::datum::Symbols;

use super::words::FAILED_FORMULA;
use crate::decision::draft::{Draft, Fault};
use crate::notation::{Syntax, folded_name};
use crate::sheet::is_error_value;
use cells::Cells;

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
        let mut cells = Cells {
            draft,
            column,
            declared,
            names,
        };
        // Of a row of errors, the first is named.
        cells.restate(&mut |text| match is_error_value(text) {
            true => Err(FAILED_FORMULA.into()),
            false => Ok(None),
        })?;
        cells.refuse(&|text| {
            let computes = formulas::is_formula(text, names)
                || is_output && formulas::is_shifted_input(text, names);
            computes.then_some("a formula, and those are not read")
        })?;
        if !is_output {
            cells.read_anything();
            if !texts::read(&mut cells)? {
                quantities::read(&mut cells)?;
            }
        }
    }
    Ok(())
}
