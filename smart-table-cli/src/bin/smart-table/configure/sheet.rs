//! The rows of a file of orders, as the reader of sheets splits them.

use smart_table_sheets::sheet::{Record, Records, Source, find_header, limits};

/// A line, and why the file is refused there.
pub type Refusal = (usize, String);

/// A row that is not empty.
pub struct Row {
    /// Where it starts, counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
    /// The row as the file has it, if a quoted cell takes it over several lines.
    pub multiline_text: Option<String>,
}

/// A file whose header has been found. As an iterator, it gives the rows below the header.
pub struct Table<'a> {
    /// The text above the header.
    pub titles: &'a str,
    pub header: Row,
    records: Records<&'a [u8]>,
}

impl Row {
    fn of(record: Record) -> Result<Self, Refusal> {
        if record.has_loose_quote {
            return Err(open_quote(record.line));
        }
        let cells = record.cells.iter().map(|cell| bare(&cell.text).to_owned());
        Ok(Self {
            line: record.line,
            cells: cells.collect(),
            multiline_text: record.multiline_text,
        })
    }

    fn is_empty(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }
}

fn open_quote(line: usize) -> Refusal {
    let cause = "a quote opens a cell here and is not closed at the end of it";
    (line, format!("{cause}; close it or remove it"))
}

impl<'a> Table<'a> {
    /// The header is the first row with the most known names. An empty file has none.
    pub fn find(text: &'a str, is_known: &dyn Fn(&str) -> bool) -> Result<Option<Self>, Refusal> {
        let is_known = |cell: &str| is_known(bare(cell));
        // The whole file is in memory already, so a row needs no limit of its own.
        let open = || {
            Records::new(text.as_bytes(), &Source::default(), usize::MAX, &is_known)
                .map_err(|error| (1, error.cause().to_owned()))
        };
        let mut records = open()?;
        let top = records.by_ref().take(limits::MAX_HEADER_ROW);
        let top = Vec::from_iter(top.map_while(Result::ok));
        let known = |at: usize| top[at].cells.iter().filter(|cell| is_known(&cell.text));
        let by_names = find_header(&top, &|at| Some(known(at).count()).filter(|&own| own > 0));
        if let (None, Some(line)) = (by_names, records.open_quote_line()) {
            return Err(open_quote(line));
        }
        // Without a known name, the widest row is the best one to complain about.
        let Some(at) = by_names.or_else(|| find_header(&top, &|at| Some(top[at].cells.len())))
        else {
            return Ok(None);
        };
        let mut records = open()?;
        records.nth(at);
        let header = Row::of(top[at].clone())?;
        if header.cells.len() == 1 {
            // Such a header shows no separator, so a `;` or a `|` below it is part of a value.
            records.set_separator(',');
        }
        let above = text.split_inclusive('\n').take(header.line - 1);
        Ok(Some(Self {
            titles: &text[..above.map(str::len).sum()],
            header,
            records,
        }))
    }

    pub fn separator(&self) -> char {
        self.records.separator()
    }
}

impl Iterator for Table<'_> {
    type Item = Result<Row, Refusal>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.records.next()?.map(Row::of) {
                Ok(Ok(row)) if row.is_empty() => {}
                Ok(row) => return Some(row),
                // The text has been decoded, so the reader can only fail on a stray quote.
                Err(_) => {
                    return Some(Err(open_quote(self.records.open_quote_line().unwrap_or(1))));
                }
            }
        }
    }
}

/// Each line as a row of its own, whatever its quotes say. This shows what a quote may have hidden.
pub fn lines(text: &str, separator: char) -> impl Iterator<Item = Row> {
    let rows = text.lines().zip(1..).map(move |(text, line)| {
        let cells = text.split(separator).map(bare);
        Row {
            line,
            cells: cells.map(|cell| cell.trim_matches('"').into()).collect(),
            multiline_text: None,
        }
    });
    rows.filter(|row| !row.is_empty())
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
