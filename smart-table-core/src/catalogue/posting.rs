//! Makes a model of a catalogue's sheets: a table for each, and a sum for each total.

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, Entry, Relation, Span, ValueSet};
use smart_table_sheets::catalogue::{Axis, Row, Sheet, Sheets};

use crate::error::Error;
use crate::model::{Constraint, Model, TableBuilder};
use crate::var::Var;

/// A model with the variables and the totals of some sheets, and none of their tables yet.
#[derive(Clone)]
pub(super) struct Frame {
    pub model: Model,
    /// One for each of the catalogue's variables.
    pub vars: Vec<Var>,
    /// For each sheet, a variable for each of its shares.
    shares: Vec<Vec<Var>>,
}

impl Frame {
    pub fn new(data: &Sheets) -> Result<Self, Error> {
        let mut model = Model::new();
        let mut vars = data
            .variables
            .iter()
            .map(|variable| {
                (!variable.is_total).then(|| {
                    let var = model.int(variable.values.clone());
                    model.name(var, &variable.name)
                })
            })
            .collect_vec();
        let (mut shares, mut shares_of) = (Vec::new(), vec![Vec::new(); vars.len()]);
        for sheet in &data.sheets {
            let mut own = Vec::new();
            for (at, given) in shares_in(sheet) {
                let amounts = sheet
                    .rows
                    .iter()
                    .map(|row| Span::new(row.given[at], row.given[at]));
                let share = model.int(ValueSet::from_spans(amounts));
                let name = &data.variables[given].name;
                model.name(share, format!("{name} in {}", sheet.name));
                own.push(share);
                shares_of[given].push(share);
            }
            shares.push(own);
        }
        for (at, variable) in data.variables.iter().enumerate() {
            let var = match vars[at] {
                Some(var) => var,
                None => *vars[at].insert(model.total(&variable.name, &shares_of[at])?),
            };
            if !matches!(variable.format, Format::Number { scale: 0, .. }) {
                model.formats.insert(var.id, variable.format.clone());
            }
        }
        let vars = vars.into_iter().flatten().collect_vec();
        Ok(Self {
            model,
            vars,
            shares,
        })
    }

    /// Some rows of a sheet, with their shares.
    pub fn table<'r>(
        &self,
        data: &Sheets,
        at: usize,
        rows: impl Iterator<Item = &'r Row>,
    ) -> TableBuilder {
        let sheet = &data.sheets[at];
        let scope = sheet.scope.iter().map(|&variable| &self.vars[variable]);
        let mut table = TableBuilder::new(scope.chain(&self.shares[at]));
        let column = |variable| column_of(sheet, variable);
        for row in rows {
            let shares = (shares_in(sheet).zip(sheet.scope.len()..))
                .map(|((at, _), column)| Entry::compare(column, Relation::Eq, row.given[at]));
            let shares = shares.collect_vec();
            for way in &row.ways {
                for mut entries in way.entries(column) {
                    entries.extend_from_slice(&shares);
                    table.row(entries);
                }
            }
        }
        table
    }

    /// The cases that choose a row, whatever it gives for them.
    pub fn cases(&self, sheet: &Sheet, row: &Row) -> TableBuilder {
        let mut table = TableBuilder::new(sheet.scope.iter().map(|&variable| &self.vars[variable]));
        let outputs = sheet.given.iter().filter(|given| !given.is_share);
        let outputs = outputs
            .map(|given| Axis::Value(given.variable))
            .collect_vec();
        for mut way in row.ways.iter().cloned() {
            way.tests.retain(|(axis, _)| !outputs.contains(axis));
            for entries in way.entries(|variable| column_of(sheet, variable)) {
                table.row(entries);
            }
        }
        table
    }

    /// Posts a whole sheet. One without rows only declares values.
    pub fn post(&mut self, data: &Sheets, at: usize) -> Result<(), Error> {
        let rows = &data.sheets[at].rows;
        if rows.is_empty() {
            return Ok(());
        }
        let table = self.table(data, at, rows.iter()).build().allow_cycles();
        self.model.post(table.named(rule_name(data, at)))
    }
}

fn column_of(sheet: &Sheet, variable: usize) -> usize {
    let column = sheet.scope.iter().position(|&own| own == variable);
    column.expect("a sheet tests only its scope")
}

/// The place of each share among what a sheet gives, with its total.
fn shares_in(sheet: &Sheet) -> impl Iterator<Item = (usize, usize)> + Clone {
    let given = sheet.given.iter().enumerate();
    let shares = given.filter(|(_, given)| given.is_share && !sheet.rows.is_empty());
    shares.map(|(at, given)| (at, given.variable))
}

/// A sheet's rule has the sheet's name, unless that is taken by the rule of a total.
pub(super) fn rule_name(data: &Sheets, sheet: usize) -> String {
    let name = &data.sheets[sheet].name;
    match data
        .variables
        .iter()
        .any(|own| own.is_total && own.name == *name)
    {
        true => format!("the sheet {name}"),
        false => name.clone(),
    }
}
