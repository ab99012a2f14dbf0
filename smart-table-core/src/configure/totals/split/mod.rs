//! Takes the large sums out of a model.
//!
//! Each such sum has a variable: the total that it equals, or else a new one. The variable stays in
//! the model without its tie to the terms. A test such as `watts <= supply` would tie it to another
//! variable again, so the difference of the two is a sum of its own, which is tested against 0.

mod links;
mod sums;

use super::form::Form;
use crate::formula::{Node, ProgramOn};
use crate::model::{Model, Statement};
use sums::{MAX_FORMS, Splitter};

/// A model whose sums all have fewer values than this is compiled whole.
const LARGE: i128 = 1024;

/// The rest of the model, in which its variables keep their places, and the sums. `None` if there
/// is nothing to take out, or too much.
pub(super) fn split(model: &Model) -> Option<(Model, Vec<Form>)> {
    let mut splitter = Splitter {
        vars: model.vars.clone(),
        ..Splitter::default()
    };
    let (mut predicates, mut kept) = (Vec::new(), Vec::new());
    for statement in model.statements() {
        match splitter
            .as_predicate(statement)
            .map(|predicate| (predicate, &splitter.formula[predicate]))
        {
            Some((_, Node::And(parts))) => predicates.extend(parts),
            Some((predicate, _)) => predicates.push(predicate),
            None => kept.push(statement),
        }
    }
    let is_large = |node| splitter.is_sum_over(node, LARGE);
    if model.totals.is_empty() && !splitter.nodes_below(&predicates).into_iter().any(is_large) {
        return None;
    }
    // An equation such as `gross == net + 500` shows a total only once `net` is known to be one.
    for _ in 0..2 {
        predicates.retain(|&predicate| !splitter.take_total(predicate, &model.totals));
    }
    let mut statements: Vec<_> = kept
        .into_iter()
        .map(|statement| splitter.without_links(statement))
        .collect();
    let restated = splitter.restate(&predicates);
    let condition =
        |predicate| Statement::Condition(ProgramOn::of(&splitter.formula, restated[predicate]));
    statements.extend(predicates.iter().map(condition));
    if splitter.formula.overflowed || !(1..=MAX_FORMS).contains(&splitter.sums.len()) {
        return None;
    }
    let forms = splitter.forms(&restated, &mut statements);
    Some((model.restated(splitter.vars, statements), forms))
}
