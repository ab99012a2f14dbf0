//! Works a formula out.

use smart_table_rules::Collect;

use super::operations::{self, apply, arithmetic, condition};
use super::tree::{Failure, Formula, Language, Operation};
use super::value::Value;

/// Where a formula gets the values of its names.
pub trait Variables<'a> {
    /// The value of a variable.
    fn value(&mut self, variable: usize) -> Result<Value<'a>, Failure>;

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
                let quick = match operands {
                    [Value::Number(a), Value::Number(b)] => arithmetic(*operation, a, b, language),
                    _ => None,
                };
                match quick {
                    Some(computed) => computed.map_err(Failure::Own),
                    None => apply(*operation, &operands, language).map_err(Failure::Own),
                }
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
