//! Checks a table as a part of its chain: a value that one table gives and the next lacks is a gap,
//! and a case that no table before it can bring about is none.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, Symbols, quoted};

use super::firing::point_of_other;
use super::graph::{Chain, Definition, Step, Variable};
use super::values::Values;
use crate::decision::reach::{self, Member};
use crate::decision::{EMPTY, Region, Report, Scope, check};
use crate::formula::{Formula, Language, Operation, Value};
use crate::notation::{Kind, folded_name};
use crate::sheet::{TableError, TableErrorKind};

/// This many values that a column lacks are listed, and as many that no table gives.
const MAX_LISTED: usize = 20;

/// What a check has found in one table.
#[derive(Debug)]
pub struct Checked {
    /// Its gaps, overlaps and dead rows.
    pub report: Report,
    /// What the check assumed or did not prove, in sentences.
    pub notes: Vec<String>,
}

impl Chain {
    /// Why parts of it cannot be worked out, apart from those that [`found`](Self::found) has.
    pub fn faults(&self) -> Vec<TableError> {
        let mut faults = Vec::new();
        for variable in self.variables.iter().filter(|own| own.is_used) {
            if let Definition::Refused(error) = &variable.definition
                && matches!(
                    error.kind(),
                    TableErrorKind::Malformed | TableErrorKind::TooLarge
                )
                && !faults.contains(error)
                && self
                    .found
                    .iter()
                    .all(|own| own.target.as_ref().err() != Some(error))
            {
                faults.push(error.clone());
            }
        }
        let question = self
            .targets()
            .ok()
            .and_then(|targets| self.question(&targets, &[]).err());
        faults.extend(question.filter(|error| {
            error.kind() == TableErrorKind::Malformed
                && faults.is_empty()
                && self.found.iter().all(|own| own.target.is_ok())
        }));
        faults
    }

    /// The variable whose value an input has, or an equal one.
    fn key(&self, mut root: usize, given: &[usize]) -> usize {
        while let Definition::Same(other) = self.variables[root].definition
            && !given.contains(&root)
        {
            root = other;
        }
        let own = &self.variables[root];
        match own.definition {
            Definition::Table(step)
                if self.steps[step].outputs.len() == 1 && !given.contains(&root) =>
            {
                self.steps[step].outputs[0]
            }
            Definition::Given if own.language == Language::Sheet => {
                let is_same = |other: &Variable| {
                    matches!(other.definition, Definition::Given)
                        && other.column.is_some()
                        && folded_name(&other.name) == folded_name(&own.name)
                };
                self.variables.iter().position(is_same).unwrap_or(root)
            }
            _ => root,
        }
    }

