//! CSV and TSV, a row at a time.
//!
//! It is more lenient than RFC 4180 where a person's meaning is plain, as with a space before a
//! quote, or `"a", "b"` between semicolons. It is stricter than the usual readers on a quote that is
//! left open, which they let swallow the rows below it.

use std::collections::VecDeque;
use std::io::{self, BufRead, ErrorKind};

use smart_table_rules::sort;

use super::error::{Source, TableError, TableErrorKind};
use super::grid::{Cell, Record, Sheet};
use super::limits;
use super::lines::Lines;

/// What may stand between cells. If two fit a file equally well, the later one is taken, since
/// commas also stand inside cells.
pub const SEPARATORS: [char; 4] = [',', '|', ';', '\t'];

/// The separator is chosen from this many lines, or bytes. That takes in the header and enough rows
/// below it, and keeps little of a stream in memory.
const SAMPLE_LINES: usize = 200;
const SAMPLE_BYTES: usize = 1 << 18;

/// The rows of a delimited file that are not empty. A row with a stray quote is an error, after
/// which reading goes on at the next line.
pub struct Records<R> {
    source: Source,
    lines: Option<Lines<R>>,
    /// Lines that have been read and not used.
    ahead: VecDeque<String>,
    separator: char,
    max_row_bytes: usize,
    open_quote_line: Option<usize>,
    lines_used: usize,
    rows_used: usize,
}

/// A row that is being split.
#[derive(Default)]
struct Split {
    cells: Vec<Cell>,
    /// The text so far of a quoted cell that goes on in the next line.
    open: Option<String>,
    /// How many lines of the row come before the one in which that cell was opened.
    opened_after: usize,
    /// Whether a cell of several lines has been closed in the middle of another, which shows a
    /// stray quote.
    is_broken: bool,
    has_loose_quote: bool,
    lines: usize,
}

impl Split {
    fn add_line(&mut self, mut rest: &str, separator: char) {
        self.lines += 1;
        loop {
            let unpadded = rest.trim_start_matches(|c: char| c != separator && c.is_whitespace());
            let carried = self.open.take();
            let is_carried = carried.is_some();
            if !is_carried && !self.is_broken {
                self.opened_after = self.lines - 1;
            }
            let (text, after) = match (carried, unpadded.strip_prefix('"')) {
                (Some(text), _) => (Some(text + "\n"), rest),
                (None, Some(inside)) => (Some(String::new()), inside),
                (None, None) => (None, rest),
            };
            let (text, after) = match text {
                Some(mut text) => match unquote(after, &mut text) {
                    Some(after) => (Some(text), after),
                    None => return self.open = Some(text),
                },
                None => (None, after),
            };
            let end = after.find(separator).unwrap_or(after.len());
            let text = text.filter(|_| after[..end].trim().is_empty());
            self.is_broken |= is_carried && text.is_none();
            let text = text.unwrap_or_else(|| {
                let consumed = rest.len() - after.len();
                self.has_loose_quote |= consumed > 0 && rest[..consumed].contains([separator]);
                rest[..consumed + end].to_owned()
            });
            self.cells.push(Cell {
                text,
                ..Cell::default()
            });
            match after[end..].strip_prefix(separator) {
                Some(next) => rest = next,
                None => return,
            }
        }
    }
}

/// Adds the text up to the closing quote, and gives what follows that. Two quotes stand for one.
fn unquote<'t>(mut rest: &'t str, text: &mut String) -> Option<&'t str> {
    while let Some((before, after)) = rest.split_once('"') {
        text.push_str(before);
        match after.strip_prefix('"') {
            Some(after) => rest = after,
            None => return Some(after),
        }
        text.push('"');
    }
    text.push_str(rest);
    None
}

/// How well a separator fits some lines. What counts first is the most headings that it gives one
/// row, and then the most rows to which it gives the same number of cells, if that is more than one.
/// A file of one column is taken to have commas.
fn merit(
    lines: &VecDeque<String>,
    separator: char,
    is_heading: &dyn Fn(&str) -> bool,
) -> (usize, usize, bool) {
    let (mut split, mut headings, mut widths) = (Split::default(), 0, Vec::new());
    for line in lines {
        split.add_line(line, separator);
        if split.open.is_none() {
            let cells = std::mem::take(&mut split).cells;
            let known = cells
                .iter()
                .filter(|cell| is_heading(cell.content()))
                .count();
            headings = headings.max(known.min(cells.len() - 1));
            widths.extend(Some(cells.len()).filter(|&width| width > 1));
        }
    }
    sort::ascending(&mut widths);
    let alike = widths
        .chunk_by(|a, b| a == b)
        .map(<[_]>::len)
        .max()
        .unwrap_or(0);
    (headings, alike, alike == 0 && separator == ',')
}

impl<R: BufRead> Records<R> {
    /// `is_heading` recognises what the header is likely to hold, which helps to find the separator.
    pub fn new(
        reader: R,
        source: &Source,
        max_row_bytes: usize,
        is_heading: &dyn Fn(&str) -> bool,
    ) -> Result<Self, TableError> {
        let lines = Lines::new(reader, max_row_bytes).map_err(|error| source.unreadable(&error))?;
        let mut records = Self {
            source: source.clone(),
            lines: Some(lines),
            ahead: VecDeque::new(),
            separator: ',',
            max_row_bytes,
            open_quote_line: None,
            lines_used: 0,
            rows_used: 0,
        };
        let mut bytes = 0;
        while records.ahead.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES && records.read_ahead()? {
            bytes += records.ahead.back().map_or(0, String::len);
        }
        // Excel's own way to name the separator.
        let first = records
            .ahead
            .front()
            .map_or("", |line| line.trim_matches('"'));
        if let Some(Ok(separator)) = first.strip_prefix("sep=").map(str::parse) {
            records.separator = separator;
            records.ahead.pop_front();
            records.lines_used = 1;
        } else {
            let best = SEPARATORS
                .into_iter()
                .max_by_key(|&separator| merit(&records.ahead, separator, is_heading));
            records.separator = best.unwrap_or(',');
        }
        Ok(records)
    }

