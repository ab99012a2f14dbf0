//! What calamine leaves out of an ods file: its merged cells, and its formulas that have no value.
//!
//! This also measures each worksheet first. A few bytes can repeat a cell millions of times, and
//! calamine would make every copy.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use super::worksheet::{Merge, Position};
use crate::sheet::error::{Source, TableError, TableErrorKind};
use crate::sheet::limits;

#[derive(Default)]
pub(super) struct Layout {
    pub merges: Vec<Merge>,
    pub blank_formulas: Vec<Position>,
    /// The rows and the columns up to the last that hold something.
    extent: (u64, u64),
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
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
    loop {
        buffer.clear();
        let damaged = |error| {
            source.error(
                TableErrorKind::Malformed,
                format!("the workbook is damaged: {error}"),
            )
        };
        let element = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::End(element) if element.name().as_ref() == "table:table-cell" => {
                let copies = u64::from(end.0 - at.0) * u64::from(end.1 - at.1);
                bytes = bytes
                    .saturating_add(copies.saturating_mul(reader.buffer_position() - cell_start));
                continue;
            }
            Event::Eof => break,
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
            ("text:s", _) => bytes = bytes.saturating_add(count(&element, "text:c").into()),
            ("table:table-cell" | "table:covered-table-cell", Some(layout)) => {
                (at.1, cell_start) = (end.1, reader.buffer_position());
                end.1 =
                    at.1.saturating_add(count(&element, "table:number-columns-repeated"));
                layout.add_cell(&element, at, end);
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
    fn add_cell(&mut self, element: &BytesStart<'_>, at: Position, end: Position) {
        let has_value = attribute(element, "office:value-type").is_some();
        let is_formula = attribute(element, "table:formula").is_some();
        if has_value || is_formula {
            self.extent = (end.0.into(), self.extent.1.max(end.1.into()));
        }
        let is_error = attribute(element, "calcext:value-type").is_some_and(|kind| kind == "error");
        if is_formula && !has_value || is_error {
            self.blank_formulas.push(at);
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
    }
}
