//! What the global constraints have in common.

use std::sync::Arc;

use crate::error::Error;
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model, Statement};
use crate::model::expr::Expr;
use crate::tasks::{Amount, Extent};
use crate::var::{Var, VarId};

/// A constraint whose function checks its arguments against the model, and gives the global.
pub(super) struct Checked<F>(pub F);

impl<G: Global, F: FnOnce(&mut Model) -> Result<G, Error>> Constraint for Checked<F> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        let global = self.0(model)?;
        model.add_global(global);
        Ok(())
    }
}

impl Model {
    pub(crate) fn add_global(&mut self, global: impl Global) {
        self.add(Statement::Global(Arc::new(global)));
    }

    /// A copy of each variable, which has the value `fallback(position)` instead where `is_broken`.
    /// If those values keep a constraint, then posting it on the copies makes it soft.
    pub(super) fn copies_unless(
        &mut self,
        is_broken: Var<bool>,
        vars: &[VarId],
        fallback: &dyn Fn(i64) -> i64,
    ) -> Result<Vec<VarId>, Error> {
        let mut copies = Vec::with_capacity(vars.len());
        for (position, &var) in (0..).zip(vars) {
            let copy = Expr::if_else(is_broken, fallback(position), self.var::<i64>(var));
            copies.push(self.define::<i64>(copy)?.id);
        }
        Ok(copies)
    }

    /// The presence of a task that is also absent where `is_broken`.
    pub(super) fn presence_unless(
        &mut self,
        is_broken: Var<bool>,
        presence: Option<VarId>,
    ) -> Result<Option<VarId>, Error> {
        let presence = presence.map(|var| Expr::from(self.var::<bool>(var)));
        let needs = presence.into_iter().chain([!Expr::from(is_broken)]);
        Ok(Some(self.define::<bool>(Expr::all(needs))?.id))
    }
}

/// A checked task as expressions again, for a decomposition.
pub(super) struct Timing {
    pub start: Expr,
    pub end: Expr,
    pub is_present: Expr<bool>,
}

impl Timing {
    pub fn of(model: &Model, extent: Extent, presence: Option<VarId>) -> Self {
        let start = Expr::from(model.var::<i64>(extent.start));
        Self {
            end: match extent.length {
                Amount::Fixed(length) => start.clone() + length,
                Amount::Var(length) => start.clone() + model.var::<i64>(length),
            },
            start,
            is_present: presence.map_or(true.into(), |var| model.var::<bool>(var).into()),
        }
    }
}
