//! Forbids a second cycle, as in Francis and Stuckey, "Explaining circuit propagation", 2014.
//!
//! The arcs that hold form paths and cycles. A path may not close while a node outside it has to be
//! visited, and once a cycle has closed, every other node is left out.

use crate::engine::{Cost, Propagator, Pruned, Trail};
use crate::literal::{Lit, View};

pub(super) struct Circuit {
    arcs: Vec<Vec<(u32, Lit)>>,
    /// For each node, the literal that leaves it out.
    skipped: Vec<Lit>,
    /// For each node, the position of the arc that last held.
    taken: Vec<usize>,
}

impl Circuit {
    pub fn new(arcs: &[Vec<(u32, Lit)>]) -> Self {
        let skipped = (0..arcs.len()).map(|node| arc(arcs, node, node)).collect();
        let taken = vec![0; arcs.len()];
        Self {
            arcs: arcs.to_vec(),
            skipped,
            taken,
        }
    }

    /// The arc that holds and leads from this node to another.
    fn leaving(&mut self, node: usize, trail: &mut Trail) -> Option<(usize, Lit)> {
        let arcs = &self.arcs[node];
        if !trail.is_true(arcs.get(self.taken[node])?.1) {
            trail.work += arcs.len() as u64 / 2;
            self.taken[node] = arcs.iter().position(|&(_, lit)| trail.is_true(lit))?;
        }
        let (to, lit) = arcs[self.taken[node]];
        (to as usize != node).then_some((to as usize, lit))
    }
}

fn arc(arcs: &[Vec<(u32, Lit)>], from: usize, to: usize) -> Lit {
    let found = arcs[from].iter().find(|arc| arc.0 as usize == to);
    found.map_or(Lit::FALSE, |&(_, lit)| lit)
}

impl Propagator for Circuit {
    fn watches(&self) -> Vec<View> {
        let mut views = Vec::new();
        for (arcs, skipped) in self.arcs.iter().zip(&self.skipped) {
            views.extend(arcs.iter().map(|(_, lit)| lit.view()));
            views.push(-skipped.view());
        }
        views
    }

    fn cost(&self) -> Cost {
        Cost::Cheap
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        let nodes = self.arcs.len();
        let next: Vec<_> = (0..nodes).map(|node| self.leaving(node, trail)).collect();
        let mut is_entered = vec![false; nodes];
        next.iter()
            .flatten()
            .for_each(|&(to, _)| is_entered[to] = true);
        // For each node, the first node of the walk that last reached it.
        let (mut walk_of, mut reason) = (vec![usize::MAX; nodes], Vec::new());
        trail.work += 4 * nodes as u64;
        // Paths are walked from their first nodes. What is left then lies on cycles.
        for first in (0..nodes).filter(|&node| !is_entered[node]).chain(0..nodes) {
            if walk_of[first] != usize::MAX || next[first].is_none() {
                continue;
            }
            let mut last = first;
            reason.clear();
            while std::mem::replace(&mut walk_of[last], first) != first
                && let Some((to, lit)) = next[last]
            {
                reason.push(lit);
                last = to;
            }
            let mut outside = (0..nodes).filter(|&node| walk_of[node] != first);
            if last == first {
                outside.try_for_each(|node| trail.deduce(self.skipped[node], &reason))?;
            } else if let Some(needed) = outside.find(|&node| trail.is_false(self.skipped[node])) {
                reason.push(!self.skipped[needed]);
                trail.deduce(!arc(&self.arcs, last, first), &reason)?;
            }
        }
        Ok(())
    }
}
