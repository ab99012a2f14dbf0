//! A file of cases, read a row at a time, so that it may have any size.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use smart_table_core::decide::Kind;
use smart_table_rules::datum::{Symbols, quoted};
use smart_table_sheets::chain::{Chain, Run};
use smart_table_sheets::notation::{Evidence, Habits, folded_name};
use smart_table_sheets::sheet::{
    Record, Records, Source, TableError, TableErrorKind, find_header, limits,
};

use super::asking::Asking;
use super::common::{Ending, counted};
use super::json;
use crate::output;
use crate::progress::Progress;

/// So many cases, or bytes of them, are read first, to learn how numbers and dates are written.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;

/// The progress line is brought up to date after this many cases, so that it costs next to nothing.
const CASES_PER_UPDATE: usize = 4096;

/// A row that straddles the end of the buffer is read the slow way, so the buffer holds many.
const BUFFER_BYTES: usize = 1 << 16;

type Row = Result<Record, TableError>;

/// A file, or standard input for `-`.
pub fn reader(path: &Path) -> Result<BufReader<Box<dyn io::Read>>, TableError> {
    let file: Box<dyn io::Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(
            std::fs::File::open(path).map_err(|error| Source::new(path).unreadable(&error))?,
        ),
    };
    Ok(BufReader::with_capacity(BUFFER_BYTES, file))
}

pub struct CaseFile {
    source: Source,
    pub header: Record,
    /// The rows after the header that have been read already.
    sample: VecDeque<Row>,
    records: Records<BufReader<Box<dyn io::Read>>>,
    /// Why the top of the file has no header, if a row there cannot be read.
    unreadable: Option<TableError>,
}

/// How the rows of a file are put to one chain.
pub struct CaseReader<'c> {
    pub asking: Asking<'c>,
    /// For each input, its column in the file, how that is written, and whether it may be empty.
    columns: Vec<(usize, Habits, bool)>,
    width: usize,
}

/// How many cases there were, and how many could not be decided.
pub struct Tally {
    pub count: usize,
    pub bad: usize,
    pub ending: Ending,
}

/// The next rows, or fewer if they take more than [`SAMPLE_BYTES`].
fn take_sample(records: &mut Records<impl BufRead>, rows: usize) -> VecDeque<Row> {
    let (mut sample, mut bytes) = (VecDeque::new(), 0);
    while sample.len() < rows
        && bytes < SAMPLE_BYTES
        && let Some(record) = records.next()
    {
        let cells = record.iter().flat_map(|record| &record.cells);
        bytes += cells
            .map(|cell| cell.text.len() + size_of_val(cell))
            .sum::<usize>();
        sample.push_back(record);
    }
    sample
}

/// A heading may have been copied from the table, with what it declares.
fn name_in<'h>(heading: &'h str, names: &Symbols) -> Option<&'h str> {
    [Some(heading), heading.split_once(':').map(|(name, _)| name)]
        .into_iter()
        .flatten()
        .find(|name| names.find(&folded_name(name)).is_some())
}

impl CaseFile {
    /// Its header is the row that names most inputs of these chains.
    pub fn open(path: &Path, chains: &[&Chain]) -> Result<Self, TableError> {
        let (source, mut names) = (Source::new(path), Symbols::default());
        chains
            .iter()
            .flat_map(|chain| chain.input_names().names)
            .for_each(|name| _ = names.add(&name));
        let is_heading = |text: &str| name_in(text, &names).is_some();
        let mut records = Records::new(reader(path)?, &source, limits::MAX_ROW_BYTES, &is_heading)?;
        let mut sample = take_sample(&mut records, limits::MAX_HEADER_ROW);
        let readable = Vec::from_iter(sample.iter().map_while(|row| row.clone().ok()));
        let inputs_in = |row: &Record| {
            let mut named = Symbols::default();
            row.filled()
                .filter_map(|(_, text)| name_in(text, &names))
                .filter(|name| named.insert(&folded_name(name)))
                .count()
        };
        let at = find_header(&readable, &|at| Some(inputs_in(&readable[at])));
        let unreadable = sample.get(readable.len()).and_then(|row| row.clone().err());
        sample.drain(..at.map_or(0, |at| at + 1));
        sample.append(&mut take_sample(
            &mut records,
            SAMPLE_ROWS.saturating_sub(sample.len()),
        ));
        Ok(Self {
            source,
            header: at.map(|at| readable[at].clone()).unwrap_or_default(),
            sample,
            records,
            unreadable,
        })
    }

    pub fn error(&self, line: usize, cause: impl std::fmt::Display) -> TableError {
        self.source
            .error(TableErrorKind::Malformed, cause)
            .at(format!("line {line}"))
    }

    /// The name of the input that each column may be, or else nothing.
    pub fn names(&self, chain: &Chain) -> Vec<&str> {
        let names = chain.input_names();
        self.header
            .cells
            .iter()
            .map(|cell| name_in(cell.content(), &names).unwrap_or_default())
            .collect()
    }

    /// How some columns are written, each of which holds values of a kind.
    pub fn habits(&self, columns: &[(usize, Kind)]) -> Vec<Habits> {
        let survey = |&(column, kind): &(usize, Kind)| {
            let mut evidence = Evidence::default();
            let records = self.sample.iter().flatten().filter(|_| kind != Kind::Text);
            records.for_each(|record| evidence.note(record.content(column), false));
            if kind == Kind::Integer {
                evidence.note_kind(true);
            }
            evidence
        };
        let evidence = Vec::from_iter(columns.iter().map(survey));
        evidence
            .iter()
            .map(|own| own.habits(Evidence::of_all(&evidence), Some(self.records.separator())))
            .collect()
    }

