//! A table in which columns are told from constants.

use smart_table_rules::{Edge, Operator, Relation};
use syn::Expr;

use crate::ast::Loop;
use crate::diagnostic::{Remembered, Site};

pub struct Table {
    pub header: Vec<Heading>,
    /// The user's expressions. Each value is stored at run time in the slot of that number.
    pub slots: Vec<Expr>,
    pub body: Vec<Statement>,
}

/// One variable, or with `ranges` a vector `x[..]` or a matrix `m[..][..]` of them.
pub struct Heading {
    pub base: Expr,
    pub ranges: Vec<Expr>,
    pub name: String,
    /// The first heading on the same vector: `x[i]` is looked up in both `x[..2]` and `x[5..]`.
    pub family: usize,
}

pub enum Statement {
    Evaluate(Evaluation),
    Check(Check, Site),
    /// A row whose entries the tokens decide.
    Row(Vec<Entry>),
    /// A row with a `for` or an `if` in it.
    OpenRow(Vec<Statement>),
    /// An entry of the open row.
    Entry(Entry),
    For(Box<Loop>, Vec<Statement>),
    If(Box<Expr>, Vec<Statement>, Vec<Statement>),
}

pub struct Evaluation {
    pub slot: usize,
    pub role: Role,
    pub expr: Box<Expr>,
}

/// What an expression is used as, which decides the types that it may have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// A value of this heading's type.
    Constant(usize),
    /// The same, or else a column: it is spelt as one, with another hygiene.
    Namesake(usize),
    /// A part of a sum that this heading is compared with.
    Summand(usize),
    /// A set of values of this heading's type.
    Set(usize),
    /// An offset or an index.
    Integer,
}

/// What the types of headings must satisfy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Check {
    Integers(usize),
    Booleans(usize),
    Link(usize, usize),
    ShiftedLink(usize, usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    pub subject: Place,
    pub test: Test,
    pub site: Remembered<Site>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Test {
    Compare(Relation, Number),
    Is(bool),
    In {
        negated: bool,
        set: Set,
    },
    /// `subject REL other + offset`
    Link(Relation, Place, Number),
    /// `other + low <= subject <= other + high`
    Window(Place, Number, Number),
}

impl Entry {
    /// The other end, if this entry is a link.
    pub fn other(&self) -> Option<&Place> {
        match &self.test {
            Test::Link(_, other, _) | Test::Window(other, ..) => Some(other),
            _ => None,
        }
    }

    /// The entry as the splitter sees it. `column` numbers the places.
    pub fn edge<'a>(&'a self, mut column: impl FnMut(&'a Place) -> usize) -> Edge {
        let subject = column(&self.subject);
        Edge {
            column: subject,
            other: self.other().map_or(subject, column),
            operator: match self.test {
                Test::Link(relation, ..) => Operator::of_link(relation),
                Test::Window(..) => Operator::Within,
                _ => Operator::Unary,
            },
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Set {
    /// Inclusive ranges.
    Listed(Vec<(Number, Number)>),
    Slot(usize),
}

/// A column: a family of headings, and an index for each of its dimensions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place {
    pub family: usize,
    pub indices: Vec<Number>,
    pub text: Remembered<String>,
}

/// A literal plus multiples of slots. It is added up in `i128`, so `i - 1` cannot wrap.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Number {
    pub literal: i128,
    /// Slots with their factors, in the order of the slots.
    pub terms: Vec<(usize, i128)>,
}

impl Number {
    pub fn literal(literal: impl Into<i128>) -> Self {
        Number {
            literal: literal.into(),
            terms: Vec::new(),
        }
    }

    pub fn plus(&self, literal: i128) -> Self {
        Number {
            literal: self.literal + literal,
            terms: self.terms.clone(),
        }
    }

    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|&(slot, factor)| (slot, -factor));
        Number {
            literal: -self.literal,
            terms: terms.collect(),
        }
    }
}
