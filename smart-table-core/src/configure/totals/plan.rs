//! How a count is divided into joins.
//!
//! The factors of a product are dealt into two halves, each half becomes a histogram, and the
//! histograms are joined. That takes about the square root of the number of products, or the number
//! of distinct totals if that is less. A factor that is too large for one half is counted an arc at
//! a time.

use smart_table_rules::sort;

use super::axis::{Axis, Bounds, Grain, pairwise};
use super::graph::{ArcId, Graph};
use super::join::SWEEP_WORK;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::diagram::NodeId;

/// What it costs to plan or to begin one join, however small.
pub(super) const JOIN_WORK: usize = 400;

/// Where one factor has this many times the points of what it is combined with, it is taken an arc
/// at a time. Below that, splitting it would repeat more work than it saves.
pub(super) const MIN_SPLIT_RATIO: f64 = 4.0;

/// How large a node is, by the measures that the plan needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// At least the number of points in its histogram.
    pub size: f64,
    /// The number of arcs below it, if shared nodes were copied.
    pub unfolded: f64,
    pub depth: usize,
}

/// The number of points within some bounds.
fn volume(bounds: &[Bounds]) -> f64 {
    bounds
        .iter()
        .map(|bounds| bounds.size().max(1) as f64)
        .product()
}

impl Extent {
    fn of(node: NodeId, graph: &Graph<'_>, goal: &[Bounds], extents: &[Self]) -> Self {
        let mut extent = Self::default();
        for arc in graph.arcs(node) {
            let (mut size, mut unfolded) = (1.0, 0.0);
            for &factor in graph.factors(arc) {
                let factor = extents[factor as usize];
                size *= factor.size;
                unfolded += factor.unfolded;
                extent.depth = extent.depth.max(1 + factor.depth);
            }
            extent.size += f64::min(size, f64::MAX);
            extent.unfolded += 1.0 + unfolded;
        }
        let window = pairwise(graph.bounds(node), &graph.room(node, goal), Bounds::common);
        extent.size = extent.size.min(volume(&window)).min(f64::MAX);
        extent
    }
}

/// The assignments that are left once some arcs are chosen: those arcs' weights as an offset, and
/// the nodes that are still to be chosen. None of these has just one arc.
#[derive(Clone)]
pub(super) struct PartialProduct {
    pub offset: Vec<i64>,
    /// The largest comes first.
    pub factors: Vec<NodeId>,
}

pub(super) struct Planner<'c> {
    pub graph: &'c Graph<'c>,
    /// For each axis, the hull of its wanted weights, or just their upper bound if that is all.
    pub goal: Vec<Bounds>,
    /// By the diagram's numbering.
    pub extents: Vec<Extent>,
}

