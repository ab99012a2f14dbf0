//! The constraints whose values are positions or nodes: `<channel>`, `<circuit>`, `<flow>`,
//! `<minimumArg>` and `<maximumArg>`.

use super::reading::{Reading, rank, same_length};
use crate::error::Result;
use crate::xcsp3::instance::{Form, Global, Indexed, Operator};

/// A `<list>` of integers whose tags may be left out. Its `startIndex` may be on either element.
fn indexed(reading: &mut Reading<'_, '_>) -> Result<Indexed> {
    let whole = reading.parts.whole();
    let (list, node) = if whole.children.is_empty() {
        (reading.terms.list(&whole.text)?, whole)
    } else {
        let node = reading.parts.required("list")?;
        let has_start = node.tag.attribute("startIndex").is_some();
        let list = reading.terms.list(node.leaf(&["startIndex"])?)?;
        (list, if has_start { node } else { whole })
    };
    if list.is_empty() {
        return Err(whole.tag.error("has an empty <list>"));
    }
    reading.integers(&list)?;
    let start = node.start_index(list.len())?;
    Ok(Indexed { list, start })
}

pub fn channel(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let first = indexed(reading)?;
    if let Some(text) = reading.parts.optional_text("value")? {
        let index = reading.terms.single(text)?;
        reading.integers([&index])?;
        let flags = first;
        return Ok(Form::from(Global::OneHot { flags, index }));
    }
    let second = reading.parts.has("list").then(|| indexed(reading));
    let second = second.transpose()?;
    if (second.as_ref()).is_some_and(|second| second.list.len() < first.list.len()) {
        let complaint = "has a second <list> that is shorter than the first";
        return Err(reading.parts.tag().error(complaint));
    }
    Ok(Form::from(Global::Channel(first, second)))
}

pub fn circuit(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let next = indexed(reading)?;
    let size = reading.parts.optional_text("size")?;
    let size = size.map(|text| reading.terms.single(text)).transpose()?;
    reading.integers(&size)?;
    Ok(Form::from(Global::Circuit { next, size }))
}

pub fn arg(reading: &mut Reading<'_, '_>, operator: Operator) -> Result<Form> {
    Ok(Form::from(Global::Arg {
        operator,
        items: indexed(reading)?,
        rank: rank(reading.parts.tag())?,
        condition: reading.integer_condition()?,
    }))
}

/// Its `<balance>` starts with the least node of its `<arcs>`.
pub fn flow(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let (tag, list) = (reading.parts.tag(), reading.list("list")?);
    reading.integers(&list)?;
    let text = reading.parts.text("arcs")?;
    let arcs = reading.pairs("arcs", text, None)?;
    same_length(tag, "<arcs>", arcs.len(), list.len())?;
    let nodes = || arcs.iter().flatten().copied();
    let (first, last) = (nodes().min().unwrap_or(0), nodes().max().unwrap_or(0));
    let balance = reading.targets("balance")?;
    let span = usize::try_from(last.abs_diff(first)).map_or(usize::MAX, |d| d.saturating_add(1));
    // Further nodes have no arcs. Unless the numbers start at 0, it is unknown which those are.
    if first != 0 || balance.len() < span {
        same_length(tag, "<balance>", balance.len(), span)?;
    }
    let mut cost = None;
    if reading.parts.has("weights") || reading.parts.has("condition") {
        let sum = reading.weighted_sum(&list, "weights")?;
        cost = Some(reading.integer_condition()?.on(sum));
    }
    Ok(Form::from(Global::Flow {
        list,
        arcs: arcs.iter().map(|&[from, to]| (from, to)).collect(),
        balance: (first..=i64::MAX).zip(balance).collect(),
        cost,
    }))
}
