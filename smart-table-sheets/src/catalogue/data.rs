//! A catalogue once it is read. Variables and sheets are known by their positions.

use smart_table_rules::datum::Format;
use smart_table_rules::{Span, ValueSet};

use super::way::Way;
use crate::sheet::Source;

/// All that the sheets of a catalogue say.
#[derive(Clone, Debug, Default)]
pub struct Sheets {
    /// In the order of their first columns.
    pub variables: Vec<Variable>,
    /// Those that list parts come first, and then those that only state rules.
    pub sheets: Vec<Sheet>,
    /// What reading has come across that its author may not have meant.
    pub slips: Vec<Slip>,
}

/// Something that could be read, and that the shop should look at.
#[derive(Clone, Debug)]
pub struct Slip {
    /// What it is about.
    pub kind: SlipKind,
    /// The name of its sheet, which may have been left out.
    pub sheet: String,
    /// As a spreadsheet numbers it.
    pub row: Option<usize>,
    /// What is there, how it is read, and what to write.
    pub sentence: String,
}

/// What a [`Slip`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlipKind {
    /// A sheet repeats another.
    Copy,
    /// A cell, a row or a worksheet can be meant in two ways.
    Doubt,
}

impl Slip {
    pub(super) fn new(kind: SlipKind, sheet: &str, row: Option<usize>, sentence: String) -> Self {
        Self {
            kind,
            sheet: sheet.into(),
            row,
            sentence,
        }
    }
}

/// The columns of one name.
#[derive(Clone, Debug)]
pub struct Variable {
    /// As its first heading has it.
    pub name: String,
    /// What its values stand for.
    pub format: Format,
    /// For a total, these are what its headings allow.
    pub values: ValueSet,
    /// Whether some sheet has a share of it.
    pub is_total: bool,
    /// Whether a heading declares its values.
    pub is_declared: bool,
    /// The sheet that it belongs to: the first that starts with it, or else the first that has it.
    pub sheet: usize,
    /// The first use of each spelling of a value, in each of its columns. A total has none.
    pub mentions: Vec<Mention>,
}

impl Variable {
    /// The values that are named in those sheets whose positions pass a test.
    pub fn values_named(&self, is_counted: &dyn Fn(usize) -> bool) -> ValueSet {
        let mentions = self.mentions.iter().filter(|own| is_counted(own.sheet));
        ValueSet::from_spans(mentions.map(|own| Span::new(own.value, own.value)))
    }
}

/// A place where a value is named.
#[derive(Clone, Debug)]
pub struct Mention {
    /// The value.
    pub value: i64,
    /// As it is written there.
    pub text: String,
    /// The sheet.
    pub sheet: usize,
    /// As a spreadsheet numbers it.
    pub row: usize,
    /// Counted from 0.
    pub column: usize,
}

/// A column with one value in each row.
#[derive(Clone, Copy, Debug)]
pub struct Given {
    /// The total that it is a share of, or the variable that it is an output for.
    pub variable: usize,
    /// Whether it is a share.
    pub is_share: bool,
    /// Its place in the sheet, counted from 0.
    pub position: usize,
}

/// A table of which one row must hold. A sheet without rows only declares values.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// The file's name, or the worksheet's. No two sheets have the same.
    pub name: String,
    /// Where it is from.
    pub source: Source,
    /// Its variables from left to right, and then those that it only links to. A total is among
    /// them only if the sheet tests it.
    pub scope: Vec<usize>,
    /// Its shares and its outputs.
    pub given: Vec<Given>,
    /// Its rows.
    pub rows: Vec<Row>,
}

impl Sheet {
    /// The ways of all its rows.
    pub fn ways(&self) -> Vec<&Way> {
        let mut ways = Vec::new();
        for row in &self.rows {
            ways.extend(&row.ways);
        }
        ways
    }
}

/// One row.
#[derive(Clone, Debug)]
pub struct Row {
    /// As a spreadsheet numbers it.
    pub number: usize,
    /// It holds if one of these does. Once the catalogue is read, they test the outputs too.
    pub ways: Vec<Way>,
    /// A value for each of the sheet's shares and outputs.
    pub given: Vec<i64>,
    /// Whether a later row that gives something else yields some cases to it, as under `hit: first`.
    pub hides_later_row: bool,
}