    /// A step and the tables before it whose rows say exactly what it is given.
    fn members(&self, step: usize, given: &[usize]) -> Vec<Member<'_>> {
        let (mut steps, mut members) = (vec![step], Vec::new());
        while let Some(&at) = steps.get(members.len()) {
            let own = &self.steps[at];
            let inputs = own
                .inputs
                .iter()
                .map(|&input| self.key(input, given))
                .collect_vec();
            for &key in &inputs {
                match self.variables[key].definition {
                    Definition::Output(giver)
                        if !given.contains(&key)
                            && self.steps[giver].table.policy.picks_one()
                            && !self.steps[giver].has_guards
                            && !steps.contains(&giver) =>
                    {
                        steps.push(giver)
                    }
                    _ => {}
                }
            }
            members.push(Member {
                table: &own.table,
                inputs,
                outputs: own.outputs.clone(),
            });
        }
        members
    }

    /// The texts and the lack of a value that other sheets give to a step's arithmetic.
    fn strangers(&self, step: &Step, given: &[usize]) -> Vec<(usize, Datum<'static>)> {
        let computes = |formula: &&Formula| matches!(formula, Formula::Apply(operation, _) if *operation != Operation::If);
        let operands = step
            .rows
            .iter()
            .flat_map(|row| &row.outputs)
            .map(|cell| &cell.formula)
            .filter(computes)
            .flat_map(Formula::variables)
            .collect_vec();
        let mut strangers = Vec::new();
        for &used in step.uses[step.inputs.len()..].iter().filter(|used| {
            step.language == Language::Sheet && operands.contains(used) && !given.contains(used)
        }) {
            let Definition::Output(giver) = self.variables[used].definition else {
                continue;
            };
            let Step {
                rows,
                outputs,
                table,
                ..
            } = &self.steps[giver];
            let cells = rows
                .iter()
                .flat_map(|row| row.outputs.iter().zip(outputs))
                .filter(|&(_, &own)| own == used && table.policy.picks_one());
            for (cell, _) in cells.filter(|_| self.kind(used).is_none_or(Kind::is_number)) {
                match &cell.formula {
                    Formula::Constant(value @ (Value::Null | Value::Text(_)))
                        if strangers.len() < MAX_LISTED
                            && !strangers.contains(&(used, value.to_datum())) =>
                    {
                        strangers.push((used, value.to_datum()))
                    }
                    _ => {}
                }
            }
        }
        strangers
    }

    /// Checks one table by itself, so that its inputs may have any value, whatever gives them.
    pub fn check_alone(&self, at: usize, max_work: u64) -> Checked {
        let is_formula =
            |input: &usize| matches!(self.variables[*input].definition, Definition::Formula(_));
        self.check(
            at,
            max_work,
            &self.steps[at]
                .inputs
                .iter()
                .copied()
                .filter(|input| !is_formula(input))
                .collect_vec(),
        )
    }

    /// Checks one table. The variables that are `given` may have any value.
    pub fn check(&self, at: usize, max_work: u64, given: &[usize]) -> Checked {
        let (step, mut notes) = (&self.steps[at], Vec::new());
        let (table, mut values) = (&step.table, Values::new(self, given));
        let mut possible = step
            .inputs
            .iter()
            .map(|&input| values.of_variable(input))
            .collect_vec();
        let (scope, mut lacked) = (Scope::all(table, max_work), Vec::new());
        for ((column, &input), values) in table
            .space
            .columns
            .iter()
            .zip(&step.inputs)
            .zip(&mut possible)
        {
            let (name, root) = (
                quoted(column.name()),
                &self.variables[self.key(input, given)],
            );
            let Some(values) = values else {
                match &root.definition {
                    _ if given.contains(&self.key(input, given)) => {}
                    Definition::Refused(error) if error.kind() == TableErrorKind::NoTable => notes.push(error.cause().into()),
                    Definition::Refused(error) if error.kind() == TableErrorKind::Unsupported => notes.push(format!("{}; {name} was taken to have any value", error.cause())),
                    Definition::Formula(_) | Definition::Output(_) if !column.is_blank() => notes.push(format!(
                        "{name} is worked out, and was taken to have any value of its column; it is not proved that a case reaches a gap or a row, nor that the value stays in its column"
                    )),
                    _ => {}
                }
                continue;
            };
            let point = |value: &Datum<'_>| {
                column.point(value).or_else(|| {
                    point_of_other(column, value, true, step.language)
                        .filter(|&own| own != EMPTY || step.language == Language::Feel)
                })
            };
            lacked.extend(
                values
                    .iter()
                    .filter(|value| point(value).is_none())
                    .take(MAX_LISTED)
                    .map(|value| Region::of_stranger(column.name(), value)),
            );
            let mut given = Symbols::new(column.symbols().ignores_case);
            values
                .iter()
                .for_each(|value| _ = given.add(&value.to_string()));
            let unused = column
                .symbols()
                .names
                .iter()
                .filter(|own| given.find(own).is_none());
            let unused = unused.take(MAX_LISTED).map(|own| quoted(own)).join(", ");
            if !unused.is_empty()
                && column.kind() == Kind::Text
                && column.patterns.is_empty()
                && !column.is_declared
            {
                notes.push(format!("no table gives {unused} for {name}"));
            }
            // The table before it may have a gap that is allowed.
            if column.may_be_empty
                && matches!(root.definition, Definition::Output(giver) if self.steps[giver].table.allows_gaps)
            {
                values.push(Datum::Empty);
            }
        }
        for (used, value) in self.strangers(step, given) {
            let name = &self.variables[used].name;
            match possible.iter().any(Option::is_some) {
                false => lacked.push(Region::of_stranger(name, &value)),
                true => notes.push(format!(
                    "it is not proved that no formula computes with {}",
                    Region::of_stranger(name, &value)
                )),
            }
        }
        let members = self.members(at, given);
        let is_fed = (members.len() > 1 || possible.iter().any(Option::is_some))
            && table.defaults.is_none()
            && !step.has_guards;
        let mut report = check(
            table,
            &Scope {
                gaps: scope.gaps.clone().filter(|_| !is_fed),
                ..scope.clone()
            },
        );
        if is_fed && !reach::find_gaps(&members, &possible, max_work, &mut report) {
            notes.push("the tables before it could not be checked together with it, so it is not proved that a case reaches its gaps".into());
            if !reach::find_gaps(&members[..1], &possible, max_work, &mut report) {
                report = check(table, &scope);
            }
        }
        report.gaps.splice(..0, lacked);
        if step.has_guards {
            notes.push("tests such as `contains` are tried for each case, so it is not proved that their rows can fire".into());
        }
        // What a table gives is known, so no guess is made at the values of such a column.
        let is_outdated = |note: &&String| {
            (table.space.columns.iter().zip(&possible)).any(|(column, values)| {
                values.is_some()
                    && note.starts_with(&format!("{} declares no", quoted(column.name())))
            })
        };
        Checked {
            report,
            notes: table
                .notes
                .iter()
                .filter(|note| !is_outdated(note))
                .cloned()
                .chain(notes)
                .collect_vec(),
        }
    }
}
