//! A file of orders, each a set of choices.

use super::columns::Headings;
use super::layout::Layout;
use super::sheet::{self, Refusal, Table};
use smart_table_core::catalogue::Reason;
use smart_table_core::{Catalogue, Configurator, ConfigureError, Decision};
use smart_table_sheets::sheet::{decode, is_legacy_text, is_workbook};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A larger file is refused.
const MAX_MEBIBYTES: u64 = 64;

pub struct Order {
    line: usize,
    /// Or what is wrong with a cell.
    choices: Result<Vec<Decision>, String>,
}

/// What is wrong with an order.
pub enum Fault {
    Cell(String),
    Conflict(Reason),
}

/// The orders, and notes on what had to be assumed to read them.
pub fn read(
    path: &Path,
    catalogue: &Catalogue,
    ignored: &[String],
) -> Result<(Vec<Order>, Vec<String>), String> {
    let file = path.display();
    let bytes = contents(path).map_err(|error| format!("{file}: {error}"))?;
    if is_workbook(&bytes) {
        return Err(format!("{file}: this is a workbook; save its sheet as CSV"));
    }
    let text = decode(&bytes).map_err(|error| format!("{file}: {error}"))?;
    let headings = Headings::new(catalogue, ignored);
    let located = |(line, cause): Refusal| format!("{file}:{line}: {cause}");
    let table = Table::find(&text, &|name| headings.knows(name)).map_err(located)?;
    let mut table = table.ok_or_else(|| {
        format!("{file}: the file is empty; it needs a header of variables' names")
    })?;
    let (header, columns) = (&table.header, headings.columns(&table.header));
    let layout = Layout {
        headings: &headings,
        columns: &columns,
        header_line: header.line,
        separator: table.separator(),
    };

    layout.check_quotes(header).map_err(located)?;
    if let Some(at) = columns.first_unknown() {
        let cause = catalogue
            .variable(&header.cells[at])
            .err()
            .map(|error| error.to_string());
        let cause = cause.unwrap_or_default() + " (--ignore-column skips a column)";
        return Err(located((header.line, cause)));
    }
    layout.check_titles(table.titles).map_err(located)?;
    let mut orders = Vec::new();
    for row in &mut table {
        let row = row.map_err(located)?;
        layout.check_quotes(&row).map_err(located)?;
        let choices = columns.choices(&row);
        // Values may be spelt like variables, so a row that can be an order is one.
        let is_order = choices.as_ref().is_ok_and(|choices| !choices.is_empty());
        if is_order || !layout.repeats_header(&row).map_err(located)? {
            orders.push(Order {
                line: row.line,
                choices,
            });
        }
    }
    let mut notes = Vec::new();
    if is_legacy_text(&bytes) {
        notes.push(format!("{file}: this is not UTF-8, so it is read as Windows-1252; if words are garbled, save it as UTF-8"));
    }
    if sheet::lines(table.titles, layout.separator)
        .next()
        .is_some()
    {
        let line = layout.header_line;
        notes.push(format!(
            "{file}:{line}: this is the header, and the lines above it are skipped"
        ));
    }
    Ok((orders, notes))
}

fn contents(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path)?),
    };
    let (mut bytes, most) = (Vec::new(), MAX_MEBIBYTES << 20);
    if source.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(io::Error::other(format!(
            "the file is larger than {MAX_MEBIBYTES} MiB; split it"
        )));
    }
    Ok(bytes)
}

/// The lines of the orders that cannot be added to the configurator's choices, and why.
pub fn judge(
    orders: Vec<Order>,
    catalogue: &Catalogue,
    configurator: &Configurator,
) -> Result<Vec<(usize, Fault)>, ConfigureError> {
    let mut invalid = Vec::new();
    for Order { line, choices } in orders {
        match choices.map(|choices| configurator.clone().decide(choices)) {
            Ok(Ok(())) => {}
            Ok(Err(ConfigureError::Conflict(reason))) => {
                invalid.push((line, Fault::Conflict(catalogue.reason(&reason, None))))
            }
            Ok(Err(error)) => return Err(error),
            Err(message) => invalid.push((line, Fault::Cell(message))),
        }
    }
    Ok(invalid)
}
