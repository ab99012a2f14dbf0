//! Depth-first search of a graph, with bounds on each axis.
//!
//! The dearest product within a budget is a subset sum. Fronts would list every total to find it. But
//! where there are many products, one of them meets the budget exactly, or as nearly as the endings
//! of the prices allow, and a search that aims at that total soon finds it.

use rustc_hash::FxHashMap;
use smart_table_rules::Random;

use super::axis::{Axis, Bounds};
use super::graph::{ArcId, Graph};
use super::residues::Residues;
use super::ties::tighten;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::diagram::NodeId;

/// A list of nodes that are still to be chosen, by its place among all lists. The empty one is first.
type ListId = usize;

/// A list takes about this much in the vector and in the map, besides its residues.
const LIST_BYTES: usize = 128;

/// A node whose arcs are being tried.
struct Fork {
    node: NodeId,
    /// The arc that is being tried, and how many come after it. They wrap around.
    arc: ArcId,
    untried: usize,
    /// What is to be chosen after this node and its factors.
    rest: ListId,
    /// What the offsets of the arcs before this one add up to on the first axis.
    chosen: i64,
}

pub(super) struct Descent<'c> {
    graph: &'c Graph<'c>,
    /// Shuffles the order of the arcs.
    random: Random,
    /// The first node of each list and the list of the others. No list is made twice.
    lists: Vec<(NodeId, ListId)>,
    list_ids: FxHashMap<(NodeId, ListId), ListId>,
    /// On the first axis, once a search aims at one weight.
    residues: Option<ResiduesOf>,
}

struct ResiduesOf {
    nodes: Vec<Residues>,
    lists: Vec<Residues>,
}

impl<'c> Descent<'c> {
    pub fn new(graph: &'c Graph<'c>, seed: u64) -> Self {
        Self {
            graph,
            random: Random::new(seed),
            lists: vec![(0, 0)],
            list_ids: FxHashMap::default(),
            residues: None,
        }
    }

    /// Sets `best` to solutions that weigh ever less on the first axis, or to the first if
    /// `any_will_do`. When it ends without an error, there is no better one.
    pub fn improve(
        mut self,
        any_will_do: bool,
        best: &mut Option<Vec<i64>>,
        work: &mut Work<'_>,
    ) -> WithinBudget<()> {
        self.search(self.graph.axes[0].hull(), any_will_do, best, work)
    }

    /// Aims at each wanted weight of the first axis in turn, so the first solution is the best. `next`
    /// is the least weight that has not been ruled out.
    pub fn aim(
        mut self,
        next: &mut i64,
        best: &mut Option<Vec<i64>>,
        work: &mut Work<'_>,
    ) -> WithinBudget<()> {
        let nodes = Residues::of_nodes(self.graph, work)?;
        let (of_root, mut found) = (nodes[self.graph.root() as usize], None);
        self.residues = Some(ResiduesOf {
            nodes,
            lists: vec![Residues::of(0)],
        });
        for target in self.graph.axes[0].wanted.values() {
            *next = target;
            work.spend(1)?;
            if of_root.contains(target) {
                self.search(Bounds::point(target), true, &mut found, work)?;
            }
            if found.is_some() {
                *best = found;
                break;
            }
        }
        Ok(())
    }

    fn fork(&mut self, node: NodeId, rest: ListId, chosen: i64) -> Fork {
        let arcs = self.graph.arcs(node);
        let arc = arcs.start + self.random.below(arcs.len().max(1));
        Fork {
            node,
            arc,
            untried: arcs.len(),
            rest,
            chosen,
        }
    }

    /// The list of `node` and then `rest`.
    fn prepend(&mut self, node: NodeId, rest: ListId, work: &mut Work<'_>) -> WithinBudget<ListId> {
        work.spend(2)?;
        if let Some(&known) = self.list_ids.get(&(node, rest)) {
            return Ok(known);
        }
        work.keep(2 * size_of::<Residues>() + LIST_BYTES)?;
        if let Some(ResiduesOf { nodes, lists }) = &mut self.residues {
            lists.push(nodes[node as usize].plus(&lists[rest], work)?);
        }
        self.list_ids.insert((node, rest), self.lists.len());
        self.lists.push((node, rest));
        Ok(self.lists.len() - 1)
    }

    fn search(
        &mut self,
        first_goal: Bounds,
        any_will_do: bool,
        best: &mut Option<Vec<i64>>,
        work: &mut Work<'_>,
    ) -> WithinBudget<()> {
        let (graph, width) = (self.graph, self.graph.width());
        let mut goal: Vec<_> = graph.axes.iter().map(Axis::hull).collect();
        goal[0] = first_goal;
        if !tighten(&graph.case.equations, &mut goal) {
            return work.spend(8 * width);
        }
        let mut forks = vec![self.fork(graph.root(), 0, 0)];
        // For each fork, the bounds of all that is chosen or pending, but for its own node.
        let (mut beside, mut room) = (vec![Bounds::default(); width], Vec::new());
        while let Some(depth) = forks.len().checked_sub(1) {
            let (fork, start) = (&mut forks[depth], depth * width);
            room.clear();
            room.extend(
                goal.iter()
                    .zip(&beside[start..])
                    .map(|(goal, &others)| goal.room_beside(others)),
            );
            let (arcs, before, mut fits) = (graph.arcs(fork.node), fork.untried, false);
            while fork.untried > 0 && !fits {
                fork.untried -= 1;
                fork.arc = if fork.arc + 1 == arcs.end {
                    arcs.start
                } else {
                    fork.arc + 1
                };
                fits = graph
                    .bounds_of_arc(fork.arc)
                    .iter()
                    .zip(&room)
                    .fold(true, |fits, (own, &room)| fits & own.meets(room));
            }
            work.spend((before - fork.untried) / 2 + 4)?;
            if !fits {
                forks.pop();
                continue;
            }
            let (mut pending, chosen) = (fork.rest, fork.chosen + graph.offset(fork.arc)[0]);
            for &factor in graph.factors(fork.arc) {
                pending = self.prepend(factor, pending, work)?;
            }
            if self
                .residues
                .as_ref()
                .is_some_and(|of| !of.lists[pending].contains(goal[0].low - chosen))
            {
                continue;
            }
            beside.truncate(start + width);
            for (at, own) in graph.bounds_of_arc(fork.arc).iter().enumerate() {
                beside.push(own.plus(beside[start + at]));
            }
            let whole = &mut beside[start + width..];
            if pending != 0 {
                let (node, rest) = self.lists[pending];
                whole
                    .iter_mut()
                    .zip(graph.bounds(node))
                    .for_each(|(whole, &own)| *whole = whole.without(own));
                forks.push(self.fork(node, rest, chosen));
            } else if graph
                .axes
                .iter()
                .zip(&*whole)
                .all(|(axis, &weight)| axis.wants_all(weight))
            {
                *best = graph.assignment(&forks.iter().map(|fork| fork.arc).collect::<Vec<_>>());
                goal[0].high = chosen - 1;
                if any_will_do || !tighten(&graph.case.equations, &mut goal) {
                    break;
                }
                work.spend(graph.case.diagram.vars)?;
            }
        }
        Ok(())
    }
}
