//! Works one case out. Each variable is worked out when it is first needed, and then kept.

use smallvec::SmallVec;
use smart_table_rules::Collect;

use super::case_error::CaseError;
use super::graph::{Chain, Definition, Origin, Step, Target, Variable};
use crate::formula::{Failure, Number, Value, Variables};
use crate::sheet::TableErrorKind;

/// One case may call functions this often. Functions that each call the next twice would never end.
const MAX_CALLS: usize = 100_000;

pub(super) type Rows = SmallVec<[usize; 2]>;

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
    pub(super) chain: &'a Chain,
    pub(super) values: Vec<Option<Value<'a>>>,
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

    #[inline]
    fn number(&mut self, variable: usize) -> Option<Number> {
        match self.at_hand(variable) {
            Some(Value::Number(number)) => Some(*number),
            _ => None,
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
        let values = (0..chain.variables.len()).map(|_| None).collect();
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

    /// The value of a variable, if it needs no more work than to follow a name.
    #[inline]
    pub(super) fn at_hand(&self, variable: usize) -> Option<&Value<'a>> {
        self.values[variable]
            .as_ref()
            .or_else(|| match &self.chain.variables[variable] {
                Variable {
                    definition: Definition::Same(other),
                    is_declared: false,
                    ..
                } => self.values[*other].as_ref(),
                _ => None,
            })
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
    pub(super) fn blame(&mut self, origin: &Origin, failure: Failure) -> Failure {
        match failure {
            Failure::Own(problem) => self.stop(CaseError::Formula(
                origin.error(TableErrorKind::Malformed, &problem),
            )),
            Failure::Elsewhere => failure,
        }
    }

    #[cold]
    pub(super) fn stop_in(&mut self, step: &Step, error: CaseError) -> Failure {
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
}
