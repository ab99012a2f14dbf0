//! The comparisons that are posted as a plain sum, and so prune bounds only.

use smart_table_rules::{Integer, Relation};

use super::term::{Compound, Operation, Term, Weights};
use super::typed::Expr;
use crate::error::Error;
use crate::var::AnyVar;

/// What errors call a linear constraint.
pub(super) const PLACE: &str = "a linear constraint";

/// A weighted sum of variables, compared with a constant. `constraint!` writes one in code.
///
/// It prunes bounds only. The absolute values of its terms must add up to less than
/// 2<sup>125</sup>. It has the type of every other condition, so they can share a `Vec`.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let coins = model.ints(3, 0..=10);
/// model.post(Linear::new([1, 2, 5].into_iter().zip(&coins), Relation::Eq, 10))?;
/// assert_eq!(model.solutions().count(), 10);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub type Linear = Expr<bool>;

impl Linear {
    /// The [`Linear`] constraint that the sum of `coefficient * variable` over `terms` is in
    /// `relation` to `constant`.
    pub fn new(
        terms: impl IntoIterator<Item = (impl Integer, impl AnyVar)>,
        relation: Relation,
        constant: impl Integer,
    ) -> Self {
        let terms = (terms.into_iter()).map(|(a, x)| (a.to_i128(), Term::Variable(x.erased())));
        let (coefficients, operands) = terms.unzip();
        Self::weighted(coefficients, operands, relation, constant.to_i128())
    }

    /// `left relation right`, as a linear constraint if both sides are sums of variables.
    pub(crate) fn linear_if_possible(left: Expr, relation: Relation, right: Expr) -> Self {
        if !is_linear(&left.term) || !is_linear(&right.term) {
            return left.compare(relation, right);
        }
        let difference = left.term.plus(-1, right.term);
        let sum = difference.as_sum().map(Compound::whole);
        let (coefficients, operands, constant) = match (sum, &difference) {
            (Some(sum), _) => (
                sum.weights().coefficients.clone(),
                sum.operands.clone(),
                sum.weights().constant,
            ),
            (None, &Term::Constant(value)) => (Vec::new(), Vec::new(), value),
            (None, Term::Invalid(error)) if matches!(**error, Error::Overflow { .. }) => {
                return Self::of(Term::invalid(Error::Overflow {
                    place: PLACE.into(),
                }));
            }
            _ => return Self::of(difference),
        };
        Self::weighted(coefficients, operands, relation, constant.saturating_neg())
    }

    fn weighted(
        coefficients: Vec<i128>,
        operands: Vec<Term>,
        relation: Relation,
        constant: i128,
    ) -> Self {
        let weights = Weights {
            coefficients,
            constant,
            merged: 0,
        };
        Self::of(Term::apply(Operation::Linear(weights, relation), operands))
    }
}

/// A comparison of more variables than this skips the formula, which takes a kilobyte for each.
const MAX_TERMS_IN_A_FORMULA: usize = 10_000;

/// The comparison of two sides as a plain sum, if it is a very long one.
pub(super) fn if_long(sides: &[Term], relation: Relation) -> Option<Linear> {
    let [left, right] = sides else {
        return None;
    };
    let is_long = |side: &Term| {
        side.as_sum()
            .is_some_and(|sum| sum.len() > MAX_TERMS_IN_A_FORMULA)
    };
    let side = |side: &Term| Expr::of(side.clone());
    (sides.iter().any(is_long) && sides.iter().all(is_linear))
        .then(|| Linear::linear_if_possible(side(left), relation, side(right)))
}

fn is_linear(term: &Term) -> bool {
    term.depth() == 0 || term.as_sum().is_some_and(|sum| sum.depth == 1)
}
