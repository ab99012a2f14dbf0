//! Whether a term is an integer, a symbol or a set, and which of these an operator takes.

use super::names::Names;
use crate::xcsp3::instance::{Expression, Operator};
use smart_table_core::Relation;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Integer,
    Symbolic,
    Set,
}

impl Names {
    pub fn sort(&self, term: &Expression) -> Sort {
        match term {
            Expression::Symbol(_) => Sort::Symbolic,
            &Expression::Variable(place)
                if self
                    .variables
                    .domain(place as usize)
                    .is_some_and(|domain| domain.symbolic) =>
            {
                Sort::Symbolic
            }
            Expression::Values(_) => Sort::Set,
            Expression::Call(call) if call.0 == Operator::Set => Sort::Set,
            Expression::Call(call) if call.0 == Operator::If => self.sort(&call.1[1]),
            _ => Sort::Integer,
        }
    }

    /// The sort that single values which are compared with one another share.
    pub fn common_sort<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Expression>,
    ) -> Result<Sort, &'static str> {
        let mut sorts = terms.into_iter().map(|term| self.sort(term)).peekable();
        let first = sorts.peek().copied().unwrap_or(Sort::Integer);
        match sorts.find(|&sort| sort != first || sort == Sort::Set) {
            None => Ok(first),
            Some(sort) if sort == Sort::Set || first == Sort::Set => {
                Err("has a set where it needs a single value")
            }
            Some(_) => Err("mixes symbolic values with integers"),
        }
    }

    pub fn integers<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Expression>,
    ) -> Result<(), &'static str> {
        match self.common_sort(terms)? {
            Sort::Integer => Ok(()),
            _ => Err("needs integers, not symbolic values"),
        }
    }

    /// Checks that `operator` applies to operands of these sorts.
    pub fn check(&self, operator: Operator, operands: &[Expression]) -> Result<(), &'static str> {
        match (operator, operands) {
            (Operator::Set | Operator::Compare(Relation::Eq | Relation::Ne), _) => {
                self.common_sort(operands).map(drop)
            }
            (Operator::In | Operator::NotIn, [subject, set]) => match set {
                Expression::Values(_) => self.integers([subject]),
                Expression::Call(call) if call.0 == Operator::Set => self
                    .common_sort(call.1.iter().take(1).chain([subject]))
                    .map(drop),
                _ => Err("needs a set on its right"),
            },
            (Operator::If, [test, branches @ ..]) => self
                .integers([test])
                .and(self.common_sort(branches).map(drop)),
            _ => self.integers(operands),
        }
    }
}
