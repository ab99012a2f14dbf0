//! `<element>`: an item of a list or of a matrix meets a condition.

use super::reading::{Items, Reading};
use super::symbols::Expected;
use crate::error::Result;
use crate::xcsp3::instance::{Condition, Expression, Form, Index, Operator, Rank, Tuples};
use smart_table_core::Relation;
use std::rc::Rc;
use std::sync::Arc;

pub fn element(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let items = items(reading)?;
    let Items { list, axes } = &*items;
    let condition = if let Some(node) = reading.parts.optional("condition") {
        reading.condition(node, list)?
    } else {
        let text = reading.parts.text("value")?;
        let value = reading
            .terms
            .compared_with(list.first(), Expected::Symbolic, |terms| terms.single(text))?;
        reading.comparable_with(list, std::slice::from_ref(&value))?;
        Condition::equals(value)
    };
    // With no index, it says that some item meets the condition.
    let (indices, rank) = match reading.parts.optional("index") {
        Some(node) => {
            // Only the form with no index may be reified.
            reading.parts.tag().allow(&[])?;
            reading.indices(node, axes)?
        }
        None => (Vec::new(), Rank::Any),
    };
    if rank == Rank::Any
        && let Some(table) = as_table(reading, list, &indices, &condition)
    {
        return Ok(table);
    }
    if reading.shared.items.is_some() {
        *reading.terms.spent += list.len();
    }
    if let Some(flag) = reading.reified_by()? {
        let matches = list.iter().map(|item| condition.on(item.clone())).collect();
        let found = Expression::call(Operator::Or, matches);
        return Ok(Form::Predicate(flag.compare(Relation::Eq, found)));
    }
    Ok(Form::Element {
        list: list.clone(),
        indices,
        rank,
        condition,
    })
}

/// A group often looks up one large matrix of distances or costs, so that is read only once.
fn items(reading: &mut Reading<'_, '_>) -> Result<Rc<Items>> {
    let node = match reading.parts.optional("matrix") {
        Some(matrix) => matrix,
        None => reading.parts.required("list")?,
    };
    if let Some(items) = &reading.shared.items {
        return Ok(items.clone());
    }
    let start = |name| node.tag.parsed(name).map(|start| start.unwrap_or(0));
    let (list, axes) = if node.tag.name == "matrix" {
        let rows = (reading.terms).matrix(node.leaf(&["startRowIndex", "startColIndex"])?)?;
        let axes = vec![
            (start("startRowIndex")?, rows.len()),
            (start("startColIndex")?, rows.first().map_or(0, Vec::len)),
        ];
        (rows.concat(), axes)
    } else {
        let list = reading.terms.list(node.leaf(&["startIndex"])?)?;
        let axis = (start("startIndex")?, list.len());
        (list, vec![axis])
    };
    if list.is_empty() {
        return Err(node.tag.error("is empty"));
    }
    reading.comparable(&list)?;
    let items = Rc::new(Items { list, axes });
    if !node.text.content.contains('%') {
        reading.shared.items = Some(items.clone());
    }
    Ok(items)
}

/// A variable that equals one of a list of numbers is a table, with a row for each position.
fn as_table(
    reading: &mut Reading<'_, '_>,
    list: &[Expression],
    indices: &[Index],
    condition: &Condition,
) -> Option<Form> {
    let terms = indices.iter().map(|index| &index.term);
    let scope = Vec::from_iter(terms.chain([&condition.operand]).cloned());
    let is_variable = |term: &Expression| matches!(term, Expression::Variable(_));
    if indices.is_empty()
        || condition.operator != Operator::Compare(Relation::Eq)
        || !scope.iter().all(is_variable)
    {
        return None;
    }
    let tuples = match &reading.shared.tuples {
        Some((tuples, _)) => tuples.clone(),
        None => Arc::new(rows(list, indices)?),
    };
    if reading.shared.items.is_some() {
        reading.shared.tuples = Some((tuples.clone(), Vec::new()));
    }
    Some(Form::Extension {
        scope,
        tuples,
        supports: true,
    })
}

/// `None` unless every item is a constant, and every position fits 64 bits.
fn rows(list: &[Expression], indices: &[Index]) -> Option<Tuples> {
    let mut cells = Vec::new();
    for (place, item) in list.iter().enumerate() {
        let mut stride = list.len();
        for index in indices {
            stride /= index.len;
            cells.push((index.start).checked_add((place / stride % index.len) as i64)?);
        }
        cells.push(item.constant()?);
    }
    Some(Tuples::of_values(indices.len() + 1, &cells))
}
