//! What is known of a variable's values without a case.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smart_table_rules::datum::{Datum, Symbols};
use smart_table_rules::sort;

use super::case_error::CaseError;
use super::graph::{Chain, Definition, Step};
use crate::decision::HitPolicy;
use crate::formula::{Formula, Operation, Shape, Value};
use crate::notation::Kind;
use crate::sheet::TableErrorKind;

/// All the values that a variable can have, or `None` if they are not known to be few.
pub(super) type Possible = Option<Vec<Datum<'static>>>;

/// Finds those, once for each variable.
pub(super) struct Values<'c> {
    chain: &'c Chain,
    known: FxHashMap<usize, Possible>,
}

impl<'c> Values<'c> {
    /// The variables that are `given` may have any value.
    pub fn new(chain: &'c Chain, given: &[usize]) -> Self {
        Self {
            chain,
            known: given.iter().map(|&own| (own, None)).collect(),
        }
    }

    pub fn of_variable(&mut self, variable: usize) -> Possible {
        if let Some(known) = self.known.get(&variable) {
            return known.clone();
        }
        // An output may name another of its own table, and that must not lead back here.
        self.known.insert(variable, None);
        let chain = self.chain;
        let possible = match &chain.variables[variable].definition {
            Definition::Same(other) | Definition::Function { body: other, .. } => {
                self.of_variable(*other)
            }
            Definition::Formula(formula) => self.of_formula(formula),
            &Definition::Table(step) if chain.steps[step].outputs.len() == 1 => {
                self.of_variable(chain.steps[step].outputs[0])
            }
            &Definition::Output(step) if chain.steps[step].table.policy.picks_one() => {
                self.of_output(step, variable)
            }
            _ => None,
        };
        self.known.insert(variable, possible.clone());
        possible
    }

    fn of_output(&mut self, step: usize, variable: usize) -> Possible {
        let Step { outputs, rows, .. } = &self.chain.steps[step];
        let at = outputs.iter().position(|&own| own == variable)?;
        self.of_all(&mut rows.iter().map(|row| &row.outputs[at].formula))
    }

    fn of_formula(&mut self, formula: &Formula) -> Possible {
        match formula {
            Formula::Constant(value) if !matches!(value, Value::List(_) | Value::Record(_)) => {
                Some(vec![value.to_datum().into_owned()])
            }
            &(Formula::Variable(own) | Formula::Call(own, _)) => self.of_variable(own),
            Formula::Apply(Operation::If, parts) => self.of_all(&mut parts[1..].iter()),
            _ => None,
        }
    }

    fn of_all(&mut self, formulas: &mut dyn Iterator<Item = &Formula>) -> Possible {
        let (mut all, mut seen) = (Vec::new(), Vec::new());
        for formula in formulas {
            match formula {
                Formula::Constant(_) => {}
                _ if seen.contains(&formula) => continue,
                _ => seen.push(formula),
            }
            all.append(&mut self.of_formula(formula)?);
        }
        sort::by(&mut all, Ord::cmp);
        all.dedup();
        Some(all)
    }
}

impl Chain {
    /// All the values that an output or its items can have, as text, if they are few.
    pub fn texts(&self, variable: usize) -> Option<Symbols> {
        let (mut values, mut texts) = (Values::new(self, &[]), Symbols::default());
        let possible = match self.variables[variable].definition {
            Definition::Output(step) if self.steps[step].table.policy.lists() => {
                values.of_output(step, variable)
            }
            _ => values.of_variable(variable),
        };
        possible?
            .iter()
            .filter(|value| **value != Datum::Empty)
            .for_each(|value| _ = texts.add(&value.to_string()));
        Some(texts)
    }

    fn has_cell(&self, variable: usize, test: &dyn Fn(&Formula) -> bool) -> bool {
        let Definition::Output(step) = self.variables[variable].definition else {
            return false;
        };
        let Step { outputs, rows, .. } = &self.steps[step];
        rows.iter().any(|row| {
            row.outputs
                .iter()
                .zip(outputs)
                .any(|(cell, &own)| own == variable && test(&cell.formula))
        })
    }

    /// Whether some row gives an output no value.
    pub fn may_lack(&self, variable: usize) -> bool {
        self.has_cell(variable, &|formula| {
            matches!(formula, Formula::Constant(Value::Null))
        })
    }

    /// Whether some row gives an output a text, such as `on request`.
    pub fn may_be_text(&self, variable: usize) -> bool {
        self.has_cell(variable, &|formula| {
            matches!(formula, Formula::Constant(Value::Text(_)))
        })
    }

    /// The error about a variable. `problem` is the rest of a sentence about it.
    pub fn fault_of(&self, variable: usize, problem: &str) -> CaseError {
        CaseError::Formula(
            self.variables[variable]
                .origin
                .error(TableErrorKind::Malformed, problem),
        )
    }

    /// The kind of a variable's values, or of their items, unless that may differ from case to case.
    pub fn kind(&self, variable: usize) -> Option<Kind> {
        match &self.variables[variable].ty.shape {
            Shape::List(item) => item.kind(),
            _ => self.variables[variable].ty.kind(),
        }
    }

    /// Whether the numbers of a variable are whole in every case.
    pub fn is_whole(&self, variable: usize) -> bool {
        self.is_whole_given(variable, &RefCell::default())
    }

    fn is_whole_given(&self, variable: usize, known: &RefCell<FxHashMap<usize, bool>>) -> bool {
        if let Some(&is_whole) = known.borrow().get(&variable) {
            return is_whole;
        }
        let (own, of_other) = (&self.variables[variable], |other: usize| {
            self.is_whole_given(other, known)
        });
        let is_whole = match &own.definition {
            _ if own.column.as_ref().is_some_and(|column| {
                column.kind() == Kind::Integer && column.rounds_up.is_none()
            }) =>
            {
                true
            }
            Definition::Same(other) | Definition::Function { body: other, .. } => of_other(*other),
            Definition::Formula(formula) => formula.is_whole(&of_other),
            &Definition::Table(step) => of_other(self.steps[step].outputs[0]),
            &Definition::Output(step) => {
                let Step {
                    outputs,
                    rows,
                    table,
                    ..
                } = &self.steps[step];
                let at = outputs.iter().position(|&own| own == variable).unwrap_or(0);
                table.policy == HitPolicy::Count
                    || rows
                        .iter()
                        .all(|row| row.outputs[at].formula.is_whole(&of_other))
            }
            _ => false,
        };
        known.borrow_mut().insert(variable, is_whole);
        is_whole
    }
}
