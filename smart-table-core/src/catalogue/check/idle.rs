//! Finds the sheets and the rows without which the products would be the same.
//!
//! Of two that repeat each other, either could go, but not both. So the later one is reported and
//! then left out, and all that is reported can be deleted together. Sheets are judged with all their
//! rows, so deleting the rows that are reported may leave one more sheet idle.

use smart_table_rules::{Collect, ValueSet, sort};
use smart_table_sheets::catalogue::{Axis, Row, Sheet, Sheets};

use super::finding::{Finding, FindingKind, Notebook};
use crate::catalogue::named::Catalogue;
use crate::catalogue::posting::Frame;
use crate::catalogue::reason::with_rows;
use crate::configure::{Configurator, ConfigureError, Decision};
use crate::model::SmartTable;
use crate::search::Status;

struct Searcher<'a> {
    catalogue: &'a Catalogue,
    configurator: &'a Configurator,
    data: &'a Sheets,
    unsold: &'a [ValueSet],
    notebook: &'a mut Notebook,
    /// The model without any sheet. The late ones are never added: what changes nothing without them
    /// changes nothing with them.
    bare: Frame,
    /// For each sheet, whether it has been found to change nothing.
    is_idle: Vec<bool>,
}

pub(super) fn find(
    catalogue: &Catalogue,
    configurator: &Configurator,
    unsold: &[ValueSet],
    notebook: &mut Notebook,
) {
    let (data, first) = (&*catalogue.data, notebook.findings.len());
    let mut searcher = Searcher {
        catalogue,
        configurator,
        data,
        unsold,
        notebook,
        bare: Frame::new(data).expect("the catalogue was made of these sheets"),
        is_idle: vec![false; data.sheets.len()],
    };
    let sheets = (0..data.sheets.len()).rev();
    sheets.clone().try_for_each(|at| searcher.look_at_sheet(at));
    let whole = searcher.without(&|_| false);
    sheets
        .into_iter()
        .try_for_each(|at| searcher.look_at_rows(at, &whole));
    notebook.findings[first..].reverse();
}

