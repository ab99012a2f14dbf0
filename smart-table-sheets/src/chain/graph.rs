//! A chain once it is read.

use std::path::PathBuf;
use std::sync::OnceLock;

use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use crate::decision::{Column, Draft, OwnedIndex, Table};
use crate::formula::{Formula, Language, Type};
use crate::notation::folded_name;
use crate::sheet::{Source, TableError, TableErrorKind};

/// Where a variable or a formula stands, for messages about it.
#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    pub source: Source,
    pub place: Option<String>,
    /// What it is called, or how it is written.
    pub text: String,
}

impl Origin {
    /// `problem` is the rest of a sentence about it.
    pub fn error(&self, kind: TableErrorKind, problem: &str) -> TableError {
        let error = self
            .source
            .error(kind, format!("{} {problem}", quoted(&self.text)));
        match &self.place {
            Some(place) => error.at(place.clone()),
            None => error,
        }
    }
}

/// A formula in a cell. A constant needs no origin, since it cannot fail.
#[derive(Debug)]
pub(super) struct Cell {
    pub formula: Formula,
    pub origin: Option<Box<Origin>>,
}

/// Where a variable gets its value, unless a case gives it.
#[derive(Debug)]
pub(super) enum Definition {
    /// Nowhere else. A parameter gets it from the call.
    Given,
    Same(usize),
    /// A part of a structure, or a property.
    Part(usize, String),
    Formula(Formula),
    /// An output of this step.
    Output(usize),
    /// All that this step gives, as one value.
    Table(usize),
    Function {
        parameters: Vec<usize>,
        body: usize,
        /// The variables that each call works out anew.
        locals: Vec<usize>,
    },
    /// It cannot be worked out.
    Refused(TableError),
}

#[derive(Debug)]
pub(super) struct Variable {
    pub name: String,
    pub origin: Origin,
    pub language: Language,
    pub ty: Type,
    /// Whether a file declares its type, so that its values must be held to that.
    pub is_declared: bool,
    pub definition: Definition,
    /// If it is an input of a table, its column, which reads what a case gives for it.
    pub column: Option<Box<Column>>,
    /// Whether its name means it outside its own decision.
    pub is_public: bool,
    /// Whether another variable is worked out from it.
    pub is_used: bool,
    /// The function that it is inside.
    pub function: Option<usize>,
}

/// The name before the brackets of `weight (kg)`, and what is in them.
pub(super) fn split_brackets(name: &str) -> Option<(&str, &str)> {
    let (before, inside) = name.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((before.trim(), inside)).filter(|_| !before.trim().is_empty())
}

impl Variable {
    /// Whether this is its name or its label, in any letter case, and with or without a unit.
    pub fn answers_to(&self, name: &str) -> bool {
        let is_spelt = |own: &str| folded_name(own) == folded_name(name);
        is_spelt(&self.name)
            || split_brackets(&self.name).is_some_and(|(bare, _)| is_spelt(bare))
            || self
                .column
                .as_ref()
                .is_some_and(|column| column.is_named(name))
    }
}

/// The formulas of one row.
#[derive(Debug)]
pub(super) struct Row {
    pub guards: Vec<Cell>,
    pub outputs: Vec<Cell>,
}

/// One table of a chain.
#[derive(Debug)]
pub struct Step {
    /// The table, in which formulas stand as text.
    pub table: Table,
    /// Whether all its cells are plain values and tests, so that looking a row up is all there is to it.
    pub is_plain: bool,
    /// Its draft, if a Rust function is made from it.
    pub draft: Option<Draft>,
    pub(super) has_guards: bool,
    /// Whether it picks one row by its columns alone.
    pub(super) is_direct: bool,
    pub(super) index: OnceLock<OwnedIndex>,
    pub(super) language: Language,
    /// The variable of each input and of each output.
    pub(super) inputs: Vec<usize>,
    pub(super) outputs: Vec<usize>,
    /// Its inputs, and the other variables that its formulas name.
    pub(super) uses: Vec<usize>,
    /// One for each rule, and then one for any defaults.
    pub(super) rows: Vec<Row>,
    /// For each output, whether its heading or its Rust type limits what a formula may give.
    pub(super) is_limited: Vec<bool>,
}

