//! Restates a model's network as a graph.
//!
//! Three things are read off on the way. A check on one free variable narrows its domain. A table that
//! gives one variable for each value of another, such as a cost for each successor, defines it. And a
//! variable that the cost presses down on to its lower bounds, as in `finish >= end` for each task,
//! is defined as the greatest of those, so that no planner has to look after it.

use rustc_hash::FxHashMap;
use smart_table_rules::{Meaning, Relation, Span, ValueSet};

use super::graph::{Graph, Node, NodeId, Op, Operand, Set};
use crate::formula::{self, Formula, Id, Interval};
use crate::lower::MustStop;
use crate::model::{Model, Statement, TableOn};
use crate::presolve::Network;
use crate::var::VarId;

/// No value may be larger, which leaves room to add and subtract a few.
const MAX_MAGNITUDE: i128 = 1 << 61;

/// A check on one variable is tried on each of its values. Where those are more than a few, such as
/// the starts that a pattern of shifts allows, no more nodes than this are worked out in all.
const FEW_VALUES: u64 = 256;
const MAX_TRYING_WORK: u64 = 50_000_000;

/// A table becomes a lookup only if its index spans fewer values.
const MAX_LOOKUP: i64 = 1 << 14;

/// A conjunction or a disjunction of more parts is kept as a count, which changes by increments.
const MAX_SCANNED_PARTS: usize = 8;

/// `objective` is a variable, and 1 if it is to be least or -1 if greatest. No equation defines a
/// variable that `is_decided`. It gives `None` if the numbers are too large, if a rule is a user's
/// code, if some variable is left without a value, or once `must_stop`.
pub(super) fn compile(
    model: &Model,
    objective: Option<(VarId, i64)>,
    is_decided: &[bool],
    must_stop: &MustStop<'_>,
) -> Option<Graph> {
    let is_decided = |var: VarId| is_decided[var as usize];
    let network = Network::new(model.unmerged(), &[], |_| true, &is_decided, must_stop)?;
    let mut compiler = Compiler {
        formula: &network.formula,
        graph: Graph::default(),
        values: FxHashMap::default(),
        sets: FxHashMap::default(),
        members: FxHashMap::default(),
        constants: FxHashMap::default(),
    };
    compiler.add_vars(&network)?;
    for &condition in &network.conditions {
        (!must_stop()).then_some(())?;
        if network.formula.bounds(condition) != Interval::TRUE {
            let check = compiler.distance(condition)?;
            compiler.graph.checks.push(check);
        }
    }
    let mut is_in_global = vec![false; network.vars.len()];
    for statement in network
        .others
        .iter()
        .filter(|statement| matches!(***statement, Statement::Global(_)))
    {
        statement
            .vars()
            .into_iter()
            .for_each(|var| is_in_global[var as usize] = true);
    }
    for statement in &network.others {
        (!must_stop()).then_some(())?;
        if compiler.add_function(statement, &is_in_global).is_none() {
            compiler.add_statement(statement)?;
        }
    }
    let mut graph = compiler.graph;
    graph.cost = graph.add(Op::Sum(0), objective.map(|(var, sign)| (sign, var)));
    graph.sort()?;
    graph.fold_constants();
    graph.narrow_domains();
    graph.define_pressed_vars(&is_decided)?;
    (graph.domains.iter().all(|domain| !domain.is_empty())).then_some(graph)
}

struct Compiler<'n> {
    formula: &'n Formula,
    graph: Graph,
    /// The node for each node of the formula that has been needed.
    values: FxHashMap<Id, NodeId>,
    sets: FxHashMap<ValueSet, u32>,
    members: FxHashMap<(NodeId, u32), NodeId>,
    constants: FxHashMap<i64, NodeId>,
}

