//! Literals, names and annotations.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_core::ValueSet;

use super::tokens::{Token, Tokens};
use crate::error::Result;
use crate::flatzinc::instance::{Argument, Array, Operand};
use crate::limits::MAX_DEPTH;

/// An annotation, or one of its arguments.
pub enum Annotation<'t> {
    Call(&'t str, Vec<Self>),
    List(Vec<Self>),
    /// Unlike a set, an empty range keeps its ends, which an array's output shows.
    Range(i64, i64),
    Value(Argument),
    /// A string or a float.
    Other,
}

pub struct Values<'t> {
    pub tokens: Tokens<'t>,
    /// What each declared name stands for.
    pub names: FxHashMap<&'t str, Argument>,
}

/// An array of some values, unless they mix sets with numbers or are arrays themselves.
pub fn array_of<'a>(values: impl Iterator<Item = &'a Argument>) -> Option<Argument> {
    let (mut items, mut sets, mut has_integers) = (Vec::new(), Vec::new(), false);
    for value in values {
        match value {
            Argument::Int(item) | Argument::Bool(item) => items.push(*item),
            Argument::Set(set) => sets.push(set.clone()),
            Argument::Array(_) | Argument::Sets(_) => return None,
        }
        has_integers |= matches!(value, Argument::Int(_));
    }
    if !sets.is_empty() {
        return items.is_empty().then(|| Argument::Sets(sets.into()));
    }
    Some(Argument::Array(Arc::new(Array {
        has_variables: items.iter().any(|item| item.variable().is_some()),
        has_integers,
        items,
    })))
}

impl<'t> Values<'t> {
    /// Items with commas between them, up to and with the mark that closes them.
    pub fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.tokens.accept(close)? {
            items.push(item(self)?);
            if !self.tokens.accept(",")? && self.tokens.next != Token::Mark(close) {
                return Err(self.tokens.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    pub fn argument(&mut self) -> Result<Argument> {
        if self.tokens.next != Token::Mark("[") {
            return self.single();
        }
        let position = self.tokens.position();
        self.tokens.take()?;
        let items = self.list("]", Self::single)?;
        array_of(items.iter()).ok_or_else(|| {
            position.malformed("an array holds either numbers and Booleans, or sets")
        })
    }

    /// Any value but an array that is written out.
    pub fn single(&mut self) -> Result<Argument> {
        match self.tokens.next {
            Token::Int(value) => {
                self.tokens.take()?;
                Ok(match self.tokens.accept("..")? {
                    true => Argument::Set(ValueSet::from_iter([value..=self.tokens.int()?]).into()),
                    false => Argument::Int(Operand::Constant(value)),
                })
            }
            Token::Mark("{") => {
                self.tokens.take()?;
                let members = self.list("}", |values| values.tokens.int())?;
                Ok(Argument::Set(ValueSet::from_iter(members).into()))
            }
            Token::Name(word @ ("true" | "false")) => {
                self.tokens.take()?;
                Ok(Argument::Bool(Operand::Constant((word == "true").into())))
            }
            Token::Name(name) => self.named(name),
            Token::Float => Err(self.tokens.position().unsupported("a float")),
            _ => Err(self.tokens.expected("a value")),
        }
    }

    /// What a name stands for, or with an index after it, an item of that array.
    fn named(&mut self, name: &str) -> Result<Argument> {
        let Some(value) = self.names.get(name).cloned() else {
            return Err(self
                .tokens
                .position()
                .malformed(format!("`{name}` is not declared")));
        };
        self.tokens.take()?;
        if !self.tokens.accept("[")? {
            return Ok(value);
        }
        let (position, index) = (self.tokens.position(), self.tokens.int()?);
        self.tokens.expect("]")?;
        let item = usize::try_from(index).ok().and_then(|index| match &value {
            Argument::Array(array) if array.has_integers => array
                .items
                .get(index.checked_sub(1)?)
                .copied()
                .map(Argument::Int),
            Argument::Array(array) => array
                .items
                .get(index.checked_sub(1)?)
                .copied()
                .map(Argument::Bool),
            Argument::Sets(sets) => sets.get(index.checked_sub(1)?).cloned().map(Argument::Set),
            _ => None,
        });
        item.ok_or_else(|| position.malformed(format!("`{name}` has no item {index}")))
    }

    /// Each annotation that comes next, after its `::`.
    pub fn annotations(&mut self) -> Result<Vec<Annotation<'t>>> {
        let mut annotations = Vec::new();
        while self.tokens.accept("::")? {
            annotations.push(self.annotation(0)?);
        }
        Ok(annotations)
    }

    fn annotation(&mut self, depth: usize) -> Result<Annotation<'t>> {
        if depth > MAX_DEPTH {
            let message = format!("annotations are nested deeper than the limit of {MAX_DEPTH}");
            return Err(self.tokens.position().too_large(message));
        }
        let inner = |values: &mut Self| values.annotation(depth + 1);
        let is_value = |name| matches!(name, "true" | "false") || self.names.contains_key(name);
        Ok(match self.tokens.next {
            // Only an argument can be a value, so a variable may share the name of an annotation.
            Token::Name(name) if depth == 0 || !is_value(name) => {
                self.tokens.take()?;
                match self.tokens.accept("(")? {
                    true => Annotation::Call(name, self.list(")", inner)?),
                    false => Annotation::Call(name, Vec::new()),
                }
            }
            Token::Mark("[") => {
                self.tokens.take()?;
                Annotation::List(self.list("]", inner)?)
            }
            Token::Int(first) => {
                self.tokens.take()?;
                match self.tokens.accept("..")? {
                    true => Annotation::Range(first, self.tokens.int()?),
                    false => Annotation::Value(Argument::Int(Operand::Constant(first))),
                }
            }
            Token::Float | Token::String => self.tokens.take().map(|_| Annotation::Other)?,
            _ => Annotation::Value(self.single()?),
        })
    }
}

impl<'t> Annotation<'t> {
    /// The arguments of the annotation of this name, if it is among some.
    pub fn find<'a>(annotations: &'a [Self], name: &str) -> Option<&'a [Self]> {
        annotations.iter().find_map(|annotation| match annotation {
            Self::Call(own, arguments) if *own == name => Some(&arguments[..]),
            _ => None,
        })
    }

    /// The integers and Booleans of an array, if that is what it is.
    pub fn operands(&self) -> Option<Vec<Operand>> {
        let operand = |item: &Self| match item {
            Self::Value(Argument::Int(operand) | Argument::Bool(operand)) => Some(*operand),
            _ => None,
        };
        match self {
            Self::Value(Argument::Array(array)) => Some(array.items.clone()),
            Self::List(items) => items.iter().map(operand).collect(),
            _ => None,
        }
    }
}
