//! Gives a case to a question. Each table reads a value by its own column.

use smart_table_rules::datum::Datum;

use super::case_error::CaseError;
use super::graph::{Chain, Variable};
use super::question::Question;
use super::run::Run;
use crate::decision::Column;
use crate::formula::{Language, Number, Shape, Value};
use crate::notation::{Clock, Habits, Kind};
use crate::sheet::TableErrorKind;

/// Whether a variable takes a value as it is.
#[inline]
fn fits(variable: &Variable, value: &Value<'_>) -> bool {
    !variable.is_declared
        && match (&variable.ty.shape, value) {
            (_, Value::Text(text)) if text.is_empty() => false,
            (Shape::Any, _) => value.kind().is_some(),
            (Shape::Single(kind), _) => value.kind() == Some(*kind),
            _ => false,
        }
}

/// A value whose type nothing declares, by its looks.
fn guessed<'a>(text: &'a str, habits: Habits) -> Value<'a> {
    let number = habits
        .number(text)
        .and_then(Result::ok)
        .filter(|_| !crate::notation::is_zero_padded(text));
    let plain = number
        .map(|number| Value::Number(number.value.into()))
        .or(text.parse().ok().map(Value::Bool));
    plain
        .or(text.parse().ok().map(Value::Date))
        .unwrap_or(Value::Text(text.into()))
}

impl Question {
    /// A case that gives nothing yet.
    #[inline]
    pub fn start<'a>(&self, chain: &'a Chain) -> Run<'a> {
        Run::new(chain)
    }

    /// Whether a case may have nothing for an input.
    pub fn may_be_empty(&self, chain: &Chain, input: usize) -> bool {
        self.inputs[input].variables.iter().any(|&own| {
            chain.variables[own]
                .column
                .as_ref()
                .is_some_and(|column| column.may_be_empty)
        })
    }

    /// Gives an input as text, such as `1,200.50`. `habits` are those of a file of cases.
    #[inline]
    pub fn give_text<'a>(
        &self,
        run: &mut Run<'a>,
        input: usize,
        text: &'a str,
        habits: Option<Habits>,
    ) -> Result<(), String> {
        let chain = run.chain();
        for &variable in &self.inputs[input].variables {
            let own = &chain.variables[variable];
            let open;
            let column = match (&own.column, own.ty.kind()) {
                (Some(column), kind) if !column.is_blank() || kind == Some(Kind::Text) => {
                    Some(&**column)
                }
                (_, Some(kind)) => {
                    open = Column::open(&own.name, kind);
                    Some(&open)
                }
                _ => None,
            };
            let is_text = column.is_some_and(|column| column.kind() == Kind::Text);
            let value = match (column, habits) {
                _ if text.is_empty() && self.may_be_empty(chain, input) => Value::Null,
                _ if own.language == Language::Feel && !is_text && matches!(text, "" | "null") => {
                    Value::Null
                }
                (None, _) => guessed(text, habits.unwrap_or(Habits::PLAIN)),
                (Some(column), Some(habits)) => column.parse_as(text, habits)?.into(),
                (Some(column), None) => column.parse(text)?.into(),
            };
            self.give_one(run, input, variable, value)
                .map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    /// Gives an input. Text is read as a date or a time where one is wanted.
    #[inline]
    pub fn give<'a>(
        &self,
        run: &mut Run<'a>,
        input: usize,
        value: Value<'a>,
    ) -> Result<(), CaseError> {
        match self.inputs[input].variables[..] {
            [only] => self.give_one(run, input, only, value),
            ref all => all
                .iter()
                .try_for_each(|&variable| self.give_one(run, input, variable, value.copied())),
        }
    }

    #[inline]
    fn give_one<'a>(
        &self,
        run: &mut Run<'a>,
        input: usize,
        variable: usize,
        value: Value<'a>,
    ) -> Result<(), CaseError> {
        let chain = run.chain();
        let value = if fits(&chain.variables[variable], &value) {
            value
        } else {
            self.converted(chain, input, variable, value)?
        };
        run.give(variable, value);
        Ok(())
    }

    #[inline(never)]
    fn converted<'a>(
        &self,
        chain: &Chain,
        input: usize,
        variable: usize,
        value: Value<'a>,
    ) -> Result<Value<'a>, CaseError> {
        let own = &chain.variables[variable];
        let text = match (&value, own.ty.kind()) {
            (Value::Null, _)
                if own.language == Language::Sheet && !self.may_be_empty(chain, input) =>
            {
                return Err(CaseError::MissingInput(own.name.clone()));
            }
            (Value::Text(text), _) if text.is_empty() && self.may_be_empty(chain, input) => {
                return Ok(Value::Null);
            }
            (Value::Null, _) => return Ok(value),
            (_, Some(kind))
                if own.language == Language::Sheet
                    && value.kind().is_some_and(|own| own != kind) =>
            {
                value.to_string()
            }
            _ if own.column.is_some()
                && own.ty.kind().is_none_or(|kind| value.kind() == Some(kind)) =>
            {
                return Ok(value);
            }
            _ => {
                let ty = if own.is_declared || own.column.is_none() {
                    own.ty.clone()
                } else {
                    own.ty.shape.clone().into()
                };
                let conformed = ty.conform(value.copied(), true);
                // A column may hold another kind than its file declares, and then it decides.
                return conformed.or_else(|problem| match own.column {
                    Some(_) => Ok(value),
                    None => Err(CaseError::Formula(
                        own.origin.error(TableErrorKind::Malformed, &problem),
                    )),
                });
            }
        };
        let column = chain.column_of(variable);
        match column
            .parse_as(&text, Habits::PLAIN)
            .map_err(|_| CaseError::of_value(&column, &value.to_datum()))?
        {
            Datum::Text(text) => Ok(own
                .ty
                .kind()
                .and_then(|kind| Clock::parse(kind, &text))
                .map_or(Value::Text(text.into_owned().into()), Value::Clock)),
            other => Ok(other.into_owned().into()),
        }
    }

    /// Works out the targets, once the case has given its inputs.
    #[inline]
    pub fn answer(&self, run: &mut Run<'_>) -> Result<(), CaseError> {
        self.targets
            .iter()
            .try_for_each(|&target| run.reach(target))
    }

    /// The answer for a case that has a value for each input, in their order.
    #[inline]
    pub fn decide<'a>(
        &self,
        chain: &'a Chain,
        case: &'a [Datum<'_>],
    ) -> Result<Run<'a>, CaseError> {
        if case.len() != self.inputs.len() {
            return Err(CaseError::WrongCount {
                expected: self.inputs.len(),
                found: case.len(),
            });
        }
        let mut run = Run::new(chain);
        for (input, (wanted, datum)) in self.inputs.iter().zip(case).enumerate() {
            let value = match datum {
                Datum::Bool(truth) => Value::Bool(*truth),
                Datum::Text(text) => Value::Text((&**text).into()),
                Datum::Number(number) => Value::Number(Number::from(*number)),
                other => other.clone().into(),
            };
            match wanted.variables[..] {
                [only] if fits(&chain.variables[only], &value) => run.give(only, value),
                _ => self.give(&mut run, input, value)?,
            }
        }
        self.answer(&mut run).map(|()| run)
    }
}
