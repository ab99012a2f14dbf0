//! What each of a file's variables has become, and how a constraint gets at that.

use rustc_hash::FxHashMap;
use smart_table_core::{Error, Expr, Model, Relation, SmartTable, Var};

use crate::flatzinc::instance::{Argument, Array, Call, Operand};

pub type Result<T> = std::result::Result<T, Error>;

/// What stands for a variable of the file.
#[derive(Clone, Default)]
pub struct Slot {
    /// The model's variable, if it has one.
    pub var: Option<Var>,
    /// The expression that is written out wherever it is named, if there is one.
    pub inlined: Option<Inlined>,
}

#[derive(Clone)]
pub struct Inlined {
    pub value: Expr,
    pub is_condition: bool,
    /// Whether it has one variable at most, and so costs nothing to repeat.
    pub is_unary: bool,
    /// How many inlined expressions lie within each other in it.
    pub depth: usize,
}

pub struct Poster<'m> {
    pub model: &'m mut Model,
    pub slots: Vec<Slot>,
    /// The variables with one value that have been made, for where a constraint takes no constant.
    pub fixed: FxHashMap<i64, Var>,
    /// The table that an array of rows gives with so many columns. Its constraints share the rows.
    pub tables: FxHashMap<(*const Array, usize), SmartTable>,
}

/// Any number but 0 is true.
pub fn truth(number: Expr) -> Expr<bool> {
    number.compare(Relation::Ne, 0)
}

impl Poster<'_> {
    pub fn inlined(&self, operand: Operand) -> Option<&Inlined> {
        self.slots[operand.variable()?].inlined.as_ref()
    }

    pub fn number(&self, operand: Operand) -> Expr {
        match operand {
            Operand::Constant(value) => value.into(),
            Operand::Variable(place) => match &self.slots[place] {
                Slot {
                    inlined: Some(inlined),
                    ..
                } => inlined.value.clone(),
                Slot { var, .. } => var
                    .expect("a definition comes after those that it names")
                    .into(),
            },
        }
    }

    pub fn numbers(&self, argument: &Argument) -> Vec<Expr> {
        Vec::from_iter(argument.operands().iter().map(|&item| self.number(item)))
    }

    pub fn truths(&self, arguments: &[Argument]) -> Vec<Expr<bool>> {
        let operands = arguments.iter().flat_map(Argument::operands);
        operands
            .map(|&operand| truth(self.number(operand)))
            .collect()
    }

    /// A variable of the model that equals the operand, which is made if there is none yet.
    pub fn var(&mut self, operand: Operand) -> Result<Var> {
        let place = match operand {
            Operand::Constant(value) => {
                return Ok(*self
                    .fixed
                    .entry(value)
                    .or_insert_with(|| self.model.int(value..=value)));
            }
            Operand::Variable(place) => place,
        };
        let var = match self.slots[place].var {
            Some(var) => var,
            None => self.model.define(self.number(operand))?,
        };
        Ok(*self.slots[place].var.insert(var))
    }

    pub fn vars(&mut self, call: &Call, at: usize) -> Result<Vec<Var>> {
        call.operands(at)
            .iter()
            .map(|&item| self.var(item))
            .collect()
    }
}
