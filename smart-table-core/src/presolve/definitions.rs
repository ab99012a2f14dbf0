//! Finds the equations that define a variable, as `total == 3 * x + y` defines `total`.
//!
//! A search need not decide such a variable, since it follows from the others, and a local search
//! keeps it up to date instead of repairing its equation.

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::Relation;

use crate::formula::{Formula, Id, Node, Terms};
use crate::var::VarId;

/// A predicate that must hold.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub node: Id,
    /// The leader that it was posted to define.
    pub defines: Option<VarId>,
}

/// An equation, solved for one of its variables: that equals the terms plus the constant.
pub(crate) struct Definition {
    equation: Condition,
    pub terms: Terms,
    pub constant: i128,
}

impl Definition {
    /// Whether the user wrote it as one, so that its variable has every value that it can give.
    pub fn is_declared(&self) -> bool {
        self.equation.defines.is_some()
    }
}

/// Takes the definitions out of the conditions, and orders the leaders so that each comes after
/// those that define it. `leaders` has the leader of each variable. One that `is_decided` is defined
/// only if the user wrote a definition for it.
pub(super) fn find_definitions(
    formula: &Formula,
    leaders: &[VarId],
    conditions: &mut Vec<Condition>,
    is_decided: &dyn Fn(VarId) -> bool,
) -> (Vec<VarId>, FxHashMap<VarId, Definition>) {
    let mut definitions = FxHashMap::default();
    // Those that the user wrote as definitions have the first claim on their variables.
    for is_declared in [true, false] {
        conditions.retain(|&equation| {
            let is_taken = |var| definitions.contains_key(&var) || !is_declared && is_decided(var);
            let solved = (equation.defines.is_some() == is_declared)
                .then(|| solve(equation, formula, is_taken));
            solved
                .flatten()
                .map(|(var, definition)| definitions.insert(var, definition))
                .is_none()
        });
    }
    let (mut order, mut visits) = (Vec::new(), vec![Visit::NotYet; leaders.len()]);
    // A chain of definitions may be as long as the model, so this keeps a stack of its own.
    let mut stack = Vec::from_iter(leaders.iter().rev().map(|&leader| (leader, false)));
    while let Some((var, has_operands)) = stack.pop() {
        let visit = &mut visits[var as usize];
        match (*visit, definitions.get(&var)) {
            (Visit::Done, _) => continue,
            (Visit::NotYet, Some(definition)) => {
                *visit = Visit::Waiting;
                stack.push((var, true));
                let terms = definition.terms.iter().map(|&(_, term)| term).collect();
                stack.extend(
                    vars_under(terms, formula)
                        .into_iter()
                        .map(|var| (var, false)),
                );
                continue;
            }
            // The variable is needed for its own definition, so it becomes a free one.
            (Visit::Waiting, _) if !has_operands => {
                conditions.extend(definitions.remove(&var).map(|circular| circular.equation));
            }
            _ => {}
        }
        *visit = Visit::Done;
        order.push(var);
    }
    (order, definitions)
}

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    /// The variables that define it are being ordered.
    Waiting,
    Done,
}

fn vars_under(mut nodes: Vec<Id>, formula: &Formula) -> Vec<VarId> {
    let (mut vars, mut visited) = (Vec::new(), FxHashSet::default());
    while let Some(node) = nodes.pop() {
        if visited.insert(node) {
            vars.extend(formula.var(node));
            nodes.extend(
                formula[node]
                    .clone()
                    .operands_mut()
                    .into_iter()
                    .map(|operand| *operand),
            );
        }
    }
    vars
}

/// An equation defines a variable that it has once, with the factor 1 or -1. Among several, that is
/// the youngest of those that are about as wide as the widest term, as a total is.
fn solve(
    equation: Condition,
    formula: &Formula,
    is_taken: impl Fn(VarId) -> bool,
) -> Option<(VarId, Definition)> {
    let Node::Compare(Relation::Eq, sum) = formula[equation.node] else {
        return None;
    };
    let (mut terms, constant) = formula.linear(sum);
    let width = |&(factor, term): &(i128, Id)| {
        let bounds = formula.bounds(term);
        bounds
            .high
            .saturating_sub(bounds.low)
            .saturating_mul(factor.abs())
    };
    let columns = terms
        .iter()
        .filter(|&&(_, term)| formula.var(term).is_some());
    let widest = columns.map(width).max()?;
    let candidates = terms.iter().enumerate().filter_map(|(at, term)| {
        let var = formula
            .var(term.1)
            .filter(|&var| term.0.abs() == 1 && !is_taken(var))?;
        let is_total = width(term) >= widest / 2 && (terms.len() == 2 || width(term) > 1);
        equation
            .defines
            .map_or(is_total, |defined| defined == var)
            .then_some((var, at))
    });
    let (var, at) = candidates.max()?;
    let sign = -terms.remove(at).0;
    terms.iter_mut().for_each(|(factor, _)| *factor *= sign);
    Some((
        var,
        Definition {
            equation,
            terms,
            constant: sign * constant,
        },
    ))
}
