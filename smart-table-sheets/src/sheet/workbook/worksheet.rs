//! Collects the stored values of one worksheet as text.

use std::collections::BTreeMap;

use calamine::Data;

use crate::sheet::error::{Source, TableError, TableErrorKind};
use crate::sheet::grid::{Cell, Look, Record, Sheet, cell_name};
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

/// A format with more decimal places than this shows all that a number has.
pub(super) const MAX_PLACES: u8 = 9;

const SECONDS_PER_DAY: f64 = 86_400.0;

/// A difference of prices, such as `100.1 - 100`, is off by less than this share of 1, or of itself
/// if it is greater. No one types a number that is so near to a short one.
const NOISE: f64 = 1e-12;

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
        match value {
            Data::Empty if is_formula => {
                self.put(at, cell_of(&Data::String(NOT_CALCULATED.into())))
            }
            Data::Empty => Ok(()),
            _ => self.put(at, cell_of(value)),
        }
    }

    /// Replaces a cell's value by the text that it shows.
    pub fn show(&mut self, at: Position, text: &str) -> Result<(), TableError> {
        self.clear(at, at);
        self.set(at, &Data::String(text.into()), false)
    }

    /// Notes how the number in a cell is shown.
    pub fn format(&mut self, (row, column): Position, look: Look) {
        let cell = self
            .rows
            .get_mut(&row)
            .and_then(|cells| cells.get_mut(column as usize));
        if let Some(cell) = cell.filter(|cell| cell.is_typed) {
            cell.look = look;
        }
    }

    fn clear(&mut self, first: Position, last: Position) {
        for (_, cells) in self.rows.range_mut(first.0..=last.0) {
            let end = cells.len().min(last.1 as usize + 1);
            // Counted as writes are, or empty regions that overlap could go on for ever.
            self.cells += end.saturating_sub(first.1 as usize).max(1);
            cells[end.min(first.1 as usize)..end].fill(Cell::default());
        }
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
                // The other cells may keep values from before they were merged, which no one sees.
                if first.0 <= last.0 {
                    self.clear(first, last);
                }
                if self.cells > limits::MAX_CELLS {
                    return Err(self.source.too_large(limits::MAX_CELLS, "cells"));
                }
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
                for column in columns.clone() {
                    let mut cell = cell.clone();
                    cell.look.continues_merge = column > first.1;
                    self.put((row, column), cell)?;
                }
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

/// A stored value as text.
pub(super) fn cell_of(value: &Data) -> Cell {
    let (text, is_typed) = match value {
        Data::Float(number) => (shown(*number), true),
        Data::DateTime(time) if time.is_datetime() && time.as_f64() >= 1.0 => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            (
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
                true,
            )
        }
        Data::DateTime(time) => (clock(time.as_f64() * SECONDS_PER_DAY), false),
        Data::DurationIso(text) => (iso_seconds(text).map_or_else(|| text.clone(), clock), false),
        Data::Int(_) | Data::Bool(_) | Data::DateTimeIso(_) => (value.to_string(), true),
        _ => (value.to_string(), false),
    };
    let text = text
        .strip_suffix(" 00:00:00")
        .filter(|_| is_typed)
        .map_or(text.clone(), str::to_owned);
    Cell {
        text,
        is_typed,
        ..Cell::default()
    }
}

/// A time of day or a duration as `14:30`, with seconds only if it has some.
fn clock(seconds: f64) -> String {
    let (sign, seconds) = (
        if seconds < 0.0 { "-" } else { "" },
        seconds.abs().round() as u64,
    );
    let text = format!("{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    match seconds % 60 {
        0 => text,
        rest => format!("{text}:{rest:02}"),
    }
}

/// The seconds of `PT14H30M00S`.
fn iso_seconds(text: &str) -> Option<f64> {
    let (hours, rest) = text
        .strip_prefix("PT")?
        .strip_suffix('S')?
        .split_once('H')?;
    let (minutes, seconds) = rest.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    Some(3600.0 * hours? + 60.0 * minutes? + seconds?)
}

/// Spreadsheets show 15 digits, so 0.1 + 0.2 is 0.3 to their users. Tables allow 15 places.
pub(super) fn shown(number: f64) -> String {
    let short: f64 = format!("{number:.6}").parse().unwrap_or(number);
    let is_noisy = short != 0.0
        && number.abs() < 1e3
        && (number - short).abs() < NOISE * number.abs().max(1.0);
    let rounded = match number.abs() {
        _ if is_noisy => short.to_string(),
        size if size < 1.0 => format!("{number:.15}"),
        size if size < 1e15 => format!("{number:.14e}"),
        _ => number.to_string(),
    };
    (rounded.parse::<f64>().unwrap_or(number) + 0.0).to_string()
}
