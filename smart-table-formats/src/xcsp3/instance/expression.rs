//! Terms as the file writes them.

use smart_table_core::{Relation, ValueSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) type List = Vec<Expression>;

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Integer(i64),
    /// A symbolic value, by its number in [`Variables::symbols`](super::Variables::symbols).
    Symbol(u32),
    /// A variable, by its place among those declared.
    Variable(u32),
    /// `2..5` or `{1,4}`.
    Values(Arc<ValueSet>),
    Call(Arc<(Operator, Vec<Expression>)>),
}

impl Expression {
    pub fn call(operator: Operator, operands: Vec<Self>) -> Self {
        Self::Call(Arc::new((operator, operands)))
    }

    pub fn compare(self, relation: Relation, other: Self) -> Self {
        Self::call(Operator::Compare(relation), vec![self, other])
    }

    pub fn constant(&self) -> Option<i64> {
        match *self {
            Self::Integer(value) => Some(value),
            Self::Symbol(number) => Some(number.into()),
            _ => None,
        }
    }

    /// The members of a set that has no variables.
    pub fn constants(&self) -> Option<ValueSet> {
        match self {
            Self::Values(values) => Some(ValueSet::clone(values)),
            Self::Call(call) if call.0 == Operator::Set => {
                call.1.iter().map(Self::constant).collect()
            }
            _ => None,
        }
    }

    /// Calls `visit` on this term and on every term within it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        if let Self::Call(call) = self {
            call.1.iter().for_each(|operand| operand.walk(visit));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Neg,
    Abs,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Sqr,
    Pow,
    Min,
    Max,
    Dist,
    Compare(Relation),
    Set,
    In,
    NotIn,
    Not,
    And,
    Or,
    Xor,
    Iff,
    Imp,
    If,
}

impl Operator {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "neg" => Self::Neg,
            "abs" => Self::Abs,
            "add" => Self::Add,
            "sub" => Self::Sub,
            "mul" => Self::Mul,
            "div" => Self::Div,
            "mod" => Self::Mod,
            "sqr" => Self::Sqr,
            "pow" => Self::Pow,
            "min" => Self::Min,
            "max" => Self::Max,
            "dist" => Self::Dist,
            "lt" => Self::Compare(Relation::Lt),
            "le" => Self::Compare(Relation::Le),
            "ge" => Self::Compare(Relation::Ge),
            "gt" => Self::Compare(Relation::Gt),
            "eq" => Self::Compare(Relation::Eq),
            "ne" => Self::Compare(Relation::Ne),
            "set" => Self::Set,
            "in" => Self::In,
            "notin" => Self::NotIn,
            "not" => Self::Not,
            "and" => Self::And,
            "or" => Self::Or,
            "xor" => Self::Xor,
            "iff" => Self::Iff,
            "imp" => Self::Imp,
            "if" => Self::If,
            _ => return None,
        })
    }

    /// How many operands it takes.
    pub fn arity(self) -> RangeInclusive<usize> {
        use Operator::*;
        match self {
            Neg | Abs | Sqr | Not => 1..=1,
            Sub | Div | Mod | Pow | Dist | In | NotIn | Imp => 2..=2,
            If => 3..=3,
            Set => 0..=usize::MAX,
            Add | Mul | Min | Max | And | Or | Xor => 1..=usize::MAX,
            Compare(_) | Iff => 2..=usize::MAX,
        }
    }
}

/// The `(le,10)` or `(in,2..5)` that a sum, a count or an element is put to.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub operator: Operator,
    pub operand: Expression,
}

impl Condition {
    pub fn equals(operand: Expression) -> Self {
        Self {
            operator: Operator::Compare(Relation::Eq),
            operand,
        }
    }

    /// The values that meet it, unless that depends on a variable.
    pub fn values(&self) -> Option<ValueSet> {
        let Operator::Compare(relation) = self.operator else {
            let set = self.operand.constants()?;
            let is_inside = self.operator == Operator::In;
            return Some(if is_inside { set } else { set.complement() });
        };
        let operand = self.operand.constant()?;
        let range = match relation {
            Relation::Le | Relation::Gt => i64::MIN..=operand,
            Relation::Ge | Relation::Lt => operand..=i64::MAX,
            _ => operand..=operand,
        };
        let set = ValueSet::from_iter([range]);
        let is_inside = relation.holds(operand, operand);
        Some(if is_inside { set } else { set.complement() })
    }

    pub fn on(&self, subject: Expression) -> Expression {
        Expression::call(self.operator, vec![subject, self.operand.clone()])
    }
}
