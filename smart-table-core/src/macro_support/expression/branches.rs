//! `&&`, `||` and `if`, whose parts are evaluated in turn until a constant decides, as Rust would.
//! A later part, such as `x[i - 1]`, may panic where it is ruled out.

use super::operand::{Alike, Operand};
use crate::model::Expr;

/// Conditions that `&&` or `||` joins.
pub struct Junction {
    /// The value of a part that decides the whole.
    decisive: bool,
    parts: Vec<Expr<bool>>,
}

impl Junction {
    pub(super) fn new(decisive: bool) -> Self {
        let parts = Vec::new();
        Self { decisive, parts }
    }

    pub fn is_open(&self) -> bool {
        (self.parts.last()).is_none_or(|last| last.term.value() != Some(self.decisive.into()))
    }

    pub fn push(&mut self, part: Expr<bool>) {
        self.parts.push(part);
    }

    pub fn finish(self) -> Expr<bool> {
        Expr::junction(self.decisive, self.parts)
    }
}

/// The arms of an `if` that may be taken.
pub struct Cases<T> {
    tests: Vec<Expr<bool>>,
    values: Vec<Expr<T>>,
}

impl<T> Default for Cases<T> {
    fn default() -> Self {
        let (tests, values) = (Vec::new(), Vec::new());
        Self { tests, values }
    }
}

impl<T> Cases<T> {
    /// Whether no arm so far is sure to be taken.
    #[inline(never)]
    pub fn is_open(&self) -> bool {
        (self.tests.last()).is_none_or(|last| last.term.value() != Some(1))
    }

    /// Starts an arm, unless its test is a false constant.
    #[inline(never)]
    pub fn may_take(&mut self, test: Expr<bool>) -> bool {
        let may_hold = test.term.value() != Some(0);
        self.tests.extend(may_hold.then_some(test));
        may_hold
    }

    /// The value of the arm that was started last, or of the `else`.
    #[inline(never)]
    pub fn give<V: Operand<W, Value: Alike<T>> + ?Sized, W>(&mut self, value: &V) {
        self.values.push(Expr::of(value.to_expr().term));
    }

    pub fn finish(mut self) -> Expr<T> {
        let otherwise = self.values.pop().expect("an `if` has an `else`");
        let arms = self.tests.into_iter().zip(self.values).rev();
        arms.fold(otherwise, |rest, (test, then)| {
            Expr::if_else(test, then, rest)
        })
    }
}
