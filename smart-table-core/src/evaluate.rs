//! The one evaluator. It tells how far some values are from keeping a statement, by the statement's
//! meaning alone, with no filter and no search. So it can check what any search has found.

use smart_table_rules::{Entry, Relation, ValueSet};

use crate::formula::{Interval, Node, ProgramOn};
use crate::model::{Model, Statement, TableOn};
use crate::var::VarId;

impl Model {
    /// Whether these values are a solution. `earlier` is one that is known to be, or else empty, and
    /// spares reading the tables and conditions on which the two agree.
    pub(crate) fn accepts(&self, values: &[i64], earlier: &[i64]) -> bool {
        self.accepts_beside(values, earlier, usize::MAX)
    }

    /// The same, where `earlier` is known to keep only so many of the first statements.
    pub(crate) fn accepts_beside(&self, values: &[i64], earlier: &[i64], known: usize) -> bool {
        let agree = |scope: &[VarId]| {
            let is_same = |&var: &VarId| earlier.get(var as usize) == Some(&values[var as usize]);
            !earlier.is_empty() && scope.iter().all(is_same)
        };
        let is_known = |statement: &Statement| match statement {
            Statement::Table(table) => agree(&table.scope),
            Statement::Condition(on) => agree(&on.scope),
            _ => false,
        };
        let mut evaluator = Evaluator::default();
        (self.vars.iter().zip(values)).all(|(var, &value)| var.values.contains(value))
            && (self.statements().enumerate()).all(|(at, statement)| {
                at < known && is_known(statement) || evaluator.violation(statement, values) == 0
            })
    }
}

/// Keeps the room that evaluating a program needs. Each method takes the value of each of the
/// model's variables.
#[derive(Default)]
pub(crate) struct Evaluator {
    /// The value of each node of the latest program.
    nodes: Vec<Interval>,
}

impl Evaluator {
    /// It is 0 exactly if the statement holds. A user's propagator is taken at its word.
    pub fn violation(&mut self, statement: &Statement, values: &[i64]) -> u64 {
        let value = |var: VarId| i128::from(values[var as usize]);
        let violation = match statement {
            Statement::Table(table) => table_violation(table, values) as u128,
            Statement::Sum(sum) => sum.distance(
                sum.terms
                    .iter()
                    .map(|&(factor, var)| factor * value(var))
                    .sum(),
            ),
            Statement::Condition(on) if self.evaluate(on, values) == 1 => 0,
            Statement::Condition(on) => self.condition_violation(&on.program.nodes),
            &Statement::Definition { var, .. } | &Statement::TableFlag { flag: var, .. } => {
                value(var).abs_diff(self.defined_value(statement, values))
            }
            Statement::Global(global) => global.violation(values).into(),
            Statement::Propagator(_) => 0,
        };
        u64::try_from(violation).unwrap_or(u64::MAX)
    }

    /// The value that a statement gives its [defined variable](Statement::defined_var).
    pub fn defined_value(&mut self, statement: &Statement, values: &[i64]) -> i128 {
        match statement {
            Statement::Definition { term, .. } => self.evaluate(term, values),
            Statement::TableFlag { table, .. } => table_holds(table, &tuple(table, values)).into(),
            _ => unreachable!("the statement defines no variable"),
        }
    }

    fn evaluate(&mut self, on: &ProgramOn, values: &[i64]) -> i128 {
        let column = |&var: &VarId| Interval::point(values[var as usize].into());
        let columns: Vec<_> = on.scope.iter().map(column).collect();
        on.program.evaluate(&columns, &mut self.nodes).low
    }

    /// For a condition that was just found false. A comparison counts by how much it is missed, a
    /// conjunction adds its parts up, and a disjunction takes the nearest.
    fn condition_violation(&self, program: &[Node]) -> u128 {
        let mut violations: Vec<u128> = Vec::with_capacity(program.len());
        for (node, own) in program.iter().zip(&self.nodes) {
            let of = |&part: &usize| violations[part];
            violations.push(match node {
                _ if own.low != 0 => 0,
                Node::Compare(Relation::Eq | Relation::Le, x) => self.nodes[*x].low.unsigned_abs(),
                Node::Member(x, set) => distance_to(set, self.nodes[*x].low),
                Node::And(all) => all.iter().map(of).fold(0, u128::saturating_add),
                Node::Or(all) => all.iter().map(of).min().unwrap_or(1),
                _ => 1,
            });
        }
        violations[program.len() - 1].max(1)
    }
}

fn distance_to(set: &ValueSet, value: i128) -> u128 {
    let distances =
        Interval::each_of(set).map(|range| value.abs_diff(value.clamp(range.low, range.high)));
    distances.min().unwrap_or(1)
}

fn tuple(table: &TableOn, values: &[i64]) -> Vec<i64> {
    table
        .scope
        .iter()
        .map(|&var| values[var as usize])
        .collect()
}

fn table_holds(table: &TableOn, tuple: &[i64]) -> bool {
    table.rows.holds(tuple) != table.forbidden
}

/// The fewest entries of one row that do not hold, or 1 for a row that is forbidden.
fn table_violation(table: &TableOn, values: &[i64]) -> usize {
    let tuple = tuple(table, values);
    if table_holds(table, &tuple) {
        return 0;
    }
    let fails = |entry: &&Entry| !entry.holds(&tuple);
    let misses = table
        .rows
        .iter()
        .map(|row| row.entries().filter(fails).count());
    misses.min().unwrap_or(1).max(1)
}
