//! What each operator and function does to values.
//!
//! Where an operand has no value, the result mostly has none. Operands that do not fit are an error,
//! even where FEEL would give `null`, so that a slip is named and not passed on.

use std::cmp::Ordering;

use smart_table_rules::datum::{ONE, Symbols, composed, quoted};
use smart_table_rules::{Collect, Relation};

use super::calendar;
use super::number::{Number, Rounding};
use super::tree::{Language, Operation};
use super::value::Value;
use crate::notation::{Clock, DAY, Kind, folded_case};

/// A text, a list or a structure may have this many bytes and values. Without a limit, a chain
/// that doubles one in each step would take all the memory.
const MAX_SIZE: usize = 1 << 20;

/// No rounding is to more places, or to more zeros before the point.
const MAX_PLACES: i128 = 1000;

const OVERFLOWS: &str = "overflows";

/// An error is the rest of a sentence about the formula.
pub(super) type Computed<'a> = Result<Value<'a>, String>;

#[cold]
fn misfit(operation: Operation, operands: &[Value<'_>]) -> String {
    let is_duration = |own: &Value<'_>| own.kind() == Some(Kind::Duration);
    let advice = match operands.iter().any(is_duration) {
        true => "; for the number of days, write `(end - start).days`",
        false => "",
    };
    let nouns = operands.iter().map(Value::noun).join(" and ");
    format!("uses {} on {nouns}{advice}", quoted(&operation.spelling()))
}

pub(super) fn limited(value: Value<'_>) -> Computed<'_> {
    match value.size() > MAX_SIZE {
        true => Err(format!(
            "gives more than {MAX_SIZE} bytes or values, which is the limit"
        )),
        false => Ok(value),
    }
}

/// The number that an operation gives for two, unless it gives none.
#[inline(always)]
pub(super) fn plain_arithmetic(operation: Operation, a: Number, b: Number) -> Option<Number> {
    let rounded = |rounding| {
        Some(a.rounded(
            b.to_whole().filter(|places| places.abs() <= MAX_PLACES)? as i32,
            rounding,
        ))
    };
    let number = match operation {
        Operation::Add => a.plus(b),
        Operation::Subtract => a.plus(b.negated()),
        Operation::Multiply => a.times(b),
        Operation::Divide => a.over(b)?,
        Operation::Power if has_no_root(a, b) => return None,
        Operation::Power if b < Number::ZERO => Number::ONE.over(a.to_the(b.abs())?)?,
        Operation::Power => a.to_the(b)?,
        Operation::Min => a.min(b),
        Operation::Max => a.max(b),
        Operation::Round => rounded(Rounding::HalfAway)?,
        Operation::Decimal => rounded(Rounding::HalfEven)?,
        Operation::Floor => rounded(Rounding::Floor)?,
        Operation::Ceiling => rounded(Rounding::Ceiling)?,
        _ => return None,
    };
    number.in_range()
}

fn has_no_root(base: Number, exponent: Number) -> bool {
    base < Number::ZERO && exponent.rounded(0, Rounding::Floor) != exponent
}

/// The same with the reason. It is `None` for an operation that is no arithmetic.
#[inline(never)]
fn arithmetic(
    operation: Operation,
    a: Number,
    b: Number,
    language: Language,
) -> Option<Computed<'static>> {
    let undefined = |problem: &str| match language {
        Language::Feel => Ok(Value::Null),
        Language::Sheet => Err(problem.into()),
    };
    Some(match (plain_arithmetic(operation, a, b), operation) {
        (Some(number), _) => Ok(Value::Number(number)),
        (_, Operation::Compare(relation)) => Ok(Value::Bool(relation.holds(a, b))),
        (_, Operation::Divide) if b.is_zero() => undefined("divides by zero"),
        (_, Operation::Power) if a.is_zero() && b < Number::ZERO => undefined("divides by zero"),
        (_, Operation::Power) if has_no_root(a, b) => {
            undefined("takes a root of a negative number")
        }
        (_, Operation::Round | Operation::Decimal | Operation::Floor | Operation::Ceiling) => {
            Err(format!("rounds to {b} places"))
        }
        (
            _,
            Operation::Add
            | Operation::Subtract
            | Operation::Multiply
            | Operation::Divide
            | Operation::Power,
        ) => Err(OVERFLOWS.into()),
        _ => return None,
    })
}

/// `None` if the two cannot be compared by order.
pub(super) fn order(first: &Value<'_>, second: &Value<'_>, language: Language) -> Option<Ordering> {
    match (first, second) {
        (Value::Number(a), Value::Number(b)) => Some(a.cmp(b)),
        (Value::Date(a), Value::Date(b)) => Some(a.cmp(b)),
        (Value::Clock(a), Value::Clock(b))
            if a.kind == b.kind && Clock::zones_compare(a.offset, b.offset) =>
        {
            Some(a.units.cmp(&b.units))
        }
        (Value::Text(a), Value::Text(b)) if language == Language::Feel => {
            Some(composed(a).cmp(&composed(b)))
        }
        _ => None,
    }
}

/// `None` if the two are of different kinds.
fn are_equal(first: &Value<'_>, second: &Value<'_>, language: Language) -> Option<bool> {
    match (first, second) {
        (Value::Null, other) | (other, Value::Null) => Some(*other == Value::Null),
        (Value::Bool(a), Value::Bool(b)) => Some(a == b),
        (Value::Text(a), Value::Text(b)) => {
            Some(Symbols::are_equal(a, b, language == Language::Sheet))
        }
        // A sheet's column of prices may also hold `on request`.
        (Value::Text(_), Value::Number(_)) | (Value::Number(_), Value::Text(_))
            if language == Language::Sheet =>
        {
            Some(false)
        }
        // FEEL's engines differ on whether fractions of a second count.
        (Value::Clock(a), Value::Clock(b))
            if a.units != b.units && a.units.div_euclid(ONE) == b.units.div_euclid(ONE) =>
        {
            None
        }
        _ => order(first, second, language).map(Ordering::is_eq),
    }
}

impl<'a> Value<'a> {
    /// A part of a structure, or a property such as the `year` of a date.
    pub(crate) fn field(self, name: &str) -> Computed<'a> {
        let found = match self {
            Self::Null => Some(Self::Null),
            Self::List(items) => {
                return items
                    .into_iter()
                    .map(|item| item.field(name))
                    .try_collect_vec()
                    .map(Self::List);
            }
            Self::Record(fields) => fields
                .into_iter()
                .find(|(own, _)| own == name)
                .map(|(_, value)| value),
            _ => calendar::property(&self, name).map(Self::Number),
        };
        found.ok_or_else(|| format!("asks for a part {}, and there is none", quoted(name)))
    }
}