    /// What stands between the cells.
    pub fn separator(&self) -> char {
        self.separator
    }

    /// Splits the rows that are still to come at another separator.
    pub fn set_separator(&mut self, separator: char) {
        self.separator = separator;
    }

    /// If the last item was an error about a stray quote, the line in which that was opened.
    pub fn open_quote_line(&self) -> Option<usize> {
        self.open_quote_line
    }

    /// As [`next`](Iterator::next), into a record whose cells are used again. For a line without
    /// quotes it allocates nothing.
    pub fn next_into(&mut self, record: &mut Record) -> Option<Result<(), TableError>> {
        let (separator, cells) = (self.separator, &mut record.cells);
        let split = |line: &str| {
            let (mut count, mut start) = (0, 0);
            for (at, byte) in line.bytes().chain([separator as u8]).enumerate() {
                if byte == b'"' {
                    return false;
                } else if byte == separator as u8 {
                    if count == cells.len() {
                        cells.push(Cell::default());
                    }
                    cells[count].text.clear();
                    cells[count].text.push_str(&line[start..at]);
                    (count, start) = (count + 1, at + 1);
                }
            }
            cells.truncate(count);
            true
        };
        if self.ahead.is_empty()
            && separator.is_ascii()
            && self.lines.as_mut().is_some_and(|lines| lines.offer(split))
        {
            (self.lines_used, self.rows_used, self.open_quote_line) =
                (self.lines_used + 1, self.rows_used + 1, None);
            (
                record.line,
                record.row,
                record.multiline_text,
                record.has_loose_quote,
            ) = (self.lines_used, self.rows_used, None, false);
            if record.filled().next().is_some() {
                return Some(Ok(()));
            }
        }
        Some(self.next()?.map(|next| *record = next))
    }

    fn read_ahead(&mut self) -> Result<bool, TableError> {
        match self.lines.as_mut().map_or(Ok(None), Lines::next) {
            Ok(Some(line)) => self.ahead.push_back(line),
            Ok(None) => self.lines = None,
            Err(error) => return Err(self.give_up(&error)),
        }
        Ok(self.lines.is_some())
    }

    fn give_up(&mut self, error: &io::Error) -> TableError {
        let kind = match error.kind() {
            ErrorKind::FileTooLarge => TableErrorKind::TooLarge,
            ErrorKind::InvalidData => TableErrorKind::Malformed,
            other => TableErrorKind::Io(other),
        };
        let line = self.lines_used + std::mem::take(&mut self.ahead).len() + 1;
        self.lines = None;
        self.source.error(kind, error).at(format!("line {line}"))
    }

    fn next_row(&mut self) -> Result<Option<Record>, TableError> {
        self.open_quote_line = None;
        let (mut split, mut taken, mut bytes) = (Split::default(), 0, 0);
        while (taken == 0
            || split.open.is_some() && bytes <= self.max_row_bytes && !split.is_broken)
            && (taken < self.ahead.len() || self.read_ahead()?)
        {
            split.add_line(&self.ahead[taken], self.separator);
            (taken, bytes) = (taken + 1, bytes + self.ahead[taken].len() + 1);
        }
        let (line, is_stray) = (self.lines_used + 1, split.open.is_some() || split.is_broken);
        let used = if is_stray { 1 } else { taken };
        let multiline_text = (used > 1).then(|| self.ahead.make_contiguous()[..used].join("\n"));
        self.ahead.drain(..used);
        (self.lines_used, self.rows_used) = (self.lines_used + used, self.rows_used + 1);
        if is_stray {
            self.open_quote_line = Some(line + split.opened_after);
            let cause =
                "a quote is opened and not closed; inside a quoted cell, write each quote twice";
            return Err(self
                .source
                .error(TableErrorKind::Malformed, cause)
                .at(format!("line {line}")));
        }
        Ok((taken > 0).then_some(Record {
            grid_columns: None,
            line,
            row: self.rows_used,
            cells: split.cells,
            multiline_text,
            has_loose_quote: split.has_loose_quote,
        }))
    }
}

impl<R: BufRead> Iterator for Records<R> {
    type Item = Result<Record, TableError>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_empty = |record: &Record| record.filled().next().is_none();
        std::iter::from_fn(|| self.next_row().transpose())
            .find(|row| !row.as_ref().is_ok_and(is_empty))
    }
}

/// Reads a whole file. See [`Records::new`] for `is_heading`.
pub fn read_delimited(
    bytes: &[u8],
    source: &Source,
    is_heading: &dyn Fn(&str) -> bool,
) -> Result<Sheet, TableError> {
    let mut records = Records::new(bytes, source, limits::MAX_ROW_BYTES, is_heading)?;
    let mut sheet = Sheet::new(source.clone(), Some(records.separator));
    records.try_for_each(|record| sheet.push(record?))?;
    Ok(sheet)
}
