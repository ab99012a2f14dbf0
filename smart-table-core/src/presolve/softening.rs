//! States an item so that it may be broken, with a variable that says whether it is.
//!
//! Sums, conditions and tables are joined into one predicate, which defines that variable. A global
//! has a soft form of its own, or else its decomposition is softened. Definitions are kept as they
//! are, since they can always hold.

use crate::error::Error;
use crate::formula::{Formula, Id};
use crate::model::{Demand, Item, Model, Statement, UserPropagator, decomposition};
use crate::stack;
use crate::var::{Var, VarId};

/// A table's soft form has a copy of its rows, and their negation. Past this many cells that takes longer
/// than most searches, which share the table's own bit sets.
const MAX_QUICK_CELLS: usize = 100_000;

/// Whether some of these statements take long to soften.
pub(crate) fn is_slow_to_soften<'s>(mut statements: impl Iterator<Item = &'s Statement>) -> bool {
    statements.any(|own| matches!(own, Statement::Table(table) if table.cells() > MAX_QUICK_CELLS))
}

/// A model that is being given soft items as hard rules.
pub(crate) struct Softened<'m> {
    stated: &'m Model,
    pub model: Model,
}

impl<'m> Softened<'m> {
    /// `model` starts with the variables of the stated one.
    pub fn new(stated: &'m Model, model: Model) -> Self {
        Self { stated, model }
    }

    /// Adds one rule, which can always hold. The variable that it gives can be false exactly where
    /// some values of the item's helpers keep the item. It may be true there too.
    pub fn add(&mut self, item: &Item) -> Var<bool> {
        let (stated, model) = (self.stated, &mut self.model);
        if let Demand::Soft(soft) = &item.demand {
            let helpers = item.helpers.start as usize..item.helpers.end as usize;
            model.vars[helpers].clone_from_slice(&soft.helpers);
        }
        let soften = |model: &mut Model| {
            let (mut formula, mut needs) = (Formula::default(), Vec::new());
            for posted in stated.statements_of_item(item) {
                add_statement(model, &posted.statement, &mut formula, &mut needs)?;
            }
            let holds = formula.all(needs);
            let is_broken = formula.not(holds);
            let (var, term) = (model.bool(), model.share_program(&formula, is_broken));
            model.add(Statement::Definition { var: var.id, term });
            Ok(var)
        };
        let added = stack::with_room(stated.deepest, || model.as_one_rule(None, soften));
        added.expect("`post` has found every error of the item")
    }
}

/// Adds to `needs` the predicates under which the statement holds.
fn add_statement(
    model: &mut Model,
    statement: &Statement,
    formula: &mut Formula,
    needs: &mut Vec<Id>,
) -> Result<(), Error> {
    let (flag, holds_if): (VarId, bool) = match statement {
        Statement::Definition { .. } | Statement::TableFlag { .. } => {
            model.add(statement.clone());
            return Ok(());
        }
        Statement::Sum(_) | Statement::Condition(_) => {
            let column =
                &mut |formula: &mut Formula, var| formula.column(var, model.values_of(var));
            needs.extend(statement.predicate(formula, column));
            return Ok(());
        }
        Statement::Table(table) => {
            let (table, flag) = (table.clone(), model.bool().id);
            model.add(Statement::TableFlag { table, flag });
            (flag, true)
        }
        Statement::Propagator(user) => {
            let flag = model.bool().id;
            let excused = UserPropagator {
                excuse: Some(flag),
                ..UserPropagator::clone(user)
            };
            model.add(Statement::Propagator(Box::new(excused)));
            (flag, false)
        }
        Statement::Global(global) => match global.soften(model)? {
            Some(is_broken) => (is_broken.id, false),
            None => {
                let parts = decomposition(&**global, &mut model.vars);
                return (parts.iter())
                    .try_for_each(|part| add_statement(model, &part.statement, formula, needs));
            }
        },
    };
    let column = formula.column(flag, model.values_of(flag));
    let is_set = formula.truth(column);
    needs.push(if holds_if {
        is_set
    } else {
        formula.not(is_set)
    });
    Ok(())
}
