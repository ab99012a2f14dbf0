//! From a term to a formula, in which a value and the condition for having one are separate nodes.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::{Difference, Entry, Meaning, Relation};

use super::term::{Compound, Operation, PLACE, Term, Weights};
use crate::error::Error;
use crate::formula::{Binary, Formula, Id, Interval, Node};
use crate::model::data::{Model, Statement, TableOn};
use crate::model::table::SmartTable;
use crate::var::VarId;

/// A table with more rows or entries than this is not written out as a formula. It gets a variable
/// that says whether it holds.
const MAX_INLINED: usize = 256;

/// A term, and the predicate under which it has a value. Elsewhere `value` is arbitrary.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    pub value: Id,
    pub defined: Id,
}

pub(super) struct Translator<'m> {
    model: &'m mut Model,
    pub formula: Formula,
    /// The parts that a term may have more than once, which could otherwise take exponential time.
    done: FxHashMap<*const Compound, Partial>,
}

impl<'m> Translator<'m> {
    pub fn new(model: &'m mut Model) -> Self {
        Self {
            model,
            formula: Formula::default(),
            done: FxHashMap::default(),
        }
    }

    pub fn term(&mut self, term: &Term) -> Result<Partial, Error> {
        let value = match term {
            Term::Invalid(error) => return Err(Error::clone(error)),
            Term::Constant(value) => self.formula.constant(*value),
            Term::Variable(var) => {
                let var = self
                    .model
                    .id_of(*var)
                    .ok_or_else(|| Error::foreign(PLACE))?;
                self.column(var)
            }
            Term::Compound(compound) => {
                if let Some(&known) = self.done.get(&Arc::as_ptr(compound)) {
                    return Ok(known);
                }
                let translated = self.compound(&compound.whole())?;
                if Arc::strong_count(compound) > 1 {
                    self.done.insert(Arc::as_ptr(compound), translated);
                }
                return Ok(translated);
            }
        };
        Ok(self.everywhere(value))
    }

    fn column(&mut self, var: VarId) -> Id {
        self.formula.column(var, self.model.values_of(var))
    }