/// Its methods give `None` once time has run out.
impl Searcher<'_> {
    /// The model with the sheets that are not idle, but for some that are left out.
    fn without(&self, is_left_out: &dyn Fn(usize) -> bool) -> Frame {
        let mut frame = self.bare.clone();
        for at in (0..self.is_idle.len()).filter(|&at| !self.is_idle[at] && !is_left_out(at)) {
            frame
                .post(self.data, at)
                .expect("the catalogue was made of these sheets");
        }
        frame
    }

    fn has_product(&mut self, frame: &Frame, tables: Vec<SmartTable>) -> Option<bool> {
        let (limit, mut model) = (self.notebook.time_left()?, frame.model.clone());
        model
            .post(tables)
            .expect("they are rows of the catalogue's own sheets");
        match model.search().time_limit(limit).first().status() {
            Status::Satisfiable => Some(true),
            Status::Unsatisfiable => Some(false),
            _ => self.notebook.give_up(),
        }
    }

    fn look_at_sheet(&mut self, at: usize) -> Option<()> {
        let sheet = &self.data.sheets[at];
        let lists_values = sheet.scope.iter().any(|&own| self.lists(at, own));
        if sheet.rows.is_empty() || sheet.is_late || !sheet.given.is_empty() || lists_values {
            return Some(());
        }
        let broken = self
            .bare
            .table(self.data, at, sheet.rows.iter())
            .build_forbidden();
        if !self.has_product(&self.without(&|other| other == at), vec![broken])? {
            self.is_idle[at] = true;
            let sentence = format!(
                "{} changes nothing: every product that the other sheets allow keeps it",
                sheet.name
            );
            let finding = Finding::new(FindingKind::NoEffect, sentence);
            self.notebook.findings.push(finding.at(&sheet.name, None));
        }
        Some(())
    }

    /// Whether a sheet is there to list a variable's values, even if it forbids none of them.
    fn lists(&self, sheet: usize, variable: usize) -> bool {
        let own = &self.data.variables[variable];
        if own.sheet != sheet || own.is_total {
            return false;
        } else if own.extra.is_some() {
            return true;
        }
        let elsewhere = own.values_named(&|other| other != sheet && !self.is_idle[other]);
        let only_here = own
            .values
            .difference(&self.unsold[variable])
            .difference(&elsewhere);
        !only_here.is_empty() && (!own.is_declared || self.data.sheets[sheet].scope.len() == 1)
    }

    fn look_at_rows(&mut self, at: usize, whole: &Frame) -> Option<()> {
        let sheet = &self.data.sheets[at];
        if self.is_idle[at] || sheet.is_late || sheet.rows.len() < 2 {
            return Some(());
        }
        let (index, mut is_gone) = (Index::new(sheet), vec![false; sheet.rows.len()]);
        for (own, row) in sheet.rows.iter().enumerate().rev() {
            self.notebook.time_left()?;
            let mut near = index.near(own);
            near.retain(|&other| other != own && !is_gone[other]);
            // The outputs' defaults are a last row with the header's number, and need not be used.
            let is_default = row.number < sheet.rows[0].number;
            let is_only_row_of_part = near.is_empty() && index.keys[own].is_some();
            if is_default || self.needs_unsold(row) || is_only_row_of_part {
                continue;
            }
            let rivals = near
                .iter()
                .map(|&other| &sheet.rows[other])
                .filter(|other| meet(row, other));
            let mut rivals = rivals.collect_vec();
            sort::by_key(&mut rivals, |row| row.number as u64);
            let cause = if !self.applies(at, row, whole)? {
                "it holds for no product".into()
            } else if !rivals.is_empty() && !self.applies_alone(at, row, &rivals, whole)? {
                let numbers = rivals.iter().map(|row| row.number).collect_vec();
                format!(
                    "all that it allows is allowed by{}",
                    with_rows("", &numbers)
                )
            } else {
                continue;
            };
            if self.may_uncover_product(sheet, row)? {
                continue;
            }
            is_gone[own] = true;
            let sentence = format!("{} row {} changes nothing: {cause}", sheet.name, row.number);
            let finding = Finding::new(FindingKind::NoEffect, sentence);
            self.notebook
                .findings
                .push(finding.at(&sheet.name, Some(row.number)));
        }
        Some(())
    }

    /// Whether deleting a row could make new products. Its cases would pass to a later row, and
    /// what that gives might keep the other sheets where its own shares or outputs do not.
    fn may_uncover_product(&mut self, sheet: &Sheet, row: &Row) -> Option<bool> {
        if !row.hides_later_row {
            return Some(false);
        }
        // Rows of several such sheets may be deleted together, so none of those can be relied on.
        let sheets = &self.data.sheets;
        let rest = self.without(&|at| sheets[at].rows.iter().any(|row| row.hides_later_row));
        let cases = rest.cases(sheet, row).build().allow_cycles();
        self.has_product(&rest, vec![cases])
    }

    /// Whether a row is only about options that are never sold, which are findings already.
    fn needs_unsold(&self, row: &Row) -> bool {
        let is_unsold = |(axis, values): &(Axis, ValueSet)| matches!(*axis, Axis::Value(own) if values.difference(&self.unsold[own]).is_empty());
        !row.ways.is_empty() && row.ways.iter().all(|way| way.tests.iter().any(is_unsold))
    }

    fn applies(&mut self, at: usize, row: &Row, whole: &Frame) -> Option<bool> {
        let Some(choices) = self.as_choices(row) else {
            return self.applies_alone(at, row, &[], whole);
        };
        match self.configurator.clone().decide(choices) {
            Ok(()) => Some(true),
            Err(ConfigureError::Conflict(_)) => Some(false),
            Err(_) => self.notebook.give_up(),
        }
    }

    /// Whether some product has this row and none of the rivals.
    fn applies_alone(
        &mut self,
        at: usize,
        row: &Row,
        rivals: &[&Row],
        whole: &Frame,
    ) -> Option<bool> {
        let own = whole
            .table(self.data, at, std::iter::once(row))
            .build()
            .allow_cycles();
        let others = whole
            .table(self.data, at, rivals.iter().copied())
            .build_forbidden();
        self.has_product(whole, vec![own, others])
    }

    /// A row of values and ranges can be put to the compiled model, which is faster than a search.
    fn as_choices(&self, row: &Row) -> Option<Vec<Decision>> {
        let [way] = &row.ways[..] else {
            return None;
        };
        let mut choices = Vec::new();
        for (axis, values) in &way.tests {
            let (Axis::Value(own), [span]) = (*axis, values.as_spans()) else {
                return None;
            };
            let var = self.catalogue.variables()[own].var;
            choices.push(Decision::at_least(var, span.low));
            choices.push(Decision::at_most(var, span.high));
        }
        Some(choices)
    }
}

fn meet(first: &Row, second: &Row) -> bool {
    (first.ways.iter()).any(|own| second.ways.iter().any(|other| own.meets(other)))
}

/// A sheet's rows by the value in its first column.
struct Index {
    /// For each row, its value there if it has just one.
    keys: Vec<Option<i64>>,
    /// The positions of the rows, in the order of their keys.
    sorted: Vec<usize>,
}

impl Index {
    fn new(sheet: &Sheet) -> Self {
        let key = |row: &Row| match (&row.ways[..], sheet.scope.first()) {
            ([way], Some(&first)) => way.only_value(first),
            _ => None,
        };
        let keys = sheet.rows.iter().map(key).collect_vec();
        let mut sorted = (0..keys.len()).collect_vec();
        sort::by(&mut sorted, |&a, &b| keys[a].cmp(&keys[b]));
        Self { keys, sorted }
    }

    fn rows_with(&self, key: Option<i64>) -> &[usize] {
        let start = self.sorted.partition_point(|&row| self.keys[row] < key);
        let end = self.sorted.partition_point(|&row| self.keys[row] <= key);
        &self.sorted[start..end]
    }

    /// The rows that may share a value of the first column with one.
    fn near(&self, row: usize) -> Vec<usize> {
        match self.keys[row] {
            None => (0..self.keys.len()).collect_vec(),
            key => [self.rows_with(key), self.rows_with(None)].concat(),
        }
    }
}
