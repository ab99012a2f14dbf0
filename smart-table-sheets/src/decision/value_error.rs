//! Why some text is no value of a column.

use std::fmt;

/// Text that is no value of a column, or that could be read as two. It prints the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueError {
    pub(super) column: String,
    pub(super) text: String,
    pub(super) message: String,
}

impl ValueError {
    /// The name of the column.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for ValueError {}
