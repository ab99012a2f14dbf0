//! What can go wrong with a file.

use std::fmt::{self, Write};
use std::sync::Arc;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A place in a file. Both numbers count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// Moves past some UTF-8.
    pub fn advance(&mut self, mut bytes: &[u8]) {
        if let Some(last) = bytes.iter().rposition(|&byte| byte == b'\n') {
            self.line += 1 + bytes[..last].iter().filter(|&&byte| byte == b'\n').count() as u32;
            self.column = 1;
            bytes = &bytes[last + 1..];
        }
        self.column += bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
    }

    pub fn malformed(self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Malformed, message).at(self)
    }

    pub fn unsupported(self, what: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Unsupported, format!("{what} is not supported")).at(self)
    }

    pub fn too_large(self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::TooLarge, message).at(self)
    }

    /// For a constraint that the model would not take. `subject` is what the file calls it.
    pub fn refused(self, subject: &str, cause: smart_table_core::Error) -> Error {
        use smart_table_core::Error::{InvalidArgument, Overflow};
        self.too_large(match cause {
            InvalidArgument { reason, .. } => format!("{subject} {reason}"),
            Overflow { .. } => {
                format!("{subject} has arithmetic that may pass the limit of 128 bits")
            }
            _ => cause.to_string(),
        })
    }
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened, read or decompressed.
    Unreadable,
    /// The file is not valid in its format.
    Malformed,
    /// The file uses a part of its format that this crate does not read.
    Unsupported,
    /// The file is past one of the stated limits.
    TooLarge,
}

/// Why a file was refused. It prints as `file:line:column: cause`.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<Arc<str>>,
    position: Option<Position>,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = printable(&message.to_string());
        Self(Box::new(Details {
            kind,
            file: None,
            position: None,
            message,
        }))
    }

    /// Keeps a place that is already known, which is the more precise.
    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position.get_or_insert(position);
        self
    }

    /// For a fault in text that is not the whole of a file, where a line and a column would mislead.
    pub(crate) fn unplaced(mut self) -> Self {
        self.0.position = None;
        self
    }

    pub(crate) fn with_remark(mut self, remark: String) -> Self {
        self.0.message += &format!(" ({remark})");
        self
    }

    pub(crate) fn in_file(mut self, file: &Option<Arc<str>>) -> Self {
        self.0.file.clone_from(file);
        self
    }

    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.position.map(|position| position.line)
    }

    /// The column of the fault, in characters counted from 1.
    pub fn column(&self) -> Option<u32> {
        self.0.position.map(|position| position.column)
    }
}

/// Messages quote the file, so they are kept to one short line that cannot drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    const MAX_CHARS: usize = 400;
    let mut line = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == MAX_CHARS {
            line.push('…');
            break;
        } else if character.is_control() {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details {
            file,
            position,
            message,
            ..
        } = &*self.0;
        if let Some(file) = file {
            write!(f, "{}:", printable(file))?;
        }
        if let Some(Position { line, column }) = position {
            write!(f, "{line}:{column}:")?;
        }
        if file.is_some() || position.is_some() {
            f.write_char(' ')?;
        }
        f.write_str(message)
    }
}

impl std::error::Error for Error {}
