//! What a check finds.

use std::fmt;
use std::time::{Duration, Instant};

use smart_table_rules::sort;

/// All that [`Catalogue::check`](crate::Catalogue::check) has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// In the order of their kinds.
    pub all: Vec<Finding>,
    /// If not, time ran out and there may be more.
    pub is_finished: bool,
}

impl Findings {
    /// Whether the check finished and found nothing.
    pub fn passes(&self) -> bool {
        self.is_finished && self.all.is_empty()
    }
}

/// What kind of thing is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The rules leave no product at all.
    NoProduct,
    /// No product has some value.
    NeverSold,
    /// The products would be the same without some sheet, or without some row.
    NoEffect,
    /// Two sheets have values, or names of columns, that look meant to be the same. Or a name
    /// has a comma, and is read as a list.
    Spelling,
    /// A sheet repeats another.
    Copy,
    /// The bands of a sheet of prices leave out some values, which then cannot be bought.
    Hole,
    /// A cell, a row or a worksheet can be meant in two ways, as a dash for a price can.
    Doubt,
}

/// One likely mistake. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing is wrong.
    pub kind: FindingKind,
    /// The sheet to look at.
    pub sheet: Option<String>,
    /// The row to look at, as a spreadsheet numbers it.
    pub row: Option<usize>,
    /// The variable that it is about.
    pub variable: Option<String>,
    /// The value that it is about.
    pub value: Option<String>,
    /// For a spelling, the other one.
    pub other: Option<String>,
    sentence: String,
    is_about_heading: bool,
}

impl Finding {
    /// Whether the catalogue should not go on sale with it: it has a slip in a heading, a copied
    /// sheet, or no product. The other findings leave the rules and the totals as they are meant.
    pub fn is_grave(&self) -> bool {
        self.is_about_heading || matches!(self.kind, FindingKind::NoProduct | FindingKind::Copy)
    }

    /// A heading that has `name`, and is likely meant to have `other`.
    pub(super) fn of_heading(sheet: &str, name: &str, other: &str, sentence: String) -> Self {
        Self {
            variable: Some(name.into()),
            other: Some(other.into()),
            is_about_heading: true,
            ..Self::new(FindingKind::Spelling, sentence).at(sheet, None)
        }
    }

    pub(super) fn new(kind: FindingKind, sentence: String) -> Self {
        Self {
            kind,
            sheet: None,
            row: None,
            variable: None,
            value: None,
            other: None,
            sentence,
            is_about_heading: false,
        }
    }

    pub(super) fn at(self, sheet: &str, row: Option<usize>) -> Self {
        let sheet = Some(sheet.into());
        Self { sheet, row, ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

/// The findings so far, and the time that is left.
pub(super) struct Notebook {
    pub findings: Vec<Finding>,
    is_finished: bool,
    started: Instant,
    limit: Duration,
}

impl Notebook {
    pub fn new(limit: Duration) -> Self {
        Self {
            findings: Vec::new(),
            is_finished: true,
            started: Instant::now(),
            limit,
        }
    }

    /// Notes that something could not be looked at.
    pub fn give_up<T>(&mut self) -> Option<T> {
        self.is_finished = false;
        None
    }

    /// The time that is left. If there is none, it notes that the check is unfinished.
    pub fn time_left(&mut self) -> Option<Duration> {
        let left = self.limit.checked_sub(self.started.elapsed());
        left.or_else(|| self.give_up())
    }

    pub fn close(mut self) -> Findings {
        sort::by_key(&mut self.findings, |own| own.kind as u64);
        Findings {
            all: self.findings,
            is_finished: self.is_finished,
        }
    }
}
