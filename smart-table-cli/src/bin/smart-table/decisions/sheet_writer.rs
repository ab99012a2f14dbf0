//! CSV on standard output, in which no text can run as a formula.

use std::io;

use smart_table_core::decide::Decimal;
use smart_table_sheets::decision::Column;
use smart_table_sheets::formula::Value;

use super::asking::spelt;
use crate::output::Output;

pub struct SheetWriter {
    csv: csv::Writer<Output>,
    /// It is kept from cell to cell, so that writing allocates nothing.
    cell: String,
}

fn as_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Whether a spreadsheet would run it, unless it has an apostrophe in front.
fn needs_guard(text: &str) -> bool {
    !text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && (text.starts_with(['\t', '\r'])
            || text
                .trim_start()
                .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
                && text.replacen(',', ".", 1).parse::<Decimal>().is_err())
}

impl SheetWriter {
    pub fn new() -> Self {
        Self {
            csv: csv::Writer::from_writer(Output::default()),
            cell: String::new(),
        }
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        match needs_guard(text) {
            true => self.csv.write_field(format!("'{text}")),
            false => self.csv.write_field(text),
        }
        .map_err(as_io)
    }

    /// A cell that `spell` writes.
    pub fn cell(&mut self, spell: impl FnOnce(&mut String)) -> io::Result<()> {
        let mut cell = std::mem::take(&mut self.cell);
        cell.clear();
        spell(&mut cell);
        let written = match cell.strip_prefix('-').is_some_and(|digits| {
            !digits.is_empty()
                && digits
                    .bytes()
                    .all(|byte| byte.is_ascii_digit() || byte == b'.')
        }) {
            true => self.csv.write_field(&cell).map_err(as_io),
            false => self.text(&cell),
        };
        self.cell = cell;
        written
    }

    pub fn value(&mut self, column: &Column, value: &Value<'_>) -> io::Result<()> {
        self.cell(|cell| spelt(column, value, cell))
    }

    pub fn end_row(&mut self) -> io::Result<()> {
        self.csv.write_record(None::<&[u8]>).map_err(as_io)
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<()> {
        cells
            .into_iter()
            .try_for_each(|cell| self.text(cell.as_ref()))?;
        self.end_row()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.csv.flush()
    }
}
