//! A sheet as it is held, whatever file it came from.

use smart_table_rules::Collect;

use super::error::{Source, TableError};
use super::limits;

/// One cell.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// As it was stored, with any spaces around it.
    pub text: String,
    /// A workbook stored it as a number, a date or a truth, so no country's habits are in the text.
    pub is_typed: bool,
    /// How a workbook shows it.
    pub(crate) look: Look,
}

/// What a workbook shows of a cell besides its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Look {
    /// The decimal places of its number, if its format fixes them.
    pub places: Option<u8>,
    pub currency: Option<&'static str>,
    /// Whether it is merged with the cell to its left.
    pub continues_merge: bool,
}

/// The note of a worksheet that is hidden.
pub(super) const HIDDEN: &str = "the worksheet is hidden";

/// A row that is not empty.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The line of the file on which it starts, counted from 1.
    pub line: usize,
    /// Its number as a spreadsheet shows it. A cell with a line break makes that less than the line.
    pub row: usize,
    /// Its cells. Empty ones at the end may be left out.
    pub cells: Vec<Cell>,
    /// The row as the file has it, if a quoted cell takes it over several lines.
    pub multiline_text: Option<String>,
    /// Whether a quote encloses a separator and is closed in the middle of its cell, as in
    /// `"a,b" or c`. That is a list of texts in a rule, but elsewhere a sign of a stray quote.
    pub has_loose_quote: bool,
    /// If it stands for one cell of a grid, the first column of the grid and that of the cell.
    pub grid_columns: Option<[usize; 2]>,
}

/// The rows of one file or worksheet.
pub struct Sheet {
    /// Where it is from.
    pub source: Source,
    /// What stood between the cells, which hints at the country. A workbook has none.
    pub separator: Option<char>,
    /// Its rows, without the empty ones.
    pub records: Vec<Record>,
    /// What a reader should know of how it was read.
    pub notes: Vec<String>,
    cells: usize,
}

impl Cell {
    /// The text without spaces around it, and without the apostrophe that keeps a spreadsheet from
    /// taking `>= 2` for a formula.
    #[inline(never)]
    pub fn content(&self) -> &str {
        if let [b'0'..=b'z', .., b'!'..=b'z'] | [b'0'..=b'z'] = self.text.as_bytes() {
            return &self.text;
        }
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}');
        let text = self.text.trim_matches(is_blank);
        let guarded = text.strip_prefix('\'').filter(|rest| {
            !rest.ends_with('\'')
                && rest.starts_with(|c: char| {
                    c.is_ascii_digit() || matches!(c, '=' | '<' | '>' | '+' | '-' | '@')
                })
        });
        guarded.unwrap_or(text)
    }
}

/// Whether this is what a spreadsheet shows for a formula that has failed, such as `#N/A`.
pub(crate) fn is_error_value(text: &str) -> bool {
    text.starts_with('#')
        && (text.ends_with(['!', '?']) || text == "#N/A" || text.starts_with("###"))
}

impl Record {
    /// The content of a cell, which is empty past the end.
    pub fn content(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", Cell::content)
    }

    /// How many cells are not empty.
    #[inline(never)]
    pub fn width(&self) -> usize {
        self.filled().count()
    }

    /// Whether the same columns have the same contents.
    pub fn repeats(&self, other: &Self) -> bool {
        (0..self.cells.len().max(other.cells.len())).all(|at| self.content(at) == other.content(at))
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let contents = self.cells.iter().map(Cell::content).enumerate();
        contents.filter(|(_, content)| !content.is_empty())
    }
}

impl Sheet {
    pub(crate) fn new(source: Source, separator: Option<char>) -> Self {
        Self {
            source,
            separator,
            records: Vec::new(),
            notes: Vec::new(),
            cells: 0,
        }
    }

    pub(crate) fn is_hidden(&self) -> bool {
        self.notes.iter().any(|note| note == HIDDEN)
    }

    /// How many cells its rows have, up to the last that is not empty in each.
    pub fn cell_count(&self) -> usize {
        self.cells
    }

    pub(crate) fn push(&mut self, mut record: Record) -> Result<(), TableError> {
        let Some((last, _)) = record.filled().last() else {
            return Ok(());
        };
        record.cells.truncate(last + 1);
        record.cells.shrink_to_fit();
        self.cells += record.cells.len();
        // The limit on rows is for rules, so a header and some titles come on top of it.
        let excess = [
            (last >= limits::MAX_COLUMNS, limits::MAX_COLUMNS, "columns"),
            (self.cells > limits::MAX_CELLS, limits::MAX_CELLS, "cells"),
        ];
        if let Some((_, limit, what)) = excess.into_iter().find(|excess| excess.0) {
            return Err(self
                .source
                .too_large(limit, what)
                .at(format!("line {}", record.line)));
        }
        self.records.push(record);
        Ok(())
    }
}

/// Such as `cell C7`, for a row that counts from 1 and a column that counts from 0.
#[inline(never)]
pub fn cell_name(row: usize, column: usize) -> String {
    let places = std::iter::successors(Some(column), |&rest| (rest / 26).checked_sub(1));
    let letters = places
        .map(|rest| char::from(b'A' + (rest % 26) as u8))
        .collect_vec();
    format!("cell {}{row}", String::from_iter(letters.iter().rev()))
}
