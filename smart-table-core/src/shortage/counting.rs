//! Picks out the statements that may count something, and looks for a shortage among them.

use std::any::Any;

use smart_table_rules::{Relation, ValueSet};

use super::excess::Excess;
use super::reading::Ledger;
use super::{routing, windows};
use crate::formula::Node;
use crate::lower::MustStop;
use crate::model::{AllDifferent, Model, Statement};

/// The statements of a model that may count something, each with its rule.
pub(crate) struct Counting<'m> {
    statements: Vec<(usize, &'m Statement)>,
    /// For each rule, whether it limits a count or a resource.
    pub is_limit: Vec<bool>,
}

impl<'m> Counting<'m> {
    /// Whether anything in the model could be a supply.
    pub fn is_possible(model: &Model) -> bool {
        model
            .statements()
            .any(|own| is_limit(own) || is_difference(own))
    }

    /// `None` unless a shortage is possible.
    pub fn of(model: &'m Model) -> Option<Self> {
        Self::is_possible(model).then_some(())?;
        let mut counting = Self {
            statements: Vec::new(),
            is_limit: vec![false; model.rules.len()],
        };
        for rule in 0..model.rules.len() {
            for statement in model.statements_of(rule).iter().map(|own| &own.statement) {
                let is_limit = is_limit(statement);
                counting.is_limit[rule] |= is_limit;
                if is_limit || matches!(statement, Statement::Sum(_) | Statement::Condition(_)) {
                    counting.statements.push((rule, statement));
                }
            }
        }
        Some(counting)
    }

    /// A shortage, given the values that each variable has left. It adds what it does to `work`.
    pub fn excess(
        &self,
        domains: &[ValueSet],
        work: &mut u64,
        must_stop: &MustStop<'_>,
    ) -> Option<Excess> {
        let ledger = Ledger::read(&self.statements, domains, work, must_stop)?;
        routing::excess(&ledger, domains, work, must_stop).or_else(|| {
            let mut statements = self.statements.iter().take_while(|_| !must_stop());
            statements
                .find_map(|&(rule, statement)| windows::excess(rule, statement, domains, work))
        })
    }
}

/// Whether it is an all-different, a resource, or has a sum of conditions.
fn is_limit(statement: &Statement) -> bool {
    match statement {
        Statement::Global(global) => {
            (&**global as &dyn Any).is::<AllDifferent>() || windows::resource(statement).is_some()
        }
        Statement::Sum(sum) => sum.terms.len() > 2,
        Statement::Condition(on) | Statement::Definition { term: on, .. } => {
            let is_count = |node: &Node| match node {
                Node::Sum(terms, _) => {
                    terms.len() > 2
                        || terms
                            .iter()
                            .any(|&(_, term)| on.program.nodes[term].is_predicate())
                }
                node => matches!(node, Node::Among(..)),
            };
            on.program.nodes.iter().any(is_count)
        }
        _ => false,
    }
}

fn is_difference(statement: &Statement) -> bool {
    match statement {
        Statement::Sum(sum) => sum.comparison().0 == Relation::Ne,
        Statement::Condition(on) => {
            (on.program.nodes.iter()).any(|node| matches!(node, Node::Compare(Relation::Ne, _)))
        }
        _ => false,
    }
}
