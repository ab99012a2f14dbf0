//! `smart-table test`.

use std::io::Write;
use std::path::PathBuf;

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_sheets::chain::Chain;
use smart_table_sheets::decision::Column;
use smart_table_sheets::formula::{Number, Value};
use smart_table_sheets::notation::{Clock, Habits, Heading, Kind, truth};
use smart_table_sheets::sheet::TableError;

use super::asking::{Asking, Reached, shown};
use super::case_file::{CaseFile, CaseReader, bad_case_as_json, unwrapped};
use super::common::{Ended, Ending, counted, open_to_run, printable, unless_cut_short};
use super::json;
use crate::output::Output;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if every case gives what it expects, 1 if not, 2 on an error."
)]
pub struct Arguments {
    /// A CSV, TSV, xlsx, ods or DMN file, or a folder of them
    file: PathBuf,
    /// A CSV file, or `-` for standard input, with a column for each input and for each output to test
    cases: PathBuf,
    /// Test only the outputs of this worksheet, file or decision
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// A column of the file that says what an output should be.
struct Expectation {
    column: usize,
    /// The position among the question's outputs.
    output: usize,
    habits: Habits,
}

/// Whether a cell says what an output has come to.
fn agrees(text: &str, value: &Value<'_>, column: &Column, habits: Habits) -> Result<bool, String> {
    Ok(match value {
        Value::Null => matches!(text, "" | "-" | "null"),
        Value::Number(number) => match habits.number(text) {
            Some(Ok(expected)) => Number::from(expected.value) == *number,
            Some(Err(problem)) if text.len() < 20 => {
                return Err(format!(
                    "{} for {} {problem}",
                    quoted(text),
                    quoted(column.name())
                ));
            }
            _ => Number::parse(text) == Some(*number),
        },
        Value::Bool(own) => truth(text, true) == Some(*own),
        Value::Date(date) => {
            habits
                .date(text)
                .transpose()
                .map_err(|problem| format!("{} {problem}", quoted(text)))?
                == Some(*date)
        }
        Value::Clock(clock) => Clock::parse(clock.kind, text) == Some(*clock),
        Value::Text(own) => Symbols::are_equal(own.trim(), text, column.symbols().ignores_case),
        Value::List(items) if text.is_empty() => items.iter().all(|item| *item == Value::Null),
        Value::List(items) if text.split(';').count() == items.len() => {
            let each = items
                .iter()
                .zip(text.split(';'))
                .map(|(item, text)| agrees(text.trim(), item, column, habits));
            each.collect::<Result<Vec<_>, _>>()?
                .into_iter()
                .all(|agrees| agrees)
        }
        _ => shown(column, value) == text,
    })
}

/// How the file's inputs are read, and its expectations.
fn layout<'c>(
    chain: &'c Chain,
    file: &CaseFile,
) -> Result<(CaseReader<'c>, Vec<Expectation>), TableError> {
    let (names, bare) = (file.names(chain), Asking::new(chain, &[])?.question);
    let output_of = |outputs: &[(usize, Column)], at: usize| {
        let text = file.header.content(at);
        let marked = Heading::after_out(text).or_else(|| {
            text.split_at_checked(9)
                .filter(|(word, _)| word.eq_ignore_ascii_case("expected "))
                .map(|(_, name)| name)
        });
        let is_input =
            marked.is_none() && bare.inputs.iter().any(|input| input.column.is_named(text));
        let is_only =
            marked.is_none() && text.eq_ignore_ascii_case("expected") && outputs.len() == 1;
        outputs
            .iter()
            .position(|(_, column)| is_only || column.is_named(marked.unwrap_or(text)))
            .filter(|_| !is_input)
    };
    // An output that other tables use is tested if it can be worked out, and else it is an input.
    let others = Vec::from_iter((0..names.len()).map(|at| {
        if output_of(&bare.outputs, at).is_some() {
            ""
        } else {
            names[at]
        }
    }));
    let reader = file
        .reader(chain, &others)
        .or_else(|error| file.reader(chain, &names).map_err(|_| error))?;
    let question = &reader.asking.question;
    let is_input = |at: usize| question.inputs.iter().any(|input| input.given == Some(at));
    let tested = Vec::from_iter(
        (0..names.len())
            .filter(|&at| !is_input(at))
            .filter_map(|at| Some((at, output_of(&question.outputs, at)?))),
    );
    if tested.is_empty() {
        let outputs = Vec::from_iter(
            question
                .outputs
                .iter()
                .map(|(_, column)| quoted(column.name())),
        )
        .join(", ");
        return Err(file.error(
            file.header.line,
            format!("no column says what to expect; add one for any of {outputs}"),
        ));
    }
    // The inputs show how the file's numbers are written too.
    let kinds = tested.iter().map(|&(at, output)| {
        (
            at,
            Some(question.outputs[output].1.kind())
                .filter(|&kind| kind != Kind::Integer)
                .unwrap_or(Kind::Decimal),
        )
    });
    let habits = file.habits(&Vec::from_iter(
        kinds.chain(
            question
                .inputs
                .iter()
                .filter_map(|input| Some((input.given?, input.column.kind()))),
        ),
    ));
    let expectations = tested
        .into_iter()
        .zip(habits)
        .map(|((column, output), habits)| Expectation {
            column,
            output,
            habits,
        })
        .collect();
    Ok((reader, expectations))
}