impl Step {
    /// It is made when it is first needed, since a check does without.
    #[inline]
    pub fn index(&self) -> &OwnedIndex {
        self.index.get_or_init(|| OwnedIndex::new(&self.table))
    }
}

/// What can be asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The outputs of a step.
    Table(usize),
    /// The variable of a decision that is no table.
    Decision(usize),
}

/// A worksheet, a file or a decision that was asked for.
#[derive(Debug)]
pub struct Found {
    /// What `--table` picks it by.
    pub name: String,
    /// An error of kind [`TableErrorKind::NoTable`] means that it is something else.
    pub target: Result<Target, TableError>,
    /// Whether it is a decision table, even if one that cannot be read.
    pub is_table: bool,
    /// Whether it stands by itself, and not inside a decision or a function.
    pub is_top: bool,
    /// If it is no table, its contents, by which two versions of it can be told apart.
    pub contents: String,
}

/// Tables and formulas that are tied together by their names.
#[derive(Debug)]
pub struct Chain {
    /// Each comes after those that it uses.
    pub steps: Vec<Step>,
    /// All that the files hold, or what has the name that was asked for.
    pub found: Vec<Found>,
    /// Why some of the other files could not be read.
    pub unread: Vec<TableError>,
    /// Which of those that were found are hidden worksheets, or files whose encoding was guessed.
    pub notes: Vec<String>,
    /// Whether a name was asked for.
    pub is_picked: bool,
    pub(super) path: PathBuf,
    pub(super) variables: Vec<Variable>,
}

/// A message lists this many names of tables, which is enough to show how they are spelt.
pub(super) fn listed<'n>(names: impl Iterator<Item = &'n String>) -> String {
    const MAX_LISTED: usize = 20;
    Some(names.take(MAX_LISTED).map(|name| quoted(name)).join(", "))
        .filter(|names| !names.is_empty())
        .unwrap_or("none".into())
}

impl Chain {
    /// The variables that one is worked out from.
    pub(super) fn uses(&self, variable: usize) -> Vec<usize> {
        match &self.variables[variable].definition {
            Definition::Given | Definition::Refused(_) => Vec::new(),
            &(Definition::Same(other)
            | Definition::Part(other, _)
            | Definition::Function { body: other, .. }) => vec![other],
            Definition::Formula(formula) => formula.variables(),
            &(Definition::Output(step) | Definition::Table(step)) => self.steps[step].uses.clone(),
        }
    }

    /// The step of the only table that was found.
    pub fn only_table(&self) -> Result<usize, TableError> {
        let refusal = |cause: String| Source::new(&self.path).error(TableErrorKind::NoTable, cause);
        match &self.found.iter().filter(|own| own.is_table).collect_vec()[..] {
            [
                Found {
                    target: Ok(Target::Table(step)),
                    ..
                },
            ] => Ok(*step),
            [
                Found {
                    target: Err(error), ..
                },
            ] => Err(error.clone()),
            [] | [_] => Err(refusal(
                "this decision is no decision table; open it as a chain".into(),
            )),
            several => Err(refusal(format!(
                "there are several tables; name one of {}",
                listed(several.iter().map(|own| &own.name))
            ))),
        }
    }

    /// What was asked for by name, or else every table and decision that stands by itself. Each
    /// comes after those that it uses.
    pub fn targets(&self) -> Result<Vec<Target>, TableError> {
        let is_wanted = |own: &&Found| {
            own.is_top
                && (own.is_table
                    || !own
                        .target
                        .as_ref()
                        .is_err_and(|error| error.kind() == TableErrorKind::NoTable))
        };
        let wanted = match self.found.iter().filter(is_wanted).collect_vec() {
            wanted if wanted.len() == 1 || wanted.len() > 1 && !self.is_picked => wanted,
            _ if self.found.len() == 1 => vec![&self.found[0]],
            _ => return Ok(vec![Target::Table(self.only_table()?)]),
        };
        let mut targets = wanted
            .into_iter()
            .map(|own| own.target.clone())
            .try_collect_vec()?;
        smart_table_rules::sort::by_key(&mut targets, |target| match *target {
            Target::Table(step) => step as u64,
            Target::Decision(_) => u64::MAX,
        });
        Ok(targets)
    }
}
