//! Refuses a file whose layout would hide an order: in quotes, among titles, or under another
//! header.

use smart_table_sheets::sheet::SEPARATORS;

use super::columns::{Columns, Headings};
use super::sheet::{self, Refusal, Row};

pub struct Layout<'a> {
    pub headings: &'a Headings<'a>,
    pub columns: &'a Columns<'a>,
    pub header_line: usize,
    pub separator: char,
}

impl Layout<'_> {
    pub fn check_quotes(&self, row: &Row) -> Result<(), Refusal> {
        let Some(text) = &row.multiline_text else {
            return Ok(());
        };
        // Two stray quotes, as in `"19 inch` and a later `20"`, make a cell that is well formed.
        // Unlike a note of several lines, its lines would have values if they were read as rows.
        let lines = sheet::lines(text, self.separator);
        let whole = lines.filter(|line| line.cells.len() >= self.columns.reach());
        let values: usize = whole.map(|line| self.columns.values_in(&line)).sum();
        if values > self.columns.filled_in(row) {
            let last = row.line + text.matches('\n').count();
            let cause =
                format!("a quoted cell runs on to line {last}, over what looks like an order");
            return Err((row.line, format!("{cause}; close the quote or remove it")));
        }
        Ok(())
    }

    /// Whether a row that is no order repeats the header, as it does in files that were joined.
    pub fn repeats_header(&self, row: &Row) -> Result<bool, Refusal> {
        let own = self.headings.columns(row);
        if own.is_header() && !own.has_same_variables(self.columns) {
            return Err(self.other_header(row.line));
        }
        Ok(own.is_header())
    }

    /// Makes sure that the text above the header holds no orders.
    pub fn check_titles(&self, titles: &str) -> Result<(), Refusal> {
        // A file that was joined to this one may have had another separator.
        for separator in SEPARATORS {
            let mut earlier: Option<(usize, Columns<'_>)> = None;
            for row in sheet::lines(titles, separator) {
                if let Some((line, columns)) = &earlier
                    && (columns.is_header() || columns.values_in(&row) > 0)
                {
                    return Err(self.other_header(*line));
                }
                let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
                let values = self.columns.values_in(&row);
                // A title such as `Week,3` may have a value by chance.
                if 2 * values > filled || (values > 0 && filled >= self.columns.reach()) {
                    let cause = format!(
                        "this looks like an order, but the header is on line {}",
                        self.header_line
                    );
                    return Err((row.line, format!("{cause}; move it below, or remove it")));
                }
                let own = self.headings.columns(&row);
                if own.reach() > 0 {
                    earlier = Some((row.line, own));
                }
            }
        }
        Ok(())
    }

    fn other_header(&self, line: usize) -> Refusal {
        let (first, second) = (line.min(self.header_line), line.max(self.header_line));
        let cause = format!("this header differs from that of line {first}");
        (
            second,
            format!("{cause}; check each part as a file of its own"),
        )
    }
}
