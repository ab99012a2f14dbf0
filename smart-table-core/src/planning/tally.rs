//! The values of a graph's nodes, kept up to date through a move and its undoing.
//!
//! Only the *live* nodes are kept: those that the cost or one of the chosen checks needs. A change
//! passes upwards level by level, and stops where a value stays as it was. A sum takes the change of
//! an operand without reading its others.

use smart_table_rules::Random;

use super::graph::{Graph, NodeId, Op, at_or_after};
use crate::var::VarId;

/// No check counts for more, so that their sum cannot overflow.
const MAX_VIOLATION: i64 = 1 << 32;

/// Each value of a variable is tried if it has no more than these.
const MAX_TRIED_VALUES: u64 = 32;

/// The work of updating a node, besides reading its operands, and of asking the evaluator.
const NODE_WORK: u64 = 3;
const STATEMENT_WORK: u64 = 10;

/// How many operands of a sum are drawn in search of one that adds to it.
const BLAME_TRIES: usize = 12;

/// Of two plans, the one with less violation is better whatever they cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub violation: i64,
    pub cost: i64,
}

impl Score {
    pub const WORST: Self = Self {
        violation: i64::MAX,
        cost: i64::MAX,
    };
}

#[derive(Clone, Copy, Default)]
struct Status {
    is_live: bool,
    is_check: bool,
    is_sum: bool,
    is_queued: bool,
    is_listed_as_broken: bool,
    level: u32,
    /// What a sum has yet to add to its value.
    pending: i64,
}

pub(super) struct Tally<'g> {
    pub graph: &'g Graph,
    values: Vec<i64>,
    /// The free variables that are live.
    inputs: Vec<VarId>,
    status: Vec<Status>,
    /// The live nodes that read each node, with its factor in them.
    readers: Vec<(i64, NodeId)>,
    first_reader: Vec<u32>,
    /// The nodes to update, by level.
    queues: Vec<Vec<NodeId>>,
    highest_queue: usize,
    /// The old values, since the last commit.
    trail: Vec<(NodeId, i64)>,
    violation: i64,
    /// Every check that is broken, and some that were.
    broken: Vec<NodeId>,
    pub work: u64,
}

impl<'g> Tally<'g> {
    /// Each free variable starts with its least value.
    pub fn new(graph: &'g Graph, checks: &[NodeId]) -> Self {
        Self::of_roots(graph, checks, &[graph.cost])
    }

    /// One that keeps only these nodes, and has no score.
    pub fn watching(graph: &'g Graph, nodes: &[NodeId]) -> Self {
        let mut tally = Self::of_roots(graph, &[], nodes);
        graph.evaluate_all(nodes, &mut tally.values);
        tally
    }

    fn of_roots(graph: &'g Graph, checks: &[NodeId], others: &[NodeId]) -> Self {
        let mut status = vec![Status::default(); graph.nodes.len()];
        for &check in checks {
            (
                status[check as usize].is_check,
                status[check as usize].is_live,
            ) = (true, true);
        }
        others
            .iter()
            .for_each(|&node| status[node as usize].is_live = true);
        let mut first_reader = vec![0; graph.nodes.len() + 1];
        for &node in graph.order.iter().rev() {
            let own = &mut status[node as usize];
            (own.is_sum, own.level) = (
                matches!(graph.op(node), Op::Sum(_)),
                graph.levels[node as usize],
            );
            if own.is_live {
                for &(_, operand) in graph.operands(node) {
                    status[operand as usize].is_live = true;
                    first_reader[operand as usize] += 1;
                }
            }
        }
        for node in 1..first_reader.len() {
            first_reader[node] += first_reader[node - 1];
        }
        let mut readers = vec![(0, 0); first_reader[graph.nodes.len()] as usize];
        for node in (0..graph.nodes.len() as NodeId).filter(|&node| status[node as usize].is_live) {
            for &(factor, operand) in graph.operands(node) {
                first_reader[operand as usize] -= 1;
                readers[first_reader[operand as usize] as usize] = (factor, node);
            }
        }
        let mut tally = Self {
            graph,
            values: graph.completed(&graph.least_values()),
            inputs: graph
                .free_vars()
                .filter(|&var| status[var as usize].is_live)
                .collect(),
            status,
            readers,
            first_reader,
            queues: vec![Vec::new(); graph.levels.iter().max().map_or(0, |&top| top as usize + 1)],
            highest_queue: 0,
            trail: Vec::new(),
            violation: 0,
            broken: Vec::new(),
            work: graph.nodes.len() as u64 * NODE_WORK,
        };
        checks
            .iter()
            .for_each(|&check| tally.values[check as usize] = 0);
        for &check in checks {
            tally.store(check, graph.evaluate(check, &tally.values));
        }
        tally
    }