/// `min`, `max` and `sum`, of their operands or of the one list that they are given.
fn reduce<'a>(
    operation: Operation,
    operands: &[Value<'a>],
    language: Language,
) -> Option<Computed<'a>> {
    let items = match operands {
        [Value::List(items)] => items,
        _ => operands,
    };
    let Some((first, rest)) = items
        .split_first()
        .filter(|_| !items.contains(&Value::Null))
    else {
        // Where no row of a sheet adds a surcharge, there is none to pay.
        let is_zero =
            (operation, language) == (Operation::Sum, Language::Sheet) && items.is_empty();
        return Some(Ok(if is_zero {
            Value::Number(Number::ZERO)
        } else {
            Value::Null
        }));
    };
    order(first, first, language)
        .filter(|_| operation != Operation::Sum || first.kind() == Some(Kind::Decimal))?;
    let mut result = first.copied();
    for item in rest {
        result = match (operation, order(item, &result, language)?, item, &result) {
            (Operation::Sum, _, Value::Number(a), Value::Number(b)) => Value::Number(a.plus(*b)),
            (Operation::Min, Ordering::Less, ..) | (Operation::Max, Ordering::Greater, ..) => {
                item.copied()
            }
            _ => result,
        };
    }
    Some(Ok(result))
}

fn has_part(operation: Operation, text: &str, part: &str, language: Language) -> bool {
    let [text, part] = [text, part].map(|own| match language {
        Language::Sheet => folded_case(own).into(),
        Language::Feel => composed(own),
    });
    match operation {
        Operation::StartsWith => text.starts_with(&*part),
        Operation::EndsWith => text.ends_with(&*part),
        _ => crate::notation::has_text(&text, &part),
    }
}

