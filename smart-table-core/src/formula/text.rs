//! A program in the syntax of `constraint!`, for people to read.
//!
//! A shared node is written out at each of its uses, so the whole text could be exponentially long.
//! It is therefore cut off after a line or two.

use std::fmt::{self, Write};

use smart_table_rules::{Relation, ValueSet};

use super::interval::Binary;
use super::node::{Id, Node};
use super::program::ProgramOn;
use crate::var::VarId;

/// About two lines of a terminal.
const MAX_BYTES: usize = 160;

/// How variables and their values are written.
pub trait Spelling {
    fn name_of(&self, var: VarId) -> String;

    /// What follows a term that must be in `set`, such as `== Red` or `in 2..=5`. `var` is the
    /// term's variable, if it is one.
    fn test(&self, var: Option<VarId>, set: &ValueSet) -> String;
}

/// Takes text until it is full, and then fails.
struct Line(String);

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            if self.0.len() >= MAX_BYTES {
                return Err(fmt::Error);
            }
            self.0.push(character);
        }
        Ok(())
    }
}

/// What `write` writes, or the start of it.
pub fn abridged(write: impl FnOnce(&mut dyn Write) -> fmt::Result) -> String {
    let mut line = Line(String::new());
    if write(&mut line).is_err() {
        line.0.push_str(" ...");
    }
    line.0
}

/// A number with its noun, as in `1 rule` or `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Writes `2 * x - y + 3`, with `term` writing `x` and `y`.
pub fn spell_sum<T: Copy>(
    out: &mut dyn Write,
    terms: &[(i128, T)],
    constant: i128,
    mut term: impl FnMut(&mut dyn Write, T) -> fmt::Result,
) -> fmt::Result {
    for (at, &(factor, x)) in terms.iter().enumerate() {
        out.write_str(match (at, factor < 0) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        })?;
        if factor.unsigned_abs() != 1 {
            write!(out, "{} * ", factor.unsigned_abs())?;
        }
        term(out, x)?;
    }
    match constant {
        _ if terms.is_empty() => write!(out, "{constant}"),
        0 => Ok(()),
        1.. => write!(out, " + {constant}"),
        _ => write!(out, " - {}", constant.unsigned_abs()),
    }
}

impl ProgramOn {
    pub fn spell(&self, out: &mut dyn Write, spelling: &dyn Spelling) -> fmt::Result {
        let speller = Speller { on: self, spelling };
        speller.node(out, self.program.nodes.len() - 1)
    }
}

struct Speller<'a> {
    on: &'a ProgramOn,
    spelling: &'a dyn Spelling,
}

impl Speller<'_> {
    fn var(&self, id: Id) -> Option<VarId> {
        match self.on.program.nodes[id] {
            Node::Column(column) => Some(self.on.scope[column]),
            _ => None,
        }
    }

    fn node(&self, out: &mut dyn Write, id: Id) -> fmt::Result {
        match self.on.program.nodes[id] {
            Node::Constant(value) => write!(out, "{value}"),
            Node::Column(column) => out.write_str(&self.spelling.name_of(self.on.scope[column])),
            Node::Sum(ref terms, constant) => self.sum(out, terms, constant),
            Node::Binary(Binary::Mul, x, y) => self.joined(out, &[x, y], " * "),
            Node::Binary(Binary::Div, x, y) => self.joined(out, &[x, y], " / "),
            Node::Binary(Binary::Mod, x, y) => self.joined(out, &[x, y], " % "),
            Node::Binary(Binary::Pow { .. }, x, y) => {
                self.operand(out, x)?;
                self.list(out, ".pow(", &[y], ")")
            }
            Node::Abs(x) => self.list(out, "(", &[x], ").abs()"),
            Node::Min(ref all) => self.list(out, "min(", all, ")"),
            Node::Max(ref all) => self.list(out, "max(", all, ")"),
            Node::If(test, then, otherwise) => {
                self.list(out, "if ", &[test], " ")?;
                self.list(out, "{ ", &[then], " }")?;
                self.list(out, " else { ", &[otherwise], " }")
            }
            Node::Lookup(index, ref items) => {
                self.list(out, "[", items, "]")?;
                self.list(out, "[", &[index], "]")
            }
            Node::Among(ref all, ref set) => {
                let var = all.first().and_then(|&first| self.var(first));
                write!(out, "count({} among ", self.spelling.test(var, set))?;
                self.list(out, "", all, ")")
            }
            Node::Member(x, ref set) => {
                self.operand(out, x)?;
                write!(out, " {}", self.spelling.test(self.var(x), set))
            }
            Node::Compare(relation, x) => self.comparison(out, relation, x),
            Node::And(ref all) => self.joined(out, all, " && "),
            Node::Or(ref all) => self.joined(out, all, " || "),
        }
    }

    /// `x relation 0`, with the negative terms of `x` moved to the right.
    fn comparison(&self, out: &mut dyn Write, relation: Relation, x: Id) -> fmt::Result {
        let (terms, constant) = match self.on.program.nodes[x] {
            Node::Sum(ref terms, constant) => (terms.clone(), constant),
            _ => (vec![(1, x)], 0),
        };
        let (left, mut right): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.0 > 0);
        right.iter_mut().for_each(|(factor, _)| *factor = -*factor);
        self.sum(out, &left, 0)?;
        write!(out, " {relation} ")?;
        self.sum(out, &right, -constant)
    }

    fn sum(&self, out: &mut dyn Write, terms: &[(i128, Id)], constant: i128) -> fmt::Result {
        spell_sum(out, terms, constant, |out, term| self.operand(out, term))
    }

    /// A node in parentheses, unless it is written as one piece.
    fn operand(&self, out: &mut dyn Write, id: Id) -> fmt::Result {
        use Node::{Abs, Among, Column, Constant, Lookup, Max, Min};
        match self.on.program.nodes[id] {
            Constant(_) | Column(_) | Abs(_) | Min(_) | Max(_) | Lookup(..) | Among(..) => {
                self.node(out, id)
            }
            _ => self.list(out, "(", &[id], ")"),
        }
    }

    fn joined(&self, out: &mut dyn Write, operands: &[Id], operator: &str) -> fmt::Result {
        for (at, &operand) in operands.iter().enumerate() {
            out.write_str(if at == 0 { "" } else { operator })?;
            self.operand(out, operand)?;
        }
        Ok(())
    }

    fn list(&self, out: &mut dyn Write, open: &str, items: &[Id], close: &str) -> fmt::Result {
        out.write_str(open)?;
        for (at, &item) in items.iter().enumerate() {
            out.write_str(if at == 0 { "" } else { ", " })?;
            self.node(out, item)?;
        }
        out.write_str(close)
    }
}
