//! Works a formula out.

use smart_table_rules::Collect;

use super::number::Number;
use super::operations::{self, apply, condition, plain_arithmetic};
use super::tree::{Failure, Formula, Language, Operation};
use super::value::Value;

/// Where a formula gets the values of its names.
pub trait Variables<'a> {
    /// The value of a variable.
    fn value(&mut self, variable: usize) -> Result<Value<'a>, Failure>;

    /// The same if it is a number that takes no work to find.
    fn number(&mut self, _variable: usize) -> Option<Number> {
        None
    }

    /// What a function gives for these arguments.
    fn call(&mut self, function: usize, arguments: Vec<Value<'a>>) -> Result<Value<'a>, Failure>;
}

/// A value stands for every variable, as it does for the `?` of a type's allowed values.
impl<'a> Variables<'a> for Value<'a> {
    fn value(&mut self, _: usize) -> Result<Value<'a>, Failure> {
        Ok(self.copied())
    }

    fn call(&mut self, _: usize, _: Vec<Value<'a>>) -> Result<Value<'a>, Failure> {
        Err(Failure::Elsewhere)
    }
}

impl Formula {
    /// Its value if that takes only arithmetic on numbers that are at hand, and nothing fails. That
    /// is so for most cells, and is several times as fast as [`evaluate`](Self::evaluate).
    #[inline]
    pub(crate) fn evaluate_number<'a>(&self, variables: &mut impl Variables<'a>) -> Option<Number> {
        match self {
            Self::Constant(Value::Number(number)) => Some(*number),
            Self::Variable(variable) => variables.number(*variable),
            Self::Apply(operation, parts) => apply_to_numbers(*operation, parts, variables),
            _ => None,
        }
    }

    /// Its value. A branch that is not taken is not evaluated, and cannot fail.
    pub fn evaluate<'a>(
        &'a self,
        variables: &mut dyn Variables<'a>,
        language: Language,
    ) -> Result<Value<'a>, Failure> {
        match self {
            Self::Constant(value) => Ok(value.borrowed()),
            Self::Variable(variable) => variables.value(*variable),
            Self::Apply(operation @ (Operation::If | Operation::And | Operation::Or), parts) => {
                branch(*operation, parts, variables, language)
            }
            Self::Apply(operation, parts) if parts.len() == 2 => {
                let operands = [
                    parts[0].evaluate(variables, language)?,
                    parts[1].evaluate(variables, language)?,
                ];
                apply(*operation, &operands, language).map_err(Failure::Own)
            }
            _ => self.evaluate_parts(variables, language),
        }
    }

    #[inline(never)]
    fn evaluate_parts<'a>(
        &'a self,
        variables: &mut dyn Variables<'a>,
        language: Language,
    ) -> Result<Value<'a>, Failure> {
        let values = self
            .parts()
            .iter()
            .map(|part| part.evaluate(variables, language));
        let mut values = values.try_collect_vec()?;
        let computed = match self {
            Self::Call(function, _) => return variables.call(*function, values),
            Self::Apply(operation, _) => apply(*operation, &values, language),
            Self::Field(_, name) => values.remove(0).field(name),
            Self::Record(names, _) => operations::limited(Value::Record(
                names.iter().cloned().zip(values).collect_vec(),
            )),
            Self::Constant(_) | Self::Variable(_) => return self.evaluate(variables, language),
        };
        computed.map_err(Failure::Own)
    }
}

fn apply_to_numbers<'a>(
    operation: Operation,
    parts: &[Formula],
    variables: &mut impl Variables<'a>,
) -> Option<Number> {
    match parts {
        [first, second] => plain_arithmetic(
            operation,
            first.evaluate_number(variables)?,
            second.evaluate_number(variables)?,
        ),
        [
            Formula::Apply(Operation::Compare(relation), compared),
            then,
            otherwise,
        ] if operation == Operation::If => {
            let holds = relation.holds(
                compared[0].evaluate_number(variables)?,
                compared[1].evaluate_number(variables)?,
            );
            if holds { then } else { otherwise }.evaluate_number(variables)
        }
        _ => None,
    }
}

fn branch<'a>(
    operation: Operation,
    parts: &'a [Formula],
    variables: &mut dyn Variables<'a>,
    language: Language,
) -> Result<Value<'a>, Failure> {
    let mut truth = |part: &'a Formula| {
        condition(operation, &part.evaluate(variables, language)?).map_err(Failure::Own)
    };
    if operation == Operation::If {
        return match (truth(&parts[0])?, language) {
            (Some(true), _) => parts[1].evaluate(variables, language),
            (None, Language::Sheet) => Ok(Value::Null),
            _ => parts[2].evaluate(variables, language),
        };
    }
    let (decisive, mut is_open) = (operation == Operation::Or, false);
    for part in parts {
        match truth(part)? {
            Some(own) if own == decisive => return Ok(Value::Bool(own)),
            own => is_open |= own.is_none(),
        }
    }
    Ok(if is_open {
        Value::Null
    } else {
        Value::Bool(!decisive)
    })
}
