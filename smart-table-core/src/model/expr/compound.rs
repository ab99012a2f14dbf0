//! Lets a compound be extended while it is shared, and dropped at any depth.

use std::borrow::Cow;
use std::sync::Arc;

use super::term::{Compound, Operation, Term, Weights};

/// A shared list of up to this many operands is copied to be extended.
const MAX_COPIED: usize = 64;

impl Compound {
    pub(super) fn new(operation: Operation, operands: Vec<Term>) -> Self {
        Self {
            depth: 1 + operands.iter().map(Term::depth).max().unwrap_or(0),
            operation,
            operands,
            earlier: None,
        }
    }

    /// The number of its operands, with the earlier ones.
    pub(super) fn len(&self) -> usize {
        self.operands.len() + self.earlier.as_ref().map_or(0, |&(_, len)| len)
    }

    /// Makes `shared` a list of its own, to which operands can be pushed.
    pub(super) fn to_extend(shared: &mut Arc<Self>) -> &mut Self {
        if Arc::strong_count(shared) > 1 && shared.len() > MAX_COPIED {
            let earlier = Some((Arc::clone(shared), shared.len()));
            let mut continuation = shared.without_operands();
            continuation.earlier = earlier;
            *shared = Arc::new(continuation);
        }
        Arc::make_mut(shared)
    }

    pub(super) fn push(&mut self, operand: Term) {
        self.depth = self.depth.max(operand.depth() + 1);
        self.operands.push(operand);
    }

    /// The same, with all its operands and their coefficients in one list.
    pub(super) fn whole(&self) -> Cow<'_, Self> {
        if self.earlier.is_none() {
            return Cow::Borrowed(self);
        }
        let parts = std::iter::successors(Some(self), |part| Some(&*part.earlier.as_ref()?.0));
        let mut whole = self.without_operands();
        for part in Vec::from_iter(parts).into_iter().rev() {
            whole.operands.extend_from_slice(&part.operands);
            if let (Operation::Sum(all), Operation::Sum(own)) =
                (&mut whole.operation, &part.operation)
            {
                all.coefficients.extend_from_slice(&own.coefficients);
            }
        }
        Cow::Owned(whole)
    }

    fn without_operands(&self) -> Self {
        let operation = match &self.operation {
            Operation::Sum(weights) => Operation::Sum(Weights {
                coefficients: Vec::new(),
                ..*weights
            }),
            other => other.clone(),
        };
        Self {
            operation,
            operands: Vec::new(),
            depth: self.depth,
            earlier: None,
        }
    }

    /// Moves out the compounds that it holds.
    fn release(&mut self, released: &mut Vec<Arc<Self>>) {
        released.extend(self.earlier.take().map(|(earlier, _)| earlier));
        for operand in self.operands.drain(..) {
            if let Term::Compound(compound) = operand {
                released.push(compound);
            }
        }
    }
}

/// Rust's own drop would recurse through every level, and overflow a small stack.
impl Drop for Compound {
    fn drop(&mut self) {
        let mut released = Vec::new();
        self.release(&mut released);
        while let Some(shared) = released.pop() {
            if let Some(mut last_owner) = Arc::into_inner(shared) {
                last_owner.release(&mut released);
            }
        }
    }
}
