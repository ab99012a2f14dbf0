//! What calamine leaves out of an ods file: its merged cells, its formulas that have no value, and
//! the cells that show something other than it reads.
//!
//! This also measures each worksheet first. A few bytes can repeat a cell millions of times, and
//! calamine would make every copy.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use super::worksheet::{MAX_PLACES, Merge, Position};
use crate::notation::{is_among, is_zero_padded, phrases, truth, units};
use crate::sheet::error::{Source, TableError, TableErrorKind};
use crate::sheet::grid::Look;
use crate::sheet::limits;

#[derive(Default)]
pub(super) struct Layout {
    pub merges: Vec<Merge>,
    pub blank_formulas: Vec<Position>,
    /// The first position of some repeated cells and the one after the last, with what they show.
    pub shown: Vec<([Position; 2], String)>,
    /// The same for cells that show a number.
    pub looks: Vec<([Position; 2], Look)>,
    /// The rows and the columns up to the last that hold something.
    extent: (u64, u64),
}

/// The cell that is being read.
#[derive(Default)]
struct OpenCell {
    kind: Option<String>,
    /// As `2026-01-31`.
    date: Option<String>,
    number: Option<f64>,
    /// As `EUR`.
    currency: Option<String>,
    is_formula: bool,
    is_error: bool,
    /// Its own paragraphs, without those of a shape or a comment that is anchored to it.
    paragraphs: Vec<String>,
    has_shape: bool,
    /// How many elements inside it are open, and whether the outermost is a paragraph.
    depth: usize,
    is_in_paragraph: bool,
}

impl OpenCell {
    fn enter(&mut self, name: &str) {
        if self.depth == 0 {
            self.is_in_paragraph = name == "text:p";
            self.has_shape |= name.starts_with("draw:");
            self.paragraphs
                .extend(self.is_in_paragraph.then(String::new));
        } else if name == "text:s" {
            self.add_text(" ");
        }
    }

    fn add_text(&mut self, text: &str) {
        if let Some(last) = self
            .paragraphs
            .last_mut()
            .filter(|_| self.is_in_paragraph && self.depth > 0)
        {
            last.push_str(text);
        }
    }

    /// How it shows its number. The marks depend on the country, so the decimal places are found
    /// as those with which the number has the digits that are shown.
    fn look(&self) -> Option<Look> {
        let number = self
            .number
            .filter(|_| matches!(self.kind.as_deref(), Some("float" | "currency")))?;
        let text = self.paragraphs.concat();
        let digits = String::from_iter(text.chars().filter(char::is_ascii_digit))
            .parse::<f64>()
            .ok();
        let decimals = text.rsplit_once(['.', ',']).map_or(0, |(_, after)| {
            after.bytes().take_while(u8::is_ascii_digit).count()
        });
        let fits = |&places: &u8| {
            let scaled = number.abs() * 10_f64.powi(places.into());
            places <= MAX_PLACES && digits.is_some_and(|digits| (scaled - digits).abs() < 0.51)
        };
        let sign = text.trim_matches(|c: char| {
            c.is_ascii_digit() || ".,-−()".contains(c) || c.is_whitespace()
        });
        Some(Look {
            places: [u8::try_from(decimals).unwrap_or(0), 0]
                .into_iter()
                .find(fits),
            currency: (self.currency.as_deref().and_then(units::currency))
                .or_else(|| units::currency(sign)),
            ..Look::default()
        })
    }

    /// What it shows, if calamine would read something else.
    fn shown(&self) -> Option<String> {
        let text = self.paragraphs.join("\n");
        match self.kind.as_deref() {
            Some("string") => self.has_shape.then_some(text),
            Some("float") => {
                (is_zero_padded(&text) || is_bound(&text) || truth(&text, false).is_some())
                    .then_some(text)
            }
            // The day and the month of what is shown may be in either order.
            Some("date") => match (phrases::bound(&text), &self.date) {
                (Some((_, shown)), Some(date)) => Some(text.replacen(shown, date, 1)),
                _ => is_bound(&text).then_some(text),
            },
            Some("percentage" | "currency" | "time") => is_bound(&text).then_some(text),
            _ => None,
        }
    }
}

/// Whether a value is shown as a test, such as `10+` or `up to 2 kg`, or with the words of one.
pub(super) fn is_bound(shown: &str) -> bool {
    let is_of_test = |word: &str| is_among(word, "than not no or and to from max min plus");
    shown.trim_start().starts_with(['<', '>', '≤', '≥'])
        || phrases::bound(shown.trim()).is_some()
        || shown
            .split(' ')
            .filter(|word| word.contains(char::is_alphabetic))
            .count()
            > 1
            && shown.split(' ').any(is_of_test)
}

pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.try_get_attribute(name).ok()??;
    Some(found.value.to_string())
}

fn count(element: &BytesStart<'_>, name: &str) -> u32 {
    attribute(element, name)
        .and_then(|text| text.parse().ok())
        .unwrap_or(1)
        .max(1)
}

