//! Where a rule stands in its file, and what the file calls it.

use crate::error::{Position, printable};
use std::fmt;
use std::sync::Arc;

/// Where a rule comes from: see [`Posted::origin`](crate::xcsp3::Posted::origin).
///
/// It prints on one line, as in `line 12: sum cover[3] (each day has a nurse)`.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) id: Option<Box<str>>,
    pub(crate) tag: &'static str,
    pub(crate) position: Position,
    pub(crate) note: Option<Arc<str>>,
    pub(crate) window: Option<u32>,
}

impl Origin {
    pub(crate) fn new(tag: &'static str, position: Position) -> Self {
        Self {
            id: None,
            tag,
            position,
            note: None,
            window: None,
        }
    }

    /// Its `id`. The members of `<group id="g">` are `g[0]`, `g[1]` and so on.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The name of its XML element, such as `allDifferent`.
    pub fn tag(&self) -> &str {
        self.tag
    }

    /// The line of its element, or in a group of its `<args>`, counted from 1.
    pub fn line(&self) -> u32 {
        self.position.line
    }

    /// Its `note`, or else that of the nearest group, slide or block around it. A block without a
    /// note gives its `id`.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Which window of a slide it is, counted from 0.
    pub fn window(&self) -> Option<u32> {
        self.window
    }

    pub(crate) fn name(&self) -> String {
        match &self.id {
            Some(id) => id.to_string(),
            None => format!("{} at line {}", self.tag, self.position.line),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line(), self.tag)?;
        match (self.id(), self.window) {
            (Some(id), _) => write!(f, " {}", printable(id))?,
            (None, Some(window)) => write!(f, " in window {window}")?,
            (None, None) => {}
        }
        (self.note()).map_or(Ok(()), |note| write!(f, " ({})", printable(note)))
    }
}
