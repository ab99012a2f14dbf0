//! Collects the stored values of one worksheet as text.

use std::collections::BTreeMap;

use calamine::Data;

use crate::sheet::error::{Source, TableError, TableErrorKind};
use crate::sheet::grid::{Cell, Record, Sheet, cell_name};
use crate::sheet::limits;

/// A row and a column, counted from 0.
pub(super) type Position = (u32, u32);

pub(super) struct Merge {
    pub first: Position,
    pub last: Position,
}

/// What a formula without a stored value is taken for. It is refused like a spreadsheet's own
/// errors, once it turns out to be in a table.
const NOT_CALCULATED: &str = "#UNCALCULATED!";

pub(super) struct Worksheet {
    source: Source,
    rows: BTreeMap<u32, Vec<Cell>>,
    cells: usize,
    bytes: u64,
}

impl Worksheet {
    pub fn new(source: &Source) -> Self {
        Self {
            source: source.clone(),
            rows: BTreeMap::new(),
            cells: 0,
            bytes: 0,
        }
    }

    pub fn set(&mut self, at: Position, value: &Data, is_formula: bool) -> Result<(), TableError> {
        let (text, is_typed) = match value {
            Data::Empty if is_formula => (NOT_CALCULATED.to_owned(), false),
            Data::Empty => return Ok(()),
            Data::Float(number) => (shown(*number), true),
            Data::DateTime(time) if time.is_datetime() => {
                let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
                (
                    format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
                    true,
                )
            }
            Data::DateTime(time) => (format!("{} days", time.as_f64()), false),
            Data::Int(_) | Data::Bool(_) | Data::DateTimeIso(_) => (value.to_string(), true),
            _ => (value.to_string(), false),
        };
        let text = text
            .strip_suffix(" 00:00:00")
            .filter(|_| is_typed)
            .map_or(text.clone(), str::to_owned);
        self.put(at, Cell { text, is_typed })
    }

    fn put(&mut self, (row, column): Position, cell: Cell) -> Result<(), TableError> {
        let column = column as usize;
        let place = || cell_name(row as usize + 1, column);
        if cell.content().is_empty() {
            return Ok(());
        } else if column >= limits::MAX_COLUMNS {
            return Err(self
                .source
                .too_large(limits::MAX_COLUMNS, "columns")
                .at(place()));
        }
        let cells = self.rows.entry(row).or_default();
        // Overwriting counts too, or merged regions that overlap could go on for ever.
        self.cells += (column + 1).saturating_sub(cells.len()).max(1);
        self.bytes += cell.text.len() as u64;
        if self.cells > limits::MAX_CELLS {
            return Err(self
                .source
                .too_large(limits::MAX_CELLS, "cells")
                .at(place()));
        } else if self.bytes > limits::MAX_FILE_BYTES {
            return Err(self
                .source
                .too_large(limits::MAX_FILE_BYTES >> 20, "MB of text")
                .at(place()));
        }
        cells.resize(cells.len().max(column + 1), Cell::default());
        cells[column] = cell;
        Ok(())
    }

    /// Gives each cell of a merged region the value of its first.
    pub fn finish(mut self, merges: impl Iterator<Item = Merge>) -> Result<Sheet, TableError> {
        for Merge { first, last } in merges {
            let cell = self
                .rows
                .get(&first.0)
                .and_then(|cells| cells.get(first.1 as usize));
            let Some(cell) = cell.filter(|cell| !cell.content().is_empty()).cloned() else {
                continue;
            };
            if last.0 < first.0 || last.1 < first.1 {
                let place = cell_name(first.0 as usize + 1, first.1 as usize);
                return Err(self
                    .source
                    .error(
                        TableErrorKind::Malformed,
                        "a merged region ends before it starts",
                    )
                    .at(place));
            }
            // A title may be merged across the whole width of the worksheet.
            let columns = first.1..=last.1.min(limits::MAX_COLUMNS as u32 - 1);
            for row in first.0..=last.0 {
                (columns.clone()).try_for_each(|column| self.put((row, column), cell.clone()))?;
            }
        }
        let mut sheet = Sheet::new(self.source, None);
        for (row, cells) in self.rows {
            let row = row as usize + 1;
            sheet.push(Record {
                line: row,
                row,
                cells,
                ..Record::default()
            })?;
        }
        Ok(sheet)
    }
}

/// Spreadsheets show 15 digits, so 0.1 + 0.2 is 0.3 to their users. Tables allow 15 places.
fn shown(number: f64) -> String {
    let rounded = match number.abs() {
        size if size < 1.0 => format!("{number:.15}"),
        size if size < 1e15 => format!("{number:.14e}"),
        _ => number.to_string(),
    };
    (rounded.parse::<f64>().unwrap_or(number) + 0.0).to_string()
}
