//! A catalogue once it is read. Variables and sheets are known by their positions.

use std::sync::{Arc, OnceLock};

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, Span, ValueSet};

use super::grain::Grain;
use super::way::Way;
use crate::formula::Formula;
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
    pub(super) steps: Vec<Step>,
}

/// One share of a late sheet, or with none just the need for a row that holds.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub sheet: usize,
    /// Its place among what the sheet gives.
    pub share: Option<usize>,
    /// Whether some product may have no row in the sheet.
    pub has_gaps: bool,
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
    /// For a total these are what its headings allow, and for a computed one its range.
    pub values: ValueSet,
    /// Whether some sheet has a share of it.
    pub is_total: bool,
    /// Whether it is a total that a late sheet has a share of.
    pub is_computed: bool,
    /// The extra that it stands for, which is ticked where its value is 1.
    pub extra: Option<Extra>,
    /// The value that is preselected.
    pub default: Option<i64>,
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

/// One row under a heading such as `any of extras`.
#[derive(Clone, Debug)]
pub struct Extra {
    /// The name in that heading.
    pub group: String,
    /// Such as `Lamp`.
    pub name: String,
}

impl Extra {
    pub(super) fn variable_name(&self) -> String {
        format!("{}: {}", self.group, self.name)
    }
}

/// What one row gives in one column.
#[derive(Clone, Debug, PartialEq)]
pub enum Amount {
    /// A share, or the value of an output.
    Fixed(i64),
    /// A share that is a formula.
    Computed(Arc<Computed>),
}

impl Amount {
    /// Its value, unless it is a formula.
    pub fn fixed(&self) -> Option<i64> {
        match *self {
            Self::Fixed(amount) => Some(amount),
            Self::Computed(_) => None,
        }
    }

    pub(super) fn computed(&self) -> Option<&Computed> {
        match self {
            Self::Fixed(_) => None,
            Self::Computed(share) => Some(share),
        }
    }
}

/// A formula on the catalogue's variables. Two are equal if they compute in the same way.
#[derive(Debug)]
pub struct Computed {
    pub(super) formula: Formula,
    /// Its result is rounded to a multiple of this, in units of 10⁻¹⁸.
    pub(super) step: i128,
    /// As it is written.
    pub(super) text: String,
    /// Such as `cell C2`.
    pub(super) place: String,
    /// Worked out when it is first needed, since the variables have no values yet when it is read.
    pub(super) grain: OnceLock<Grain>,
}

impl PartialEq for Computed {
    fn eq(&self, other: &Self) -> bool {
        self.formula == other.formula && self.step == other.step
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
    /// Its variables from left to right, and then those that it only links to or computes with. A total is among
    /// them only if the sheet tests it.
    pub scope: Vec<usize>,
    /// Its shares and its outputs.
    pub given: Vec<Given>,
    /// Its rows.
    pub rows: Vec<Row>,
    /// Whether it computes with a total, or tests one that is computed. Then it is no table.
    pub is_late: bool,
    /// Whether its formulas name too many combinations of options to be worked out ahead, as a price by
    /// area does. Then its table has no shares.
    pub is_sized: bool,
}

impl Sheet {
    /// The formulas in its cells.
    pub fn formulas(&self) -> impl Iterator<Item = &Computed> {
        self.rows
            .iter()
            .flat_map(|row| &row.given)
            .filter_map(Amount::computed)
    }

    /// Ways that between them hold where one of its rows does, each with what it gives there. They give
    /// nothing if it is sized, and a formula on a total leaves none.
    pub fn cases<'r>(&self, row: &'r Row) -> Vec<(&'r Way, Vec<i64>)> {
        let fixed = row
            .given
            .iter()
            .filter(|_| !self.is_sized)
            .map(Amount::fixed);
        match fixed.collect::<Option<Vec<_>>>() {
            Some(given) => row
                .ways
                .iter()
                .map(|way| (way, given.clone()))
                .collect_vec(),
            None => (row.worked_out.iter())
                .map(|(way, given)| (way, given.clone()))
                .collect_vec(),
        }
    }

    /// The place in `given` of its share of a total.
    pub fn share_of(&self, total: usize) -> Option<usize> {
        (self.given.iter()).position(|own| own.is_share && own.variable == total)
    }

    /// Each way of each row, with that row.
    pub fn ways_with_rows(&self) -> impl Iterator<Item = (&Row, &Way)> {
        (self.rows.iter()).flat_map(|row| row.ways.iter().map(move |way| (row, way)))
    }

    /// The ways of all its rows.
    pub fn ways(&self) -> Vec<&Way> {
        let mut ways = Vec::new();
        for row in &self.rows {
            ways.extend(&row.ways);
        }
        ways
    }
}

/// What one row of a sheet tells customers, in columns whose headings start with `#`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caption {
    /// The article number, from `# sku`.
    pub sku: Option<String>,
    /// From `# description`.
    pub description: Option<String>,
    /// A file's name or an address, from `# picture`.
    pub picture: Option<String>,
    /// Why the row rules something out, from `# reason`.
    pub reason: Option<String>,
}

/// One row.
#[derive(Clone, Debug)]
pub struct Row {
    /// As a spreadsheet numbers it.
    pub number: usize,
    /// It holds if one of these does. Once the catalogue is read, they test the outputs too.
    pub ways: Vec<Way>,
    /// A value for each of the sheet's shares and outputs.
    pub given: Vec<Amount>,
    /// If some are formulas on options, its ways for each value of those, with what it then gives.
    pub(super) worked_out: Vec<(Way, Vec<i64>)>,
    /// What it tells customers, if its sheet has columns for that.
    pub caption: Option<Box<Caption>>,
    /// Whether a later row that gives something else yields some cases to it, as under `hit: first`.
    pub hides_later_row: bool,
}

impl Row {
    /// The variables that its formulas name, each once.
    pub fn variables_in_formulas(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        for own in self
            .given
            .iter()
            .filter_map(Amount::computed)
            .flat_map(|own| own.formula.variables())
        {
            variables.extend((!variables.contains(&own)).then_some(own));
        }
        variables
    }
}