/// Any operation but `if`, `and` and `or`, which do not evaluate all their operands.
pub(super) fn apply<'a>(
    operation: Operation,
    operands: &[Value<'a>],
    language: Language,
) -> Computed<'a> {
    use Operation as Op;
    use Value::{Bool, List, Null, Text};
    let truth = |truth: Option<bool>| truth.map(|truth| Ok(Bool(truth)));
    let computed = match (operation, operands) {
        (Op::List, _) => Some(limited(List(operands.to_vec()))),
        (Op::Min | Op::Max | Op::Sum, _) => reduce(operation, operands, language),
        (Op::ListContains, [List(items), item]) | (Op::Is, [item, List(items)])
            if !matches!(item, List(_) | Value::Record(_)) =>
        {
            truth(Some(
                items
                    .iter()
                    .any(|own| are_equal(own, item, language) == Some(true)),
            ))
        }
        (Op::Is | Op::Compare(Relation::Eq), [a, b]) => truth(are_equal(a, b, language)),
        (Op::Compare(Relation::Ne), [a, b]) => truth(are_equal(a, b, language).map(|equal| !equal)),
        _ if operands.contains(&Null) => Some(Ok(Null)),
        (_, &[Value::Number(a), Value::Number(b)]) => arithmetic(operation, a, b, language),
        (Op::Compare(relation), [a, b]) => {
            truth(order(a, b, language).map(|order| relation.holds(order, Ordering::Equal)))
        }
        (Op::Not, &[Bool(own)]) => truth(Some(!own)),
        (Op::Negate, [Value::Number(own)]) => Some(Ok(Value::Number(own.negated()))),
        (Op::Abs, [Value::Number(own)]) => Some(Ok(Value::Number(own.abs()))),
        (Op::Round | Op::Floor | Op::Ceiling, &[Value::Number(own)]) => {
            arithmetic(operation, own, Number::ZERO, language)
        }
        (Op::Count, [List(items)]) => Some(Ok(Value::Number(Number::whole(items.len() as i64)))),
        (Op::String, [single]) => single.kind().map(|_| Ok(Text(single.to_string().into()))),
        (Op::Add, [Text(a), Text(b)]) => Some(limited(Text(format!("{a}{b}").into()))),
        (Op::StartsWith | Op::EndsWith | Op::Contains, [Text(text), Text(part)]) => {
            truth(Some(has_part(operation, text, part, language)))
        }
        (Op::MonthsBetween, [from, to]) => calendar::months_between(from, to).map(Ok),
        (Op::Add | Op::Subtract, [a, b]) => {
            // A sheet's `start + 2` is two days later, as it is in a test.
            let days = match (a, b, language) {
                (Value::Date(_), Value::Number(days), Language::Sheet) => {
                    days.to_whole().and_then(|days| days.checked_mul(DAY))
                }
                _ => None,
            };
            let days = days.map(|units| Value::Clock(Clock::local(Kind::Duration, units)));
            let sum = calendar::add(
                a,
                days.as_ref().unwrap_or(b),
                if operation == Op::Add { 1 } else { -1 },
            );
            sum.map(|sum| sum.ok_or_else(|| OVERFLOWS.into()))
        }
        _ => None,
    };
    computed.unwrap_or_else(|| Err(misfit(operation, operands)))
}

impl Operation {
    /// The `min`, `max` or `sum` of some values, or else the rest of a sentence about it.
    pub(crate) fn of_all<'a>(self, values: &[Value<'a>]) -> Computed<'a> {
        apply(self, values, Language::Feel)
    }
}

/// The truth of an operand of `if`, `and` or `or`, unless it has no value.
pub(super) fn condition(operation: Operation, value: &Value<'_>) -> Result<Option<bool>, String> {
    match *value {
        Value::Bool(truth) => Ok(Some(truth)),
        Value::Null => Ok(None),
        _ => Err(misfit(operation, std::slice::from_ref(value))),
    }
}
