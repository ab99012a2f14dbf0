//! The type of a formula, and whether a value has a type.
//!
//! An operation's type is found by applying it to a sample of each operand's type. So the rules for
//! what may be added or compared stand once, with the operations.

use std::sync::Arc;

use smart_table_rules::Collect;
use smart_table_rules::datum::{Date, ONE, quoted};

use super::number::Number;
use super::operations;
use super::tree::{Formula, Language, Operation};
use super::value::Value;
use crate::notation::{Clock, Kind};

/// What is known of some values. Any of them may also be absent.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Type {
    /// What they are.
    pub shape: Shape,
    /// A test that they pass, in which every variable stands for the value.
    pub allowed: Option<Arc<Formula>>,
}

/// What some values are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// Nothing is known.
    #[default]
    Any,
    /// Single values. Every number counts as a decimal.
    Single(Kind),
    /// Lists.
    List(Arc<Type>),
    /// Structures with at least these parts.
    Record(Arc<Vec<(String, Type)>>),
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Self {
        Self {
            shape,
            allowed: None,
        }
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        Shape::Single(if kind.is_number() {
            Kind::Decimal
        } else {
            kind
        })
        .into()
    }
}

impl Type {
    /// `None` unless its values are single.
    pub fn kind(&self) -> Option<Kind> {
        match self.shape {
            Shape::Single(kind) => Some(kind),
            _ => None,
        }
    }

    /// Lists of these.
    pub fn list(self) -> Self {
        Shape::List(Arc::new(self)).into()
    }

    /// What holds for the values of both.
    pub fn or(&self, other: &Self) -> Self {
        if self.shape == other.shape {
            self.shape.clone().into()
        } else {
            Self::default()
        }
    }

    /// The type of a part, if it is known to have that.
    pub fn field(&self, name: &str) -> Option<&Self> {
        match &self.shape {
            Shape::Record(fields) => fields.iter().find(|(own, _)| own == name).map(|(_, ty)| ty),
            _ => None,
        }
    }

    fn of(value: &Value<'_>) -> Self {
        value.kind().map(Self::from).unwrap_or_default()
    }

    /// `Null` fits every operation, and so stands for what is not known.
    fn sample(&self) -> Value<'static> {
        match &self.shape {
            Shape::Any => Value::Null,
            Shape::Single(Kind::Bool) => Value::Bool(true),
            Shape::Single(Kind::Text) => Value::Text("".into()),
            Shape::Single(Kind::Date) => Value::Date(Date::from_days(0)),
            Shape::Single(kind) if kind.is_clock() => Value::Clock(Clock::local(*kind, ONE)),
            Shape::Single(_) => Value::Number(Number::ONE),
            Shape::List(item) => Value::List(vec![item.sample()]),
            Shape::Record(_) => Value::Record(Vec::new()),
        }
    }

    /// The value if it has this type, or else the rest of a sentence about it. JSON has no dates, so
    /// the text of a value that `is_given` is read as one where one is wanted.
    pub fn conform<'a>(&self, value: Value<'a>, is_given: bool) -> Result<Value<'a>, String> {
        let misfit = |value: &Value<'_>| {
            format!(
                "has {} where its type has {}",
                quoted(&value.to_string()),
                self.sample().noun()
            )
        };
        let value = match (&self.shape, value) {
            (_, Value::Null) => return Ok(Value::Null),
            (Shape::Any, value) => value,
            (Shape::Single(kind), value) if value.kind() == Some(*kind) => value,
            (&Shape::Single(kind), Value::Text(text)) if is_given => {
                let date = text
                    .parse()
                    .ok()
                    .filter(|_| kind == Kind::Date)
                    .map(Value::Date);
                date.or_else(|| Clock::parse(kind, &text).map(Value::Clock))
                    .ok_or_else(|| misfit(&Value::Text(text)))?
            }
            (Shape::List(item), Value::List(items)) => Value::List(
                items
                    .into_iter()
                    .map(|own| item.conform(own, is_given))
                    .try_collect_vec()?,
            ),
            (Shape::Record(known), Value::Record(mut fields)) => {
                // A case need have only the parts that are asked for.
                let is_missing = |&(name, _): &&(String, Self)| {
                    !is_given && fields.iter().all(|(own, _)| own != name)
                };
                if let Some((name, _)) = known.iter().find(is_missing) {
                    return Err(format!("lacks the part {} of its type", quoted(name)));
                }
                for (name, value) in &mut fields {
                    if let Some(ty) = self.field(name) {
                        *value = ty.conform(std::mem::take(value), is_given)?;
                    }
                }
                Value::Record(fields)
            }
            (_, value) => return Err(misfit(&value)),
        };
        let passes = |test: &Formula| {
            matches!(
                test.evaluate(&mut value.copied(), Language::Feel),
                Ok(Value::Bool(true))
            )
        };
        match self.allowed.as_deref().is_none_or(passes) {
            true => Ok(value),
            false => Err(format!(
                "has {}, which its type does not allow",
                quoted(&value.to_string())
            )),
        }
    }
}

