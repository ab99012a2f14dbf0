//! Finds the constraint that defines each variable, and an order in which to post those.
//!
//! MiniZinc flattens `x < y \/ z = 3` to two reified comparisons and a clause on their Booleans.
//! Knowing that each Boolean is only a name for its comparison lets us put the expression together
//! again, and the core then makes a smart table of it, with a row for each side.

use smart_table_core::Relation;

use crate::flatzinc::instance::{Call, Instance, Operand, Reification, Variable};
use crate::flatzinc::predicates::{Condition, Function, Predicate};

pub struct Definitions {
    /// For each variable, the place of the call that defines it.
    pub definers: Vec<Option<usize>>,
    /// The defined variables, each after those that its call names.
    pub order: Vec<usize>,
    pub uses: Vec<Uses>,
}

/// How often the constraints name a variable, apart from the one that defines it.
#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub all: usize,
    /// As the index of an element constraint.
    pub as_index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    /// The variables that its call names are being ordered.
    Waiting,
    Done,
}

/// The variables that a call can be solved for.
fn results(call: &Call) -> Vec<usize> {
    let last = call.arguments.len() - 1;
    let operands = match (call.predicate, call.reification) {
        (_, Reification::Half) => Vec::new(),
        (_, Reification::Full) => vec![call.operand(last)],
        (Predicate::Computes(function), _) => vec![call.operand(function.result(last + 1))],
        (Predicate::Holds(Condition::Compare(Relation::Eq)), _) => {
            vec![call.operand(1), call.operand(0)]
        }
        _ if call.name == "bool_not" => vec![call.operand(1), call.operand(0)],
        (Predicate::Holds(Condition::Linear(Relation::Eq)), _) => {
            let terms = call.operands(0).iter().zip(call.operands(1));
            let units = terms.filter(|(factor, _)| matches!(factor, Operand::Constant(1 | -1)));
            units
                .map(|(_, &operand)| operand)
                .chain([call.operand(2)])
                .collect()
        }
        _ => Vec::new(),
    };
    operands.into_iter().filter_map(Operand::variable).collect()
}

/// Whether a call should define a variable although no annotation says so. An equation could be
/// solved for any of its variables, so it takes only one that has no bounds without it.
fn is_natural_result(call: &Call, variable: &Variable) -> bool {
    let is_equation = matches!(
        (call.predicate, call.reification),
        (Predicate::Holds(_), Reification::None)
    );
    !is_equation || variable.values.is_none() || call.name == "bool_not"
}

fn variables_of(call: &Call) -> impl Iterator<Item = usize> {
    call.arguments
        .iter()
        .flat_map(|argument| argument.variables())
}

impl Definitions {
    pub fn of(instance: &Instance) -> Self {
        let (calls, count) = (&instance.calls, instance.variables.len());
        let mut found = Self {
            definers: vec![None; count],
            order: Vec::new(),
            uses: vec![Uses::default(); count],
        };
        let mut is_definer = vec![false; calls.len()];
        // The annotations have the first claim on their variables.
        for by_annotation in [true, false] {
            for (at, call) in calls.iter().enumerate() {
                let is_wanted = |&place: &usize| match by_annotation {
                    true => call.defines == Some(place),
                    false => is_natural_result(call, &instance.variables[place]),
                };
                let mut unclaimed = results(call)
                    .into_iter()
                    .filter(|&place| found.definers[place].is_none());
                if let Some(place) = unclaimed.find(is_wanted).filter(|_| !is_definer[at]) {
                    (found.definers[place], is_definer[at]) = (Some(at), true);
                }
            }
        }
        found.find_order(calls);
        for (at, call) in calls.iter().enumerate() {
            for place in variables_of(call).filter(|&place| found.definers[place] != Some(at)) {
                found.uses[place].all += 1;
            }
            if let (Predicate::Computes(Function::Element), Some(index)) =
                (call.predicate, call.arguments[0].variables().next())
            {
                found.uses[index].as_index += 1;
            }
        }
        found
    }

    /// A variable that is needed for its own definition becomes a free one.
    fn find_order(&mut self, calls: &[Call]) {
        let mut visits = vec![Visit::NotYet; self.definers.len()];
        // A chain of definitions may be as long as the file, so this keeps a stack of its own.
        let mut stack = Vec::from_iter((0..visits.len()).rev().map(|place| (place, false)));
        while let Some((place, has_operands)) = stack.pop() {
            let Some(call) = self.definers[place].map(|at| &calls[at]) else {
                continue;
            };
            match visits[place] {
                Visit::Waiting if has_operands => {
                    visits[place] = Visit::Done;
                    self.order.push(place);
                }
                Visit::NotYet if variables_of(call).filter(|&own| own == place).count() == 1 => {
                    visits[place] = Visit::Waiting;
                    stack.push((place, true));
                    stack.extend(
                        variables_of(call)
                            .filter(|&own| own != place)
                            .map(|own| (own, false)),
                    );
                }
                Visit::NotYet | Visit::Waiting => self.definers[place] = None,
                Visit::Done => {}
            }
        }
    }
}
