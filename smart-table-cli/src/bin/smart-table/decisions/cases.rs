//! `smart-table cases`.

use std::io;
use std::path::PathBuf;

use smart_table_sheets::decision::Column;
use smart_table_sheets::formula::Value;

use super::asking::{Asking, Reached, spelt};
use super::common::{Ended, Ending, open_to_run, unless_cut_short};
use super::sheet_writer::SheetWriter;
use crate::output;

#[derive(clap::Args)]
#[command(
    after_help = "It prints the CSV that `test` reads. Rows that no case was found for are named on standard error."
)]
pub struct Arguments {
    /// A CSV, TSV, xlsx, ods or DMN file, or a folder of them
    file: PathBuf,
    /// Try only this worksheet, file or decision, and those that it needs
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
}

/// `1.125` could be read as 1,125, so it gets another zero.
fn write_plainly(sheet: &mut SheetWriter, column: &Column, value: &Value<'_>) -> io::Result<()> {
    sheet.cell(|cell| {
        spelt(column, value, cell);
        if matches!(value, Value::Number(_))
            && cell
                .split_once('.')
                .is_some_and(|(_, places)| places.len() == 3)
        {
            cell.push('0');
        }
    })
}

pub fn run(arguments: &Arguments) -> Ended {
    let chain = open_to_run(&arguments.file, arguments.table.as_deref())?;
    let (asking, mut reached, mut sheet) = (
        Asking::new(&chain, &[])?,
        Reached::new(&chain),
        SheetWriter::new(),
    );
    let question = &asking.question;
    let inputs = Vec::from_iter(question.inputs.iter().map(|input| &input.column));
    let heading = |(_, output): &(usize, Column)| {
        format!(
            "{}{}",
            if inputs.iter().any(|input| input.is_named(output.name())) {
                "out "
            } else {
                ""
            },
            output.name()
        )
    };
    let mut write = || {
        sheet.row(
            inputs
                .iter()
                .map(|input| input.name().into())
                .chain(question.outputs.iter().map(heading)),
        )?;
        for case in &question.samples(&chain) {
            let Ok(run) = question.decide(&chain, case) else {
                continue;
            };
            reached.note(&run);
            inputs.iter().zip(case).try_for_each(|(column, value)| {
                write_plainly(&mut sheet, column, &value.clone().into())
            })?;
            asking
                .outputs(&run)
                .try_for_each(|(column, value)| write_plainly(&mut sheet, column, value))?;
            sheet.end_row()?;
        }
        sheet.flush()
    };
    unless_cut_short(write().map(|()| {
        reached
            .sentences(&asking)
            .into_iter()
            .for_each(output::tell)
    }))?;
    Ok(Ending::AllIsWell)
}