impl Formula {
    /// Whether it gives no number with a fraction, if the variables that are said to give none do not.
    pub fn is_whole(&self, variable: &dyn Fn(usize) -> bool) -> bool {
        match self {
            Self::Constant(Value::Number(number)) => number.to_whole().is_some(),
            Self::Variable(own) | Self::Call(own, _) => variable(*own),
            Self::Field(whole, name) => !name.starts_with("second") && matches!(**whole, Self::Apply(..)),
            Self::Apply(Operation::Divide | Operation::Power, _) => false,
            Self::Apply(Operation::Count, _) => true,
            Self::Apply(Operation::If, parts) => parts[1..].iter().all(|part| part.is_whole(variable)),
            Self::Apply(Operation::Round | Operation::Decimal | Operation::Floor | Operation::Ceiling, parts) => {
                parts.get(1).is_none_or(|places| matches!(places, Self::Constant(Value::Number(own)) if *own <= Number::ZERO)) || parts[0].is_whole(variable)
            }
            _ => self.parts().iter().all(|part| part.is_whole(variable)),
        }
    }

    /// Its type, given those of its variables and of its functions' results. An error is the rest of
    /// a sentence about the formula.
    pub fn type_of(
        &self,
        variable: &dyn Fn(usize) -> Type,
        language: Language,
    ) -> Result<Type, String> {
        let parts = self
            .parts()
            .iter()
            .map(|part| part.type_of(variable, language))
            .try_collect_vec()?;
        let samples = parts.iter().map(Type::sample).collect_vec();
        Ok(match self {
            Self::Constant(value) => Type::of(value),
            Self::Variable(own) | Self::Call(own, _) => variable(*own),
            Self::Record(names, _) => {
                Shape::Record(Arc::new(names.iter().cloned().zip(parts).collect_vec())).into()
            }
            Self::Field(_, name) => match (&parts[0].shape, parts[0].field(name)) {
                (_, Some(part)) => part.clone(),
                (Shape::List(_), _) => Type::default().list(),
                (Shape::Record(fields), _) if fields.is_empty() => Type::default(),
                _ => Type::of(&parts[0].sample().field(name)?),
            },
            Self::Apply(Operation::List, _) => parts
                .into_iter()
                .reduce(|all, next| all.or(&next))
                .unwrap_or_default()
                .list(),
            Self::Apply(Operation::If, branches) => {
                operations::condition(Operation::If, &samples[0])?;
                match &branches[1..] {
                    [Self::Constant(Value::Null), _] => parts[2].clone(),
                    [_, Self::Constant(Value::Null)] => parts[1].clone(),
                    _ => parts[1].or(&parts[2]),
                }
            }
            &Self::Apply(operation @ (Operation::And | Operation::Or), _) => {
                samples
                    .iter()
                    .try_for_each(|sample| operations::condition(operation, sample).map(drop))?;
                Kind::Bool.into()
            }
            Self::Apply(operation, _) => {
                Type::of(&operations::apply(*operation, &samples, language)?)
            }
        })
    }
}
