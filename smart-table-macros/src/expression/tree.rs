//! An expression as it is written.

use proc_macro2::{Ident, Punct, TokenStream, TokenTree};
use smart_table_rules::Relation;
use syn::Expr;

use crate::ast::Loop;
use crate::diagnostic::Site;

pub const AGGREGATES: [&str; 6] = ["sum", "count", "min", "max", "all", "any"];

pub struct Expression {
    pub kind: Kind,
    pub site: Site,
}

pub enum Kind {
    /// A leaf, for Rust to evaluate.
    Rust(Expr),
    Negate(Box<Expression>),
    /// Operands that `+` and `-` join, or that `*`, `/` and `%` do, from left to right.
    Chain(Box<Expression>, Vec<(Punct, Expression)>),
    /// Calls of `abs`, `min`, `max` and `pow`, from left to right, each with any argument.
    Methods(Box<Expression>, Vec<(Ident, Option<Expression>)>),
    /// `receiver.as_int()`
    AsInt(Box<Expression>, Ident),
    /// `(condition) as i64`, with the whole cast.
    Cast(Box<Expression>, Box<Expr>),
    Index {
        list: Box<Expression>,
        index: Box<Expression>,
    },
    Field(Box<Expression>, TokenTree),
    Compare(Box<Expression>, Relation, Box<Expression>),
    In(Box<Expression>, Vec<Member>),
    /// `set.contains(&item)` or `set.contains(item)`, with the whole call.
    Contains {
        set: Box<Expression>,
        item: Box<Expression>,
        is_borrowed: bool,
        whole: Box<Expr>,
    },
    Not(Box<Expression>),
    And(Vec<Expression>),
    /// `a => b` is read as `!a || b`.
    Or(Vec<Expression>),
    Iff(Box<Expression>, Box<Expression>),
    /// The arms of `if .. else if ..`, and its `else`.
    If(Vec<(Expression, Block)>, Box<Block>),
    /// `if let Some(x) = y`, which is Rust's own, with its two blocks.
    IfLet(Box<Expr>, Box<Block>, Box<Block>),
    /// `sum(for ..)` and its like, by name.
    Aggregate(Ident, Vec<Turn>),
}

/// A part of the set after `in`.
pub enum Member {
    Value(Expression),
    Range {
        low: Option<Expression>,
        high: Option<Expression>,
        includes_high: bool,
    },
    /// A collection of constants, which a variable may have picked.
    Set(Expression),
}

/// What follows an `if`.
pub enum Test {
    Condition(Box<Expression>),
    /// `let Some(x) = y`, which is Rust's own.
    Let(Box<Expr>),
}

/// Rust's statements, and what follows them.
pub struct Block {
    pub statements: TokenStream,
    pub tail: Expression,
}

/// What one turn of a loop does.
pub enum Turn {
    /// Gives the aggregate an item.
    Item(Expression),
    /// Statements that are Rust's own.
    Rust(TokenStream),
    /// `let name = value;`, where the value may hold variables.
    Let(Ident, Expression),
    /// `for head { .. }`
    For(Box<Loop>, Vec<Turn>),
    /// An `if` on constants, which picks the turns to take: its arms, and any `else`.
    Filter(Vec<(Test, Vec<Turn>)>, Option<Vec<Turn>>),
}

impl Expression {
    /// Whether its tokens show that it is true or false.
    pub fn is_condition(&self) -> bool {
        use Kind::{And, Compare, Iff, In, Not, Or};
        matches!(
            self.kind,
            Compare(..) | In(..) | Not(_) | And(_) | Or(_) | Iff(..)
        )
    }

    /// Whether it is an item or a field of something that a variable may have picked.
    pub fn is_lookup(&self) -> bool {
        matches!(self.kind, Kind::Index { .. } | Kind::Field(..))
    }
}