impl<'c> Planner<'c> {
    pub fn new(graph: &'c Graph<'c>) -> Self {
        let goal = |axis: &Axis<'_>| match axis.grain {
            Grain::Least => Bounds::point(axis.hull().high),
            Grain::Stretch(_) => axis.hull(),
        };
        let goal: Vec<_> = graph.axes.iter().map(goal).collect();
        let mut extents = vec![Extent::default(); graph.case.diagram.nodes.len()];
        for &node in graph.nodes.iter().rev() {
            extents[node as usize] = Extent::of(node, graph, &goal, &extents);
        }
        Self {
            graph,
            goal,
            extents,
        }
    }

    pub fn sort_largest_first(&self, nodes: &mut [NodeId]) {
        sort::by_key(nodes, |&node| !self.size(node).to_bits());
    }

    pub fn size(&self, node: NodeId) -> f64 {
        self.extents[node as usize].size
    }

    /// The arcs of a node, ordered by their lists of factors, so that equal lists are side by side.
    pub fn arcs_by_factors(&self, node: NodeId) -> Vec<ArcId> {
        let graph = self.graph;
        let mut arcs = Vec::from_iter(graph.arcs(node));
        let longest = graph.arcs(node).map(|arc| graph.factors(arc).len()).max();
        // The sort is stable, so sorting by each position, from the last to the first, orders
        // lists.
        for at in (0..longest.unwrap_or(0)).rev() {
            sort::by_key(&mut arcs, |&arc| {
                graph
                    .factors(arc)
                    .get(at)
                    .map_or(0, |&factor| 1 + u64::from(factor))
            });
        }
        arcs
    }

    /// The room of the factors that some arcs share, given that of their node.
    pub fn room_of_factors(&self, arcs: &[ArcId], room: &[Bounds]) -> Vec<Bounds> {
        let mut rooms = Vec::with_capacity(room.len());
        for (at, room) in room.iter().enumerate() {
            let offsets = arcs
                .iter()
                .map(|&arc| Bounds::point(self.graph.offset(arc)[at]));
            rooms.push(room.room_beside(offsets.reduce(Bounds::hull).unwrap_or_default()));
        }
        rooms
    }
    /// The product with one arc in place of its first factor, and all the arcs that this settles.
    pub fn taking(&self, product: &PartialProduct, arc: ArcId) -> (PartialProduct, Vec<ArcId>) {
        let graph = self.graph;
        let mut rest = PartialProduct {
            offset: product.offset.clone(),
            factors: product.factors[1..].to_vec(),
        };
        let (mut arcs, mut done) = (vec![arc], 0);
        while let Some(&arc) = arcs.get(done) {
            done += 1;
            rest.offset
                .iter_mut()
                .zip(graph.offset(arc))
                .for_each(|(sum, own)| *sum += own);
            for &factor in graph.factors(arc) {
                match graph.arcs(factor) {
                    only if only.len() == 1 => arcs.push(only.start),
                    _ => rest.factors.push(factor),
                }
            }
        }
        self.sort_largest_first(&mut rest.factors);
        (rest, arcs)
    }

    /// Whether all assignments of the product are solutions, or else none, if its bounds tell.
    pub fn verdict(&self, product: &PartialProduct) -> Option<bool> {
        let bounds = self.graph.bounds_of_all(&product.factors);
        let sums = bounds
            .iter()
            .zip(&product.offset)
            .map(|(bounds, &offset)| bounds.plus(Bounds::point(offset)));
        match self
            .graph
            .axes
            .iter()
            .zip(sums)
            .all(|(axis, sums)| axis.wants_some(sums))
        {
            true => self
                .graph
                .wants_all(&product.offset, &bounds)
                .then_some(true),
            false => Some(false),
        }
    }

    /// Two halves whose histograms are about equally large, and those sizes.
    pub fn halves(&self, product: &PartialProduct) -> ([Vec<NodeId>; 2], [f64; 2]) {
        let (mut halves, mut logarithms) = ([Vec::new(), Vec::new()], [0.0, 0.0]);
        for &factor in &product.factors {
            let smaller = usize::from(logarithms[1] < logarithms[0]);
            halves[smaller].push(factor);
            logarithms[smaller] += self.size(factor).max(1.0).ln();
        }
        let sizes = [0, 1].map(|half| {
            logarithms[half]
                .exp()
                .min(volume(&self.graph.bounds_of_all(&halves[half])))
        });
        (halves, sizes)
    }

    /// The work of the cheapest plan, if it is below `limit`, and whether it takes the first
    /// factor an arc at a time.
    pub fn plan(
        &self,
        product: &PartialProduct,
        limit: f64,
        work: &mut Work<'_>,
    ) -> WithinBudget<(f64, bool)> {
        work.spend(JOIN_WORK / 4 + product.factors.len())?;
        if self.verdict(product).is_some() {
            return Ok((JOIN_WORK as f64, false));
        }
        let (first, (_, sizes)) = (product.factors[0], self.halves(product));
        let arcs = self.graph.arcs(first);
        if arcs.len() == 1 {
            return Ok((0.0, true));
        }
        let by_join = JOIN_WORK as f64 + (sizes[0] + sizes[1]) * SWEEP_WORK as f64;
        let (limit, mut by_arcs) = (limit.min(by_join), 0.0);
        if self.size(first) < MIN_SPLIT_RATIO * sizes[1] || (arcs.len() * JOIN_WORK) as f64 >= limit
        {
            return Ok((by_join, false));
        }
        for arc in arcs {
            by_arcs += self
                .plan(&self.taking(product, arc).0, limit - by_arcs, work)?
                .0;
            if by_arcs >= limit {
                return Ok((by_join, false));
            }
        }
        Ok((by_arcs, true))
    }
}
