//! The constraints that count or weigh: `<cardinality>`, `<nValues>`, `<binPacking>`, `<knapsack>`.

use super::reading::{Reading, same_length};
use super::symbols::Expected;
use crate::error::Result;
use crate::xcsp3::instance::{Condition, Expression, Form, Global, Loads, Operator};
use smart_table_core::Relation;

pub fn cardinality(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let (list, node) = (reading.list("list")?, reading.parts.required("values")?);
    let text = node.leaf(&["closed"])?;
    let values = (reading.terms)
        .compared_with(list.first(), Expected::Symbolic, |terms| terms.list(text))?;
    reading.comparable_with(&list, &values)?;
    let occurs = reading.targets("occurs")?;
    same_length(reading.parts.tag(), "<occurs>", occurs.len(), values.len())?;
    Ok(Form::from(Global::Cardinality {
        list,
        values,
        occurs,
        closed: node.tag.parsed("closed")?.unwrap_or(false),
    }))
}

pub fn n_values(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let list = reading.list("list")?;
    reading.comparable(&list)?;
    Ok(Form::from(Global::NValues {
        except: reading.except(list.first())?,
        condition: reading.integer_condition()?,
        list,
    }))
}

pub fn bin_packing(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let (tag, list) = (reading.parts.tag(), reading.list("list")?);
    reading.integers(&list)?;
    let sizes = reading.parts.text("sizes")?;
    let sizes = reading.constants("sizes", sizes, None)?;
    same_length(tag, "<sizes>", sizes.len(), list.len())?;
    let loads = if let Some(text) = reading.parts.optional_text("limits")? {
        let limits = reading.terms.list(text)?;
        reading.integers(&limits)?;
        let at_most = |operand| Condition {
            operator: Operator::Compare(Relation::Le),
            operand,
        };
        Loads::OfEach((0..).zip(limits.into_iter().map(at_most)).collect())
    } else if reading.parts.has("loads") {
        Loads::OfEach((0..).zip(reading.targets("loads")?).collect())
    } else if let Some(node) = reading.parts.optional("conditions") {
        let conditions = reading.terms.conditions(node.leaf(&["startIndex"])?)?;
        for condition in &conditions {
            reading.check_condition(node, condition, &Expression::Integer(0))?;
        }
        let start = node.start_index(conditions.len())?;
        Loads::OfEach((start..=i64::MAX).zip(conditions).collect())
    } else {
        Loads::OfUsed(reading.integer_condition()?)
    };
    Ok(Form::from(Global::BinPacking { list, sizes, loads }))
}

/// Its first `<condition>` is on the weights. Older files have a `<limit>` there.
pub fn knapsack(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let list = reading.list("list")?;
    let weight = reading.weighted_sum(&list, "weights")?;
    let profit = reading.weighted_sum(&list, "profits")?;
    let fits = match reading.parts.optional("limit") {
        Some(node) if node.text.scan().peek() == Some(b'(') => {
            (reading.condition(node, &[Expression::Integer(0)])?).on(weight)
        }
        Some(node) => {
            let limit = reading.terms.single(node.leaf(&[])?)?;
            reading.integers([&limit])?;
            weight.compare(Relation::Le, limit)
        }
        None => reading.integer_condition()?.on(weight),
    };
    if !reading.parts.has("condition") {
        return Err((reading.parts.tag()).error("needs a <condition> on its profits"));
    }
    let pays = reading.integer_condition()?.on(profit);
    let both = Expression::call(Operator::And, vec![fits, pays]);
    Ok(Form::Predicate(both))
}
