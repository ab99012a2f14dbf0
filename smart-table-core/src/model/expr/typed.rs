//! The public face of an expression.

use std::fmt;
use std::marker::PhantomData;

use smart_table_rules::{Relation, ValueSet};

use super::term::{Operation, Term};
use crate::formula::Binary;
use crate::model::table::SmartTable;
use crate::var::{Value, Var};

/// A number, a condition or a value of an enum, that may depend on variables.
///
/// [`expr!`](crate::expr!) and [`constraint!`](crate::constraint!) write one in code. The functions
/// here build the same from data. An `Expr<bool>` is a constraint, and
/// [`Model::define`](crate::Model::define) gives any `Expr` a variable. Clones share their parts.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (item, amount) = (model.int(0..3), model.int(1..=9));
/// let cost = Expr::lookup(item, [30, 10, 20]) * amount;
/// model.post(cost.clone().compare(Relation::Eq, 60))?;
/// assert_eq!(model.solutions().count(), 3);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Numbers have `+`, `-`, `*`, `/` and `%`, which round as Rust's do and work in 128 bits, and an
/// iterator of them has a `sum`. Conditions have `!`.
///
/// # Expressions without a value
///
/// A division by zero has no value, nor has a lookup out of range, the least or greatest of
/// nothing, or whatever needs one of these, even under `!`. A constraint without a value does not
/// hold. [`and`](Self::and), [`or`](Self::or), [`implies`](Self::implies),
/// [`if_else`](Self::if_else) and [`lookup`](Self::lookup) need only the operands that decide them.
#[must_use = "an expression does nothing until it is posted or defined"]
pub struct Expr<T = i64> {
    pub(crate) term: Term,
    value: PhantomData<fn() -> T>,
}

impl<T> Expr<T> {
    pub(crate) fn of(term: Term) -> Self {
        Self {
            term,
            value: PhantomData,
        }
    }

    fn apply<U>(
        operation: Operation,
        operands: impl IntoIterator<Item = impl Into<Expr<U>>>,
    ) -> Self {
        let operands = operands.into_iter().map(|operand| operand.into().term);
        Self::of(Term::apply(operation, operands.collect()))
    }

    /// The same as an integer: `false` is 0, `true` is 1, and variants count from 0.
    pub fn as_int(self) -> Expr {
        Expr::of(self.term)
    }

    /// Whether `self relation other`.
    pub fn compare(self, relation: Relation, other: impl Into<Self>) -> Expr<bool> {
        Expr::apply::<T>(Operation::Compare(relation), [self, other.into()])
    }

    /// Whether it is one of `values`, as by [`as_int`](Self::as_int).
    pub fn is_in(self, values: ValueSet) -> Expr<bool> {
        Expr::apply::<T>(Operation::In(values), [self])
    }

    /// The lesser of two.
    pub fn min(self, other: impl Into<Self>) -> Self {
        Self::of(self.term.join(Operation::Min, other.into().term))
    }

    /// The greater of two.
    pub fn max(self, other: impl Into<Self>) -> Self {
        Self::of(self.term.join(Operation::Max, other.into().term))
    }

    /// The least of any number.
    pub fn minimum(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::apply(Operation::Min, items)
    }

    /// The greatest of any number.
    pub fn maximum(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::apply(Operation::Max, items)
    }

    /// `items[index]`, counting from 0.
    pub fn lookup(
        index: impl Into<Expr>,
        items: impl IntoIterator<Item = impl Into<Self>>,
    ) -> Self {
        let items = items.into_iter().map(|item| item.into().as_int());
        Self::apply::<i64>(Operation::Lookup, items.chain([index.into()]))
    }

    /// `then` where `test` holds, and elsewhere `otherwise`.
    pub fn if_else(
        test: impl Into<Expr<bool>>,
        then: impl Into<Self>,
        otherwise: impl Into<Self>,
    ) -> Self {
        let operands = [
            test.into().as_int(),
            then.into().as_int(),
            otherwise.into().as_int(),
        ];
        Self::apply::<i64>(Operation::If, operands)
    }
}

