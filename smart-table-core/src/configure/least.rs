//! The solution of a diagram that costs least, where each value of each variable has a cost.

use super::diagram::{Diagram, DiagramNode, NodeId};
use crate::ValueSet;
use crate::var::VarId;

/// Gives the least cost among some values of a variable, and a value that has it. `None` if none of
/// them is allowed.
pub(super) type CheapestOf<'a> = &'a dyn Fn(VarId, &ValueSet) -> Option<(i64, i64)>;

impl Diagram {
    /// The least cost, and a solution that has it. No sum of costs may overflow.
    pub fn least(&self, cheapest_of: CheapestOf<'_>) -> Option<(i64, Vec<i64>)> {
        let of_leaves: Vec<_> = (self.leaves.iter())
            .map(|(var, values)| cheapest_of(*var, values))
            .collect();
        let sum = |costs: &[Option<i64>], parts: &[NodeId]| {
            parts
                .iter()
                .map(|&part| costs[part as usize])
                .sum::<Option<i64>>()
        };
        let mut costs = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            let children = self.children_of(node);
            costs.push(match node {
                DiagramNode::Leaf(leaf) => of_leaves[leaf as usize].map(|(cost, _)| cost),
                DiagramNode::All(..) => sum(&costs, children),
                DiagramNode::Cases(..) => children
                    .chunks_exact(2)
                    .filter_map(|case| sum(&costs, case))
                    .min(),
            });
        }
        let least = costs[self.root as usize]?;
        let (mut solution, mut open) = (vec![0; self.vars], vec![self.root]);
        while let Some(id) = open.pop() {
            let node = self.nodes[id as usize];
            let children = self.children_of(node);
            match node {
                DiagramNode::Leaf(leaf) => {
                    solution[self.leaves[leaf as usize].0 as usize] = of_leaves[leaf as usize]?.1;
                }
                DiagramNode::All(..) => open.extend(children),
                DiagramNode::Cases(..) => {
                    let is_least = |case: &&[NodeId]| sum(&costs, case) == costs[id as usize];
                    open.extend(children.chunks_exact(2).find(is_least)?);
                }
            }
        }
        Some((least, solution))
    }
}
