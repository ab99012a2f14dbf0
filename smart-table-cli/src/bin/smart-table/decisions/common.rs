//! What `check`, `decide` and `diff` share: their exit status, and how they write.

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use smart_table_sheets::decision::{Draft, Table, build};
use smart_table_sheets::sheet::TableError;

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

pub fn built(draft: Result<Draft, TableError>) -> Result<Table, TableError> {
    draft.and_then(|draft| build(&draft).map_err(|fault| draft.locate(&fault)))
}

/// A reader that has seen enough is no error, and must not hide the status.
pub fn print(text: &str) -> io::Result<()> {
    let mut out = Output::default();
    let safe = text.replace(|c: char| c.is_control() && c != '\n', " ");
    match out.write_all(safe.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
