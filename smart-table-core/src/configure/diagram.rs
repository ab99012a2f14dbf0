//! All solutions as one graph, a smooth decision-DNNF, and the linear passes that question it.

use std::mem::needs_drop;

use num_bigint::BigUint;

use super::decision::Allowed;
use super::tally::Tally;
use crate::ValueSet;
use crate::engine::Domain;
use crate::var::VarId;

pub(super) type NodeId = u32;

/// The first node of every diagram, which has no cases and so no solution.
pub(super) const NOTHING: NodeId = 0;

/// A set of assignments to some of the variables. Its children come before it.
#[derive(Clone, Copy)]
pub(super) enum DiagramNode {
    /// One variable with any value of a leaf.
    Leaf(u32),
    /// The product of the children at `start..end`, which share no variable.
    All(u32, u32),
    /// The union of some cases. The children are pairs: a leaf, and what goes with its values.
    /// No two leaves share a value.
    Cases(u32, u32),
}

pub(super) struct Diagram {
    /// How many variables it has: the model's own, and then any helpers.
    pub vars: usize,
    pub nodes: Vec<DiagramNode>,
    pub children: Vec<NodeId>,
    pub leaves: Vec<(VarId, ValueSet)>,
    pub root: NodeId,
    /// For each node, the one after which its count is no longer needed.
    pub last_parents: Vec<NodeId>,
}

impl Diagram {
    pub fn allows(&self, allowed: &Allowed) -> bool {
        self.live_nodes(allowed)[self.root as usize]
    }

    /// For each variable, the values that it has in some solution.
    pub fn valid_values(&self, allowed: &Allowed) -> Vec<ValueSet> {
        let live = self.live_nodes(allowed);
        let mut reached = vec![false; self.nodes.len()];
        reached[self.root as usize] = live[self.root as usize];
        self.values_below(reached, &live, allowed)
    }

    /// For each variable, the values that it has in the assignments of some live nodes.
    pub fn values_below(
        &self,
        mut reached: Vec<bool>,
        live: &[bool],
        allowed: &Allowed,
    ) -> Vec<ValueSet> {
        let mut spans = vec![Vec::new(); self.vars];
        for (id, &node) in self.nodes.iter().enumerate().rev() {
            if !reached[id] {
                continue;
            }
            let mut reach = |children: &[NodeId]| {
                children
                    .iter()
                    .for_each(|&child| reached[child as usize] = true);
            };
            match node {
                DiagramNode::Leaf(leaf) => {
                    let (var, values) = &self.leaves[leaf as usize];
                    spans[*var as usize].extend(values.spans());
                }
                DiagramNode::All(start, end) => reach(self.slice(start, end)),
                DiagramNode::Cases(start, end) => self.live_cases(start, end, live).for_each(reach),
            }
        }
        let set = |(var, spans)| allowed.among(var, ValueSet::from_spans(spans));
        (0..).zip(spans).map(set).collect()
    }

    /// One solution.
    pub fn complete(&self, allowed: &Allowed) -> Option<Vec<i64>> {
        let live = self.live_nodes(allowed);
        let mut solution = vec![0; self.vars];
        let root = live[self.root as usize].then(|| vec![self.root])?;
        self.fill(root, &live, allowed, &mut solution)?;
        Some(solution)
    }

    /// Writes one assignment of each of some live nodes.
    pub fn fill(
        &self,
        mut open: Vec<NodeId>,
        live: &[bool],
        allowed: &Allowed,
        solution: &mut [i64],
    ) -> Option<()> {
        while let Some(id) = open.pop() {
            match self.nodes[id as usize] {
                DiagramNode::Leaf(leaf) => {
                    let (var, values) = &self.leaves[leaf as usize];
                    solution[*var as usize] = allowed.among(*var, values.clone()).min()?;
                }
                DiagramNode::All(start, end) => open.extend(self.slice(start, end)),
                DiagramNode::Cases(start, end) => {
                    open.extend(self.live_cases(start, end, live).next()?)
                }
            }
        }
        Some(())
    }

    pub fn count(&self, allowed: &Allowed) -> BigUint {
        // What saturates stays saturated, unless a factor of 0 makes it exact again.
        match self.tally::<u128>(allowed) {
            u128::MAX => self.tally(allowed),
            count => count.into(),
        }
    }

    fn tally<N: Tally>(&self, allowed: &Allowed) -> N {
        let mut counts = self.tallies(allowed, &|node| node == self.root);
        counts.swap_remove(self.root as usize)
    }

    /// The count of each node. Those that are not wanted may have been dropped.
    pub fn tallies<N: Tally>(
        &self,
        allowed: &Allowed,
        is_wanted: &dyn Fn(NodeId) -> bool,
    ) -> Vec<N> {
        let mut counts: Vec<N> = Vec::with_capacity(self.nodes.len());
        for (id, &node) in (0..).zip(&self.nodes) {
            let of = |child: NodeId| &counts[child as usize];
            counts.push(match node {
                DiagramNode::Leaf(leaf) => {
                    let (var, values) = &self.leaves[leaf as usize];
                    let values = allowed.among(*var, values.clone());
                    N::from(values.spans().map(|span| span.size()).sum())
                }
                DiagramNode::All(start, end) => (self.slice(start, end).iter())
                    .fold(N::from(1), |product, &child| product.times(of(child))),
                DiagramNode::Cases(start, end) => (self.slice(start, end).chunks_exact(2))
                    .fold(N::from(0), |sum, case| {
                        sum.plus(of(case[0]).times(of(case[1])))
                    }),
            });
            // The counts along a chain have a quadratic number of digits.
            for &child in self.children_of(node).iter().filter(|_| needs_drop::<N>()) {
                if self.last_parents[child as usize] == id && !is_wanted(child) {
                    counts[child as usize] = N::from(0);
                }
            }
        }
        counts
    }

    /// Whether each node has an assignment that is allowed.
    pub fn live_nodes(&self, allowed: &Allowed) -> Vec<bool> {
        let mut live = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            live.push(match node {
                DiagramNode::Leaf(leaf) => {
                    let (var, values) = &self.leaves[leaf as usize];
                    let meets =
                        |set: &ValueSet| set.spans().any(|span| Domain::of(values).meets(span));
                    allowed.of(*var).is_none_or(meets)
                }
                DiagramNode::All(start, end) => {
                    (self.slice(start, end).iter()).all(|&child| live[child as usize])
                }
                DiagramNode::Cases(start, end) => {
                    self.live_cases(start, end, &live).next().is_some()
                }
            });
        }
        live
    }

    pub fn live_cases(
        &self,
        start: u32,
        end: u32,
        live: &[bool],
    ) -> impl Iterator<Item = &[NodeId]> {
        let cases = self.slice(start, end).chunks_exact(2);
        cases.filter(|case| live[case[0] as usize] && live[case[1] as usize])
    }

    pub fn children_of(&self, node: DiagramNode) -> &[NodeId] {
        match node {
            DiagramNode::Leaf(_) => &[],
            DiagramNode::All(start, end) | DiagramNode::Cases(start, end) => self.slice(start, end),
        }
    }

    pub fn slice(&self, start: u32, end: u32) -> &[NodeId] {
        &self.children[start as usize..end as usize]
    }
}
