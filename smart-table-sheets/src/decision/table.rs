//! A decision table whose every cell has its meaning.

use std::sync::Arc;

use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, Decimal};

use super::column::Column;
use super::policy::HitPolicy;
use super::space::{Block, Space};
use crate::sheet::Source;

/// A message names this many rows and counts the rest, so that it fits on a line.
const MAX_ROWS_NAMED: usize = 8;

/// A value for each output column, where it has one.
pub type Outputs = Vec<Option<Datum<'static>>>;

/// One row.
#[derive(Debug)]
pub struct Rule {
    /// The line of the file on which it starts.
    pub line: usize,
    /// Its cells as they are written: the inputs and then the outputs.
    pub cells: Vec<String>,
    /// What it gives. A formula stands here as its text.
    pub outputs: Outputs,
    /// The positions of the outputs that are formulas.
    pub computed: Vec<usize>,
    /// Its *guards*, which are the tests that only a formula can state, each with its column in the
    /// draft. Its ways hold every case that might pass them.
    pub guards: Vec<(usize, String)>,
}

/// Cases in which a row matches.
#[derive(Debug)]
pub struct Way {
    /// The position of the row.
    pub row: usize,
    /// The cases. None of its sets is empty.
    pub block: Block,
    /// In DMN, where any input may be `null`, the columns whose tests fail for that.
    pub refuses_null: Vec<usize>,
}

/// A decision table.
#[derive(Debug)]
pub struct Table {
    /// The file's stem, the worksheet, the decision or the function.
    pub name: String,
    /// Where it is from.
    pub source: Source,
    /// What it answers when several rows match.
    pub policy: HitPolicy,
    /// Whether it says that gaps are meant.
    pub allows_gaps: bool,
    /// Its inputs.
    pub space: Arc<Space>,
    /// Its outputs.
    pub outputs: Vec<Column>,
    /// What it gives where no row matches.
    pub defaults: Option<Outputs>,
    /// The positions of the defaults that are formulas.
    pub computed_defaults: Vec<usize>,
    /// Its rows, from the top.
    pub rules: Vec<Rule>,
    /// In the order in which the policy prefers their rows. Those of one row are together.
    pub ways: Vec<Way>,
    /// What a reader should know of how it was understood.
    pub notes: Vec<String>,
}

impl Table {
    /// Whether the policy forbids that two rows match together.
    pub fn forbids(&self, first: usize, second: usize) -> bool {
        match self.policy {
            HitPolicy::Unique => true,
            HitPolicy::Any => self.rules[first].outputs != self.rules[second].outputs,
            _ => false,
        }
    }

    /// Whether some row has a guard.
    pub fn has_guards(&self) -> bool {
        self.rules.iter().any(|rule| !rule.guards.is_empty())
    }

    /// What these rows add up to, under a policy that adds up. Without any, only a count has a value.
    pub fn total(&self, rows: impl Iterator<Item = usize>) -> Option<Datum<'static>> {
        let outputs = rows.map(|row| self.rules[row].outputs[0].as_ref());
        match self.policy {
            HitPolicy::Count => Some(outputs.count().into()),
            HitPolicy::Min => outputs.flatten().min().cloned(),
            HitPolicy::Max => outputs.flatten().max().cloned(),
            _ => {
                let units = outputs
                    .flatten()
                    .filter_map(Datum::as_number)
                    .map(Decimal::units);
                units
                    .reduce(|sum, next| sum + next)
                    .map(|sum| Decimal::from_units(sum).into())
            }
        }
    }

    /// Such as `lines 4 and 9`, or `rows 2 and 7` for a table that is in no file of its own.
    pub fn name_rows(&self, rows: &[usize], by_line: bool) -> String {
        let number = |&row: &usize| {
            if by_line {
                self.rules[row - 1].line
            } else {
                row
            }
            .to_string()
        };
        let mut numbers = rows.iter().take(MAX_ROWS_NAMED).map(number).collect_vec();
        numbers.extend(
            (rows.len() > MAX_ROWS_NAMED).then(|| format!("{} more", rows.len() - MAX_ROWS_NAMED)),
        );
        let (noun, last) = (
            if by_line { "line" } else { "row" },
            numbers.pop().unwrap_or_default(),
        );
        match numbers.is_empty() {
            true => format!("{noun} {last}"),
            false => format!("{noun}s {} and {last}", numbers.join(", ")),
        }
    }
}
