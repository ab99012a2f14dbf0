//! Why a table could not be read, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// A file, and a table in it if it can hold several.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// The path as the user gave it.
    pub file: PathBuf,
    /// A worksheet or a decision.
    pub table: Option<String>,
}

/// Each table of a file by its name, or why that one could not be read.
pub type ByName<T> = Vec<(String, Result<T, TableError>)>;

/// What kind of thing stopped a table from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableErrorKind {
    /// The system could not read the file.
    Io(std::io::ErrorKind),
    /// The file is damaged, or a heading or a cell cannot be understood.
    Malformed,
    /// The file uses something that is not read, such as a FEEL expression.
    Unsupported,
    /// It is past a limit on rows, columns or size.
    TooLarge,
    /// There is no such table in the file, or there are several and none was named.
    NoTable,
}

/// Why a table could not be read. It prints the file, the worksheet, the cell and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: TableErrorKind,
    source: Source,
    place: Option<String>,
    cause: String,
}

impl Source {
    /// A whole file.
    #[inline(never)]
    pub fn new(file: &Path) -> Self {
        Self {
            file: file.into(),
            table: None,
        }
    }

    /// One table of the same file.
    #[inline(never)]
    pub fn within(&self, table: &str) -> Self {
        Self {
            file: self.file.clone(),
            table: Some(table.into()),
        }
    }

    /// An error with no place in it yet.
    pub fn error(&self, kind: TableErrorKind, cause: impl fmt::Display) -> TableError {
        self.boxed_error(kind, &cause)
    }

    #[inline(never)]
    fn boxed_error(&self, kind: TableErrorKind, cause: &dyn fmt::Display) -> TableError {
        let (source, cause) = (self.clone(), cause.to_string());
        TableError(Box::new(Details {
            kind,
            source,
            place: None,
            cause,
        }))
    }

    /// The error for a file that the system could not read.
    pub fn unreadable(&self, error: &std::io::Error) -> TableError {
        self.error(TableErrorKind::Io(error.kind()), error)
    }

    /// The error that the source has more of `what` than the limit allows.
    pub fn too_large(&self, limit: impl fmt::Display, what: &str) -> TableError {
        self.error(
            TableErrorKind::TooLarge,
            format!("there are more than {limit} {what}, which is the limit"),
        )
    }
}

impl TableError {
    #[doc(hidden)]
    #[inline(never)]
    pub fn at(mut self, place: String) -> Self {
        self.0.place = Some(place);
        self
    }

    /// What kind of thing is wrong.
    pub fn kind(&self) -> TableErrorKind {
        self.0.kind
    }

    /// The file.
    pub fn file(&self) -> &Path {
        &self.0.source.file
    }

    /// The worksheet or the decision, in a file that can hold several tables.
    pub fn table(&self) -> Option<&str> {
        self.0.source.table.as_deref()
    }

    /// The place in the table, such as `cell C7` or `line 12`.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// What is wrong there, and mostly what to write instead.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        (self.table.iter()).try_for_each(|table| write!(f, ", table `{table}`"))
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.source)?;
        (self.0.place.iter()).try_for_each(|place| write!(f, ", {place}"))?;
        write!(f, ": {}", self.0.cause)
    }
}

impl std::error::Error for TableError {}
