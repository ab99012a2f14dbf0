//! `decide --cases`: a file of cases, answered a row at a time.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::Path;

use smart_table_core::decide::{Answer, Decimal, DecisionTable, Kind};
use smart_table_rules::datum::quoted;
use smart_table_sheets::notation::{Evidence, Habits};
use smart_table_sheets::sheet::{
    Record, Records, Source, TableError, TableErrorKind, find_header, limits,
};

use super::common::{Ended, Ending, counted};
use super::json;
use crate::output::{self, Output};
use crate::progress::Progress;

/// So many cases, or bytes of them, are read first, to learn how numbers and dates are written.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;

/// The progress line is brought up to date after this many cases, so that it costs next to nothing.
const CASES_PER_UPDATE: usize = 4096;

/// How the file's rows are read.
struct Layout<'t> {
    table: &'t DecisionTable,
    header: Record,
    /// For each input, its column in the file.
    columns: Vec<usize>,
    habits: Vec<Habits>,
}

pub fn run(table: &DecisionTable, path: &Path, as_json: bool) -> Ended {
    let source = Source::new(path);
    let reader: Box<dyn BufRead> = match path.to_str() {
        Some("-") => Box::new(io::stdin().lock()),
        _ => Box::new(BufReader::new(
            std::fs::File::open(path).map_err(|error| source.unreadable(&error))?,
        )),
    };
    let is_heading = |text: &str| input_of(table, text).is_some();
    let mut records = Records::new(reader, &source, limits::MAX_ROW_BYTES, &is_heading)?;
    let separator = records.separator();
    let top = take_sample(&mut records, limits::MAX_HEADER_ROW);
    let (mut layout, at) = Layout::find(table, &top, &source)?;
    let mut records = top.into_iter().skip(at + 1).chain(records);
    let sample = take_sample(&mut records, SAMPLE_ROWS);
    layout.learn(&sample, separator);
    let mut ending = Ending::AllIsWell;
    match layout.answer_all(
        sample.into_iter().chain(records),
        &source,
        as_json,
        &mut ending,
    ) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ending),
    }
}

/// The next rows, or fewer if they take more than [`SAMPLE_BYTES`].
fn take_sample(
    records: &mut impl Iterator<Item = Result<Record, TableError>>,
    rows: usize,
) -> Vec<Result<Record, TableError>> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    while sample.len() < rows
        && bytes < SAMPLE_BYTES
        && let Some(record) = records.next()
    {
        let cells = record.iter().flat_map(|record| &record.cells);
        bytes += cells
            .map(|cell| cell.text.len() + size_of_val(cell))
            .sum::<usize>();
        sample.push(record);
    }
    sample
}

/// A heading may have been copied from the table, with what it declares.
fn input_of(table: &DecisionTable, heading: &str) -> Option<usize> {
    table
        .input_named(heading)
        .or_else(|| table.input_named(heading.split_once(':')?.0))
}

