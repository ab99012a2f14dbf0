//! Makes a step of a table whose inputs can be resolved.

use std::sync::OnceLock;

use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, quoted};

use super::dmn_cells::{self};
use super::formulas::{Formulas, Resolving};
use super::graph::{Cell, Definition, Row, Step, Variable};
use super::resolve::Resolver;
use super::sheet_cells;
use crate::decision::{Column, Dialect, HitPolicy, Outputs, Table, build};
use crate::formula::{Formula, Language, Type, Value};
use crate::notation::Kind;
use crate::sheet::{TableError, TableErrorKind};

impl Resolver {
    /// Why a sheet's column cannot take what another table gives it, as the rest of a sentence.
    fn misfit(&self, input: usize, column: &Column) -> Option<String> {
        let (variables, own) = (&self.outline.variables, &self.outline.variables[input]);
        let (&Definition::Same(giver), Language::Sheet) = (&own.definition, own.language) else {
            return None;
        };
        let Definition::Output(step) = variables[giver].definition else {
            return None;
        };
        let Step { table, outputs, .. } = &self.steps[step];
        if table.policy.lists() && !column.is_blank() {
            return Some(format!(
                "is a list, since {} collects its rows; test a formula such as `= sum({})`",
                quoted(&table.name),
                own.name
            ));
        }
        let [taken, given] =
            column.other_unit(&table.outputs[outputs.iter().position(|&own| own == giver)?])?;
        Some(format!(
            "is in {taken}, and another table gives it in {given}; use one unit in both"
        ))
    }

    pub(super) fn build(&mut self, at: usize) -> Result<Step, TableError> {
        self.outline.tables[at]
            .draft
            .as_ref()
            .map_err(Clone::clone)?;
        for input in self.outline.tables[at].inputs.clone() {
            self.require(input)?;
        }
        let mut formulas = match self.outline.scopes[self.outline.tables[at].scope].language {
            Language::Sheet => sheet_cells::read(self, at)?,
            Language::Feel => dmn_cells::read(self, at)?,
        };
        let pending = &mut self.outline.tables[at];
        let (inputs, outputs) = (pending.inputs.clone(), pending.outputs.clone());
        let draft = pending.draft.as_mut().map_err(|error| error.clone())?;
        for &input in &inputs {
            let own = &self.outline.variables[input];
            if own.ty.kind() == Some(Kind::Decimal)
                && may_be_computed(&self.outline.variables, &self.steps, input)
            {
                let columns = draft
                    .columns
                    .iter_mut()
                    .filter(|column| !column.heading.is_output && column.heading.name == own.name);
                columns.for_each(|column| column.computed = Some(Kind::Decimal));
            }
        }
        let mut table = build(draft).map_err(|fault| draft.locate(&fault))?;
        let positions = (0..draft.columns.len())
            .filter(|&own| draft.columns[own].heading.is_output)
            .collect_vec();
        let is_limited = positions
            .iter()
            .map(|&own| &draft.columns[own].heading)
            .map(|own| {
                own.values.is_some() || own.step.is_some() || own.kind == Some(Kind::Integer)
            });
        let (is_limited, language) = (
            is_limited.collect_vec(),
            if draft.dialect == Dialect::Dmn {
                Language::Feel
            } else {
                Language::Sheet
            },
        );
        let mut uses = inputs.clone();
        for used in formulas
            .cells
            .values()
            .flat_map(|cell| cell.formula.variables())
            .collect_vec()
        {
            uses.extend((!uses.contains(&used) && !outputs.contains(&used)).then_some(used));
        }
        smart_table_rules::sort::ascending(&mut uses[inputs.len()..]);
        let is_formula = |&input: &usize| {
            matches!(
                self.outline.variables[input].definition,
                Definition::Formula(_)
            )
        };
        let is_plain = formulas.cells.is_empty() && !inputs.iter().any(is_formula);
        let rows = rows(&table, &positions, &mut formulas);
        let kept = (self.keeps_drafts && is_plain).then(|| draft.clone());
        table.notes.append(&mut formulas.notes);
        for (&input, column) in inputs.iter().zip(&table.space.columns) {
            if let Some(problem) = self.misfit(input, column) {
                let own = &mut self.outline.variables[input];
                own.definition =
                    Definition::Refused(own.origin.error(TableErrorKind::Malformed, &problem));
            }
            let is_public = matches!(self.outline.variables[input].definition, Definition::Same(other) if self.outline.variables[other].is_public);
            let own = &mut self.outline.variables[input];
            (own.column, own.is_public) =
                (Some(Box::new(column.clone())), own.is_public || is_public);
        }
        for (at, (&output, column)) in outputs.iter().zip(&mut table.outputs).enumerate() {
            column.places = column
                .places
                .max(formulas.places.get(&positions[at]).copied().unwrap_or(0));
            let constant = |row: &Row| {
                row.outputs[at].origin.is_none()
                    && row.outputs[at].formula != Formula::Constant(Value::Null)
            };
            let ty = match (
                formulas.types.get(&positions[at]),
                Type::from(column.kind()),
            ) {
                _ if table.policy == HitPolicy::Count => Kind::Decimal.into(),
                (Some(computed), plain) if rows.iter().any(constant) => computed.or(&plain),
                (computed, plain) => computed.cloned().unwrap_or(plain),
            };
            self.outline.variables[output].ty = if table.policy.lists() { ty.list() } else { ty };
        }
        Ok(Step {
            has_guards: table.has_guards(),
            is_direct: table.policy.picks_one()
                && !table.has_guards()
                && table.space.links.is_empty(),
            draft: kept,
            table,
            is_plain,
            index: OnceLock::new(),
            language,
            inputs,
            outputs,
            uses,
            rows,
            is_limited,
        })
    }
}

/// Whether a formula has a part in a variable's value, so that it may have fractions.
fn may_be_computed(variables: &[Variable], steps: &[Step], variable: usize) -> bool {
    match variables[variable].definition {
        Definition::Same(other) => may_be_computed(variables, steps, other),
        Definition::Formula(_) => true,
        Definition::Output(step) => {
            let position = steps[step]
                .outputs
                .iter()
                .position(|&own| own == variable)
                .unwrap_or(0);
            steps[step]
                .rows
                .iter()
                .any(|row| !matches!(row.outputs[position].formula, Formula::Constant(_)))
        }
        _ => false,
    }
}

/// `positions` are those of the outputs among the draft's columns.
fn rows(table: &Table, positions: &[usize], formulas: &mut Formulas) -> Vec<Row> {
    let constant = |datum: &Option<Datum<'static>>| Cell {
        formula: Formula::Constant(datum.clone().map_or(Value::Null, Value::from)),
        origin: None,
    };
    let mut row = |at: Option<usize>, outputs: &Outputs, guards: &[(usize, String)]| {
        let mut take = |column: usize| formulas.cells.remove(&(at, column));
        Row {
            guards: guards
                .iter()
                .filter_map(|&(column, _)| take(column))
                .collect_vec(),
            outputs: positions
                .iter()
                .zip(outputs)
                .map(|(&column, datum)| take(column).unwrap_or_else(|| constant(datum)))
                .collect(),
        }
    };
    let mut rows = table
        .rules
        .iter()
        .enumerate()
        .map(|(at, rule)| row(Some(at), &rule.outputs, &rule.guards))
        .collect_vec();
    rows.extend(
        table
            .defaults
            .as_ref()
            .map(|defaults| row(None, defaults, &[])),
    );
    rows
}
