//! Reads a column as numbers, dates or times if all its cells can be, and else leaves it as names.

use std::sync::Arc;

use smart_table_rules::Collect;
use smart_table_rules::datum::{Symbols, quoted};

use super::bounds::Reader;
use super::cells::Cells;
use super::{quantities, times};
use crate::decision::doubts::Doubted;
use crate::decision::draft::Fault;
use crate::decision::wordings::Wordings;
use crate::notation::{Form, Kind, Syntax, Word, is_zero_padded};

/// One of the two ways to read a column. It tells whether the column has turned out to be such.
type Read = fn(&mut Cells<'_>) -> Result<bool, Fault>;

/// The column's cells before any of their words was restated.
pub(super) struct AsWritten {
    cells: Vec<Syntax>,
    /// Its words that are no numbers and no dates.
    texts: Symbols,
    /// Whether it could be a list of names, since it has no sign such as `<` and is mostly words.
    may_be_names: bool,
}

impl AsWritten {
    pub fn of(cells: &mut Cells<'_>) -> Self {
        let (habits, heading) = (cells.own().habits, &cells.own().heading);
        let is_free = heading.kind.is_none_or(|kind| kind == Kind::Text)
            && heading.step.is_none()
            && heading.values.is_none();
        let number = |text: &str| Some(habits.number(text)?.ok()?.value);
        let (mut texts, mut balance, mut is_compared) = (Symbols::new(true), 0, false);
        for (word, is_ordered) in cells.words() {
            let text = &*word.text;
            let is_value = habits.number(text).is_some() || habits.date(text).is_some();
            balance += if is_value && !is_zero_padded(text) {
                -1
            } else {
                1
            };
            // Nobody takes a bare `1-5` or `65+` for a name.
            let ends = ["-", "–", " to "]
                .iter()
                .find_map(|dash| text.split_once(dash));
            let rises = ends.and_then(|(low, high)| Some(number(low)? < number(high)?));
            let is_bare_test =
                rises == Some(true) || text.strip_suffix('+').and_then(number).is_some();
            is_compared |= is_ordered || is_bare_test && word.form != Form::Quoted;
            if !is_value && !is_ordered {
                texts.add(text);
            }
        }
        Self {
            cells: if texts.names.is_empty() {
                Vec::new()
            } else {
                cells.syntaxes()
            },
            texts,
            may_be_names: is_free && !is_compared && balance >= 0,
        }
    }

    /// Whether the column has turned out to hold times.
    pub fn read_times(&self, cells: &mut Cells<'_>) -> Result<bool, Fault> {
        Ok(times::are_compared(cells) && self.try_to_read(cells, times::read, true)?)
    }

    /// Whether it has turned out to hold numbers or dates.
    pub fn read_quantities(&self, cells: &mut Cells<'_>) -> Result<bool, Fault> {
        self.try_to_read(cells, quantities::read, false)
    }

    fn try_to_read(
        &self,
        cells: &mut Cells<'_>,
        read: Read,
        reads_times: bool,
    ) -> Result<bool, Fault> {
        if !self.may_be_names || self.texts.names.is_empty() {
            return read(cells);
        }
        let (syntaxes, column) = (cells.syntaxes(), cells.own().clone());
        let fault = match read(cells) {
            Ok(false) => return Ok(false),
            Ok(true) => match stranger(cells, &syntaxes, reads_times) {
                Some(fault) => fault,
                None => return Ok(true),
            },
            // A Rust function that takes text has no way to refuse a case.
            Err(fault) if column.heading.kind.is_some() => return Err(fault),
            Err(fault) => fault,
        };
        *cells.own() = column;
        for (row, syntax) in cells.draft.rows.iter_mut().zip(syntaxes) {
            row.cells[cells.column].syntax = syntax;
        }
        let cause = format!(
            "{}, or write `: text` after the heading if the cells are names",
            fault.cause
        );
        cells.doubt_and_note(fault.row.unwrap_or(0), Doubted::Measures, &cause);
        Ok(false)
    }

    /// Lets a case be spelt as a cell is.
    pub fn keep_wordings(self, cells: &mut Cells<'_>) {
        if !self.texts.names.is_empty() {
            let own = cells.own();
            let wordings = Wordings::new(self.texts, &self.cells, own.names_its_values);
            own.wordings = Some(Arc::new(wordings));
        }
    }
}

/// If some word is no value now that the others are read, the fault of the first that was restated.
fn stranger(cells: &mut Cells<'_>, before: &[Syntax], reads_times: bool) -> Option<Fault> {
    let reader = Reader {
        habits: cells.own().habits,
        inputs: None,
        reads_times,
    };
    let is_name = |word: &Word| {
        let may_compute = word.text.contains('*') || word.text.starts_with('(');
        matches!(word.form, Form::Bare | Form::Quoted)
            && !reader.is_value(&word.text)
            && !may_compute
    };
    let own = cells
        .draft
        .rows
        .iter()
        .map(|row| &row.cells[cells.column])
        .collect_vec();
    let other = own.iter().position(|cell| {
        let mut has_name = false;
        cell.syntax
            .each_word(&mut |word, _| has_name |= is_name(word));
        has_name
    })?;
    let test = (0..own.len())
        .find(|&row| own[row].syntax != before[row])
        .unwrap_or(other);
    let cause = format!(
        "{} is taken for a name, since {} in {} is no {}; write that as a test, as `*` for all other cases",
        quoted(&own[test].text),
        quoted(&own[other].text),
        cells.draft.place(Some(other), cells.column),
        if reads_times { "time" } else { "number" },
    );
    Some(Fault::at(Some(test), cells.column, cause))
}