pub fn run(arguments: &Arguments) -> Ended {
    let chain = open_to_run(&arguments.file, arguments.table.as_deref())?;
    let file = CaseFile::open(&arguments.cases, &[&chain])?;
    let (reader, expectations) = layout(&chain, &file)?;
    let (asking, outputs) = (&reader.asking, &reader.asking.question.outputs);
    let untested = (0..outputs.len())
        .filter(|&at| expectations.iter().all(|own| own.output != at))
        .map(|at| outputs[at].1.name());
    let (untested, mut reached, mut out) = (
        Vec::from_iter(untested),
        Reached::new(&chain),
        Output::default(),
    );
    let (mut differing, mut listed) = (0, 0);
    unless_cut_short(out.write_all(if arguments.json {
        b"{\"failures\": ["
    } else {
        b""
    }))?;
    let (tally, written) = file.each(|record, unread| {
        let mut failures = Vec::new();
        let compared = reader.decide(record, unread).and_then(|run| {
            reached.note(&run);
            for &Expectation {
                column,
                output,
                habits,
            } in &expectations
            {
                let (text, value, output) = (
                    unwrapped(record.content(column)),
                    run.known(outputs[output].0),
                    &outputs[output].1,
                );
                failures.extend((!agrees(text, value, output, habits)?).then(|| {
                    match arguments.json {
                        true => json::object([
                            ("line", record.line.to_string()),
                            ("output", json::string(output.name())),
                            ("expected", json::string(text)),
                            ("got", json::value(value)),
                        ]),
                        false => printable(
                            &format!(
                                "line {}: {} is {}, and {} was expected",
                                record.line,
                                output.name(),
                                shown(output, value),
                                if text.is_empty() { "no value" } else { text }
                            )
                            .replace('\n', " "),
                        ),
                    }
                }));
            }
            Ok(())
        });
        differing += usize::from(!failures.is_empty() && compared.is_ok());
        failures.extend(
            compared
                .as_ref()
                .err()
                .filter(|_| arguments.json)
                .map(|cause| bad_case_as_json(record, cause)),
        );
        for failure in failures {
            match arguments.json {
                true => write!(out, "{}{failure}", if listed > 0 { ", " } else { "" })?,
                false => writeln!(out, "{failure}")?,
            }
            listed += 1;
        }
        Ok(compared.err())
    });
    let failed = differing + tally.bad;
    let summary = if arguments.json {
        let missed = reached.missed(&asking.question).into_iter();
        let missed = missed.map(|(step, rows)| {
            json::object([
                ("table", json::string(&chain.steps[step].table.name)),
                ("rows", json::list(rows)),
            ])
        });
        let fields = [
            ("passes", (failed == 0).to_string()),
            ("cases", tally.count.to_string()),
            ("failed", failed.to_string()),
            ("unreached", json::list(missed)),
            (
                "untested",
                json::list(untested.iter().map(|name| json::string(name))),
            ),
        ];
        format!("], {}\n", &json::object(fields)[1..])
    } else {
        let untested = untested
            .iter()
            .map(|name| format!("no column says what {} should be", quoted(name)));
        let verdict = match failed {
            0 => format!("ok: {}", counted(tally.count, "case")),
            _ => format!("failed: {failed} of {}", counted(tally.count, "case")),
        };
        printable(&String::from_iter(
            reached
                .sentences(asking)
                .into_iter()
                .chain(untested)
                .chain([verdict])
                .map(|line| line + "\n"),
        ))
    };
    unless_cut_short(
        written
            .and_then(|()| out.write_all(summary.as_bytes()))
            .and_then(|()| out.flush()),
    )?;
    Ok(tally.ending.max(if failed > 0 {
        Ending::Findings
    } else {
        Ending::AllIsWell
    }))
}