    /// `names` are those of [`names`](Self::names) that are to be taken as inputs.
    pub fn reader<'c>(
        &self,
        chain: &'c Chain,
        names: &[&str],
    ) -> Result<CaseReader<'c>, TableError> {
        let asking = Asking::new(chain, names)?;
        let inputs = &asking.question.inputs;
        let missing = inputs
            .iter()
            .filter(|input| input.given.is_none())
            .map(|input| quoted(input.column.name()));
        let missing = Vec::from_iter(missing).join(", ");
        if !missing.is_empty() {
            let cause =
                format!("the cases need a header with a column for each input, and lack {missing}");
            return Err(self
                .unreadable
                .clone()
                .unwrap_or_else(|| self.source.error(TableErrorKind::Malformed, cause)));
        }
        let is_spare = |at: usize| {
            inputs.iter().all(|input| input.given != Some(at))
                && !chain.has_own_variable(names[at], &asking.question)
        };
        if let Some(input) = inputs.iter().find(|input| {
            (0..names.len()).any(|at| input.column.is_named(names[at]) && is_spare(at))
        }) {
            return Err(self.error(
                self.header.line,
                format!("there are two columns for {}", quoted(input.column.name())),
            ));
        }
        let columns = Vec::from_iter(
            inputs
                .iter()
                .map(|input| (input.given.unwrap_or_default(), input.column.kind())),
        );
        let column = |(input, (&(column, _), habits))| {
            (column, habits, asking.question.may_be_empty(chain, input))
        };
        let columns = columns
            .iter()
            .zip(self.habits(&columns))
            .enumerate()
            .map(column)
            .collect();
        Ok(CaseReader {
            asking,
            columns,
            width: self.header.cells.len(),
        })
    }

    /// Gives each case to `visit`, which says why if it cannot be decided. It gets the error of a row
    /// that cannot be read, with no cells.
    pub fn each(
        mut self,
        mut visit: impl FnMut(&Record, Option<&str>) -> io::Result<Option<String>>,
    ) -> (Tally, io::Result<()>) {
        let (mut tally, progress) = (
            Tally {
                count: 0,
                bad: 0,
                ending: Ending::AllIsWell,
            },
            Progress::new(),
        );
        let mut record = Record::default();
        while let Some(read) = self
            .sample
            .pop_front()
            .map(|row| row.map(|own| record = own))
            .or_else(|| self.records.next_into(&mut record))
        {
            if let Err(error) = &read {
                let line = error
                    .place()
                    .and_then(|place| place.strip_prefix("line ")?.parse().ok());
                record = Record {
                    line: line.unwrap_or_default(),
                    ..Record::default()
                };
                // Only a stray quote lets the reader go on.
                tally.ending = if error.cause().starts_with("a quote") {
                    tally.ending
                } else {
                    Ending::Error
                };
            } else if record.repeats(&self.header) {
                continue;
            }
            let cause = match visit(&record, read.as_ref().err().map(TableError::cause)) {
                Ok(cause) => cause,
                Err(error) => return (tally, Err(error)),
            };
            if let Some(error) = read
                .err()
                .or_else(|| cause.map(|cause| self.error(record.line, cause)))
            {
                (tally.bad, tally.ending) = (tally.bad + 1, tally.ending.max(Ending::Findings));
                progress.above(|| output::complain(error));
            }
            tally.count += 1;
            if tally.count % CASES_PER_UPDATE == 0 {
                progress.show(|| format!("{} cases, {} bad", tally.count, tally.bad));
            }
        }
        (tally, Ok(()))
    }
}

impl Tally {
    pub fn tell_of_bad_cases(&self) {
        if self.bad > 0 {
            output::tell(format_args!(
                "{} of {} could not be decided",
                self.bad,
                counted(self.count, "case")
            ));
        }
    }
}

/// Spreadsheets write `="007"` to keep the zeros.
pub fn unwrapped(text: &str) -> &str {
    text.strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text)
}

/// The line of JSON for a case that cannot be decided.
pub fn bad_case_as_json(record: &Record, cause: &str) -> String {
    json::object([
        (
            "line",
            if record.line == 0 {
                "null".into()
            } else {
                record.line.to_string()
            },
        ),
        ("error", json::string(cause)),
    ])
}

impl<'c> CaseReader<'c> {
    /// `unread` is why the row could not be read, if it could not.
    pub fn decide<'r>(&self, record: &'r Record, unread: Option<&str>) -> Result<Run<'r>, String>
    where
        'c: 'r,
    {
        unread.map_or(Ok(()), |cause| Err(cause.to_owned()))?;
        if record
            .cells
            .iter()
            .skip(self.width)
            .any(|cell| !cell.content().is_empty())
        {
            return Err(format!(
                "it has more cells than the header's {}",
                self.width
            ));
        }
        let (question, mut run) = (
            &self.asking.question,
            self.asking.question.start(self.asking.chain),
        );
        for (input, &(column, habits, may_be_empty)) in self.columns.iter().enumerate() {
            match record.content(column) {
                "" if !may_be_empty => {
                    return Err(format!(
                        "there is no value for {}",
                        quoted(question.inputs[input].column.name())
                    ));
                }
                text => question.give_text(&mut run, input, unwrapped(text), Some(habits))?,
            }
        }
        question
            .answer(&mut run)
            .map_err(|error| error.to_string())?;
        Ok(run)
    }
}
