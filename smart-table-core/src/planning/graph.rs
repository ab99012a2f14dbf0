//! A model as a graph of arithmetic in 64 bits.
//!
//! The first nodes are the model's variables, each either *free* or defined by other nodes. A rule
//! that must hold is a *check*: a node whose value says how far the rule is from holding.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;
use smart_table_rules::{Relation, ValueSet, sort};

use crate::evaluate::Evaluator;
use crate::formula::{Binary, Interval};
use crate::model::Statement;
use crate::var::VarId;

/// A variable's node has the variable's number.
pub(super) type NodeId = u32;

/// A factor and a node. Only a sum has other factors than 1.
pub(super) type Operand = (i64, NodeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Free,
    Constant(i64),
    /// Its operands and this constant.
    Sum(i64),
    Binary(Binary),
    Abs,
    Min,
    Max,
    If,
    /// The first operand is an index into the others.
    Lookup,
    /// 1 where the operand is `==`, `!=` or `<=` 0.
    Compare(Relation),
    /// The operand, or 0 if that is more.
    Excess,
    /// 1 where the operand is in one of the graph's sets.
    Member(u32),
    /// How far the operand is from one of the graph's sets.
    Distance(u32),
    /// The evaluator's distance for one of the graph's statements.
    Violation(u32),
    /// The value that one of the graph's statements defines.
    Flag(u32),
}

#[derive(Clone)]
pub(super) struct Node {
    pub op: Op,
    pub operands: Range<u32>,
}

pub(super) struct Set {
    pub values: ValueSet,
    /// Its values from 0 to 63, which are all that an enum or a Boolean has.
    pub small: u64,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub operands: Vec<Operand>,
    pub sets: Vec<Set>,
    pub statements: Vec<Statement>,
    /// The length of the longest way from each node down to one without operands.
    pub levels: Vec<u32>,
    /// All nodes, each after its operands.
    pub order: Vec<NodeId>,
    /// The values of each variable. Those of a free one keep the `restrictions` on it.
    pub domains: Vec<ValueSet>,
    /// The checks on one free variable that its domain accounts for.
    pub restrictions: Vec<(VarId, NodeId)>,
    /// All the other checks.
    pub checks: Vec<NodeId>,
    /// What is to be least.
    pub cost: NodeId,
}

/// What a node's value is worked out from.
pub(super) struct Cone {
    /// In the order of their numbers.
    pub vars: Vec<VarId>,
    /// The other nodes, each after its operands.
    pub nodes: Vec<NodeId>,
}

impl Graph {
    pub fn op(&self, node: NodeId) -> Op {
        self.nodes[node as usize].op
    }

    #[inline]
    pub fn operands(&self, node: NodeId) -> &[Operand] {
        let range = &self.nodes[node as usize].operands;
        &self.operands[range.start as usize..range.end as usize]
    }

    pub fn domain(&self, var: VarId) -> &ValueSet {
        &self.domains[var as usize]
    }

    /// The least and the greatest value of a variable. None is without values.
    pub fn bounds(&self, var: VarId) -> (i64, i64) {
        let domain = self.domain(var);
        (domain.min().unwrap_or(0), domain.max().unwrap_or(0))
    }

    pub fn free_vars(&self) -> impl Iterator<Item = VarId> {
        (0..self.domains.len() as VarId).filter(|&var| self.op(var) == Op::Free)
    }

    /// The statement that a check stands for, if it is a table or a global.
    pub fn statement(&self, check: NodeId) -> Option<&Statement> {
        match self.op(check) {
            Op::Violation(statement) => Some(&self.statements[statement as usize]),
            _ => None,
        }
    }

