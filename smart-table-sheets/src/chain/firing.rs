//! Runs one table for a case: finds the rows that fire, and gives its outputs their values.

use smallvec::SmallVec;
use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, ONE, quoted};

use super::case_error::CaseError;
use super::graph::{Cell, Step};
use super::run::{Fired, Rows, Run};
use crate::decision::{Column, EMPTY, HitPolicy, Way};
use crate::formula::{Failure, Formula, Language, Number, Operation, Value, Variables};
use crate::notation::Kind;

/// A table of up to this many axes is looked up without allocating. Few have more.
const AXES_ON_STACK: usize = 8;

impl<'a> Run<'a> {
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
        let mut worded = Vec::new();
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
                    None => match column.wording(&datum) {
                        Some(position) => {
                            worded.push((points.len(), position));
                            EMPTY
                        }
                        None => return Err(self.stop_in(step, CaseError::of_value(column, &datum))),
                    },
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
        let is_ranked = policy.is_ranked();
        if has_null || !worded.is_empty() {
            let mut matched = step
                .table
                .ways
                .iter()
                .filter(|way| match has_null {
                    true => takes_nulls(step, way, &points),
                    false => takes_wordings(step, way, &points, &worded),
                })
                .map(|way| way.row)
                .collect_vec();
            matched.dedup();
            self.pass_guards(step, &mut matched.into_iter(), is_ranked, &mut rows)?;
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

    /// Runs a step in the common case, with few moves of values: its inputs are at hand and fit their
    /// columns, and one row gives constants or plain arithmetic. Otherwise it gives `None`.
    #[inline]
    fn run_directly(&mut self, step: &'a Step) -> Option<usize> {
        let mut points = [0; AXES_ON_STACK];
        let points = points
            .get_mut(..step.inputs.len())
            .filter(|_| step.is_direct)?;
        for ((point, column), &input) in points
            .iter_mut()
            .zip(&step.table.space.columns)
            .zip(&step.inputs)
        {
            *point = match self.at_hand(input)? {
                Value::Number(number) => column.point_of_number(number.to_comparable()?)?,
                Value::Text(text) => column.point_of_word(text)?,
                &Value::Bool(truth) => column.point(&Datum::Bool(truth))?,
                &Value::Date(date) => column.point(&Datum::Date(date))?,
                _ => return None,
            };
        }
        let row = step
            .index()
            .borrow()
            .sole(points, step.table.policy.is_ranked())?;
        let is_open = step
            .outputs
            .iter()
            .all(|&output| self.values[output].is_none());
        for (at, (cell, &output)) in step.rows[row].outputs.iter().zip(&step.outputs).enumerate() {
            let value = match &cell.formula {
                _ if !is_open => return None,
                Formula::Constant(value) => value.borrowed(),
                formula => match formula
                    .evaluate_number(self)
                    .filter(|number| !step.is_limited[at] && number.fits_decimal())
                {
                    Some(number) => Value::Number(number),
                    None => {
                        step.outputs
                            .iter()
                            .for_each(|&output| self.values[output] = None);
                        return None;
                    }
                },
            };
            // The old value is `None`, so nothing is lost, and the test for what to drop is spared.
            std::mem::forget(self.values[output].replace(value));
        }
        Some(row)
    }

    #[inline]
    pub(super) fn run(&mut self, at: usize) -> Result<(), Failure> {
        let Some(row) = self.run_directly(&self.chain.steps[at]) else {
            return self.run_in_full(at);
        };
        self.fired.push(Fired {
            step: at,
            rows: Rows::from_buf_and_len([row + 1, 0], 1),
            has_answer: true,
        });
        Ok(())
    }

    #[inline(never)]
    fn run_in_full(&mut self, at: usize) -> Result<(), Failure> {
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
            // Where no row of a sheet adds a surcharge, the tables after it have none to add.
            let is_zero = !has_answer
                && is_run
                && (policy, step.language) == (HitPolicy::Sum, Language::Sheet)
                && self.chain.variables[output].is_used;
            self.give(
                output,
                if is_zero {
                    Value::Number(Number::whole(0))
                } else {
                    value
                },
            );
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

/// Whether a way holds a case that is spelt as some cells are. `worded` has the axes of those, each
/// with a position among its wordings.
fn takes_wordings(step: &Step, way: &Way, points: &[i128], worded: &[(usize, usize)]) -> bool {
    (way.block.iter().zip(points).enumerate()).all(|(axis, (set, &point))| {
        match worded.iter().find(|&&(own, _)| own == axis) {
            Some(&(_, position)) => (step.table.space.columns[axis].wordings.iter())
                .any(|wordings| wordings.takes(way.row, position)),
            None => set.contains(point),
        }
    })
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
