//! An expression without its type.
//!
//! Operations on constants are worked out at once. The macros rely on that to skip a branch that a
//! constant rules out, as Rust would. A mistake, such as an overflow, makes the whole term
//! `Invalid`, and is reported when the term is posted.

use std::mem::discriminant;
use std::sync::Arc;

use smart_table_rules::{Relation, ValueSet};

use crate::error::Error;
use crate::formula::{Binary, Interval};
use crate::model::table::SmartTable;
use crate::var::Var;

/// Translating and lowering a term recurse through its levels.
const MAX_DEPTH: usize = 2_000;

/// What errors call an expression.
pub(super) const PLACE: &str = "an expression";

/// A number, or a condition as 0 or 1. Clones share their parts.
#[derive(Clone, Debug)]
pub(crate) enum Term {
    Constant(i128),
    Variable(Var),
    Compound(Arc<Compound>),
    Invalid(Arc<Error>),
}

#[derive(Clone, Debug)]
pub(crate) struct Compound {
    pub(super) operation: Operation,
    /// Those after the earlier ones. [`whole`](Self::whole) has them all.
    pub(super) operands: Vec<Term>,
    /// One more than that of the deepest operand.
    pub(super) depth: usize,
    /// The list that this one continues, and its length. The macros only borrow their operands, so
    /// `e = expr!(e + v)` extends a sum that is still shared, and a copy would take quadratic time.
    pub(super) earlier: Option<(Arc<Self>, usize)>,
}

#[derive(Clone, Debug)]
pub(super) enum Operation {
    /// No operand is a constant or a sum.
    Sum(Weights),
    /// The weighted sum of some variables is in this relation to the constant.
    Linear(Weights, Relation),
    Binary(Binary),
    Abs,
    Min,
    Max,
    /// The operands are the test, and the values where it holds and where it does not.
    If,
    /// The operands are the items, and then the index.
    Lookup,
    Compare(Relation),
    In(ValueSet),
    Not,
    All,
    Any,
    /// How many of the conditions hold.
    Count,
    /// How many of the operands are in the set.
    Among(ValueSet),
    Table(Box<SmartTable>),
}

/// A coefficient for each operand, and a constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    pub coefficients: Vec<i128>,
    pub constant: i128,
    /// How many operands there were when equal ones were last merged.
    pub merged: usize,
}

impl Term {
    pub fn constant(value: i128) -> Self {
        // A `u128` saturates to the maximum, which therefore stands for more than fits.
        match value {
            i128::MAX => Self::overflow(),
            _ => Self::Constant(value),
        }
    }

    pub fn invalid(error: Error) -> Self {
        Self::Invalid(Arc::new(error))
    }

    pub(super) fn overflow() -> Self {
        Self::invalid(Error::Overflow {
            place: PLACE.into(),
        })
    }

    pub fn value(&self) -> Option<i128> {
        match *self {
            Self::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Compound(compound) => compound.depth,
            _ => 0,
        }
    }

    pub(super) fn apply(operation: Operation, mut operands: Vec<Self>) -> Self {
        if let Some(at) = operands
            .iter()
            .position(|operand| matches!(operand, Self::Invalid(_)))
        {
            return operands.swap_remove(at);
        }
        let selector = match operation {
            Operation::If => operands[0].value().map(|test| 2 - test),
            Operation::Lookup => (operands.last().and_then(Self::value))
                .filter(|index| (0..operands.len() as i128 - 1).contains(index)),
            _ => None,
        };
        if let Some(selected) = selector {
            return operands.swap_remove(selected as usize);
        }
        let values: Option<Vec<i128>> = operands.iter().map(Self::value).collect();
        if let Some(value) = values.and_then(|values| operation.on_constants(&values)) {
            return Self::Constant(value);
        }
        Self::Compound(Arc::new(Compound::new(operation, operands))).unless_too_deep()
    }

    /// Whether more operands can join those of its own `operation`. The least of nothing has no
    /// value, and must not gain one by being extended.
    pub(super) fn is_list_of(&self, operation: &Operation) -> bool {
        matches!(self, Self::Compound(compound)
            if compound.len() > 0 && discriminant(&compound.operation) == discriminant(operation))
    }

    /// `operation` on two terms, where it takes any number of them. A chain of these stays flat.
    pub(super) fn join(mut self, operation: Operation, mut other: Self) -> Self {
        if other.is_list_of(&operation) && !self.is_list_of(&operation) {
            std::mem::swap(&mut self, &mut other);
        }
        let extends = self.is_list_of(&operation) && !matches!(other, Self::Invalid(_));
        match &mut self {
            Self::Compound(compound) if extends => {
                Compound::to_extend(compound).push(other);
                self.unless_too_deep()
            }
            _ => Self::apply(operation, vec![self, other]),
        }
    }

    pub(super) fn unless_too_deep(self) -> Self {
        if self.depth() <= MAX_DEPTH {
            return self;
        }
        let reason = format!(
            "has operations nested more than {MAX_DEPTH} deep; give a part of it a variable with `define`"
        );
        Self::invalid(Error::invalid_argument(PLACE, reason))
    }
}

impl Operation {
    /// `None` if it has no value, overflows, or is not worth working out here.
    fn on_constants(&self, x: &[i128]) -> Option<i128> {
        let is_in = |set: &ValueSet, &value: &i128| {
            i64::try_from(value).is_ok_and(|value| set.contains(value))
        };
        let value = match self {
            Self::Binary(operation) => {
                let has_value = match operation {
                    Binary::Mul => true,
                    Binary::Div | Binary::Mod => x[1] != 0,
                    Binary::Pow { .. } => x[0] != 0 || x[1] >= 0,
                };
                let is_tame = x.iter().all(|&value| value != i128::MIN);
                let exact = || operation.bounds(Interval::point(x[0]), Interval::point(x[1]));
                (has_value && is_tame).then(exact)?.value()?
            }
            Self::Abs => x[0].checked_abs()?,
            Self::Min => *x.iter().min()?,
            Self::Max => *x.iter().max()?,
            Self::Compare(relation) => relation.holds(x[0], x[1]).into(),
            Self::In(set) => is_in(set, &x[0]).into(),
            Self::Not => 1 - x[0],
            Self::All => (!x.contains(&0)).into(),
            Self::Any => x.contains(&1).into(),
            Self::Count => x.iter().sum(),
            Self::Among(set) => x.iter().filter(|value| is_in(set, value)).count() as i128,
            Self::Sum(_) | Self::Linear(..) | Self::If | Self::Lookup | Self::Table(_) => {
                return None;
            }
        };
        // Products and powers saturate, so a value at the end of the range may not be exact.
        (value.saturating_abs() < i128::MAX).then_some(value)
    }
}
