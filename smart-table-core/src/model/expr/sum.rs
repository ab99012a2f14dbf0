//! Adding and scaling terms. A sum stays flat however it is put together, so that one of any length
//! is one level deep.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::term::{Compound, Operation, Term, Weights};
use crate::formula::Binary;
use crate::var::Var;

/// Sums shorter than this are not searched for equal operands.
const SHORT: usize = 64;

impl Term {
    /// `self + factor * other`
    pub fn plus(self, factor: i128, other: Self) -> Self {
        let mut sum = match (self, &other) {
            (invalid @ Self::Invalid(_), _) => return invalid,
            (_, Self::Invalid(_)) => return other,
            (Self::Constant(left), &Self::Constant(right)) => {
                let total = factor
                    .checked_mul(right)
                    .and_then(|right| left.checked_add(right));
                return total.map_or_else(Self::overflow, Self::Constant);
            }
            // Extending the longer sum keeps `x + total` in a loop from taking quadratic time.
            (left, _) if factor == 1 && left.summands() < other.summands() => {
                return other.plus(1, left);
            }
            (Self::Compound(sum), _) if matches!(sum.operation, Operation::Sum(_)) => sum,
            (single, _) => {
                let operation = Operation::Sum(Weights::default());
                let mut sum = Compound::new(operation, Vec::new());
                sum.add(1, single);
                Arc::new(sum)
            }
        };
        match Compound::to_extend(&mut sum).add(factor, other) {
            Some(()) => Self::Compound(sum).unless_too_deep(),
            None => Self::overflow(),
        }
    }

    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(factor), term) | (term, Self::Constant(factor)) => {
                Self::Constant(0).plus(factor, term)
            }
            (left, right) => Self::apply(Operation::Binary(Binary::Mul), vec![left, right]),
        }
    }

    /// The term, if it is a sum.
    pub(super) fn as_sum(&self) -> Option<&Compound> {
        match self {
            Self::Compound(sum) if matches!(sum.operation, Operation::Sum(_)) => Some(sum),
            _ => None,
        }
    }

    fn summands(&self) -> usize {
        self.as_sum().map_or(0, Compound::len)
    }
}

/// What makes two operands of a sum the same.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Variable(Var),
    Compound(*const Compound),
}

impl Compound {
    pub(super) fn weights(&self) -> &Weights {
        match &self.operation {
            Operation::Sum(weights) => weights,
            _ => unreachable!("only a sum is asked for its weights"),
        }
    }

    fn weights_mut(&mut self) -> &mut Weights {
        match &mut self.operation {
            Operation::Sum(weights) => weights,
            _ => unreachable!("only a sum is added to"),
        }
    }

    /// Adds `factor * term` to this sum. `None` on overflow.
    fn add(&mut self, factor: i128, term: Term) -> Option<()> {
        let constant = if let Some(sum) = term.as_sum().map(Compound::whole) {
            let (weights, operands) = (sum.weights(), &sum.operands);
            for (coefficient, operand) in weights.coefficients.iter().zip(operands) {
                self.weights_mut()
                    .coefficients
                    .push(coefficient.checked_mul(factor)?);
                self.push(operand.clone());
            }
            self.merge_if_doubled()?;
            weights.constant
        } else if let Some(value) = term.value() {
            value
        } else {
            self.weights_mut().coefficients.push(factor);
            self.push(term);
            0
        };
        let total = &mut self.weights_mut().constant;
        *total = total.checked_add(constant.checked_mul(factor)?)?;
        Some(())
    }

    /// Merges equal operands, or a recurrence such as `f[n] = f[n - 1] + f[n - 2]` would grow
    /// exponentially. A coefficient of 0 stays, since its operand must still have a value.
    fn merge_if_doubled(&mut self) -> Option<()> {
        if self.len() < SHORT + 2 * self.weights().merged {
            return Some(());
        }
        if let Cow::Owned(whole) = self.whole() {
            *self = whole;
        }
        let written = std::mem::take(&mut self.weights_mut().coefficients);
        let (mut coefficients, mut places) = (Vec::<i128>::new(), FxHashMap::default());
        for (coefficient, operand) in written.into_iter().zip(std::mem::take(&mut self.operands)) {
            let identity = match &operand {
                Term::Variable(var) => Identity::Variable(*var),
                Term::Compound(compound) => Identity::Compound(Arc::as_ptr(compound)),
                _ => unreachable!("a sum takes constants and errors in"),
            };
            let place = *places.entry(identity).or_insert_with(|| {
                coefficients.push(0);
                self.operands.push(operand);
                coefficients.len() - 1
            });
            coefficients[place] = coefficients[place].checked_add(coefficient)?;
        }
        let weights = self.weights_mut();
        (weights.merged, weights.coefficients) = (coefficients.len(), coefficients);
        Some(())
    }
}
