//! Works one case out. Each variable is worked out when it is first needed, and then kept.

use smallvec::SmallVec;
use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, ONE, quoted};

use super::case_error::CaseError;
use super::graph::{Cell, Chain, Definition, Origin, Step, Target};
use crate::decision::{Column, EMPTY, HitPolicy, Way};
use crate::formula::{Failure, Language, Number, Operation, Value, Variables};
use crate::notation::Kind;
use crate::sheet::TableErrorKind;

/// One case may call functions this often. Functions that each call the next twice would never end.
const MAX_CALLS: usize = 100_000;

/// A table of up to this many axes is looked up without allocating. Few have more.
const AXES_ON_STACK: usize = 8;

type Rows = SmallVec<[usize; 2]>;

/// A table that has been run.
#[derive(Clone, Debug)]
pub struct Fired {
    /// Its position among the steps.
    pub step: usize,
    /// The rows that fired, counted from 1, in the policy's order.
    pub rows: Rows,
    /// Whether it gave anything: from a row, as its default, or as a count of 0.
    pub has_answer: bool,
}

/// One case on its way through a chain.
pub struct Run<'a> {
    chain: &'a Chain,
    values: Vec<Option<Value<'a>>>,
    /// The tables in the order in which they were run.
    pub fired: SmallVec<[Fired; 4]>,
    /// What a [`Failure::Elsewhere`] stands for.
    error: Option<Box<CaseError>>,
    calls: usize,
}

impl<'a> Variables<'a> for Run<'a> {
    #[inline]
    fn value(&mut self, variable: usize) -> Result<Value<'a>, Failure> {
        match &self.values[variable] {
            Some(value) => Ok(value.copied()),
            None => self.work_out(variable),
        }
    }

    fn call(&mut self, function: usize, arguments: Vec<Value<'a>>) -> Result<Value<'a>, Failure> {
        let own = &self.chain.variables[function];
        let Definition::Function {
            parameters,
            body,
            locals,
        } = &own.definition
        else {
            return self.work_out(function);
        };
        self.calls += 1;
        if self.calls > MAX_CALLS {
            return Err(Failure::Own(format!(
                "makes more than {MAX_CALLS} calls, which is the limit"
            )));
        }
        // No function calls itself, so one set of its variables serves every call.
        locals.iter().for_each(|&local| self.values[local] = None);
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            self.values[parameter] = Some(self.conformed(parameter, argument)?);
        }
        let result = self.value(*body)?;
        self.conformed(function, result)
    }
}

impl<'a> Run<'a> {
    /// A case that gives nothing yet.
    #[inline]
    pub(super) fn new(chain: &'a Chain) -> Self {
        let mut values = Vec::new();
        values.resize_with(chain.variables.len(), || None);
        Self {
            chain,
            values,
            fired: SmallVec::new(),
            error: None,
            calls: 0,
        }
    }

