//! What a header says about the cells below it.

use super::sheet::Row;
use smart_table_core::catalogue::Variable;
use smart_table_core::{Catalogue, Decision};
use smart_table_rules::datum::quoted;
use smart_table_sheets::notation::folded_case;
use smart_table_sheets::sheet::SEPARATORS;

#[derive(Clone, Copy)]
enum Column<'a> {
    Variable(&'a Variable),
    Ignored,
    Unnamed,
    Unknown,
}

/// The names that a header may have.
pub struct Headings<'a> {
    catalogue: &'a Catalogue,
    ignored: Vec<String>,
}

impl<'a> Headings<'a> {
    pub fn new(catalogue: &'a Catalogue, ignored: &[String]) -> Self {
        let ignored = ignored
            .iter()
            .map(|name| folded_case(name.trim()))
            .collect();
        Self { catalogue, ignored }
    }

    fn column(&self, name: &str) -> Column<'a> {
        match name {
            _ if self.ignored.contains(&folded_case(name)) => Column::Ignored,
            "" => Column::Unnamed,
            _ => (self.catalogue.variable_in_cell(name)).map_or(Column::Unknown, Column::Variable),
        }
    }

    pub fn knows(&self, name: &str) -> bool {
        !name.is_empty() && !matches!(self.column(name), Column::Unknown)
    }

    /// The columns that there would be if `row` were the header.
    pub fn columns(&self, row: &Row) -> Columns<'a> {
        Columns(row.cells.iter().map(|name| self.column(name)).collect())
    }
}

pub struct Columns<'a>(Vec<Column<'a>>);

impl<'a> Columns<'a> {
    /// Each column that is a variable, with its place.
    fn variables(&self) -> impl Iterator<Item = (usize, &'a Variable)> {
        let columns = self.0.iter().enumerate();
        columns.filter_map(|(at, column)| match *column {
            Column::Variable(variable) => Some((at, variable)),
            _ => None,
        })
    }

    pub fn first_unknown(&self) -> Option<usize> {
        self.0
            .iter()
            .position(|column| matches!(column, Column::Unknown))
    }

    /// How many cells a row needs to reach the last variable.
    pub fn reach(&self) -> usize {
        self.variables().last().map_or(0, |(at, _)| at + 1)
    }

    /// Whether it names a variable, and nothing unknown.
    pub fn is_header(&self) -> bool {
        self.reach() > 0 && self.first_unknown().is_none()
    }

    pub fn has_same_variables(&self, other: &Self) -> bool {
        let var = |(at, variable): (usize, &Variable)| (at, variable.var());
        self.variables().map(var).eq(other.variables().map(var))
    }

    /// How many variables have a cell in `row` that is not empty.
    pub fn filled_in(&self, row: &Row) -> usize {
        let cells = self.variables().filter_map(|(at, _)| row.cells.get(at));
        cells.filter(|cell| !cell.is_empty()).count()
    }

    /// How many cells of `row` are a value of their column's variable.
    pub fn values_in(&self, row: &Row) -> usize {
        let is_value = |(at, variable): &(usize, &Variable)| {
            let cell = row.cells.get(*at).filter(|cell| !cell.is_empty());
            cell.is_some_and(|cell| variable.value_in_cell(cell).is_ok())
        };
        self.variables().filter(is_value).count()
    }

    /// The choices of an order, or what is wrong with one of its cells.
    pub fn choices(&self, row: &Row) -> Result<Vec<Decision>, String> {
        let mut choices = Vec::new();
        let cells = row.cells.iter().enumerate();
        for (at, cell) in cells.filter(|(_, cell)| !cell.is_empty()) {
            match self.0.get(at) {
                Some(Column::Variable(variable)) => {
                    let value = variable
                        .value_in_cell(cell)
                        .map_err(|error| error.to_string())?;
                    choices.push(Decision::is(variable.var(), value));
                }
                // All of such a row falls into its first column, where nothing would check it.
                Some(Column::Ignored) if row.cells.len() == 1 && cell.contains(SEPARATORS) => {
                    return Err(format!(
                        "{} does not have the separator of the header",
                        quoted(cell)
                    ));
                }
                Some(Column::Ignored) => {}
                Some(Column::Unnamed | Column::Unknown) | None => {
                    return Err(format!(
                        "{} is in column {}, which has no name",
                        quoted(cell),
                        at + 1
                    ));
                }
            }
        }
        Ok(choices)
    }
}
