//! What the decompositions have in common.

use smart_table_rules::{Relation, ValueSet};

use crate::error::Error;
use crate::model::{Constraint, Expr, Model};
use crate::var::Var;

/// The most pairs of a variable and one of its values that a constraint spells out. A condition
/// for each pair prunes and explains best, but their number can grow as the square of the items.
pub(super) const MAX_PAIRS: u64 = 100_000;

/// A constraint that is whatever its function posts.
pub(super) struct Decomposition<F>(pub F);

impl<F: FnOnce(&mut Model) -> Result<(), Error>> Constraint for Decomposition<F> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        self.0(model)
    }
}

/// The declared values of each variable. `name` is that of the constraint.
pub(super) fn domains(model: &Model, name: &str, vars: &[Var]) -> Result<Vec<ValueSet>, Error> {
    let ids = model.ids_of(vars.iter().copied(), || name.into())?;
    Ok(ids.iter().map(|&id| model.values_of(id).clone()).collect())
}

/// How many values the `domains` have within `values`, all told.
pub(super) fn pairs_within(domains: &[ValueSet], values: &ValueSet) -> u64 {
    let sizes = domains.iter().map(|own| own.intersection(values).size());
    sizes.fold(0, u64::saturating_add)
}

/// The positions of a list of this length.
pub(super) fn positions(len: usize) -> ValueSet {
    ValueSet::between(0, len as i128 - 1)
}

pub(super) fn equals(var: Var, other: impl Into<Expr>) -> Expr<bool> {
    Expr::from(var).compare(Relation::Eq, other)
}

/// Keeps each variable within `values`. One that was declared so costs nothing.
pub(super) fn restrict(model: &mut Model, vars: &[Var], values: &ValueSet) -> Result<(), Error> {
    for &var in vars {
        if !model.declared_values(var)?.difference(values).is_empty() {
            model.post(Expr::from(var).is_in(values.clone()))?;
        }
    }
    Ok(())
}

/// Refuses variables among which some values stand for different symbols.
pub(super) fn check_symbols(model: &Model, vars: &[Var], values: &ValueSet) -> Result<(), Error> {
    model.check_symbols(&Vec::from_iter(vars.iter().map(|var| var.id)), values)
}
