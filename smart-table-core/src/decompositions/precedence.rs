//! Values that first occur in a given order.
//!
//! Give each listed value its *rank* in that order. No variable may then be more than one rank
//! above the highest before it, which is a chain of running maxima.

use smart_table_rules::{Entry, Relation, ValueSet};

use super::support::{check_symbols, domains, equals};
use crate::error::Error;
use crate::model::{Constraint, Expr, Model, SmartTable, TableBuilder, ValueOf, code};
use crate::var::{Value, Var, erase};

const NAME: &str = "precedence";

/// Each of the `values` occurs in `vars` only after the one before it has.
///
/// Other values may occur anywhere. If the `values` are interchangeable, such as the numbers of
/// equal bins, this keeps one of each set of solutions that differ only in them.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // The ways to split four people into groups.
/// let mut model = Model::new();
/// let groups = model.ints(4, 0..4);
/// model.post(precedence(&groups, 0..4))?;
/// assert_eq!(model.solutions().count(), 15);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if a value is listed twice.
pub fn precedence<T: Value>(
    vars: &[Var<T>],
    values: impl IntoIterator<Item = impl ValueOf<T>>,
) -> Precedence {
    Precedence {
        vars: erase(vars),
        values: values.into_iter().map(code::<T>).collect(),
        is_covered: false,
    }
}

/// The constraint that [`precedence`] gives.
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Precedence {
    vars: Vec<Var>,
    values: Vec<i64>,
    is_covered: bool,
}

impl Precedence {
    /// Requires each of the values to occur, too.
    pub fn covered(self) -> Self {
        Self {
            is_covered: true,
            ..self
        }
    }

    /// The table from a value to its rank, which is 0 for one that is not listed.
    fn ranks(&self, listed: &ValueSet, scope: [Var; 2]) -> SmartTable {
        let mut table = TableBuilder::new(scope);
        let is = |column, value: i64| Entry::compare(column, Relation::Eq, value);
        table.row([Entry::none_of(0, listed.clone()), is(1, 0)]);
        for (rank, &value) in (1..).zip(&self.values) {
            table.row([is(0, value), is(1, rank)]);
        }
        table.build()
    }
}

impl Constraint for Precedence {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        let domains = domains(model, NAME, &self.vars)?;
        let listed: ValueSet = self.values.iter().copied().collect();
        if listed.size() != self.values.len() as u64 {
            return Err(Error::invalid_argument(NAME, "lists a value twice"));
        }
        check_symbols(model, &self.vars, &listed)?;
        let Some(&last) = self.values.last() else {
            return Ok(());
        };
        // Values that count up to the end of every domain serve as their own ranks.
        let are_ranks = (self.values.is_sorted() && listed.as_spans().len() == 1)
            && self.values[0] > i64::MIN
            && domains.iter().all(|domain| domain.max() <= Some(last));
        let count = self.values.len() as i64;
        let unranked = if are_ranks { last - count } else { 0 };
        let (mut highest, mut ranks) = (model.int([unranked]), None);
        for (seen, &var) in (1_i64..).zip(&self.vars) {
            let reach = unranked + seen.min(count);
            let mut rank = var;
            if !are_ranks {
                rank = model.int(0..=reach);
                let table = ranks.get_or_insert_with(|| self.ranks(&listed, [var, rank]));
                model.post(table.with_scope([var, rank]))?;
            }
            let next = model.int(unranked..=reach);
            model.post(Expr::from(rank).compare(Relation::Le, Expr::from(highest) + 1))?;
            model.post(equals(next, Expr::from(highest).max(rank)))?;
            highest = next;
        }
        match self.is_covered {
            true => model.post(equals(highest, unranked + count)),
            false => Ok(()),
        }
    }
}