impl Expr {
    /// The absolute value.
    pub fn abs(self) -> Self {
        Self::apply::<i64>(Operation::Abs, [self])
    }

    /// The power. With a negative exponent it rounds towards zero, as a division does.
    pub fn pow(self, exponent: impl Into<Self>) -> Self {
        self.binary(Binary::Pow { cap: i128::MAX }, exponent.into())
    }

    /// How many of the conditions hold.
    pub fn count(conditions: impl IntoIterator<Item = impl Into<Expr<bool>>>) -> Self {
        Self::apply(Operation::Count, conditions)
    }

    /// How many of the `items` are one of `values`.
    pub fn among(items: impl IntoIterator<Item = impl Into<Self>>, values: ValueSet) -> Self {
        Self::apply(Operation::Among(values), items)
    }

    pub(super) fn binary(self, operation: Binary, other: Self) -> Self {
        Self::apply::<i64>(Operation::Binary(operation), [self, other])
    }
}

impl Expr<bool> {
    /// Whether both hold.
    pub fn and(self, other: impl Into<Self>) -> Self {
        Self::of(self.term.join(Operation::All, other.into().term))
    }

    /// Whether at least one holds.
    pub fn or(self, other: impl Into<Self>) -> Self {
        Self::of(self.term.join(Operation::Any, other.into().term))
    }

    /// Whether `other` holds or this one does not.
    pub fn implies(self, other: impl Into<Self>) -> Self {
        self.negated().or(other)
    }

    /// Whether both hold or neither does.
    pub fn iff(self, other: impl Into<Self>) -> Self {
        self.compare(Relation::Eq, other)
    }

    /// Whether all the conditions hold, which they do if there are none.
    pub fn all(conditions: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::apply(Operation::All, conditions)
    }

    /// Whether at least one of the conditions holds.
    pub fn any(conditions: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::apply(Operation::Any, conditions)
    }

    /// As [`any`](Self::any) or [`all`](Self::all), but a first part of the same kind is extended,
    /// so that `e = constraint!(e && ..)` in a loop stays one level deep.
    pub(crate) fn junction(is_any: bool, parts: Vec<Self>) -> Self {
        let operation = if is_any {
            Operation::Any
        } else {
            Operation::All
        };
        if !parts
            .first()
            .is_some_and(|first| first.term.is_list_of(&operation))
        {
            return Self::apply(operation, parts);
        }
        let terms = parts.into_iter().map(|part| part.term);
        let joined = terms.reduce(|list, next| list.join(operation.clone(), next));
        Self::of(joined.expect("there is a first part"))
    }

    pub(super) fn negated(self) -> Self {
        Self::apply::<bool>(Operation::Not, [self])
    }
}

impl<T: Value> From<T> for Expr<T> {
    fn from(constant: T) -> Self {
        Self::of(Term::Constant(constant.to_i64().into()))
    }
}

impl<T> From<Var<T>> for Expr<T> {
    fn from(var: Var<T>) -> Self {
        Self::of(Term::Variable(var.as_int()))
    }
}

impl<T> From<&Var<T>> for Expr<T> {
    fn from(var: &Var<T>) -> Self {
        Self::from(*var)
    }
}

/// Whether the table holds. Its rows may have cycles.
impl From<SmartTable> for Expr<bool> {
    fn from(table: SmartTable) -> Self {
        Self::of(Term::apply(Operation::Table(Box::new(table)), Vec::new()))
    }
}

impl<T> Clone for Expr<T> {
    fn clone(&self) -> Self {
        Self::of(self.term.clone())
    }
}

/// Shows only the outermost operation. [`Model::describe`](crate::Model::describe) shows a posted
/// expression with the names of its variables.
impl<T> fmt::Debug for Expr<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.term {
            Term::Compound(compound) => f
                .debug_struct("Expr")
                .field("operation", &compound.operation)
                .field("operands", &compound.len())
                .finish_non_exhaustive(),
            simple => f.debug_tuple("Expr").field(simple).finish(),
        }
    }
}