    #[inline]
    pub fn value(&self, node: NodeId) -> i64 {
        self.values[node as usize]
    }

    /// Whether the cost or a check depends on a variable.
    #[inline]
    pub fn reads(&self, var: VarId) -> bool {
        self.status[var as usize].is_live && self.graph.op(var) == Op::Free
    }

    /// Changes a variable, unless nothing reads it. The others follow with the next [`score`](Self::score).
    #[inline]
    pub fn set(&mut self, var: VarId, value: i64) {
        if self.status[var as usize].is_live
            && self.values[var as usize] != value
            && self.graph.op(var) == Op::Free
        {
            self.change(var, value);
        }
    }

    #[inline]
    fn change(&mut self, node: NodeId, value: i64) {
        let old = self.values[node as usize];
        self.trail.push((node, old));
        self.store(node, value);
        let readers = self.first_reader[node as usize] as usize
            ..self.first_reader[node as usize + 1] as usize;
        self.work += NODE_WORK + readers.len() as u64;
        for &(factor, reader) in &self.readers[readers] {
            let status = &mut self.status[reader as usize];
            status.pending =
                (status.pending).wrapping_add(factor.wrapping_mul(value.wrapping_sub(old)));
            if !std::mem::replace(&mut status.is_queued, true) {
                self.queues[status.level as usize].push(reader);
                self.highest_queue = self.highest_queue.max(status.level as usize);
            }
        }
    }

    #[inline]
    fn store(&mut self, node: NodeId, value: i64) {
        let old = std::mem::replace(&mut self.values[node as usize], value);
        let status = &mut self.status[node as usize];
        if status.is_check {
            self.violation += value.min(MAX_VIOLATION) - old.min(MAX_VIOLATION);
            if value > 0 && !std::mem::replace(&mut status.is_listed_as_broken, true) {
                self.broken.push(node);
            }
        }
    }

    /// Brings every live node up to date.
    pub fn score(&mut self) -> Score {
        let mut level = 1;
        while level <= self.highest_queue {
            while let Some(node) = self.queues[level].pop() {
                let status = &mut self.status[node as usize];
                let (old, pending) = (
                    self.values[node as usize],
                    std::mem::take(&mut status.pending),
                );
                status.is_queued = false;
                let value = match status.is_sum {
                    true => old.wrapping_add(pending),
                    false => self.evaluate(node),
                };
                if value != old {
                    self.change(node, value);
                }
            }
            level += 1;
        }
        self.highest_queue = 0;
        Score {
            violation: self.violation,
            cost: self.value(self.graph.cost),
        }
    }

    #[inline]
    fn evaluate(&mut self, node: NodeId) -> i64 {
        let operands = self.graph.operands(node).len() as u64;
        self.work += match self.graph.op(node) {
            Op::Violation(_) | Op::Flag(_) => STATEMENT_WORK * (1 + operands),
            Op::Min | Op::Max => NODE_WORK + operands / 2,
            _ => NODE_WORK,
        };
        self.graph.evaluate(node, &self.values)
    }

    /// A point to [`undo`](Self::undo) to. That of the last commit is 0.
    pub fn mark(&mut self) -> usize {
        self.score();
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.score();
        while self.trail.len() > mark
            && let Some((node, old)) = self.trail.pop()
        {
            self.store(node, old);
        }
    }

    pub fn commit(&mut self) {
        self.score();
        self.trail.clear();
    }

    /// Takes the values of its variables from a tally that has them all, and commits.
    pub fn follow(&mut self, other: &Self) {
        for at in 0..self.inputs.len() {
            self.set(self.inputs[at], other.value(self.inputs[at]));
        }
        self.work += self.inputs.len() as u64 / 2;
        self.commit();
    }