    fn everywhere(&mut self, value: Id) -> Partial {
        Partial {
            value,
            defined: self.formula.constant(true),
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Result<Vec<Partial>, Error> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn compound(
        &mut self,
        Compound {
            operation,
            operands,
            ..
        }: &Compound,
    ) -> Result<Partial, Error> {
        let parts = match (operation, operands.as_slice()) {
            (Operation::Table(table), _) => {
                return self.table(table).map(|holds| self.everywhere(holds));
            }
            (Operation::Compare(_), [left, right]) => match (as_power(left), as_power(right)) {
                (Some(power), _) => self.power_beside(power, right)?.to_vec(),
                (_, Some(power)) => self.power_beside(power, left)?.into_iter().rev().collect(),
                _ => self.terms(operands)?,
            },
            _ => self.terms(operands)?,
        };
        Ok(apply(&mut self.formula, operation, &parts))
    }

    /// A power and the term that it is compared with. Past that term's reach the size of the power
    /// does not matter, so it is cut off there and cannot overflow.
    fn power_beside(&mut self, power: &[Term], other: &Term) -> Result<[Partial; 2], Error> {
        let (parts, other) = (self.terms(power)?, self.term(other)?);
        let cap = self.formula.bounds(other.value).magnitude() + 1;
        let operation = Operation::Binary(Binary::Pow { cap });
        Ok([apply(&mut self.formula, &operation, &parts), other])
    }

    /// The predicate that a table holds.
    fn table(&mut self, table: &SmartTable) -> Result<Id, Error> {
        let table: TableOn = table.checked(self.model)?;
        let sizes = table.rows.iter().map(|row| row.numbers().count().max(1));
        if sizes.take(MAX_INLINED + 1).sum::<usize>() > MAX_INLINED {
            let flag = self.model.bool().id;
            self.model.add(Statement::TableFlag { table, flag });
            let flag = self.column(flag);
            return Ok(self.formula.truth(flag));
        }
        let columns: Vec<_> = table.scope.iter().map(|&var| self.column(var)).collect();
        let formula = &mut self.formula;
        let mut rows = Vec::new();
        for row in table.rows.iter() {
            let entries = row
                .entries()
                .map(|entry| holds(formula, entry, &columns))
                .collect();
            rows.push(formula.all(entries));
        }
        let some_row = formula.any(rows);
        Ok(if table.forbidden {
            formula.not(some_row)
        } else {
            some_row
        })
    }
}

fn as_power(term: &Term) -> Option<&[Term]> {
    match term {
        Term::Compound(power)
            if matches!(power.operation, Operation::Binary(Binary::Pow { .. })) =>
        {
            Some(&power.operands)
        }
        _ => None,
    }
}

/// The predicate that an entry of a table holds.
fn holds(formula: &mut Formula, entry: &Entry, columns: &[Id]) -> Id {
    let x = columns[entry.column()];
    let (y, difference) = match entry.meaning() {
        Meaning::Unary(values) => return formula.member(x, &values),
        Meaning::Link(other, difference) => (columns[other], difference),
    };
    let (relation, constant) = match difference {
        Difference::Eq(c) => (Relation::Eq, c),
        Difference::Ne(c) => (Relation::Ne, c),
        Difference::Le(c) => (Relation::Le, c),
        Difference::Ge(c) => (Relation::Ge, c),
        Difference::Within(low, high) => {
            let distance = formula.difference(x, y);
            return formula.between(distance, Interval::new(low, high));
        }
    };
    let excess = formula.sum([(1, x), (-1, y)], -constant);
    formula.sign(excess, relation)
}

fn apply(formula: &mut Formula, operation: &Operation, parts: &[Partial]) -> Partial {
    let values: Vec<Id> = parts.iter().map(|part| part.value).collect();
    if let (Operation::Min | Operation::Max, []) | (Operation::Lookup, [_]) = (operation, parts) {
        let nothing = formula.constant(false);
        return Partial {
            value: nothing,
            defined: nothing,
        };
    }
    Partial {
        value: value_of(formula, operation, &values),
        defined: where_defined(formula, operation, parts),
    }
}

fn value_of(formula: &mut Formula, operation: &Operation, x: &[Id]) -> Id {
    let mut truths = || {
        x.iter()
            .map(|&operand| formula.truth(operand))
            .collect::<Vec<_>>()
    };
    let terms = |weights: &Weights| {
        weights
            .coefficients
            .clone()
            .into_iter()
            .zip(x.iter().copied())
    };
    match operation {
        Operation::Sum(weights) => formula.sum(terms(weights), weights.constant),
        Operation::Linear(weights, relation) => {
            let excess = formula.sum(terms(weights), weights.constant.saturating_neg());
            formula.sign(excess, *relation)
        }
        Operation::Binary(operation) => formula.binary(*operation, x[0], x[1]),
        Operation::Abs => formula.abs(x[0]),
        Operation::Min => formula.extremum(Node::Min, x.to_vec()),
        Operation::Max => formula.extremum(Node::Max, x.to_vec()),
        Operation::If => {
            let test = formula.truth(x[0]);
            formula.choice(test, x[1], x[2])
        }
        Operation::Lookup => formula.lookup(x[x.len() - 1], x[..x.len() - 1].to_vec()),
        Operation::Compare(relation) => formula.compare(x[0], *relation, x[1]),
        Operation::In(set) => formula.member(x[0], set),
        Operation::Among(set) => formula.among(x.to_vec(), set),
        Operation::Not | Operation::All | Operation::Any | Operation::Count => {
            let truths = truths();
            match operation {
                Operation::Not => formula.not(truths[0]),
                Operation::All => formula.all(truths),
                Operation::Any => formula.any(truths),
                _ => formula.count(&truths),
            }
        }
        Operation::Table(_) => unreachable!("a table is translated by its rows"),
    }
}

/// The predicate that the operation has a value.
fn where_defined(formula: &mut Formula, operation: &Operation, parts: &[Partial]) -> Id {
    let mut needed: Vec<Id> = parts.iter().map(|part| part.defined).collect();
    match operation {
        Operation::Lookup => return where_lookup_is_defined(formula, parts),
        Operation::Binary(Binary::Div | Binary::Mod) => needed.push(formula.truth(parts[1].value)),
        Operation::Binary(Binary::Pow { .. }) => {
            let either = vec![
                formula.truth(parts[0].value),
                formula.sign(parts[1].value, Relation::Ge),
            ];
            needed.push(formula.any(either));
        }
        _ => {}
    }
    let all_defined = formula.all(needed);
    match operation {
        _ if formula.bounds(all_defined) == Interval::TRUE => all_defined,
        Operation::All | Operation::Any => {
            // One operand with the value that decides the whole is enough.
            let mut ways = vec![all_defined];
            for part in parts {
                let truth = formula.truth(part.value);
                let decides = match operation {
                    Operation::Any => truth,
                    _ => formula.not(truth),
                };
                ways.push(formula.all(vec![part.defined, decides]));
            }
            formula.any(ways)
        }
        Operation::If => {
            let test = formula.truth(parts[0].value);
            let (then, otherwise) = (
                vec![formula.not(test), parts[1].defined],
                vec![test, parts[2].defined],
            );
            let needed = vec![parts[0].defined, formula.any(then), formula.any(otherwise)];
            formula.all(needed)
        }
        _ => all_defined,
    }
}

/// The index has a value within the list, and the item there has one.
fn where_lookup_is_defined(formula: &mut Formula, parts: &[Partial]) -> Id {
    let (index, items) = parts.split_last().expect("a lookup has an index");
    let in_range = formula.between(index.value, Interval::new(0, items.len() as i128 - 1));
    let picked = formula.lookup(index.value, items.iter().map(|item| item.defined).collect());
    let needed = vec![index.defined, in_range, formula.truth(picked)];
    formula.all(needed)
}
