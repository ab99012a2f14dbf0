//! What every reader of a statement asks of it.

use smart_table_rules::Relation;

use super::data::Statement;
use super::sum::Allowed;
use crate::formula::{Formula, Id, ProgramOn};
use crate::var::VarId;

/// Gives the node that stands for a variable in a formula.
pub(crate) type Columns<'a> = dyn FnMut(&mut Formula, VarId) -> Id + 'a;

/// About how many nodes and operands the program of a small rule has.
const OPERANDS_PER_RULE: usize = 16;

impl Statement {
    /// About how many small rules it comes to: see [`Global::size`](super::Global::size).
    pub fn size(&self) -> u64 {
        match self {
            Self::Global(global) => global.size(),
            Self::Condition(on) | Self::Definition { term: on, .. } => {
                1 + (on.program.size / OPERANDS_PER_RULE) as u64
            }
            _ => 1,
        }
    }

    /// Its variables, which may repeat.
    pub fn vars(&self) -> Vec<VarId> {
        match self {
            Self::Table(table) => table.scope.clone(),
            Self::TableFlag { table, flag } => [&table.scope[..], &[*flag]].concat(),
            Self::Sum(sum) => sum.terms.iter().map(|&(_, var)| var).collect(),
            Self::Condition(on) => on.scope.clone(),
            Self::Definition { var, term } => [&term.scope[..], &[*var]].concat(),
            Self::Global(global) => global.vars(),
            Self::Propagator(user) => [&user.scope, user.excuse.as_slice()].concat(),
        }
    }

    /// The variable that it makes a function of its others, if that is all it does. Such a statement
    /// can always hold.
    pub fn defined_var(&self) -> Option<VarId> {
        match *self {
            Self::Definition { var, .. } | Self::TableFlag { flag: var, .. } => Some(var),
            _ => None,
        }
    }

    /// Adds it to a formula as a predicate, if it is arithmetic or logic.
    pub fn predicate(&self, formula: &mut Formula, column: &mut Columns<'_>) -> Option<Id> {
        Some(match self {
            Self::Condition(on) => add_program(on, formula, column),
            Self::Definition { var, term } => {
                let (var, term) = (column(formula, *var), add_program(term, formula, column));
                formula.compare(var, Relation::Eq, term)
            }
            Self::Sum(sum) if matches!(sum.allowed, Allowed::Between(low, high) if low > high) => {
                formula.constant(false)
            }
            Self::Sum(sum) => {
                let terms = sum.terms.iter();
                let terms =
                    Vec::from_iter(terms.map(|&(factor, var)| (factor, column(formula, var))));
                let (relation, constant) = sum.comparison();
                let difference = formula.sum(terms, -constant);
                formula.sign(difference, relation)
            }
            _ => return None,
        })
    }
}

/// Adds a program to a formula, and gives its root.
pub(crate) fn add_program(on: &ProgramOn, formula: &mut Formula, column: &mut Columns<'_>) -> Id {
    let columns: Vec<_> = on.scope.iter().map(|&var| column(formula, var)).collect();
    on.program.add_to(formula, &mut |_, at| columns[at])
}