impl Compiler<'_> {
    fn add_vars(&mut self, network: &Network<'_>) -> Option<()> {
        for var in &network.vars {
            (Interval::of(&var.values).magnitude() < MAX_MAGNITUDE).then_some(())?;
            let fixed = var.values.min().filter(|_| var.values.size() == 1);
            self.graph.add(fixed.map_or(Op::Free, Op::Constant), []);
            self.graph.domains.push(var.values.clone());
        }
        for &var in &network.order {
            let Some(definition) = network.definitions.get(&var) else {
                continue;
            };
            let terms = self.terms(&definition.terms)?;
            self.graph
                .define(var, Op::Sum(definition.constant as i64), terms);
            if !definition.is_declared() {
                let domain = self.set(&network.vars[var as usize].values);
                let check = self.graph.add(Op::Distance(domain), [(1, var)]);
                self.graph.checks.push(check);
            }
        }
        Some(())
    }

    /// Defines the free variable of a table of two columns, if the other is a global's and decides it.
    fn add_function(&mut self, statement: &Statement, is_in_global: &[bool]) -> Option<()> {
        let Statement::Table(
            table @ TableOn {
                forbidden: false, ..
            },
        ) = statement
        else {
            return None;
        };
        let &[first, second] = &table.scope[..] else {
            return None;
        };
        let (column, index, result) = if is_in_global[first as usize] {
            (0, first, second)
        } else {
            (1, second, first)
        };
        let ((low, high), graph) = (self.graph.bounds(index), &mut self.graph);
        (is_in_global[index as usize]
            && !is_in_global[result as usize]
            && graph.op(result) == Op::Free)
            .then_some(())?;
        (graph.op(index) == Op::Free && high - low < MAX_LOOKUP).then_some(())?;
        let mut results = vec![None; (high - low + 1) as usize];
        for row in table.rows.iter() {
            let mut sets = [None, None];
            for entry in row.entries() {
                let Meaning::Unary(values) = entry.meaning() else {
                    return None;
                };
                sets[usize::from(entry.column() != column)]
                    .replace(values)
                    .is_none()
                    .then_some(())?;
            }
            let [Some(keys), Some(values)] = sets else {
                return None;
            };
            let value = values.min().filter(|_| values.size() == 1)?;
            for key in keys
                .intersection(&ValueSet::between(low.into(), high.into()))
                .values()
            {
                if graph.domain(result).contains(value) {
                    (*results[(key - low) as usize].get_or_insert(value) == value).then_some(())?;
                }
            }
        }
        let filler = results.iter().find_map(|&value| value)?;
        let keys = ValueSet::from_iter(
            (low..)
                .zip(&results)
                .filter(|(_, value)| value.is_some())
                .map(|(key, _)| key),
        );
        let mut operands = vec![(1, graph.add(Op::Sum(-low), [(1, index)]))];
        for value in results.into_iter().map(|value| value.unwrap_or(filler)) {
            operands.push((
                1,
                *self
                    .constants
                    .entry(value)
                    .or_insert_with(|| graph.add(Op::Constant(value), [])),
            ));
        }
        graph.define(result, Op::Lookup, operands);
        let keys = self.set(&keys);
        let check = self.graph.add(Op::Distance(keys), [(1, index)]);
        self.graph.checks.push(check);
        Some(())
    }

    fn add_statement(&mut self, statement: &Statement) -> Option<()> {
        let number = self.graph.statements.len() as u32;
        self.graph.statements.push(statement.clone());
        let operands = |vars: &[VarId]| Vec::from_iter(vars.iter().map(|&var| (1, var)));
        match statement {
            Statement::Propagator(_) => return None,
            Statement::TableFlag { table, flag } => {
                (self.graph).define(*flag, Op::Flag(number), operands(&table.scope));
            }
            _ => {
                let check = self
                    .graph
                    .add(Op::Violation(number), operands(&statement.vars()));
                self.graph.checks.push(check);
            }
        }
        Some(())
    }

    fn set(&mut self, values: &ValueSet) -> u32 {
        if let Some(&known) = self.sets.get(values) {
            return known;
        }
        let small = (0..64).filter(|&value| values.contains(value));
        self.graph.sets.push(Set {
            small: small.fold(0, |bits, value| bits | 1 << value),
            values: values.clone(),
        });
        self.sets.insert(values.clone(), self.sets.len() as u32);
        self.sets.len() as u32 - 1
    }

    fn member(&mut self, term: Id, set: u32) -> Option<NodeId> {
        let (term, graph) = (self.value(term)?, &mut self.graph);
        let member = self.members.entry((term, set));
        Some(*member.or_insert_with(|| graph.add(Op::Member(set), [(1, term)])))
    }

    fn terms(&mut self, terms: &[(i128, Id)]) -> Option<Vec<Operand>> {
        let term = |&(factor, id): &(i128, Id)| Some((factor as i64, self.value(id)?));
        terms.iter().map(term).collect()
    }

    fn apply(&mut self, op: Op, operands: &[Id]) -> Option<NodeId> {
        let operands = operands.iter().map(|&id| Some((1, self.value(id)?)));
        let operands: Vec<_> = operands.collect::<Option<_>>()?;
        Some(self.graph.add(op, operands))
    }

    fn value(&mut self, id: Id) -> Option<NodeId> {
        use formula::Node::*;
        if let Some(known) = self
            .formula
            .var(id)
            .or_else(|| self.values.get(&id).copied())
        {
            return Some(known);
        }
        (self.formula.bounds(id).magnitude() < MAX_MAGNITUDE).then_some(())?;
        let node = match &self.formula[id] {
            Column(_) => unreachable!("a column is its variable"),
            Constant(value) => self.graph.add(Op::Constant(*value as i64), []),
            Sum(terms, constant) => {
                let terms = self.terms(terms)?;
                self.graph.add(Op::Sum(*constant as i64), terms)
            }
            Binary(binary, x, y) => self.apply(Op::Binary(*binary), &[*x, *y])?,
            Abs(x) => self.apply(Op::Abs, &[*x])?,
            And(all) | Or(all) if all.len() > MAX_SCANNED_PARTS => {
                let needed = if matches!(self.formula[id], And(_)) {
                    all.len()
                } else {
                    1
                };
                let parts = self.terms(&Vec::from_iter(all.iter().map(|&part| (-1, part))))?;
                let missing = self.graph.add(Op::Sum(needed as i64), parts);
                self.graph.add(Op::Compare(Relation::Le), [(1, missing)])
            }
            Min(all) | And(all) => self.apply(Op::Min, all)?,
            Max(all) | Or(all) => self.apply(Op::Max, all)?,
            If(test, then, otherwise) => self.apply(Op::If, &[*test, *then, *otherwise])?,
            Lookup(index, items) => self.apply(Op::Lookup, &[&[*index], &items[..]].concat())?,
            Among(all, set) => {
                let set = self.set(set);
                let tests = all.iter().map(|&term| Some((1, self.member(term, set)?)));
                let tests: Vec<_> = tests.collect::<Option<_>>()?;
                self.graph.add(Op::Sum(0), tests)
            }
            Member(x, set) => {
                let set = self.set(set);
                self.member(*x, set)?
            }
            Compare(relation, x) => self.apply(Op::Compare(*relation), &[*x])?,
        };
        self.values.insert(id, node);
        Some(node)
    }

    /// How far a predicate is from holding, much as the evaluator measures it.
    fn distance(&mut self, id: Id) -> Option<NodeId> {
        use formula::Node::*;
        match &self.formula[id] {
            Compare(Relation::Le, x) => self.apply(Op::Excess, &[*x]),
            Compare(Relation::Eq, x) => self.apply(Op::Abs, &[*x]),
            Member(x, set) => {
                let set = self.set(set);
                self.apply(Op::Distance(set), &[*x])
            }
            Or(all) => {
                // Parts may be shared many times over, so those of a part count only as true or false.
                let parts = all.iter().map(|&part| match self.formula[part] {
                    And(_) | Or(_) => Some((1, self.apply(Op::Compare(Relation::Eq), &[part])?)),
                    _ => Some((1, self.distance(part)?)),
                });
                let parts: Vec<_> = parts.collect::<Option<_>>()?;
                Some(self.graph.add(Op::Min, parts))
            }
            _ => self.apply(Op::Compare(Relation::Eq), &[id]),
        }
    }
}

