//! A table as its reader found it, with cells that are parsed and words that have no meaning yet.

use std::sync::Arc;

use super::doubts::Doubts;
use super::policy::HitPolicy;
use super::wordings::Wordings;
use crate::notation::{Habits, Heading, Kind, Syntax};
use crate::sheet::{Source, TableError, TableErrorKind, cell_name};

/// Whose rules the words follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Text needs no quotes, and matches in any letter case.
    Sheet,
    /// Text is in quotes, and any other word is a column or an expression.
    Dmn,
    /// The grid inside `decision_table!`.
    Rust,
}

/// One column.
#[derive(Clone, Debug)]
pub struct DraftColumn {
    /// What it declares.
    pub heading: Heading,
    /// Another name for it.
    pub label: Option<String>,
    /// Its place in the sheet, counted from 0.
    pub position: usize,
    /// How its numbers and dates are written.
    pub habits: Habits,
    /// The least and the greatest value of the Rust type that holds it, if that is an integer.
    pub limits: Option<(i128, i128)>,
    /// Whether it must take every text, and not only those that it names.
    pub is_open: bool,
    /// The unit that its heading or its numbers have.
    pub unit: Option<String>,
    /// The starts and the ends that its cells test. Each pair has a word of its own, such as `IV*`.
    pub affixes: [Vec<String>; 2],
    /// Texts that no cell names and a case may well have: the codes between its ranges.
    pub unlisted: Vec<String>,
    /// Whether some cell is a range of codes.
    pub(crate) has_code_ranges: bool,
    /// Whether a Rust enum holds it.
    pub(crate) has_variants: bool,
    pub(crate) doubts: Doubts,
    pub(crate) wordings: Option<Arc<Wordings>>,
    /// Whether its cells are a few choices with no gap between them, as `12 months` and `24 months`
    /// are, or `Standard*` and `Express`.
    pub names_its_values: bool,
    /// Whether a case may lack it.
    pub may_be_empty: bool,
    /// The kind of the values that formulas put into it, if any do.
    pub computed: Option<Kind>,
}

/// One cell.
#[derive(Clone, Debug)]
pub struct DraftCell {
    /// The cell as it is written.
    pub text: String,
    /// For an output it is one word, or [`Syntax::Any`] for none.
    pub syntax: Syntax,
    /// Its number or date is written as a program would.
    pub is_plain: bool,
}

/// One rule.
#[derive(Clone, Debug)]
pub struct DraftRow {
    /// The line of the file on which it starts.
    pub line: usize,
    /// Its number as a spreadsheet shows it.
    pub sheet_row: usize,
    /// If it is one cell of a grid, the first column of the grid and that of the cell.
    pub grid_columns: Option<[usize; 2]>,
    /// A cell for each column.
    pub cells: Vec<DraftCell>,
}

/// A whole table.
#[derive(Clone, Debug)]
pub struct Draft {
    /// The file's stem, the worksheet, the decision or the function.
    pub name: String,
    /// Where it is from.
    pub source: Source,
    /// Whose rules the words follow.
    pub dialect: Dialect,
    /// `None` if it names none.
    pub policy: Option<HitPolicy>,
    /// Whether it says that gaps are meant.
    pub allows_gaps: bool,
    /// Inputs and outputs, in any order.
    pub columns: Vec<DraftColumn>,
    /// The header's line, or its row in a sheet.
    pub header: usize,
    /// The rules.
    pub rows: Vec<DraftRow>,
    /// What a reader should know of how its file was read.
    pub notes: Vec<String>,
}

/// What is wrong with a draft.
#[derive(Debug)]
pub struct Fault {
    /// The position among the rules, or `None` for the header.
    pub row: Option<usize>,
    /// The position among the columns.
    pub column: Option<usize>,
    /// Its kind.
    pub kind: TableErrorKind,
    /// The problem, and after a semicolon any advice.
    pub cause: String,
}

impl Fault {
    /// A fault in a cell, or in a heading if there is no row.
    pub fn at(row: Option<usize>, column: usize, cause: String) -> Self {
        Self {
            row,
            column: Some(column),
            kind: TableErrorKind::Malformed,
            cause,
        }
    }

    /// A fault in the table as a whole.
    pub fn of_table(cause: String) -> Self {
        Self {
            column: None,
            ..Self::at(None, 0, cause)
        }
    }
}

impl DraftColumn {
    /// How the numbers and dates of one of its cells are written.
    pub(crate) fn habits_of(&self, cell: &DraftCell) -> Habits {
        if cell.is_plain {
            Habits::PLAIN
        } else {
            self.habits
        }
    }

    /// A column whose numbers and dates are written as a program writes them.
    pub fn plain(heading: Heading, position: usize) -> Self {
        Self {
            heading,
            label: None,
            position,
            habits: Habits::PLAIN,
            limits: None,
            is_open: false,
            unit: None,
            affixes: Default::default(),
            unlisted: Vec::new(),
            has_code_ranges: false,
            has_variants: false,
            doubts: Doubts::default(),
            wordings: None,
            names_its_values: false,
            may_be_empty: false,
            computed: None,
        }
    }
}

/// The address of a rule's cell, given the rows of the header and of the rule. A cell of a grid
/// makes a rule of three: its row's first cell, its column's heading, and itself.
pub(crate) fn place_in_sheet(
    [header, row]: [usize; 2],
    position: usize,
    grid_columns: Option<[usize; 2]>,
) -> String {
    match (grid_columns, position) {
        (Some([first, _]), 0) => cell_name(row, first),
        (Some([_, column]), 1) => cell_name(header, column),
        (Some([_, column]), 2) => cell_name(row, column),
        _ => cell_name(row, position),
    }
}

impl Draft {
    /// Adds an input that no row tests.
    pub(crate) fn add_input(&mut self, heading: Heading) {
        self.columns
            .push(DraftColumn::plain(heading, self.columns.len()));
        for row in &mut self.rows {
            row.cells.push(DraftCell {
                text: String::new(),
                syntax: Syntax::Any,
                is_plain: true,
            });
        }
    }

    pub(crate) fn place(&self, row: Option<usize>, column: usize) -> String {
        let DraftColumn {
            heading, position, ..
        } = &self.columns[column];
        let name = smart_table_rules::datum::quoted(&heading.name);
        match (self.dialect, row) {
            (Dialect::Sheet, None) => cell_name(self.header, *position),
            (Dialect::Sheet, Some(row)) => {
                let DraftRow {
                    sheet_row,
                    grid_columns,
                    ..
                } = self.rows[row];
                place_in_sheet([self.header, sheet_row], *position, grid_columns)
            }
            (Dialect::Dmn, Some(row)) => format!(
                "line {}, rule {}, column {name}",
                self.rows[row].line,
                row + 1
            ),
            (Dialect::Rust, Some(row)) => format!("row {}", row + 1),
            (_, None) => format!("line {}, column {name}", self.header),
        }
    }

    /// The fault with its file and its cell.
    pub fn locate(&self, fault: &Fault) -> TableError {
        let error = self.source.error(fault.kind, &fault.cause);
        match fault.column {
            Some(column) => error.at(self.place(fault.row, column)),
            None => error,
        }
    }
}
