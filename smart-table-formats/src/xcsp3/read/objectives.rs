//! `<minimize>` and `<maximize>`.

use super::constraints::weighted;
use super::parts::Parts;
use super::reading::{Reading, Shared};
use super::terms::Terms;
use super::xml::XmlElement;
use crate::error::Result;
use crate::xcsp3::instance::{Cost, Expression, Goal, Operator};

/// One goal, or for the type `lex` one for each term, the most important first.
pub fn goals(node: &XmlElement, mut terms: Terms<'_>) -> Result<Vec<Goal>> {
    let tag = &node.tag;
    tag.allow(&["type"])?;
    let goal = |cost| Goal {
        minimize: tag.name == "minimize",
        cost,
        position: tag.position,
    };
    let kind = tag.attribute("type").unwrap_or("expression");
    let operator = match kind {
        "expression" => {
            let term = terms.single(node.leaf(&["type"])?)?;
            (terms.names.integers([&term])).map_err(|complaint| tag.error(complaint))?;
            return Ok(vec![goal(Cost::Term(term))]);
        }
        "sum" => Some(Operator::Add),
        "product" => Some(Operator::Mul),
        "minimum" => Some(Operator::Min),
        "maximum" => Some(Operator::Max),
        "nValues" | "lex" => None,
        _ => return Err(tag.unsupported_value("type")),
    };
    let known: &[&str] = match kind {
        "nValues" => &["list", "coeffs", "except"],
        _ => &["list", "coeffs"],
    };
    let mut parts = Parts::of(node, known)?;
    let list = weighted(parts.text_or_own("list")?, &mut parts, &mut terms)?;
    let shared = &mut Shared::default();
    let mut reading = Reading {
        parts,
        terms,
        shared,
    };
    let except = reading.except(list.first())?;
    reading.parts.finish()?;
    if list.is_empty() {
        return Err(tag.error("has no terms"));
    }
    Ok(match operator {
        Some(operator) => vec![goal(Cost::Term(Expression::call(operator, list)))],
        None if kind == "lex" => list.into_iter().map(Cost::Term).map(goal).collect(),
        None => vec![goal(Cost::NValues(list, except))],
    })
}