/// Text that a spreadsheet would run as a formula gets the apostrophe that keeps it text.
fn guarded(text: &str) -> String {
    let is_number = text.replacen(',', ".", 1).parse::<Decimal>().is_ok();
    match text.starts_with(['\t', '\r'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            && !is_number
    {
        true => format!("'{text}"),
        false => text.into(),
    }
}

impl<'t> Layout<'t> {
    /// The layout, and the position of its header among the top rows.
    fn find(
        table: &'t DecisionTable,
        top: &[Result<Record, TableError>],
        source: &Source,
    ) -> Result<(Self, usize), TableError> {
        let readable = Vec::from_iter(top.iter().map_while(|row| row.clone().ok()));
        let columns_in = |header: &Record| {
            let mut columns = vec![Vec::new(); table.inputs().len()];
            for (column, text) in header.filled() {
                if let Some(input) = input_of(table, text) {
                    columns[input].push(column);
                }
            }
            columns
        };
        let inputs_in = |row| columns_in(row).iter().filter(|own| !own.is_empty()).count();
        let at = find_header(&readable, &|at| Some(inputs_in(&readable[at])));
        let header = at.map(|at| readable[at].clone()).unwrap_or_default();
        let columns = columns_in(&header);
        let name = |input: usize| quoted(table.inputs()[input].name());
        let malformed = |cause: String| source.error(TableErrorKind::Malformed, cause);

        let missing = (0..columns.len()).filter(|&input| columns[input].is_empty());
        let missing = Vec::from_iter(missing.map(name)).join(", ");
        if !missing.is_empty() {
            return Err(match top.get(readable.len()) {
                Some(Err(unreadable)) => unreadable.clone(),
                _ => malformed(format!(
                    "the cases need a header with a column for each input, and lack {missing}"
                )),
            });
        } else if let Some(input) = columns.iter().position(|own| own.len() > 1) {
            let error = malformed(format!("there are two columns for {}", name(input)));
            return Err(error.at(format!("line {}", header.line)));
        }
        let layout = Self {
            table,
            header,
            columns: columns.concat(),
            habits: Vec::new(),
        };
        Ok((layout, at.unwrap_or_default()))
    }

    fn learn(&mut self, sample: &[Result<Record, TableError>], separator: char) {
        let survey = |(input, &column): (&smart_table_core::decide::Column, &usize)| {
            let mut evidence = Evidence::default();
            let records = sample
                .iter()
                .flatten()
                .filter(|_| input.kind() != Kind::Text);
            records.for_each(|record| evidence.note(record.content(column), false));
            if input.kind() == Kind::Integer {
                evidence.note_kind(true);
            }
            evidence
        };
        let evidence: Vec<_> = self
            .table
            .inputs()
            .iter()
            .zip(&self.columns)
            .map(survey)
            .collect();
        self.habits = evidence
            .iter()
            .map(|own| own.habits(Evidence::of_all(&evidence), Some(separator)))
            .collect();
    }

    fn decide(&self, record: &Record) -> Result<Answer<'t>, String> {
        if record
            .filled()
            .any(|(column, _)| column >= self.header.cells.len())
        {
            return Err(format!(
                "it has more cells than the header's {}",
                self.header.cells.len()
            ));
        }
        let inputs = self
            .table
            .inputs()
            .iter()
            .zip(&self.columns)
            .zip(&self.habits);
        let values = inputs.map(|((input, &column), &habits)| match record.content(column) {
            "" => Err(format!("there is no value for {}", quoted(input.name()))),
            text => input.parse_as(
                text.strip_prefix("=\"")
                    .and_then(|rest| rest.strip_suffix('"'))
                    .unwrap_or(text),
                habits,
            ),
        });
        self.table
            .decide(&values.collect::<Result<Vec<_>, _>>()?)
            .map_err(|error| error.to_string())
    }

    /// The row's own cells, then the outputs and the rows. A list is joined by semicolons.
    fn cells(&self, record: &Record, answer: Option<&Answer<'_>>) -> Vec<String> {
        let own = (0..self.header.cells.len())
            .map(|column| guarded(record.cells.get(column).map_or("", |cell| &cell.text)));
        let outputs = self.table.outputs().iter().enumerate().map(|(at, column)| {
            let values = answer
                .iter()
                .flat_map(|answer| answer.results())
                .map(|values| {
                    values[at]
                        .as_ref()
                        .map(|value| column.spell(value))
                        .unwrap_or_default()
                });
            guarded(&Vec::from_iter(values).join("; "))
        });
        let rows = Vec::from_iter(
            answer
                .iter()
                .flat_map(|answer| answer.rows())
                .map(usize::to_string),
        )
        .join("; ");
        own.chain(outputs).chain([rows]).collect()
    }

    fn answer_all(
        &self,
        records: impl Iterator<Item = Result<Record, TableError>>,
        source: &Source,
        as_json: bool,
        ending: &mut Ending,
    ) -> io::Result<()> {
        let (mut csv, mut out, progress) = (
            csv::Writer::from_writer(Output::default()),
            Output::default(),
            Progress::new(),
        );
        let mut write_row = |cells: Vec<String>| {
            csv.write_record(cells)
                .map_err(|error| match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                })
        };
        if !as_json {
            let names = self
                .header
                .cells
                .iter()
                .map(|cell| cell.content())
                .chain(self.table.outputs().iter().map(|column| column.name()));
            write_row(names.chain(["row"]).map(guarded).collect())?;
        }
        let (mut count, mut bad) = (0, 0);
        for record in records.filter(|record| {
            !record
                .as_ref()
                .is_ok_and(|record| record.repeats(&self.header))
        }) {
            let (record, answer) = match record {
                Ok(record) => {
                    let answer = self.decide(&record).map_err(|cause| {
                        source
                            .error(TableErrorKind::Malformed, cause)
                            .at(format!("line {}", record.line))
                    });
                    (record, answer)
                }
                Err(error) => {
                    // Only a stray quote lets the reader go on.
                    let is_fatal = !error.cause().starts_with("a quote");
                    *ending = (*ending).max(if is_fatal {
                        Ending::Error
                    } else {
                        Ending::Findings
                    });
                    (Record::default(), Err(error))
                }
            };
            if let Err(error) = &answer {
                (bad, *ending) = (bad + 1, (*ending).max(Ending::Findings));
                progress.above(|| output::complain(error));
            }
            match (as_json, &answer) {
                (false, _) => write_row(self.cells(&record, answer.as_ref().ok()))?,
                (true, Ok(answer)) => writeln!(
                    out,
                    "{}",
                    json::object(
                        [("line", record.line.to_string())]
                            .into_iter()
                            .chain(json::answer(self.table, answer))
                    )
                )?,
                (true, Err(error)) => writeln!(
                    out,
                    "{}",
                    json::object([
                        (
                            "line",
                            error
                                .place()
                                .and_then(|place| place.strip_prefix("line "))
                                .unwrap_or("null")
                                .into()
                        ),
                        ("error", json::string(error.cause()))
                    ])
                )?,
            }
            count += 1;
            if count % CASES_PER_UPDATE == 0 {
                progress.show(|| format!("{count} cases, {bad} bad"));
            }
        }
        drop(progress);
        csv.flush().and_then(|()| out.flush())?;
        if bad > 0 {
            output::tell(format_args!(
                "{bad} of {} could not be decided",
                counted(count, "case")
            ));
        }
        Ok(())
    }
}
