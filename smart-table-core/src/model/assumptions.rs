//! The rules that hold for one search alone.
//!
//! They are posted to a model of their own, which has the variables of the one that is searched and
//! none of its rules. So the searched model is neither changed nor, for most questions, copied.

use super::data::{Demand, Derived, Item, Model, Rule};
use crate::error::Error;
use crate::var::VarId;

impl Model {
    /// One to post assumptions about this one to. It refuses what this one would.
    pub(crate) fn for_assumptions(&self) -> Self {
        Self {
            names: self.names.clone(),
            formats: self.formats.clone(),
            cost_reach: self.cost_reach,
            ..self.without_rules()
        }
    }

    /// A user's constraint may have put another model in the place of this one, which was for assumptions.
    pub(crate) fn check_extends(&self, model: &Self) -> Result<(), Error> {
        let last = model.vars.len().checked_sub(1);
        match last.is_none_or(|last| self.id_of(model.var::<i64>(last as VarId)).is_some()) {
            true => Ok(()),
            false => Err(Error::foreign("an assumption")),
        }
    }

    /// This model with the rules of `assumed` after its own.
    pub(crate) fn assuming(&self, assumed: &Self) -> Self {
        let (rules, statements) = (self.rules.len(), self.statements.len());
        let mut whole = Self {
            vars: assumed.vars.clone(),
            assumed_vars: assumed.vars.len() - self.vars.len(),
            propagators: assumed.propagators,
            deepest: assumed.deepest,
            derived: Derived::default(),
            ..self.clone()
        };
        whole.statements.extend_from_slice(&assumed.statements);
        whole.rules.extend(assumed.rules.iter().map(|rule| Rule {
            first_statement: statements + rule.first_statement,
            ..rule.clone()
        }));
        whole.items.extend(assumed.items.iter().map(|item| Item {
            rule: rules + item.rule,
            demand: match &item.demand {
                Demand::Hard(own) => Demand::Hard(statements + own.start..statements + own.end),
                cost => cost.clone(),
            },
            ..item.clone()
        }));
        whole
    }
}