    /// Each node that one change since the last commit has reached, and by how much it has grown.
    pub fn changes(&mut self) -> impl Iterator<Item = (NodeId, i64)> {
        self.score();
        self.trail
            .iter()
            .map(|&(node, old)| (node, self.values[node as usize].wrapping_sub(old)))
    }

    /// The score that the plan would have with this value.
    pub fn score_with(&mut self, var: VarId, value: i64) -> Score {
        let mark = self.mark();
        self.set(var, value);
        let score = self.score();
        self.undo(mark);
        score
    }

    /// A value from `low` to `high` that scores better than the present one, or else that. Of many
    /// values it tries steps that double, and then closes in on the best with steps that halve.
    pub fn best_value(&mut self, var: VarId, low: i64, high: i64) -> i64 {
        let (domain, mut best) = (self.graph.domain(var), (self.score(), self.value(var)));
        let mut try_near = |best: &mut (Score, i64), value: i64| {
            if let Some(value) = at_or_after(domain, value.max(low)).filter(|&value| value <= high)
            {
                let score = self.score_with(var, value);
                if score < best.0 || score == best.0 && value < best.1 && best.1 != self.value(var)
                {
                    *best = (score, value);
                }
            }
        };
        if domain.size() <= MAX_TRIED_VALUES {
            domain.values().for_each(|value| try_near(&mut best, value));
            return best.1;
        }
        let (present, steps) = (best.1, 0..=(high - low).max(1).ilog2() + 1);
        for step in steps.map(|bits| 1 << bits) {
            try_near(&mut best, (present + step).min(high));
            if present > low {
                try_near(&mut best, present - step);
            }
        }
        let mut step = (best.1 - present).abs();
        while step > 1 {
            step = (step + 1) / 2;
            for value in [best.1 - step, best.1 + step] {
                try_near(&mut best, value);
            }
        }
        best.1
    }

    pub fn broken_checks(&mut self) -> &[NodeId] {
        self.score();
        self.work += self.broken.len() as u64;
        self.broken.retain(|&check| {
            self.status[check as usize].is_listed_as_broken = self.values[check as usize] > 0;
            self.values[check as usize] > 0
        });
        &self.broken
    }

    /// A variable that is likely to blame for a broken check, or else for the cost. `suspects` says
    /// of each node whether it depends on a variable that may be given.
    pub fn culprit(&mut self, suspects: &[bool], random: &mut Random) -> Option<VarId> {
        let node = match self.broken_checks() {
            [] => self.graph.cost,
            broken => broken[random.below(broken.len())],
        };
        self.culprit_under(node, suspects, random)
    }

    /// Walks down from a node through operands that account for its value.
    pub fn culprit_under(
        &mut self,
        mut node: NodeId,
        suspects: &[bool],
        random: &mut Random,
    ) -> Option<VarId> {
        suspects[node as usize].then_some(())?;
        while self.graph.op(node) != Op::Free {
            let (op, operands) = (self.graph.op(node), self.graph.operands(node));
            let first = random.below(operands.len());
            let in_turn = operands[first..].iter().chain(&operands[..first]);
            let mut in_turn = in_turn.filter(|operand| suspects[operand.1 as usize]);
            let any = in_turn.clone().next();
            let to_blame = match op {
                Op::Max => in_turn.find(|operand| self.value(operand.1) == self.value(node)),
                Op::Sum(_) if operands.len() > 2 => (0..BLAME_TRIES)
                    .map(|_| &operands[random.below(operands.len())])
                    .find(|&&(factor, term)| {
                        suspects[term as usize] && factor.signum() * self.value(term).signum() > 0
                    }),
                _ => None,
            };
            node = to_blame.or(any)?.1;
            self.work += BLAME_TRIES as u64;
        }
        Some(node)
    }

    /// Panics unless each live node has the value that a fresh evaluation gives.
    #[cfg(test)]
    pub fn assert_fresh(&mut self) {
        let (score, mut fresh) = (self.score(), self.values.clone());
        let live = self.graph.order.iter().copied();
        let live = Vec::from_iter(live.filter(|&node| self.status[node as usize].is_live));
        self.graph.evaluate_all(&live, &mut fresh);
        assert_eq!(self.values, fresh);
        let checks = live
            .iter()
            .filter(|&&node| self.status[node as usize].is_check);
        let violations = checks.map(|&check| fresh[check as usize].min(MAX_VIOLATION));
        assert_eq!(score.violation, violations.sum());
    }
}
