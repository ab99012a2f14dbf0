//! Chooses how a condition is filtered: as a sum, as a table, in parts, or on its bounds.
//!
//! A table prunes perfectly, so one is made wherever it stays small. Otherwise the condition is
//! taken apart: a part gets a helper variable, and both the part's definition and what is left go
//! through the same choice.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::{Relation, Rows};

use super::expansion::{Expansion, MAX_TERMS};
use super::kernels::{Kernel, Kernels};
use super::matrix::matrix_table;
use super::tabulate::tabulate;
use crate::filters::table::TableKernel;
use crate::formula::{Formula, Id, Interval, Node, Program, ProgramOn};
use crate::model::{NormalSum, SharedRows};
use crate::var::VarId;

/// Tables kept for predicates that come again.
const MAX_KEPT: usize = 1024;
/// A longer conjunction is posted part by part, so that a change wakes only the parts it touches.
const MAX_JOINED: usize = 8;
/// Nodes that may be evaluated to tabulate a model's predicates. The rest are then taken apart.
const MAX_TABULATION_WORK: usize = 100_000_000;

/// The entries that expanding a predicate into a table may make: a fixed number, and some for each
/// of its nodes. A larger table would be slower than the predicate in parts.
const TABLE_WORK: (usize, usize) = (8192, 32);
/// The same for a part of a predicate, which will be multiplied out with the other parts.
const SMALL_TABLE_WORK: (usize, usize) = (64, 8);

/// What lasts from one rule to the next.
pub(super) struct TableCache {
    /// `None` for a predicate that makes no small table.
    tables: FxHashMap<Program, Option<Arc<SharedRows>>>,
    pub tabulation_work_left: usize,
}

impl TableCache {
    pub fn new() -> Self {
        Self {
            tables: FxHashMap::default(),
            tabulation_work_left: MAX_TABULATION_WORK,
        }
    }
}

/// Taking a condition apart led to arithmetic past 128 bits, which the whole does not have.
struct Overflow;

type Lowered<T = ()> = Result<T, Overflow>;

/// Lowers the conditions of one rule, which share their helpers.
pub(super) struct ConditionLowering<'a> {
    pub kernels: &'a mut Kernels,
    cache: &'a mut TableCache,
    formula: Formula,
    /// The column that stands for a node.
    helpers: FxHashMap<Id, Id>,
}

impl<'a> ConditionLowering<'a> {
    pub fn new(kernels: &'a mut Kernels, cache: &'a mut TableCache) -> Self {
        Self {
            kernels,
            cache,
            formula: Formula::default(),
            helpers: FxHashMap::default(),
        }
    }

    pub fn condition(&mut self, condition: &ProgramOn) {
        self.statement(|lowering| condition.add_to(&mut lowering.formula));
    }

    pub fn definition(&mut self, var: VarId, term: &ProgramOn) {
        self.statement(|lowering| {
            let term = term.add_to(&mut lowering.formula);
            let column = lowering.column(var);
            lowering.helpers.entry(term).or_insert(column);
            lowering.formula.compare(column, Relation::Eq, term)
        });
    }

    /// Requires the predicate that `build` adds to the formula.
    fn statement(&mut self, build: impl Fn(&mut Self) -> Id) {
        let (vars, kernels) = (self.kernels.vars.len(), self.kernels.list.len());
        let mark = self.formula.mark();
        let predicate = build(self);
        if self.require(predicate).is_ok() {
            return self.formula.forget_since(mark);
        }
        self.kernels.vars.truncate(vars);
        self.kernels.list.truncate(kernels);
        (self.formula, self.helpers) = Default::default();
        let predicate = build(self);
        self.require_by_bounds(predicate);
    }

