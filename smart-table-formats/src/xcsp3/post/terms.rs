//! A file's terms as the core's expressions.

use super::posted::Posted;
use crate::xcsp3::instance::{Expression, Operator};
use smart_table_core::{Expr, Relation, ValueSet};

impl Posted {
    /// A term as a number. A predicate is 0 or 1, and a symbol is its number.
    pub(super) fn number(&self, term: &Expression) -> Expr {
        match term {
            &Expression::Variable(place) => self.created(place).into(),
            Expression::Call(call) => self.call(call.0, &call.1),
            // The reader lets a set stand only on the right of `in`.
            _ => term.constant().unwrap_or(0).into(),
        }
    }

    /// A term as a condition: any number but 0 is true.
    pub(super) fn truth(&self, term: &Expression) -> Expr<bool> {
        // The core takes a very long sum in less room if it sees the comparison itself.
        if let Expression::Call(call) = term
            && let Operator::Compare(relation) = call.0
        {
            return chain(
                relation,
                &Vec::from_iter(call.1.iter().map(|side| self.number(side))),
            );
        }
        self.number(term).compare(Relation::Ne, 0)
    }

    /// Whether a term is a number, or a variable that has only one value.
    pub(super) fn is_constant(&self, term: &Expression) -> bool {
        match *term {
            Expression::Variable(place) => (self.declared.domain(place as usize))
                .is_some_and(|domain| domain.values.size() <= 1),
            _ => term.constant().is_some(),
        }
    }

    /// `subject in set`, or its negation if `operator` is `NotIn`.
    pub(super) fn membership(
        &self,
        subject: Expr,
        operator: Operator,
        set: &Expression,
    ) -> Expr<bool> {
        let inside = match set {
            Expression::Values(values) => subject.is_in(ValueSet::clone(values)),
            Expression::Call(call) => {
                let constants = call.1.iter().filter_map(Expression::constant).collect();
                let others = call.1.iter().filter(|member| member.constant().is_none());
                let others: Vec<_> = others.map(|member| self.number(member)).collect();
                let equal = others
                    .iter()
                    .map(|member| subject.clone().compare(Relation::Eq, member.clone()));
                let inside = equal.fold(subject.clone().is_in(constants), Expr::or);
                needing(&others, inside)
            }
            _ => unreachable!("the reader checks that `in` has a set"),
        };
        if operator == Operator::In {
            inside
        } else {
            !inside
        }
    }

    fn call(&self, operator: Operator, operands: &[Expression]) -> Expr {
        use Operator::*;
        let number = |at: usize| self.number(&operands[at]);
        let numbers = || operands.iter().map(|operand| self.number(operand));
        let truth = |at: usize| self.truth(&operands[at]);
        let truths = || operands.iter().map(|operand| self.truth(operand));
        let counted = || truths().map(Expr::as_int).collect::<Vec<_>>();
        let condition = match operator {
            Neg => return -number(0),
            Abs => return number(0).abs(),
            Add => return numbers().sum(),
            Sub => return number(0) - number(1),
            Mul => return product(&numbers().collect::<Vec<_>>()),
            Div => return number(0) / number(1),
            Mod => return number(0) % number(1),
            Sqr => return product(&vec![number(0); 2]),
            Pow => return number(0).pow(number(1)),
            Min => return Expr::minimum(numbers()),
            Max => return Expr::maximum(numbers()),
            Dist => return (number(0) - number(1)).abs(),
            If => return Expr::if_else(truth(0), number(1), number(2)),
            Compare(relation) => chain(relation, &numbers().collect::<Vec<_>>()),
            In | NotIn => self.membership(number(0), operator, &operands[1]),
            Not => !truth(0),
            And => Expr::all(truths()),
            Or => Expr::any(truths()),
            Imp => Expr::any([!truth(0), truth(1)]),
            Iff => chain(Relation::Eq, &counted()),
            Xor if operands.len() == 2 => chain(Relation::Ne, &counted()),
            Xor => {
                let odd = (1..=operands.len() as i64).step_by(2).collect();
                counted().into_iter().sum::<Expr>().is_in(odd)
            }
            Set => unreachable!("a set is translated with its subject"),
        };
        condition.as_int()
    }
}

/// Balanced, so that many factors do not make a deep expression.
fn product(factors: &[Expr]) -> Expr {
    if let [only] = factors {
        return only.clone();
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    product(left) * product(right)
}

/// Each term against the next, or for `!=` against all that follow.
fn chain(relation: Relation, terms: &[Expr]) -> Expr<bool> {
    if let [left, right] = terms {
        return left.clone().compare(relation, right.clone());
    }
    let reach = if relation == Relation::Ne {
        terms.len()
    } else {
        1
    };
    let links = terms.iter().enumerate().flat_map(|(at, left)| {
        let later = terms[at + 1..].iter().take(reach);
        later.map(|right| left.clone().compare(relation, right.clone()))
    });
    needing(terms, Expr::all(links))
}

/// The `condition`, without a value wherever one of the `terms` has none. An operator of XCSP3
/// needs all its operands, while the `&&` or `||` that spells it out needs only those that decide.
pub(super) fn needing(terms: &[Expr], condition: Expr<bool>) -> Expr<bool> {
    if terms.is_empty() {
        return condition;
    }
    #[expect(
        clippy::erasing_op,
        reason = "the product lacks a value where the term does"
    )]
    let nothing: Expr = terms.iter().map(|term| term.clone() * 0).sum();
    (condition.as_int() + nothing).compare(Relation::Ne, 0)
}