impl Graph {
    fn add(&mut self, op: Op, operands: impl IntoIterator<Item = Operand>) -> NodeId {
        self.nodes.push(Node { op, operands: 0..0 });
        let node = self.nodes.len() as NodeId - 1;
        self.define(node, op, operands);
        node
    }

    fn define(&mut self, node: NodeId, op: Op, operands: impl IntoIterator<Item = Operand>) {
        let first = self.operands.len() as u32;
        self.operands.extend(operands);
        let operands = first..self.operands.len() as u32;
        self.nodes[node as usize] = Node { op, operands };
    }

    /// Finds the levels and the order, or `None` if some node depends on itself.
    fn sort(&mut self) -> Option<()> {
        const UNSEEN: u32 = u32::MAX;
        const OPEN: u32 = u32::MAX - 1;
        let (mut levels, mut order) = (vec![UNSEEN; self.nodes.len()], Vec::new());
        let mut stack = Vec::from_iter(
            (0..self.nodes.len() as NodeId)
                .rev()
                .map(|node| (node, false)),
        );
        while let Some((node, has_operands)) = stack.pop() {
            let operands = self.operands(node).iter().map(|&(_, operand)| operand);
            match levels[node as usize] {
                UNSEEN => {
                    levels[node as usize] = OPEN;
                    stack.push((node, true));
                    stack.extend(operands.map(|operand| (operand, false)));
                }
                OPEN if !has_operands => return None,
                OPEN => {
                    let above = operands.map(|operand| levels[operand as usize] + 1);
                    levels[node as usize] = above.max().unwrap_or(0);
                    order.push(node);
                }
                _ => {}
            }
        }
        (self.levels, self.order) = (levels, order);
        Some(())
    }

