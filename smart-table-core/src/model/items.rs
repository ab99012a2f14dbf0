//! Parting a rule into its items, and setting the soft ones aside.

use std::sync::Arc;

use smart_table_rules::ValueSet;

use super::data::{Demand, Enclosing, Item, Model, Posted, SoftItem, Statement};
use crate::error::Error;
use crate::formula::{Formula, Interval, ProgramOn};
use crate::var::{Var, VarId, declare};

/// What `named`, `keyed`, `soft` and `priority` have said of the constraint inside them.
#[derive(Clone)]
pub struct Marks {
    pub(super) name: Option<Arc<str>>,
    pub(super) key: Option<usize>,
    pub(super) weight: Option<i64>,
    pub(super) priority: Option<i64>,
}

impl Marks {
    pub(crate) const NONE: Self = Self {
        name: None,
        key: None,
        weight: None,
        priority: None,
    };
}

/// Posts something to a model.
type Post<'a> = dyn FnMut(&mut Model) -> Result<(), Error> + 'a;

impl Model {
    /// Makes what `post` adds one item of the rule that is being posted. Within another item, it is
    /// a part of that one unless it is soft.
    pub(super) fn as_item(&mut self, marks: Marks, post: &mut Post<'_>) -> Result<(), Error> {
        let (first_var, first_statement) = (self.vars.len(), self.statements.len());
        let (own, running_post) = (self.open_item(&marks)?, self.running_post.clone());
        let outer = self.enclosing.replace(own.clone());
        let result = post(self);
        // A user's constraint may have put another model in this one's place.
        if !self.running_post.ptr_eq(&running_post) {
            return result;
        }
        self.enclosing = outer;
        result?;
        let demand = match marks.weight {
            Some(weight) => {
                self.reserve_cost(weight.into())?;
                self.set_aside(first_var, first_statement, weight, own.priority)
            }
            None if self.enclosing.is_some() => return Ok(()),
            None => Demand::Hard(first_statement..self.statements.len()),
        };
        self.close_item(own, first_var, demand);
        Ok(())
    }

    /// Adds the value of a variable to the cost, as a part of the item that is being posted.
    pub(super) fn add_penalty(&mut self, var: Var) -> Result<(), Error> {
        let own = self.open_item(&Marks::NONE)?;
        if own.is_soft {
            let reason = "cannot be soft, or part of a soft rule; multiply its expression instead";
            return Err(Error::invalid_argument("a penalty", reason));
        }
        self.reserve_cost(Interval::of(self.values_of(var.id)).magnitude())?;
        let (var, priority) = (var.id, own.priority);
        self.close_item(own, self.vars.len(), Demand::Penalty { var, priority });
        Ok(())
    }

    fn open_item(&mut self, marks: &Marks) -> Result<Enclosing, Error> {
        let outer = self.enclosing.clone().unwrap_or_else(|| {
            let rule = self.rules.last_mut().expect("a rule is being posted");
            rule.items += 1;
            Enclosing {
                position: rule.items - 1,
                ..Enclosing::default()
            }
        });
        if outer.is_soft && marks.weight.is_some() {
            return Err(soft_twice());
        }
        Ok(Enclosing {
            position: outer.position,
            name: marks.name.clone().or(outer.name),
            key: marks.key.or(outer.key),
            priority: marks.priority.unwrap_or(outer.priority),
            is_soft: outer.is_soft || marks.weight.is_some(),
        })
    }

    fn close_item(&mut self, own: Enclosing, first_var: usize, demand: Demand) {
        self.items.push(Item {
            rule: self.rules.len() - 1,
            position: own.position,
            name: own.name,
            key: own.key,
            helpers: first_var as VarId..self.vars.len() as VarId,
            demand,
        });
    }

    /// Makes sure that no sum of costs can overflow, so that neither a search nor a score can fail.
    fn reserve_cost(&mut self, magnitude: i128) -> Result<(), Error> {
        self.cost_reach += magnitude;
        let reason = "makes the model's costs add up past the limit of 64 bits";
        match i64::try_from(self.cost_reach) {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::invalid_argument("a cost", reason)),
        }
    }

    /// Takes the latest variables and statements out of the model, into a soft item.
    ///
    /// Each variable leaves a placeholder with a new tag. So a handle that a user's constraint has
    /// kept is refused as foreign, and never reads or restricts the placeholder by mistake.
    fn set_aside(
        &mut self,
        first_var: usize,
        first_statement: usize,
        weight: i64,
        priority: i64,
    ) -> Demand {
        let mut helpers = self.vars.split_off(first_var);
        let mut statements = self.statements.split_off(first_statement);
        for _ in &helpers {
            declare::<i64>(&mut self.vars, ValueSet::between(0, 0));
        }
        if helpers.iter().any(|helper| helper.values.is_empty()) {
            // A helper without values would leave the whole model without a solution, and not
            // just this item broken.
            helpers = self.vars[first_var..].to_vec();
            let mut formula = Formula::default();
            let never = formula.constant(false);
            statements = vec![Posted {
                statement: Statement::Condition(ProgramOn::of(&formula, never)),
                vars_before: self.vars.len(),
            }];
        }
        Demand::Soft(Arc::new(SoftItem {
            weight,
            priority,
            helpers,
            statements,
        }))
    }
}

pub(super) fn soft_twice() -> Error {
    let reason = "is part of another soft rule; make only the whole soft, or only its parts";
    Error::invalid_argument("a soft rule", reason)
}