    fn require(&mut self, predicate: Id) -> Lowered {
        if self.formula.overflowed {
            return Err(Overflow);
        }
        match self.formula[predicate].clone() {
            Node::Constant(1) => Ok(()),
            Node::And(all) => {
                if all.len() <= MAX_JOINED
                    && self.fits_table(predicate)
                    && self.try_table(predicate)
                {
                    return Ok(());
                }
                all.into_iter().try_for_each(|part| self.require(part))
            }
            Node::Compare(relation, sum) => self.require_comparison(predicate, relation, sum),
            Node::Member(count, values) if self.is_count(count) => {
                let total = self.simple(count)?;
                let restated = self.formula.member(total, &values);
                self.require(restated)
            }
            Node::Member(sum, values) if matches!(self.formula[sum], Node::Sum(..)) => {
                let restated = if let [range] = Interval::each_of(&values).collect::<Vec<_>>()[..] {
                    self.formula.between(sum, range)
                } else if self.try_table(predicate) {
                    return Ok(());
                } else {
                    let total = self.simple(sum)?;
                    self.formula.member(total, &values)
                };
                self.require(restated)
            }
            _ if self.try_table(predicate) => Ok(()),
            Node::Member(term, values) => {
                let flat = self.flat(term)?;
                let restated = self.formula.member(flat, &values);
                self.require_restated(predicate, restated)
            }
            Node::Or(mut all) => {
                for part in &mut all {
                    if !self.fits_table(*part) {
                        *part = self.simple(*part)?;
                        *part = self.formula.truth(*part);
                    }
                }
                let restated = self.formula.any(all);
                self.require_restated(predicate, restated)
            }
            _ => self.require_restated(predicate, predicate),
        }
    }

    /// `predicate` is `sum relation 0`.
    fn require_comparison(&mut self, predicate: Id, relation: Relation, sum: Id) -> Lowered {
        let (mut terms, constant) = self.formula.linear(sum);
        if let (&[(a, x), (b, y)], Relation::Eq, 0) = (terms.as_slice(), relation, constant)
            && a == -b
        {
            for (count, other) in [(x, y), (y, x)] {
                if let (true, Some(total)) = (self.is_count(count), self.formula.var(other)) {
                    return self.count(count, total);
                }
            }
        }
        let linear: Option<Vec<(i128, VarId)>> = terms
            .iter()
            .map(|&(factor, term)| Some((factor, self.formula.var(term)?)))
            .collect();
        let has_count = terms.iter().any(|&(_, term)| self.is_count(term));
        let worth_a_table = match linear.as_deref() {
            Some(&[(factor, _), (other, _)]) if factor == -other => true,
            // Bounds see none of the gaps that a coefficient leaves, as in `z = 5x + y`.
            Some(all) => relation == Relation::Eq && all.iter().any(|(factor, _)| factor.abs() > 1),
            None => !has_count,
        };
        if worth_a_table && terms.len() <= MAX_TERMS && self.try_table(predicate) {
            return Ok(());
        }
        if let Some(linear) = linear {
            let sum = NormalSum::new(&self.kernels.vars, linear, relation, -constant);
            return sum.map(|sum| self.kernels.sum(sum)).ok_or(Overflow);
        }
        // In `z = f(..)`, a helper for `f` would only be another `z`.
        let compounds = terms
            .iter()
            .filter(|&&(_, term)| self.formula.var(term).is_none());
        let is_definition = terms.len() <= 2 && compounds.count() == 1 && !has_count;
        for (_, term) in &mut terms {
            *term = if is_definition {
                self.flat(*term)?
            } else {
                self.simple(*term)?
            };
        }
        let sum = self.formula.sum(terms, constant);
        let restated = self.formula.sign(sum, relation);
        self.require_restated(predicate, restated)
    }

    /// What cannot be taken apart any further is filtered on its bounds.
    fn require_restated(&mut self, predicate: Id, restated: Id) -> Lowered {
        if restated != predicate {
            return self.require(restated);
        }
        self.require_by_bounds(predicate);
        Ok(())
    }

    fn require_by_bounds(&mut self, predicate: Id) {
        let condition = ProgramOn::of(&self.formula, predicate);
        self.kernels.list.push(Kernel::Condition(condition));
    }

