//! Gives each of a file's variables a variable of the model, or an expression to stand for it.

use smart_table_core::{Expr, Relation, ValueSet, Var};

use super::definitions::Uses;
use super::poster::{Inlined, Poster, Result};
use crate::flatzinc::instance::{Call, Operand, Reification, Variable};
use crate::flatzinc::predicates::{Condition, Function, Predicate};

/// Inlined expressions lie within each other no deeper than this. A deeper one makes no small table.
const MAX_INLINED_DEPTH: usize = 16;

/// An index is inlined if it has up to this many variables, one for each dimension of its array.
const MAX_INDEX_VARIABLES: usize = 3;

impl Poster<'_> {
    pub fn create(&mut self, place: usize, variable: &Variable, values: ValueSet) -> Var {
        let var = self.model.int(values);
        *self.slots[place]
            .var
            .insert(self.model.name(var, &*variable.name))
    }

    /// Posts the call that defines a variable. It is false if the variable has no bounds and the
    /// call's may not fit 64 bits, and then nothing has been done about it.
    pub fn define(
        &mut self,
        place: usize,
        variable: &Variable,
        call: &Call,
        uses: Uses,
    ) -> Result<bool> {
        let (value, is_condition) = match (call.predicate, call.reification) {
            (Predicate::Holds(condition), Reification::Full) => {
                (self.condition(condition, call)?.as_int(), true)
            }
            (Predicate::Holds(condition), _) => (
                self.solved_for(place, condition, call),
                call.name.starts_with("bool_") && !matches!(condition, Condition::Linear(_)),
            ),
            (Predicate::Computes(function), _) => {
                (self.function(function, call)?, function == Function::Same)
            }
            (Predicate::Whole(_), _) => unreachable!("a global constraint defines no variable"),
        };
        let operands = call
            .arguments
            .iter()
            .flat_map(|argument| argument.variables());
        let operands = Vec::from_iter(
            operands
                .filter(|&own| own != place)
                .map(|own| self.inlined(Operand::Variable(own))),
        );
        let depth = 1 + operands
            .iter()
            .flatten()
            .map(|own| own.depth)
            .max()
            .unwrap_or(0);
        let is_table = call.predicate == Predicate::Holds(Condition::Table);
        let is_unary =
            !is_table && operands.len() <= 1 && operands.iter().flatten().all(|own| own.is_unary);
        let is_worth_inlining = match call.predicate {
            // A condition that is named twice keeps its variable, through which what one constraint
            // finds out about it reaches the other.
            _ if is_condition => is_unary || uses.all <= 1,
            // The core looks a cell of a matrix up by its row and its column, if it can see them.
            Predicate::Holds(Condition::Linear(_)) => {
                uses.all > 0 && uses.as_index == uses.all && operands.len() <= MAX_INDEX_VARIABLES
            }
            _ => false,
        };
        let is_any_truth = |values: &&ValueSet| values.contains(0) && values.contains(1);
        let allowed = variable.values.as_ref();
        if is_worth_inlining && depth <= MAX_INLINED_DEPTH {
            if let Some(allowed) = allowed.filter(|allowed| !is_condition || !is_any_truth(allowed))
            {
                self.model.post(value.clone().is_in(allowed.clone()))?;
            }
            self.slots[place].inlined = Some(Inlined {
                value,
                is_condition,
                is_unary,
                depth,
            });
        } else if let Some(allowed) =
            allowed.filter(|allowed| !(is_condition && is_any_truth(allowed)))
        {
            // The declared values are often fewer than those that the core would work out.
            let var = self.create(place, variable, allowed.clone());
            self.model
                .post(Expr::from(var).compare(Relation::Eq, value))?;
        } else {
            self.slots[place].var = self.model.define(value).ok();
            return Ok(self.slots[place].var.is_some());
        }
        Ok(true)
    }
}