    /// A count keeps its fixed variables, which would look like parts that no planner knows.
    fn fold_constants(&mut self) {
        let values = self.completed(&self.least_values());
        for node in self.order.clone() {
            let is_constant = |operand: &Operand| matches!(self.op(operand.1), Op::Constant(_));
            if !matches!(self.op(node), Op::Free | Op::Violation(_))
                && self.operands(node).iter().all(is_constant)
            {
                self.define(node, Op::Constant(values[node as usize]), []);
            }
        }
    }

    fn narrow_domains(&mut self) {
        let mut work_left = MAX_TRYING_WORK;
        let mut values = self.completed(&self.least_values());
        for check in std::mem::take(&mut self.checks) {
            match self.allowed_by(check, &mut values, &mut work_left) {
                Some((var, allowed)) => {
                    self.domains[var as usize].intersect(allowed.spans());
                    self.restrictions.push((var, check));
                }
                None => self.checks.push(check),
            }
        }
    }

    /// The one free variable of a check and the values that keep it, if those are easy to tell.
    fn allowed_by(
        &self,
        check: NodeId,
        values: &mut [i64],
        work_left: &mut u64,
    ) -> Option<(VarId, ValueSet)> {
        // A planner may stand on a global even if all but one of its variables are fixed.
        if matches!(self.statement(check), Some(Statement::Global(_))) {
            return None;
        }
        let cone = self.cone([check], 1)?;
        let var = *cone.vars.first()?;
        if let Op::Distance(set) = self.op(check)
            && let (terms, offset) = self.linear(self.operands(check)[0].1)
            && terms == [(1, var)]
        {
            let back = |value: i64| i128::from(value) - i128::from(offset);
            let spans = self.sets[set as usize].values.spans();
            let spans = spans.filter_map(|span| Span::clipped(back(span.low), back(span.high)));
            return Some((var, ValueSet::from_spans(spans)));
        }
        let mut allowed = self.domain(var).clone();
        if allowed.size() > FEW_VALUES {
            *work_left =
                work_left.checked_sub(allowed.size().saturating_mul(cone.nodes.len() as u64))?;
        }
        allowed.retain(|value| {
            values[var as usize] = value;
            self.evaluate_all(&cone.nodes, values);
            values[check as usize] == 0
        });
        Some((var, allowed))
    }

    fn define_pressed_vars(&mut self, is_decided: &dyn Fn(VarId) -> bool) -> Option<()> {
        let is_pressed =
            |&&(factor, var): &&Operand| factor > 0 && self.op(var) == Op::Free && !is_decided(var);
        let terms = self.linear(self.cost).0;
        let pressed = Vec::from_iter(terms.iter().filter(is_pressed).map(|&(_, var)| var));
        if pressed.is_empty() {
            return Some(());
        }
        let depends = self.dependents(pressed.iter().copied());
        let mut lower_bounds = FxHashMap::<VarId, Vec<Operand>>::default();
        for check in std::mem::take(&mut self.checks) {
            if self.op(check) == Op::Excess && depends[check as usize] {
                let (terms, constant) = self.linear(self.operands(check)[0].1);
                let (own, rest): (Vec<_>, Vec<_>) =
                    terms.iter().partition(|term| depends[term.1 as usize]);
                if let [(-1, var)] = own[..]
                    && self.op(var) == Op::Free
                {
                    let bound = self.add(Op::Sum(constant), rest);
                    lower_bounds.entry(var).or_default().push((1, bound));
                    continue;
                }
            }
            self.checks.push(check);
        }
        for var in pressed {
            if let Some(mut bounds) = lower_bounds.remove(&var) {
                bounds.push((1, self.add(Op::Constant(self.bounds(var).0), [])));
                self.define(var, Op::Max, bounds);
                let values = self.domain(var).clone();
                self.sets.push(Set { values, small: 0 });
                let check = self.add(Op::Distance(self.sets.len() as u32 - 1), [(1, var)]);
                self.checks.push(check);
            }
        }
        self.restrictions
            .retain(|&(var, _)| self.nodes[var as usize].op == Op::Free);
        self.sort()
    }
}
