//! `decide --cases`: each row of a file, with its outputs.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use smart_table_sheets::chain::{Chain, Run};
use smart_table_sheets::formula::Value;
use smart_table_sheets::sheet::Record;

use super::asking::Asking;
use super::case_file::{CaseFile, bad_case_as_json};
use super::common::{Ended, unless_cut_short};
use super::json;
use super::sheet_writer::SheetWriter;
use crate::output::Output;

pub fn run(chain: &Chain, path: &Path, as_json: bool) -> Ended {
    let file = CaseFile::open(path, &[chain])?;
    let reader = file.reader(chain, &file.names(chain))?;
    let (asking, width) = (&reader.asking, file.header.cells.len());
    let (mut sheet, mut out) = (SheetWriter::new(), Output::default());
    if !as_json {
        let names = file.header.cells.iter().map(|cell| cell.content()).chain(
            asking
                .question
                .outputs
                .iter()
                .map(|(_, column)| column.name()),
        );
        unless_cut_short(sheet.row(names.chain([if asking.table().is_some() {
            "row"
        } else {
            "steps"
        }])))?;
    }
    let (tally, written) = file.each(|record, unread| {
        let answer = reader.decide(record, unread);
        match &answer {
            _ if !as_json => write_row(&mut sheet, asking, (record, width), answer.as_ref().ok())?,
            Ok(run) => writeln!(
                out,
                "{}",
                json::object(
                    [("line", record.line.to_string())]
                        .into_iter()
                        .chain(asking.as_json(run))
                )
            )?,
            Err(cause) => writeln!(out, "{}", bad_case_as_json(record, cause))?,
        }
        Ok(answer.err())
    });
    let written = written
        .and_then(|()| sheet.flush())
        .and_then(|()| out.flush());
    unless_cut_short(written.map(|()| tally.tell_of_bad_cases()))?;
    Ok(tally.ending)
}

/// The first `width` cells of a row, as they were.
pub fn copy_cells(sheet: &mut SheetWriter, (record, width): (&Record, usize)) -> io::Result<()> {
    (0..width)
        .try_for_each(|column| sheet.text(record.cells.get(column).map_or("", |cell| &cell.text)))
}

/// The row's own cells, then the outputs and the rows. A list is joined by semicolons.
fn write_row(
    sheet: &mut SheetWriter,
    asking: &Asking<'_>,
    own: (&Record, usize),
    run: Option<&Run<'_>>,
) -> io::Result<()> {
    copy_cells(sheet, own)?;
    for (variable, column) in &asking.question.outputs {
        sheet.value(column, run.map_or(&Value::Null, |run| run.known(*variable)))?;
    }
    sheet.cell(|cell| {
        let fired = run.map_or(&[][..], |run| &run.fired[..]);
        for fired in &fired[if asking.table().is_some() {
            fired.len().saturating_sub(1)
        } else {
            0
        }..]
        {
            for row in &fired.rows {
                cell.push_str(if cell.is_empty() { "" } else { "; " });
                if asking.table().is_none() {
                    cell.extend([&asking.chain.steps[fired.step].table.name, " "]);
                }
                _ = write!(cell, "{row}");
            }
        }
    })?;
    sheet.end_row()
}