    fn is_count(&self, term: Id) -> bool {
        matches!(self.formula[term], Node::Among(..))
    }

    /// Requires `total` to equal a node that is a count.
    fn count(&mut self, count: Id, total: VarId) -> Lowered {
        let Node::Among(terms, values) = self.formula[count].clone() else {
            unreachable!("the caller has seen that it is a count");
        };
        let mut items = Vec::new();
        for term in terms {
            let simple = self.simple(term)?;
            let constant = || self.kernels.helper(self.formula.values(simple));
            items.push(self.formula.var(simple).unwrap_or_else(constant));
        }
        self.kernels.list.push(Kernel::Count {
            items,
            values,
            total,
        });
        Ok(())
    }

    fn expand(&mut self, predicate: Id, columns: &[usize], work: usize) -> Option<Rows> {
        let rows = Expansion::new(&mut self.formula, work).table(predicate, columns);
        // A case may overflow where the whole does not.
        let overflowed = std::mem::take(&mut self.formula.overflowed);
        rows.filter(|_| !overflowed)
    }

    /// Whether it makes a table of few rows for its size.
    fn fits_table(&mut self, predicate: Id) -> bool {
        let (program, columns) = Program::of(&self.formula, predicate);
        self.expand(
            predicate,
            &columns,
            SMALL_TABLE_WORK.0 + SMALL_TABLE_WORK.1 * program.size,
        )
        .is_some()
    }

    /// Requires it as one table, if that stays small.
    fn try_table(&mut self, predicate: Id) -> bool {
        let (program, columns) = Program::of(&self.formula, predicate);
        let known = self.cache.tables.get(&program).cloned();
        let rows = known.unwrap_or_else(|| {
            let rows = self.expand(
                predicate,
                &columns,
                TABLE_WORK.0 + TABLE_WORK.1 * program.size,
            );
            let rows = rows.or_else(|| tabulate(&program, &mut self.cache.tabulation_work_left));
            let rows = rows.or_else(|| matrix_table(&program)).map(SharedRows::new);
            if self.cache.tables.len() == MAX_KEPT {
                self.cache.tables.clear();
            }
            self.cache.tables.insert(program, rows.clone());
            rows
        });
        let Some(rows) = rows else { return false };
        let vars = columns
            .iter()
            .map(|&column| self.formula.columns[column].var)
            .collect();
        let algorithm = self.kernels.algorithm;
        self.kernels.acyclic_table(TableKernel {
            rows,
            vars,
            algorithm,
            typed: None,
        });
        true
    }

    /// The same operation on columns and constants.
    fn flat(&mut self, term: Id) -> Lowered<Id> {
        let mut node = self.formula[term].clone();
        for operand in node.operands_mut() {
            *operand = match self.formula[*operand] {
                Node::Member(tested, _) if self.formula.var(tested).is_some() => continue,
                ref inner if inner.is_predicate() => {
                    let helper = self.simple(*operand)?;
                    self.formula.truth(helper)
                }
                _ => self.simple(*operand)?,
            };
        }
        Ok(self.formula.rebuild(node))
    }

    /// A column or a constant that equals `term`, or `term` itself if no variable can hold it.
    fn simple(&mut self, term: Id) -> Lowered<Id> {
        let is_simple = matches!(self.formula[term], Node::Column(_) | Node::Constant(_));
        if is_simple || !self.formula.bounds(term).fits_i64() {
            return Ok(term);
        }
        if let Some(&helper) = self.helpers.get(&term) {
            return Ok(helper);
        }
        let var = self.kernels.helper(self.formula.values(term));
        let helper = self.column(var);
        self.helpers.insert(term, helper);
        let definition = self.formula.compare(helper, Relation::Eq, term);
        self.require(definition)?;
        Ok(helper)
    }

    fn column(&mut self, var: VarId) -> Id {
        self.formula.column(var, self.kernels.values_of(var))
    }
}
