//! Makes a model of a catalogue's sheets: a table for each, and a sum for each total.

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, Entry, Relation, ValueSet};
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
    /// What the sheets that are not late add to the computed totals, each with its total.
    pub plain_parts: Vec<(Var, usize)>,
    pub by_size: Vec<SizedTotal>,
    /// For each sheet, a variable for each of its shares, unless it is late or sized.
    shares: Vec<Vec<Var>>,
}

/// A sum that some sized sheets have a share of. No rule ties it to its rest yet.
#[derive(Clone)]
pub(super) struct SizedTotal {
    pub total: Var,
    /// The sum of its other shares.
    pub rest: Var,
    /// Each of those sheets, with the place of the share among what it gives.
    pub shares: Vec<(usize, usize)>,
}

/// What one sheet adds to a total.
#[derive(Clone, Copy)]
struct Share {
    sheet: usize,
    /// Its place among what the sheet gives.
    place: usize,
    /// A sized sheet has none.
    var: Option<Var>,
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
        for (position, sheet) in data.sheets.iter().enumerate() {
            let mut own = Vec::new();
            for (place, given) in shares_in(sheet) {
                let var = (!sheet.is_sized).then(|| {
                    let share = model.int(data.amounts(position, place));
                    let total = &data.variables[given];
                    set_format(&mut model, share, &total.format);
                    model.name(share, format!("{} in {}", total.name, sheet.name))
                });
                own.extend(var);
                shares_of[given].push(Share {
                    sheet: position,
                    place,
                    var,
                });
            }
            shares.push(own);
        }
        let mut frame = Self {
            model,
            vars: Vec::new(),
            plain_parts: Vec::new(),
            by_size: Vec::new(),
            shares,
        };
        for (at, variable) in data.variables.iter().enumerate() {
            let var = match vars[at].take() {
                Some(var) => var,
                None if variable.is_computed => {
                    let var = frame.model.int(variable.values.clone());
                    frame.model.name(var, &variable.name)
                }
                None => frame.sum(data, at, &shares_of[at])?,
            };
            frame.vars.push(var);
            set_format(&mut frame.model, var, &variable.format);
        }
        for at in (0..vars.len()).filter(|&at| data.variables[at].is_computed) {
            frame.add_plain_parts(data, at, &shares_of)?;
        }
        Ok(frame)
    }

    fn sum(&mut self, data: &Sheets, total: usize, shares: &[Share]) -> Result<Var, Error> {
        let (name, format) = (&data.variables[total].name, &data.variables[total].format);
        let rest = self
            .model
            .total(name, &shares.iter().filter_map(|own| own.var).collect_vec())?;
        set_format(&mut self.model, rest, format);
        let sized = shares.iter().filter(|own| own.var.is_none());
        let shares = sized.map(|own| (own.sheet, own.place)).collect_vec();
        if shares.is_empty() {
            return Ok(rest);
        }
        self.model
            .name(rest, format!("{name} without its shares by size"));
        let amounts = shares
            .iter()
            .map(|&(sheet, place)| data.amounts(sheet, place));
        let terms = amounts
            .chain([self.model.values_of(rest.id).clone()])
            .collect_vec();
        let sum = |end: fn(&ValueSet) -> Option<i64>| terms.iter().filter_map(end).sum::<i64>();
        let total = self.model.int(sum(ValueSet::min)..=sum(ValueSet::max));
        set_format(&mut self.model, total, format);
        self.by_size.push(SizedTotal {
            total,
            rest,
            shares,
        });
        Ok(self.model.name(total, name))
    }

    /// Parts that are summed into `list` and into `price` alike are one input of the formulas, and not two.
    fn add_plain_parts(
        &mut self,
        data: &Sheets,
        total: usize,
        shares_of: &[Vec<Share>],
    ) -> Result<(), Error> {
        let mut rest = shares_of[total].clone();
        for other in (0..self.vars.len()).filter(|&other| !data.variables[other].is_computed) {
            let is_shared = |own: &Share| {
                rest.iter().any(|left| left.sheet == own.sheet)
                    && has_equal_shares(data, own.sheet, [total, other])
            };
            if !shares_of[other].is_empty() && shares_of[other].iter().all(is_shared) {
                rest.retain(|left| shares_of[other].iter().all(|own| own.sheet != left.sheet));
                self.plain_parts.push((self.vars[other], total));
            }
        }
        if !rest.is_empty() {
            let name = &data.variables[total].name;
            let part = self.sum(data, total, &rest)?;
            self.model.name(part, format!("{name} before its formulas"));
            self.plain_parts.push((part, total));
        }
        Ok(())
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
            for (way, given) in sheet.cases(row) {
                let shares = (shares_in(sheet).zip(sheet.scope.len()..).take(given.len()))
                    .map(|((at, _), column)| Entry::compare(column, Relation::Eq, given[at]));
                let shares = shares.collect_vec();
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

    /// Posts a whole sheet. One without rows only declares values, and a late one is no table.
    pub fn post(&mut self, data: &Sheets, at: usize) -> Result<(), Error> {
        let rows = &data.sheets[at].rows;
        if rows.is_empty() || data.sheets[at].is_late {
            return Ok(());
        }
        let table = self.table(data, at, rows.iter()).build().allow_cycles();
        self.model.post(table.named(rule_name(data, at)))
    }
}

/// Whether a sheet adds the same to two totals in every row.
fn has_equal_shares(data: &Sheets, sheet: usize, totals: [usize; 2]) -> bool {
    let sheet = &data.sheets[sheet];
    let [first, second] =
        totals.map(|total| sheet.given.iter().position(|own| own.variable == total));
    let [one, other] = totals.map(|total| data.variables[total].format.unit());
    first.zip(second).is_some_and(|(first, second)| {
        one == other
            && sheet
                .rows
                .iter()
                .all(|row| row.given[first] == row.given[second])
    })
}

fn column_of(sheet: &Sheet, variable: usize) -> usize {
    let column = sheet.scope.iter().position(|&own| own == variable);
    column.expect("a sheet tests only its scope")
}

/// The place of each share among what a sheet gives, with its total.
fn shares_in(sheet: &Sheet) -> impl Iterator<Item = (usize, usize)> + Clone {
    let given = sheet.given.iter().enumerate();
    let shares =
        given.filter(|(_, given)| given.is_share && !sheet.rows.is_empty() && !sheet.is_late);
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

/// Says what a variable's integers stand for, unless that is themselves.
fn set_format(model: &mut Model, var: Var, format: &Format) {
    if !matches!(format, Format::Number { scale: 0, .. }) {
        model.formats.insert(var.id, format.clone());
    }
}