    #[inline]
    pub(super) fn chain(&self) -> &'a Chain {
        self.chain
    }

    #[inline]
    pub(super) fn give(&mut self, variable: usize, value: Value<'a>) {
        self.values[variable] = Some(value);
    }

    /// What a variable has been given or has come to.
    #[inline]
    pub fn known(&self, variable: usize) -> &Value<'a> {
        self.values[variable].as_ref().unwrap_or(&Value::Null)
    }

    /// Works out all that a target has and the case does not give.
    #[inline]
    pub(super) fn reach(&mut self, target: Target) -> Result<(), CaseError> {
        let reached = match target {
            Target::Table(step)
                if self.chain.steps[step]
                    .outputs
                    .iter()
                    .all(|&own| self.values[own].is_some()) =>
            {
                Ok(())
            }
            Target::Table(step) => self.run(step),
            Target::Decision(variable) => {
                self.value(variable).map(|value| self.give(variable, value))
            }
        };
        reached.map_err(|_| {
            self.error
                .take()
                .map_or(CaseError::MissingInput(String::new()), |error| *error)
        })
    }

    #[cold]
    fn stop(&mut self, error: CaseError) -> Failure {
        self.error = Some(Box::new(error));
        Failure::Elsewhere
    }

    #[cold]
    fn blame(&mut self, origin: &Origin, failure: Failure) -> Failure {
        match failure {
            Failure::Own(problem) => self.stop(CaseError::Formula(
                origin.error(TableErrorKind::Malformed, &problem),
            )),
            Failure::Elsewhere => failure,
        }
    }

    #[cold]
    fn stop_in(&mut self, step: &Step, error: CaseError) -> Failure {
        let is_alone = self.chain.steps.len() == 1 || self.fired.is_empty() && self.chain.is_picked;
        self.stop(if is_alone {
            error
        } else {
            CaseError::InTable {
                table: step.table.name.clone(),
                error: Box::new(error),
            }
        })
    }

    fn conformed(&mut self, variable: usize, value: Value<'a>) -> Result<Value<'a>, Failure> {
        let own = &self.chain.variables[variable];
        match own.is_declared {
            true => own
                .ty
                .conform(value, false)
                .map_err(|problem| self.blame(&own.origin, Failure::Own(problem))),
            false => Ok(value),
        }
    }

    fn work_out(&mut self, variable: usize) -> Result<Value<'a>, Failure> {
        let own = &self.chain.variables[variable];
        let value = match &own.definition {
            Definition::Same(other) if !own.is_declared => return self.value(*other),
            Definition::Same(other) => self.value(*other)?,
            Definition::Output(step) => {
                return self.run(*step).map(|()| self.known(variable).copied());
            }
            Definition::Table(step) => self.whole_of(*step)?,
            Definition::Formula(formula) => formula
                .evaluate(self, own.language)
                .map_err(|failure| self.blame(&own.origin, failure))?,
            Definition::Part(whole, name) => match self.value(*whole)? {
                Value::Record(fields) if fields.iter().all(|(own, _)| own != name) => {
                    return Err(self.stop(CaseError::MissingInput(own.name.clone())));
                }
                whole => whole
                    .field(name)
                    .map_err(|problem| self.blame(&own.origin, Failure::Own(problem)))?,
            },
            Definition::Refused(error) => return Err(self.stop(CaseError::Formula(error.clone()))),
            Definition::Given | Definition::Function { .. } => {
                return Err(self.stop(CaseError::MissingInput(own.name.clone())));
            }
        };
        let value = self.conformed(variable, value)?;
        self.give(variable, value.copied());
        Ok(value)
    }

    /// The value of a decision that is a table.
    #[inline(never)]
    fn whole_of(&mut self, at: usize) -> Result<Value<'a>, Failure> {
        let step = &self.chain.steps[at];
        let mut values = step
            .outputs
            .iter()
            .map(|&output| self.value(output))
            .try_collect_vec()?;
        let record = |values: Vec<Value<'a>>| {
            Value::Record(
                step.table
                    .outputs
                    .iter()
                    .map(|own| own.name().into())
                    .zip(values)
                    .collect_vec(),
            )
        };
        let has_answer = self
            .fired
            .iter()
            .rfind(|fired| fired.step == at)
            .is_none_or(|fired| fired.has_answer);
        Ok(match values.len() {
            1 => values.remove(0),
            _ if step.table.policy.lists() => {
                Value::List(self.results(at).into_iter().map(record).collect_vec())
            }
            _ if has_answer => record(values),
            _ => Value::Null,
        })
    }

    /// The value of each output of a step that has been run: once, or under a policy that lists,
    /// for each row. There are none if it has no answer.
    pub fn results(&self, at: usize) -> Vec<Vec<Value<'a>>> {
        let Step { table, outputs, .. } = &self.chain.steps[at];
        let values = outputs.iter().map(|&output| self.known(output));
        let item = |row: usize| {
            values
                .clone()
                .map(|list| list.items().get(row).map_or(Value::Null, Value::copied))
                .collect_vec()
        };
        match self.fired.iter().rfind(|fired| fired.step == at) {
            Some(fired) if !fired.has_answer => Vec::new(),
            _ if table.policy.lists() => (0..self.known(outputs[0]).items().len())
                .map(item)
                .collect_vec(),
            _ => vec![values.map(Value::copied).collect_vec()],
        }
    }

    #[inline]
    fn evaluate(&mut self, cell: &'a Cell, language: Language) -> Result<Value<'a>, Failure> {
        match (cell.formula.evaluate(self, language), &cell.origin) {
            (Err(failure), Some(origin)) => Err(self.blame(origin, failure)),
            (value, _) => value,
        }
    }

    /// The rows that match, counted from 0. `None` if a table before it has given no value.
    #[inline]
    fn matching(&mut self, step: &'a Step) -> Result<Option<Rows>, Failure> {
        let space = &*step.table.space;
        let (mut points, mut linked, mut has_null) =
            (SmallVec::<[i128; AXES_ON_STACK]>::new(), Vec::new(), false);
        for (column, &input) in space.columns.iter().zip(&step.inputs) {
            let value = self.value(input)?;
            let (datum, is_single) = match value {
                Value::Number(number) => (
                    number
                        .to_comparable()
                        .map_or_else(|| value.to_datum(), Datum::Number),
                    true,
                ),
                Value::Text(text) => (Datum::Text(text), true),
                _ => (
                    value.to_datum(),
                    !matches!(value, Value::List(_) | Value::Record(_)),
                ),
            };
            let point = match column.point(&datum).filter(|_| is_single) {
                Some(point) => point,
                None => match point_of_other(column, &datum, is_single, step.language) {
                    Some(EMPTY) if step.language == Language::Sheet => return Ok(None),
                    Some(point) => {
                        has_null |= point == EMPTY;
                        point
                    }
                    None => {
                        return Err(self.stop_in(
                            step,
                            CaseError::OutsideColumn {
                                input: column.name().into(),
                                value: datum.into_owned(),
                            },
                        ));
                    }
                },
            };
            points.push(point);
            if !space.links.is_empty() {
                linked.push(datum);
            }
        }
        for &link in &space.links {
            points.push(if link.iter().any(|&own| points[own] == EMPTY) {
                EMPTY
            } else {
                space.difference(link, &linked, &points)
            });
        }
        let (policy, mut rows) = (step.table.policy, Rows::new());
        let is_ranked = matches!(policy, HitPolicy::First | HitPolicy::Priority);
        if has_null {
            let mut matched = step
                .table
                .ways
                .iter()
                .filter(|way| takes_nulls(step, way, &points))
                .map(|way| way.row)
                .collect_vec();
            matched.dedup();
            self.pass_guards(step, &mut matched.into_iter(), is_ranked, &mut rows)?;
        } else if is_ranked && !step.has_guards {
            rows.extend(step.index().borrow().first(&points));
        } else {
            self.pass_guards(
                step,
                &mut step.index().borrow().matches(&points[..]),
                is_ranked,
                &mut rows,
            )?;
        }
        match rows[..] {
            [first, second, ..] if policy == HitPolicy::Unique => {
                Err(self.stop_in(step, CaseError::Conflict([first + 1, second + 1])))
            }
            _ => Ok(Some(rows)),
        }
    }

    #[inline]
    fn pass_guards(
        &mut self,
        step: &'a Step,
        matched: &mut impl Iterator<Item = usize>,
        is_ranked: bool,
        rows: &mut Rows,
    ) -> Result<(), Failure> {
        'rows: for row in matched {
            for guard in &step.rows[row].guards {
                if self.evaluate(guard, step.language)? != Value::Bool(true) {
                    continue 'rows;
                }
            }
            rows.push(row);
            if is_ranked {
                break;
            }
        }
        Ok(())
    }

    /// Gives a row's values to the outputs, from the left, since a formula may use those before it.
    #[inline]
    fn fire(&mut self, step: &'a Step, row: usize, is_given: &[bool]) -> Result<(), Failure> {
        for (at, (cell, &output)) in step.rows[row].outputs.iter().zip(&step.outputs).enumerate() {
            if is_given.get(at) == Some(&true) {
                continue;
            }
            let value = self.evaluate(cell, step.language)?;
            if let (Some(origin), Value::Number(number)) = (&cell.origin, &value) {
                let column = &step.table.outputs[at];
                match number.to_comparable() {
                    None if step.language == Language::Sheet => {
                        return Err(self.blame(
                            origin,
                            Failure::Own("overflows, since it gives more than 2 × 10^19".into()),
                        ));
                    }
                    Some(own) if step.is_limited[at] && column.point(&own.into()).is_none() => {
                        let problem = format!(
                            "gives {number}, which is not a value of {}",
                            quoted(column.name())
                        );
                        return Err(self.blame(origin, Failure::Own(problem)));
                    }
                    _ => {}
                }
            }
            self.give(output, value);
        }
        Ok(())
    }

    fn run(&mut self, at: usize) -> Result<(), Failure> {
        let step = &self.chain.steps[at];
        let matched = self.matching(step)?;
        let mut is_given = SmallVec::<[bool; 8]>::new();
        if step.outputs.len() > 1 {
            is_given.extend(step.outputs.iter().map(|&own| self.values[own].is_some()));
        }
        let (policy, is_run) = (step.table.policy, matched.is_some());
        let mut rows = matched.unwrap_or_default();
        let default = step
            .table
            .defaults
            .as_ref()
            .filter(|_| is_run && rows.is_empty())
            .map(|_| step.table.rules.len());
        let has_answer = match (&rows[..], default) {
            (&[row], _) | (_, Some(row))
                if policy.picks_one() || default.is_some() && !policy.lists() =>
            {
                self.fire(step, row, &is_given).map(|()| true)?
            }
            _ => self.combine(step, &mut rows, default, is_run, &is_given)?,
        };
        rows.iter_mut().for_each(|row| *row += 1);
        self.fired.push(Fired {
            step: at,
            rows,
            has_answer,
        });
        Ok(())
    }

    /// Gives the outputs what any number of rows make, and tells whether that is an answer.
    #[inline(never)]
    fn combine(
        &mut self,
        step: &'a Step,
        rows: &mut Rows,
        default: Option<usize>,
        is_run: bool,
        is_given: &[bool],
    ) -> Result<bool, Failure> {
        let (policy, mut columns) = (step.table.policy, vec![Vec::new(); step.outputs.len()]);
        for &row in rows
            .iter()
            .chain(&default)
            .filter(|_| policy != HitPolicy::Count)
        {
            self.fire(step, row, is_given)?;
            (columns.iter_mut().zip(&step.outputs))
                .for_each(|(column, &output)| column.push(self.known(output).copied()));
        }
        if policy == HitPolicy::Any {
            if let Some(other) =
                (1..rows.len()).find(|&at| columns.iter().any(|column| column[at] != column[0]))
            {
                return Err(self.stop_in(step, CaseError::Conflict([rows[0] + 1, rows[other] + 1])));
            }
            rows.truncate(1);
        }
        let mut has_answer = !rows.is_empty() || default.is_some();
        for (at, (mut values, &output)) in columns.into_iter().zip(&step.outputs).enumerate() {
            let value = match policy {
                _ if is_given.get(at) == Some(&true) => continue,
                _ if !is_run => Value::Null,
                _ if policy.lists() => Value::List(values),
                _ if policy.picks_one() => values.pop().unwrap_or_default(),
                HitPolicy::Count => Value::Number(Number::whole(rows.len() as i64)),
                _ => {
                    values.retain(|value| *value != Value::Null);
                    let operation = [
                        (HitPolicy::Min, Operation::Min),
                        (HitPolicy::Max, Operation::Max),
                    ]
                    .into_iter()
                    .find(|own| own.0 == policy);
                    let total = operation
                        .map_or(Operation::Sum, |own| own.1)
                        .of_all(&values);
                    total.map_err(|problem| {
                        self.blame(&self.chain.variables[output].origin, Failure::Own(problem))
                    })?
                }
            };
            if !policy.picks_one() && !policy.lists() {
                has_answer = value != Value::Null;
            }
            self.give(output, value);
        }
        Ok(has_answer)
    }
}

