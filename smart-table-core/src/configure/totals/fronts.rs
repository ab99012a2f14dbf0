//! The front of each node of a graph, and the way back from a point to an assignment.

use rustc_hash::FxHashSet;
use smart_table_rules::sort;

use super::axis::{Axis, Bounds, pairwise};
use super::graph::{ArcId, Graph};
use super::points::{Points, Space};
use super::work::Work;
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::configure::diagram::NodeId;

type PointOfNode = (NodeId, Vec<i64>);

pub(super) struct Fronts<'c> {
    pub graph: &'c Graph<'c>,
    pub space: Space<'c>,
    /// The hull of the wanted weights on each axis.
    pub goal: Vec<Bounds>,
    /// By the diagram's numbering.
    of_nodes: Vec<Points>,
}

impl<'c> Fronts<'c> {
    /// Those of all nodes but the root, whose front is the largest and is not always needed.
    pub fn below_root(graph: &'c Graph<'c>, work: &mut Work<'_>) -> WithinBudget<Self> {
        let mut fronts = Self {
            graph,
            space: Space(graph.axes),
            goal: graph.axes.iter().map(Axis::hull).collect(),
            of_nodes: vec![Points::default(); graph.case.diagram.nodes.len()],
        };
        for &node in graph.nodes[1..].iter().rev() {
            let mut front = fronts.work_out(node, work)?;
            front.weights.shrink_to_fit();
            work.keep(size_of_val(&front.weights[..]))?;
            fronts.of_nodes[node as usize] = front;
        }
        Ok(fronts)
    }

    pub fn of(&self, node: NodeId) -> &Points {
        &self.of_nodes[node as usize]
    }

    /// The points of the root's front that all axes want.
    pub fn solutions(&self, work: &mut Work<'_>) -> WithinBudget<Vec<i64>> {
        let (front, zero) = (
            self.work_out(self.graph.root(), work)?,
            vec![Bounds::default(); self.goal.len()],
        );
        let mut wanted = Vec::new();
        for point in self.space.iter(&front) {
            if self.graph.wants_all(point, &zero) {
                wanted.extend_from_slice(point);
            }
        }
        Ok(wanted)
    }

    fn work_out(&self, node: NodeId, work: &mut Work<'_>) -> WithinBudget<Points> {
        let (graph, mut front) = (self.graph, Points::default());
        let (room, zero) = (graph.room(node, &self.goal), vec![0; graph.width()]);
        for arc in graph.arcs(node) {
            match *graph.factors(arc) {
                [] => self
                    .space
                    .add(&mut front, &zero, graph.offset(arc), &room, work)?,
                [only] => self.space.add(
                    &mut front,
                    &self.of(only).weights,
                    graph.offset(arc),
                    &room,
                    work,
                )?,
                _ => {
                    let start = Points::of(graph.offset(arc));
                    let sums =
                        self.plus_all(start, &self.largest_first(arc), &room, work, &mut drop)?;
                    if graph.arcs(node).len() == 1 {
                        return Ok(sums);
                    }
                    self.space
                        .add(&mut front, &sums.weights, &zero, &room, work)?;
                }
            }
        }
        self.space.thin(&mut front, work)?;
        Ok(front)
    }

    /// Sums cost the product of two sizes, so a large front is best added while the other is small.
    fn largest_first(&self, arc: ArcId) -> Vec<NodeId> {
        let mut factors = self.graph.factors(arc).to_vec();
        sort::by_key(&mut factors, |&factor| {
            !(self.of(factor).weights.len() as u64)
        });
        factors
    }

    /// A front of the sums of `points` and of a point of each factor, among those within `room`.
    /// `passed` is given the sums as they were before each factor.
    pub fn plus_all(
        &self,
        mut points: Points,
        factors: &[NodeId],
        room: &[Bounds],
        work: &mut Work<'_>,
        passed: &mut dyn FnMut(Points),
    ) -> WithinBudget<Points> {
        let mut rest = self.graph.bounds_of_all(factors);
        for &factor in factors {
            rest = pairwise(&rest, self.graph.bounds(factor), Bounds::without);
            let sums = self.space.sum(
                &points,
                self.of(factor),
                &pairwise(room, &rest, Bounds::room_beside),
                work,
            )?;
            passed(std::mem::replace(&mut points, sums));
        }
        Ok(points)
    }

    /// An assignment that has one of the points of [`solutions`](Self::solutions).
    pub fn assignment(&self, point: &[i64], work: &mut Work<'_>) -> WithinBudget<Vec<i64>> {
        let (mut arcs, mut open) = (Vec::new(), vec![(self.graph.root(), point.to_vec())]);
        'nodes: while let Some((node, point)) = open.pop() {
            for arc in self.graph.arcs(node) {
                if let Some(parts) = self.take_apart(node, arc, &point, work)? {
                    arcs.push(arc);
                    open.extend(parts);
                    continue 'nodes;
                }
            }
            unreachable!("each point of a front comes from one of its node's arcs");
        }
        self.graph.assignment(&arcs).ok_or(OverBudget)
    }

    /// A point of each factor, such that they add up to `point` with the arc's offset.
    fn take_apart(
        &self,
        node: NodeId,
        arc: ArcId,
        point: &[i64],
        work: &mut Work<'_>,
    ) -> WithinBudget<Option<Vec<PointOfNode>>> {
        let graph = self.graph;
        if !graph
            .bounds_of_arc(arc)
            .iter()
            .zip(point)
            .all(|(bounds, &weight)| bounds.contains(weight))
        {
            return Ok(None);
        }
        // The partial sums are thinned as they were when the front was made, so the same are left.
        let (factors, mut partial_sums) = (self.largest_first(arc), Vec::new());
        let (start, room) = (Points::of(graph.offset(arc)), graph.room(node, &self.goal));
        self.plus_all(start, &factors, &room, work, &mut |sums| {
            partial_sums.push(sums)
        })?;
        let (mut left, mut parts) = (point.to_vec(), Vec::new());
        for (&factor, sums) in factors.iter().zip(&partial_sums).rev() {
            work.spend(8 * (sums.weights.len() + self.of(factor).weights.len()))?;
            let sums: FxHashSet<_> = self.space.iter(sums).collect();
            let less = |own: &[i64]| -> Vec<_> {
                left.iter().zip(own).map(|(left, own)| left - own).collect()
            };
            let Some(own) = self
                .space
                .iter(self.of(factor))
                .find(|own| sums.contains(&less(own)[..]))
            else {
                return Ok(None);
            };
            left = less(own);
            parts.push((factor, own.to_vec()));
        }
        Ok(Some(parts))
    }
}