/// One for each worksheet, in order.
pub(super) fn read(content: impl Read, source: &Source) -> Result<Vec<Layout>, TableError> {
    let (mut reader, mut buffer) = (
        quick_xml::Reader::from_reader(BufReader::new(content)),
        Vec::new(),
    );
    let mut layouts = Vec::<Layout>::new();
    // The first row and column of the current cell, and those after its repeats.
    let (mut at, mut end) = ((0_u32, 0_u32), (0_u32, 0_u32));
    let (mut cell_start, mut bytes) = (0, 0_u64);
    let mut open: Option<OpenCell> = None;
    loop {
        buffer.clear();
        let damaged = |error| {
            source.error(
                TableErrorKind::Malformed,
                format!("the workbook is damaged: {error}"),
            )
        };
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        let is_empty = matches!(event, Event::Empty(_));
        let element = match (event, &mut open) {
            (Event::Eof, _) => break,
            (Event::Start(element) | Event::Empty(element), Some(cell)) => {
                cell.enter(element.name().as_ref());
                cell.depth += usize::from(!is_empty);
                if element.name().as_ref() == "text:s" {
                    bytes = bytes.saturating_add(count(&element, "text:c").into());
                }
                continue;
            }
            (Event::Start(element) | Event::Empty(element), None) => element,
            (Event::Text(text), Some(cell)) => {
                cell.add_text(&text);
                continue;
            }
            (Event::GeneralRef(name), Some(cell)) => {
                cell.add_text(
                    &quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap_or_default(),
                );
                continue;
            }
            (Event::End(_), Some(cell)) if cell.depth > 0 => {
                cell.depth -= 1;
                continue;
            }
            (Event::End(_), Some(_)) => {
                let copies = u64::from(end.0 - at.0) * u64::from(end.1 - at.1);
                bytes = bytes
                    .saturating_add(copies.saturating_mul(reader.buffer_position() - cell_start));
                if let Some((cell, layout)) = open.take().zip(layouts.last_mut()) {
                    layout.close_cell(&cell, at, end);
                }
                continue;
            }
            _ => continue,
        };
        match (element.name().as_ref(), layouts.last_mut()) {
            ("table:table", _) => {
                layouts.push(Layout::default());
                (at, end) = ((0, 0), (0, 0));
            }
            ("table:table-row", _) => {
                at = (end.0, 0);
                end = (
                    at.0.saturating_add(count(&element, "table:number-rows-repeated")),
                    0,
                );
            }
            ("table:table-cell" | "table:covered-table-cell", Some(layout)) => {
                (at.1, cell_start) = (end.1, reader.buffer_position());
                end.1 =
                    at.1.saturating_add(count(&element, "table:number-columns-repeated"));
                let cell = layout.open_cell(&element, at, end);
                match is_empty {
                    true => layout.close_cell(&cell, at, end),
                    false => open = Some(cell),
                }
            }
            _ => {}
        }
    }
    let cells = layouts
        .iter()
        .map(|layout| layout.extent.0 * layout.extent.1);
    if cells.fold(0, u64::saturating_add) > limits::MAX_CELLS as u64 {
        return Err(source.too_large(limits::MAX_CELLS, "cells"));
    } else if bytes > limits::MAX_UNPACKED_BYTES {
        return Err(source.too_large(
            limits::MAX_UNPACKED_BYTES >> 20,
            "MB packed in the workbook",
        ));
    }
    Ok(layouts)
}

impl Layout {
    fn close_cell(&mut self, cell: &OpenCell, at: Position, end: Position) {
        // A formula whose value is the empty text has no type either, but it has a paragraph.
        if cell.is_formula && cell.kind.is_none() && cell.paragraphs.is_empty() || cell.is_error {
            self.blank_formulas.push(at);
        }
        self.looks.extend(cell.look().map(|look| ([at, end], look)));
        self.shown
            .extend(cell.shown().map(|shown| ([at, end], shown)));
    }

    fn open_cell(&mut self, element: &BytesStart<'_>, at: Position, end: Position) -> OpenCell {
        let cell = OpenCell {
            kind: attribute(element, "office:value-type"),
            date: attribute(element, "office:date-value"),
            number: attribute(element, "office:value").and_then(|text| text.parse().ok()),
            currency: attribute(element, "office:currency"),
            is_formula: attribute(element, "table:formula").is_some(),
            is_error: attribute(element, "calcext:value-type").is_some_and(|kind| kind == "error"),
            ..OpenCell::default()
        };
        if cell.kind.is_some() || cell.is_formula {
            self.extent = (end.0.into(), self.extent.1.max(end.1.into()));
        }
        let spans = ["table:number-rows-spanned", "table:number-columns-spanned"]
            .map(|name| count(element, name));
        if spans != [1, 1] {
            // Rows that are repeated repeat their merged cells.
            let last_row =
                at.0.saturating_add(spans[0] - 1)
                    .max(end.0.saturating_sub(1));
            self.merges.push(Merge {
                first: at,
                last: (last_row, at.1.saturating_add(spans[1] - 1)),
            });
        }
        cell
    }
}