/// The point of a value that is not one of its column's as it stands. It is [`EMPTY`] for no value.
#[cold]
pub(super) fn point_of_other(
    column: &Column,
    datum: &Datum<'_>,
    is_single: bool,
    language: Language,
) -> Option<i128> {
    // JSON has no dates, so even in DMN a text may be one.
    let may_convert =
        language == Language::Sheet || column.kind() == Kind::Date || column.kind().is_clock();
    match datum {
        Datum::Empty => Some(EMPTY),
        _ if column.is_blank() => Some(0),
        _ => column
            .point_of_passed(datum)
            .filter(|_| is_single && may_convert),
    }
}

/// Whether a way of a DMN table holds a case that has `null` where no cell tests for that.
fn takes_nulls(step: &Step, way: &Way, points: &[i128]) -> bool {
    let space = &step.table.space;
    (way.block.iter().zip(points).enumerate()).all(|(axis, (set, &point))| {
        match axis.checked_sub(space.columns.len()) {
            _ if point != EMPTY => set.contains(point),
            None => !way.refuses_null.contains(&axis),
            // `null` equals itself, differs from all else, and has no order.
            Some(link) => match [-ONE, 0, ONE].map(|difference| set.contains(difference)) {
                _ if *set == space.whole[axis] => true,
                [below, is_equal, above] if below == above && below != is_equal => {
                    is_equal == space.links[link].iter().all(|&own| points[own] == EMPTY)
                }
                _ => false,
            },
        }
    })
}
