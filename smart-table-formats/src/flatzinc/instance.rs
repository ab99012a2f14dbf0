//! A file as plain data, with its names resolved and its types checked.

use std::sync::Arc;

use smart_table_core::{NextValues, NextVariable, ValueSet};

use super::predicates::Predicate;
use crate::error::Position;

/// A FlatZinc file that has been read, and can be [posted](Self::post) to a model.
#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub(super) file: Option<Arc<str>>,
    pub(super) variables: Vec<Variable>,
    pub(super) calls: Vec<Call>,
    pub(super) outputs: Vec<Output>,
    /// What to optimise, and whether less is better.
    pub(super) objective: Option<(Operand, bool)>,
    pub(super) phases: Vec<Phase>,
    /// The values to try first.
    pub(super) warm_start: Vec<(Operand, i64)>,
    /// The greatest absolute value of the file's numbers.
    pub(super) magnitude: u64,
    pub(super) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: Box<str>,
    /// `None` for a `var int`, which has no bounds.
    pub values: Option<ValueSet>,
}

/// An integer or a Boolean, which is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operand {
    Constant(i64),
    /// By its place among the file's variables.
    Variable(usize),
}

#[derive(Debug)]
pub(super) struct Array {
    pub items: Vec<Operand>,
    pub has_variables: bool,
    pub has_integers: bool,
}

/// An array that has a name is shared by all the constraints that use it.
#[derive(Clone, Debug)]
pub(super) enum Argument {
    Int(Operand),
    Bool(Operand),
    Set(Arc<ValueSet>),
    Array(Arc<Array>),
    Sets(Arc<[Arc<ValueSet>]>),
}

/// What a call's last argument, a Boolean, has to do with the condition on the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reification {
    /// There is no such argument.
    None,
    /// It says whether the condition holds.
    Full,
    /// Where it is true, the condition holds.
    Half,
}

/// A constraint. Its arguments have the types that its predicate takes.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub name: &'static str,
    pub predicate: Predicate,
    pub reification: Reification,
    pub arguments: Vec<Argument>,
    /// The variable that its annotation says it defines.
    pub defines: Option<usize>,
    pub position: Position,
}

/// A variable or an array that a solution shows.
#[derive(Clone, Debug)]
pub(super) struct Output<T = Operand> {
    pub name: Box<str>,
    /// The first and the last index of each dimension. A single variable has none.
    pub dimensions: Vec<(i64, i64)>,
    pub is_bool: bool,
    pub items: Vec<T>,
}

/// One `int_search` or `bool_search`.
#[derive(Clone, Debug)]
pub(super) struct Phase<T = Operand> {
    pub items: Vec<T>,
    pub variable: NextVariable,
    pub values: NextValues,
}

impl Operand {
    pub fn variable(self) -> Option<usize> {
        match self {
            Self::Variable(place) => Some(place),
            Self::Constant(_) => None,
        }
    }

    pub fn constant(self) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Variable(_) => None,
        }
    }
}

impl Argument {
    /// The one operand, or those of the array. Sets have none.
    pub fn operands(&self) -> &[Operand] {
        match self {
            Self::Int(operand) | Self::Bool(operand) => std::slice::from_ref(operand),
            Self::Array(array) => &array.items,
            Self::Set(_) | Self::Sets(_) => &[],
        }
    }

    /// The places of its variables, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::Array(array) if !array.has_variables => &[],
            _ => self.operands(),
        };
        operands.iter().filter_map(|operand| operand.variable())
    }
}

/// The arguments by position. Reading has checked that each is of the type that is asked for.
impl Call {
    pub fn operand(&self, at: usize) -> Operand {
        self.operands(at)[0]
    }

    pub fn operands(&self, at: usize) -> &[Operand] {
        self.arguments[at].operands()
    }

    pub fn constant(&self, at: usize) -> i64 {
        self.operand(at).constant().unwrap_or(0)
    }

    pub fn constants(&self, at: usize) -> Vec<i64> {
        Vec::from_iter(self.operands(at).iter().filter_map(|item| item.constant()))
    }

    pub fn set(&self, at: usize) -> &ValueSet {
        &self.sets(at)[0]
    }

    pub fn sets(&self, at: usize) -> &[Arc<ValueSet>] {
        match &self.arguments[at] {
            Argument::Set(set) => std::slice::from_ref(set),
            Argument::Sets(sets) => sets,
            _ => &[],
        }
    }
}
