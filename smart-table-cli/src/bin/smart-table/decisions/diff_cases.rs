//! `diff --cases`: the cases of a file that two versions decide differently, and by how much.

use std::io::{self, Write};
use std::path::Path;

use smart_table_sheets::chain::{Chain, Run};
use smart_table_sheets::decision::Column;
use smart_table_sheets::formula::{Number, Value};
use smart_table_sheets::notation::Kind;
use smart_table_sheets::sheet::Record;

use super::asking::{Asking, shown};
use super::case_file::{CaseFile, bad_case_as_json};
use super::common::{Ended, Ending, counted, printable, unless_cut_short};
use super::decide_cases::copy_cells;
use super::json;
use super::sheet_writer::SheetWriter;
use crate::output::{self, Output};

/// What each version makes of one case.
type Answers<'r> = [Result<Run<'r>, String>; 2];

/// An output of either version.
struct Compared<'q> {
    column: &'q Column,
    /// Its variable in each version that has it.
    variables: [Option<usize>; 2],
    /// The sum of its changes, over the cases in which it is a number in both.
    total: Option<Number>,
}

impl Compared<'_> {
    fn values<'r>(&self, answers: &'r Answers<'r>) -> [&'r Value<'r>; 2] {
        [0, 1].map(|side| {
            answers[side]
                .as_ref()
                .ok()
                .zip(self.variables[side])
                .map_or(&Value::Null, |(run, variable)| run.known(variable))
        })
    }

    fn change(&self, answers: &Answers<'_>) -> Option<Number> {
        match self.values(answers) {
            [Value::Number(old), Value::Number(new)] => Some(new.plus(old.negated())),
            _ => None,
        }
    }
}

fn outputs<'q>([old, new]: [&'q Asking<'_>; 2]) -> Vec<Compared<'q>> {
    let [old, new] = [&old.question.outputs, &new.question.outputs];
    // DMN need not name the only output.
    let partner = |column: &Column| {
        old.iter()
            .find(|(_, own)| own.is_named(column.name()) || old.len() == 1 && new.len() == 1)
            .map(|&(variable, _)| variable)
    };
    let mut all = Vec::from_iter(new.iter().map(|(variable, column)| Compared {
        column,
        variables: [partner(column), Some(*variable)],
        total: None,
    }));
    let removed = Vec::from_iter(
        old.iter()
            .filter(|(variable, _)| all.iter().all(|own| own.variables[0] != Some(*variable))),
    );
    all.extend(removed.into_iter().map(|(variable, column)| Compared {
        column,
        variables: [Some(*variable), None],
        total: None,
    }));
    all
}

fn write_row(
    sheet: &mut SheetWriter,
    own: (&Record, usize),
    outputs: &[Compared<'_>],
    answers: &Answers<'_>,
) -> io::Result<()> {
    copy_cells(sheet, own)?;
    for output in outputs {
        output
            .values(answers)
            .into_iter()
            .try_for_each(|value| sheet.value(output.column, value))?;
        if output.column.kind().matches(Kind::Decimal) {
            sheet.value(
                output.column,
                &output.change(answers).map_or(Value::Null, Value::Number),
            )?;
        }
    }
    sheet.end_row()
}

fn as_json(
    record: &Record,
    versions: [&Asking<'_>; 2],
    outputs: &[Compared<'_>],
    answers: &Answers<'_>,
) -> String {
    let [old, new] = [0, 1].map(|side| match &answers[side] {
        Ok(run) => json::object(versions[side].as_json(run)),
        Err(cause) => json::object([("error", json::string(cause))]),
    });
    let changes = outputs
        .iter()
        .filter_map(|output| Some((output.column.name(), output.change(answers)?.to_string())));
    json::object([
        ("line", record.line.to_string()),
        ("old", old),
        ("new", new),
        ("change", json::object(changes)),
    ])
}

pub fn run(chains: [&Chain; 2], path: &Path, wants_json: bool) -> Ended {
    let file = CaseFile::open(path, &chains)?;
    let readers = [
        file.reader(chains[0], &file.names(chains[0]))?,
        file.reader(chains[1], &file.names(chains[1]))?,
    ];
    let (versions, width) = (
        [&readers[0].asking, &readers[1].asking],
        file.header.cells.len(),
    );
    let (mut outputs, mut sheet, mut out, mut changed) =
        (outputs(versions), SheetWriter::new(), Output::default(), 0);
    if !wants_json {
        let names = outputs.iter().flat_map(|output| {
            let is_number = output.column.kind().matches(Kind::Decimal);
            ["old", "new", "change in"]
                .map(|word| format!("{word} {}", output.column.name()))
                .into_iter()
                .take(2 + usize::from(is_number))
        });
        unless_cut_short(
            sheet.row(
                file.header
                    .cells
                    .iter()
                    .map(|cell| cell.content().into())
                    .chain(names),
            ),
        )?;
    }
    let (tally, written) = file.each(|record, unread| {
        let answers = [
            readers[0].decide(record, unread),
            readers[1].decide(record, unread),
        ];
        let cause = match &answers {
            [Err(_), Err(cause)] if wants_json => {
                return writeln!(out, "{}", bad_case_as_json(record, cause))
                    .map(|()| Some(cause.clone()));
            }
            [Err(_), Err(cause)] => return Ok(Some(cause.clone())),
            [Err(cause), _] => Some(format!("in the old version, {cause}")),
            [_, Err(cause)] => Some(format!("in the new version, {cause}")),
            _ if outputs
                .iter()
                .all(|output| matches!(output.values(&answers), [old, new] if old == new)) =>
            {
                return Ok(None);
            }
            _ => None,
        };
        changed += 1;
        for output in &mut outputs {
            output.total = output
                .change(&answers)
                .map(|change| output.total.map_or(change, |total| total.plus(change)))
                .or(output.total);
        }
        match wants_json {
            true => writeln!(out, "{}", as_json(record, versions, &outputs, &answers))?,
            false => write_row(&mut sheet, (record, width), &outputs, &answers)?,
        }
        Ok(cause)
    });
    let written = written
        .and_then(|()| sheet.flush())
        .and_then(|()| out.flush());
    let total = |output: &Compared<'_>| {
        let amount = shown(output.column, &Value::Number(output.total?));
        Some(format!(
            "; {} by {}{amount} in all",
            output.column.name(),
            if amount.starts_with('-') { "" } else { "+" }
        ))
    };
    unless_cut_short(written.map(|()| {
        tally.tell_of_bad_cases();
        output::tell(printable(&format!(
            "{changed} of {} changed{}",
            counted(tally.count, "case"),
            String::from_iter(outputs.iter().filter_map(total))
        )));
    }))?;
    Ok(tally.ending.max(if changed > 0 {
        Ending::Findings
    } else {
        Ending::AllIsWell
    }))
}
