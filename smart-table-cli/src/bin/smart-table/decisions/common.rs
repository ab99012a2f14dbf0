//! What these commands share: their exit status, how they open tables, and how they write.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use smart_table_sheets::chain::{Chain, Declared};
use smart_table_sheets::sheet::{Input, TableError, TableErrorKind};

use crate::output::{self, Output};

/// From best to worst. Each is its exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    AllIsWell,
    Findings,
    Error,
}

pub type Ended = Result<Ending, Box<dyn std::error::Error>>;

pub fn status(ended: Ended) -> ExitCode {
    ExitCode::from(ended.unwrap_or_else(|error| {
        output::complain(error);
        Ending::Error
    }) as u8)
}

pub fn open(path: &Path, name: Option<&str>) -> Result<Chain, TableError> {
    Chain::read(Input::Disk(path), name, &Declared::default())
}

/// The same for a command that prints only answers. What it passes over is named on standard error.
pub fn open_to_run(path: &Path, name: Option<&str>) -> Result<Chain, TableError> {
    let chain = open(path, name)?;
    let reasons = chain
        .found
        .iter()
        .filter_map(|found| found.target.as_ref().err());
    let skipped = reasons.filter(|reason| {
        reason.kind() == TableErrorKind::NoTable && reason.cause() != "it is empty"
    });
    let notes = skipped
        .map(|reason| format!("skipped {reason}"))
        .chain(chain.notes.iter().cloned());
    notes.for_each(|note| output::tell(printable(&format!("note: {note}"))));
    Ok(chain)
}

/// A reader that has seen enough is no error, and leaves the status as it was by then.
pub fn unless_cut_short(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| {
        if error.kind() == ErrorKind::BrokenPipe {
            Ok(())
        } else {
            Err(error)
        }
    })
}

/// Without what a terminal would act on.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

pub fn print(text: &str) -> io::Result<()> {
    let mut out = Output::default();
    unless_cut_short(
        out.write_all(printable(text).as_bytes())
            .and_then(|()| out.flush()),
    )
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
