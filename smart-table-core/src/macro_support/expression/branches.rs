//! `&&`, `||` and `if`, whose parts are evaluated in turn until a constant decides, as Rust would.
//! A later part, such as `x[i - 1]`, may panic where it is ruled out.

use super::operand::{Alike, Operand};
use crate::model::Expr;

/// Each nested arm may get a helper variable with the values of all those after it, so a longer
/// chain is halved. Shorter ones keep the pruning that their fixed orders' trees depend on.
const MAX_NESTED_ARMS: usize = 500;
/// So few arms can become one table.
const MAX_ARMS_IN_A_HALF: usize = 8;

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
        self.tests.truncate(self.values.len() - 1);
        match self.tests.len() > MAX_NESTED_ARMS {
            true => halved(&self.tests, &self.values),
            false => nested(&self.tests, &self.values),
        }
    }
}

/// The value after the last test is that of the `else`.
fn nested<T>(tests: &[Expr<bool>], values: &[Expr<T>]) -> Expr<T> {
    let arms = tests.iter().zip(values).rev();
    arms.fold(values[tests.len()].clone(), |rest, (test, then)| {
        Expr::if_else(test.clone(), then.clone(), rest)
    })
}

/// The same, by asking first whether an arm of the first half is taken.
fn halved<T>(tests: &[Expr<bool>], values: &[Expr<T>]) -> Expr<T> {
    if tests.len() <= MAX_ARMS_IN_A_HALF {
        return nested(tests, values);
    }
    let half = tests.len() / 2;
    Expr::if_else(
        Expr::any(tests[..half].iter().cloned()),
        halved(&tests[..half - 1], &values[..half]),
        halved(&tests[half..], &values[half..]),
    )
}