    /// The global that a check stands for, if it is of this type.
    pub fn global<G: 'static>(&self, check: NodeId) -> Option<&G> {
        match self.statement(check)? {
            Statement::Global(global) => (&**global as &dyn std::any::Any).downcast_ref(),
            _ => None,
        }
    }

    /// The value of a node, given those of its operands. Sums wrap, which leaves any right that fits.
    #[inline]
    pub fn evaluate(&self, node: NodeId, values: &[i64]) -> i64 {
        let operands = self.operands(node);
        let at = |position: usize| values[operands[position].1 as usize];
        let all = || {
            operands
                .iter()
                .map(|&(_, operand)| values[operand as usize])
        };
        match self.op(node) {
            Op::Free => values[node as usize],
            Op::Constant(value) => value,
            Op::Sum(constant) => (operands.iter().zip(all()))
                .fold(constant, |sum, (operand, value)| {
                    sum.wrapping_add(operand.0.wrapping_mul(value))
                }),
            Op::Binary(binary) => {
                let [x, y] = [at(0), at(1)].map(|value| Interval::point(value.into()));
                binary.bounds(x, y).low as i64
            }
            Op::Abs => at(0).saturating_abs(),
            Op::Min => all().min().unwrap_or(0),
            Op::Max => all().max().unwrap_or(0),
            Op::If => at(if at(0) != 0 { 1 } else { 2 }),
            Op::Lookup => at(1 + at(0).clamp(0, operands.len() as i64 - 2) as usize),
            Op::Compare(Relation::Eq) => (at(0) == 0).into(),
            Op::Compare(Relation::Ne) => (at(0) != 0).into(),
            Op::Compare(_) => (at(0) <= 0).into(),
            Op::Excess => at(0).max(0),
            Op::Member(set) => match at(0) {
                value @ 0..64 => (self.sets[set as usize].small >> value & 1) as i64,
                value => self.sets[set as usize].values.contains(value).into(),
            },
            Op::Distance(set) => distance(&self.sets[set as usize].values, at(0)),
            Op::Violation(statement) => {
                let violation =
                    Evaluator::default().violation(&self.statements[statement as usize], values);
                i64::try_from(violation).unwrap_or(i64::MAX)
            }
            Op::Flag(statement) => Evaluator::default()
                .defined_value(&self.statements[statement as usize], values)
                as i64,
        }
    }

    /// Works out these nodes in turn.
    pub fn evaluate_all(&self, nodes: &[NodeId], values: &mut [i64]) {
        for &node in nodes {
            values[node as usize] = self.evaluate(node, values);
        }
    }

    /// A value for each node, given those of the free variables. A check of a table or a global
    /// gets none, since that may take long.
    pub fn completed(&self, free: &[i64]) -> Vec<i64> {
        let mut values = free.to_vec();
        values.resize(self.nodes.len(), 0);
        for &node in (self.order.iter()).filter(|&&node| !matches!(self.op(node), Op::Violation(_)))
        {
            values[node as usize] = self.evaluate(node, &values);
        }
        values
    }

    /// The least value of each variable.
    pub fn least_values(&self) -> Vec<i64> {
        Vec::from_iter((0..self.domains.len() as VarId).map(|var| self.bounds(var).0))
    }

    /// A node as a sum of nodes that are neither sums nor constants, plus a constant.
    pub fn linear(&self, node: NodeId) -> (Vec<Operand>, i64) {
        let (mut terms, mut constant) = (Vec::new(), 0_i64);
        // Taking the highest first reaches a node that several sums share only once.
        let mut waiting = BTreeMap::from([((self.levels[node as usize], node), 1_i64)]);
        while let Some(((_, node), factor)) = waiting.pop_last() {
            match self.op(node) {
                Op::Constant(own) | Op::Sum(own) => {
                    constant = constant.wrapping_add(factor.wrapping_mul(own));
                    for &(inner, operand) in self.operands(node) {
                        let total = waiting
                            .entry((self.levels[operand as usize], operand))
                            .or_default();
                        *total = total.wrapping_add(factor.wrapping_mul(inner));
                    }
                }
                _ if factor != 0 => terms.push((factor, node)),
                _ => {}
            }
        }
        (terms, constant)
    }

    /// The cone of some nodes, unless it has more than `max_vars` free variables.
    pub fn cone(&self, roots: impl IntoIterator<Item = NodeId>, max_vars: usize) -> Option<Cone> {
        let (mut vars, mut nodes) = (Vec::new(), Vec::new());
        let (mut waiting, mut seen) = (Vec::from_iter(roots), FxHashSet::default());
        while let Some(node) = waiting.pop() {
            match self.op(node) {
                _ if !seen.insert(node) => {}
                Op::Free if vars.len() == max_vars => return None,
                Op::Free => vars.push(node),
                _ => {
                    nodes.push(node);
                    waiting.extend(self.operands(node).iter().map(|&(_, operand)| operand));
                }
            }
        }
        sort::by_key(&mut vars, |&var| var.into());
        sort::by_key(&mut nodes, |&node| self.levels[node as usize].into());
        Some(Cone { vars, nodes })
    }

    /// For each node, whether it is one of these variables or depends on one.
    pub fn dependents(&self, vars: impl IntoIterator<Item = VarId>) -> Vec<bool> {
        let mut depends = vec![false; self.nodes.len()];
        vars.into_iter()
            .for_each(|var| depends[var as usize] = true);
        for &node in &self.order {
            depends[node as usize] |=
                (self.operands(node).iter()).any(|&(_, operand)| depends[operand as usize]);
        }
        depends
    }
}

/// The least of the values that is at least `low`.
#[inline]
pub(super) fn at_or_after(values: &ValueSet, low: i64) -> Option<i64> {
    let spans = values.as_spans();
    let span = spans.get(spans.partition_point(|span| span.high < low))?;
    Some(span.low.max(low))
}

/// The greatest of the values that is at most `high`.
#[inline]
pub(super) fn at_or_before(values: &ValueSet, high: i64) -> Option<i64> {
    let spans = values.as_spans();
    let span = spans[..spans.partition_point(|span| span.low <= high)].last()?;
    Some(span.high.min(high))
}

fn distance(values: &ValueSet, value: i64) -> i64 {
    let nearest = [at_or_before(values, value), at_or_after(values, value)];
    let distances = nearest
        .into_iter()
        .flatten()
        .map(|near| near.saturating_sub(value).saturating_abs());
    distances.min().unwrap_or(1)
}
