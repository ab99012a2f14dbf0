//! CSV as spreadsheets save it: any encoding, any separator, and maybe a title above the header.

use std::cmp::Reverse;

pub const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header is among this many rows that are not empty.
const TOP_ROWS: usize = 100;

/// A row that is not empty.
pub struct Row<'a> {
    /// Where it starts, counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
    /// As the file has it. A quoted cell may take it over several lines.
    pub text: &'a str,
}

pub struct Table<'a, Rows> {
    pub separator: u8,
    /// The text above the header.
    pub titles: &'a str,
    pub header: Row<'a>,
    pub rows: Rows,
}

impl Row<'_> {
    /// The line of a quote that was left open, and so has taken in other cells or rows. The CSV
    /// reader accepts one in silence: it reads on to the next quote, or to the end of the file.
    pub fn open_quote(&self, separator: u8) -> Option<usize> {
        let ends = [char::from(separator), '\n'];
        let mut rest = self.text;
        loop {
            if let Some(quoted) = rest.strip_prefix('"') {
                let is_closed = |(inside, after): &(&str, &str)| {
                    let trailing = after.split(ends).next().unwrap_or_default();
                    trailing.trim().is_empty() || !inside.contains(ends)
                };
                let Some((_, after)) = split_at_closing_quote(quoted).filter(is_closed) else {
                    let before = &self.text[..self.text.len() - rest.len()];
                    return Some(self.line + before.matches('\n').count());
                };
                rest = after;
            }
            rest = rest.split_once(ends)?.1;
        }
    }
}

/// Two quotes in a row stand for one, and close nothing.
fn split_at_closing_quote(text: &str) -> Option<(&str, &str)> {
    let mut at = text.find('"')?;
    while text[at + 1..].starts_with('"') {
        at += 2 + text[at + 2..].find('"')?;
    }
    Some((&text[..at], &text[at + 1..]))
}

/// The text, with `\n` after each line.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    match smart_table_sheets::sheet::is_workbook(bytes) {
        true => Err("this is a workbook; save its sheet as CSV".into()),
        false => smart_table_sheets::sheet::decode(bytes).map_err(|error| error.to_string()),
    }
}

/// The header and the rows below it. The header is the first row with the most known names, and
/// the separator is the one that gives it most.
pub fn table(
    text: &str,
    is_known: impl Fn(&str) -> bool,
) -> Option<Table<'_, impl Iterator<Item = Row<'_>>>> {
    let merit = |separator: u8, row: &Row<'_>| {
        let known = row.cells.iter().filter(|cell| is_known(cell)).count();
        // Without a known name, the widest row is the best one to complain about.
        let width = if known == 0 { row.cells.len() } else { 0 };
        (
            known,
            width,
            Reverse(row.line),
            row.cells.len(),
            Reverse(separator != b','),
        )
    };
    let candidates = SEPARATORS.into_iter().flat_map(|separator| {
        rows(text, separator)
            .take(TOP_ROWS)
            .map(move |row| (separator, row))
    });
    let (separator, header) = candidates.max_by_key(|(separator, row)| merit(*separator, row))?;
    let line = header.line;
    let above = text
        .split_inclusive('\n')
        .take(line - 1)
        .map(str::len)
        .sum();
    Some(Table {
        separator,
        titles: &text[..above],
        header,
        rows: rows(text, separator).filter(move |row| row.line > line),
    })
}

/// Each line as a row of its own, whatever its quotes say.
pub fn lines(text: &str, separator: u8) -> impl Iterator<Item = Row<'_>> {
    let rows = text.lines().zip(1..).map(move |(text, line)| {
        let cells = text.split(char::from(separator));
        Row {
            line,
            cells: cells
                .map(|cell| bare(cell).trim_matches('"').to_owned())
                .collect(),
            text,
        }
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row<'_>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let rows = std::iter::from_fn(move || {
        let start = reader.position().clone();
        // Text in memory with rows of any length gives the reader nothing to fail on.
        reader
            .read_record(&mut record)
            .ok()
            .filter(|&found| found)?;
        // The start lies before the empty lines that the reader has skipped.
        let read = &text[start.byte() as usize..reader.position().byte() as usize];
        let own = read.trim_start_matches('\n');
        Some(Row {
            line: start.line() as usize + read.len() - own.len(),
            cells: record.iter().map(|cell| bare(cell).to_owned()).collect(),
            text: own.trim_end_matches('\n'),
        })
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

/// Without spaces, and without the marks by which spreadsheets keep a number as text.
fn bare(cell: &str) -> &str {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}');
    let cell = cell.trim_matches(is_blank);
    let unquoted = |open| cell.strip_prefix(open)?.strip_suffix('"');
    let inner = unquoted("=\"")
        .or_else(|| unquoted("\""))
        .or_else(|| cell.strip_prefix('\''));
    inner.unwrap_or(cell).trim_matches(is_blank)
}
