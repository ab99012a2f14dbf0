//! Conditions and functions as the core's expressions.

use std::collections::BTreeMap;
use std::sync::Arc;

use smart_table_core::{Expr, Relation, SmartTable};

use super::poster::{Poster, Result, truth};
use crate::flatzinc::instance::{Argument, Call, Operand, Reification};
use crate::flatzinc::predicates::{Condition, Function};

/// A longer chain of `elseif` is cut by a variable, since the core limits an expression's depth.
const MAX_BRANCHES: usize = 64;

impl Poster<'_> {
    /// What a call says of its arguments, but for the one that reifies it.
    pub fn condition(&mut self, condition: Condition, call: &Call) -> Result<Expr<bool>> {
        let flags = usize::from(call.reification != Reification::None);
        let arguments = &call.arguments[..call.arguments.len() - flags];
        let number = |at: usize| self.number(call.operand(at));
        Ok(match condition {
            Condition::Compare(relation)
                if matches!(arguments, [Argument::Bool(_), Argument::Bool(_)]) =>
            {
                let (first, second) = (truth(number(0)), truth(number(1)));
                match relation {
                    Relation::Le => first.implies(second),
                    Relation::Lt => (!first).and(second),
                    _ => first.compare(relation, second),
                }
            }
            Condition::Compare(relation) => number(0).compare(relation, number(1)),
            Condition::Linear(relation) => self.sum(terms(call)).compare(relation, 0),
            Condition::Member => number(0).is_in(call.set(1).clone()),
            Condition::Clause => {
                let negative = self.truths(&arguments[1..]).into_iter().map(|truth| !truth);
                Expr::any(self.truths(&arguments[..1]).into_iter().chain(negative))
            }
            Condition::All => Expr::all(self.truths(arguments)),
            Condition::Any => Expr::any(self.truths(arguments)),
            Condition::Odd => self.is_odd(self.truths(arguments))?,
            Condition::Table => self.table(call)?.into(),
        })
    }

    /// The value of the variable that an equation is solved for. Its factor is 1 or -1.
    pub fn solved_for(&self, place: usize, condition: Condition, call: &Call) -> Expr {
        let unknown = Operand::Variable(place);
        let Condition::Compare(relation) = condition else {
            let is_negative = terms(call).any(|term| term == (-1, unknown));
            let others = self.sum(terms(call).filter(|&(_, operand)| operand != unknown));
            return if is_negative { others } else { -others };
        };
        let other = self.number(call.operand(usize::from(call.operand(0) == unknown)));
        match relation {
            Relation::Eq => other,
            _ => (!truth(other)).as_int(),
        }
    }

    /// Conditions with one factor are counted together, for which the core has a filter of its own.
    fn sum(&self, terms: impl Iterator<Item = (i64, Operand)>) -> Expr {
        let (mut sum, mut conditions) = (Expr::from(0), BTreeMap::<i64, Vec<_>>::new());
        for (factor, operand) in terms {
            match self.inlined(operand).filter(|inlined| inlined.is_condition) {
                Some(inlined) => conditions
                    .entry(factor)
                    .or_default()
                    .push(truth(inlined.value.clone())),
                None => sum = sum + self.number(operand) * factor,
            }
        }
        (conditions.into_iter()).fold(sum, |sum, (factor, counted)| {
            sum + Expr::count(counted) * factor
        })
    }

    /// A chain of exclusive ors prunes as soon as one Boolean is left, which a count would not.
    fn is_odd(&mut self, truths: Vec<Expr<bool>>) -> Result<Expr<bool>> {
        truths
            .into_iter()
            .try_fold(Expr::from(false), |is_odd, next| {
                Ok(Expr::from(self.model.define::<bool>(is_odd)?).compare(Relation::Ne, next))
            })
    }

    fn table(&mut self, call: &Call) -> Result<SmartTable> {
        let (scope, Argument::Array(rows)) = (self.vars(call, 0)?, &call.arguments[1]) else {
            unreachable!("reading has checked that the rows are an array");
        };
        let build = || SmartTable::allowed(&scope, call.constants(1).chunks(scope.len()));
        let shared = self.tables.entry((Arc::as_ptr(rows), scope.len()));
        Ok(shared.or_insert_with(build).with_scope(&scope))
    }

    /// The value that a call gives its result. Where it has none, the call does not hold.
    pub fn function(&mut self, function: Function, call: &Call) -> Result<Expr> {
        let number = |at: usize| self.number(call.operand(at));
        let numbers = |at: usize| self.numbers(&call.arguments[at]);
        Ok(match function {
            Function::Same => number(0),
            Function::Abs => number(0).abs(),
            Function::Plus => number(0) + number(1),
            Function::Minus => number(0) - number(1),
            Function::Times => number(0) * number(1),
            Function::Quotient => number(0) / number(1),
            Function::Remainder => number(0) % number(1),
            Function::Power => number(0).pow(number(1)),
            Function::Least => number(0).min(number(1)),
            Function::Greatest => number(0).max(number(1)),
            Function::LeastOfArray => Expr::minimum(numbers(1)),
            Function::GreatestOfArray => Expr::maximum(numbers(1)),
            Function::Element => Expr::lookup(number(0) - 1, numbers(1)),
            Function::IfThenElse => {
                let (tests, mut values) = (self.truths(&call.arguments[..1]), numbers(1));
                let mut rest = values.pop().expect("there is one more value than tests");
                for (count, (test, value)) in (1_usize..).zip(tests.into_iter().zip(values).rev()) {
                    rest = Expr::if_else(test, value, rest);
                    if count.is_multiple_of(MAX_BRANCHES) {
                        rest = self.model.define::<i64>(rest)?.into();
                    }
                }
                rest
            }
        })
    }
}

/// The terms of a linear call's left side less its right.
fn terms(call: &Call) -> impl Iterator<Item = (i64, Operand)> {
    let left = call
        .constants(0)
        .into_iter()
        .zip(call.operands(1).iter().copied());
    left.chain([(-1, call.operand(2))])
}
