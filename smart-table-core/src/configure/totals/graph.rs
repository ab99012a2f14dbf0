//! The part of a case's diagram in which weights differ, in one uniform shape.
//!
//! Every node here is a choice among *arcs*. An arc has a constant *offset*, and *factors*, which are
//! the nodes whose weights add to it. A node of the diagram whose assignments all weigh the same is
//! part of an offset, so the options that cost nothing take no time.

use std::ops::Range;

use super::axis::{Axis, Bounds, pairwise};
use super::case::Case;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::diagram::{DiagramNode, NodeId};
use crate::var::VarId;

/// A product of more nodes stays a node of its own, since many arcs may share it.
const MAX_OPENED: u32 = 16;
/// What an arc takes in the graph's lists, and what it takes on top for each axis.
const ARC_BYTES: usize = 40;
const ARC_BYTES_PER_AXIS: usize = 24;

/// What an arc stands for.
#[derive(Clone, Copy)]
pub(super) enum Origin<'c> {
    /// The product of some nodes of the diagram, its factors among them.
    Parts(&'c [NodeId]),
    Value(VarId, i64),
}

impl<'c> Origin<'c> {
    fn parts(self) -> &'c [NodeId] {
        match self {
            Self::Parts(parts) => parts,
            Self::Value(..) => &[],
        }
    }
}

fn is_point(axes: &[Axis<'_>], node: NodeId) -> bool {
    axes.iter()
        .all(|axis| axis.bounds[node as usize].is_point())
}

/// An arc's parts, with the children of each small product in its place. Arcs that differ only in
/// constant children then have the same factors.
fn opened<'c>(case: &'c Case<'c>, origin: Origin<'c>) -> impl Iterator<Item = NodeId> {
    let parts = origin
        .parts()
        .iter()
        .flat_map(|part| match case.diagram.nodes[*part as usize] {
            DiagramNode::All(start, end)
                if end - start <= MAX_OPENED && !is_point(&case.axes, *part) =>
            {
                case.diagram.slice(start, end)
            }
            _ => std::slice::from_ref(part),
        });
    parts.copied()
}

pub(super) type ArcId = usize;

pub(super) struct Graph<'c> {
    pub case: &'c Case<'c>,
    pub axes: &'c [Axis<'c>],
    /// Parents come first, and so the root does.
    pub nodes: Vec<NodeId>,
    /// By the diagram's numbering, as are the next two. An arc whose bounds fit nowhere is left out.
    arcs: Vec<Range<ArcId>>,
    inside: Vec<Bounds>,
    /// The bounds of all that can go with a node.
    outside: Vec<Bounds>,
    origins: Vec<Origin<'c>>,
    factor_ends: Vec<usize>,
    factors: Vec<NodeId>,
    offsets: Vec<i64>,
    arc_bounds: Vec<Bounds>,
}

/// The `at`-th of the rows of `width` items that a list holds.
fn row<T>(list: &[T], at: usize, width: usize) -> &[T] {
    &list[at * width..][..width]
}

impl<'c> Graph<'c> {
    /// The case has at least one axis.
    pub fn new(case: &'c Case<'c>, work: &mut Work<'_>) -> WithinBudget<Self> {
        let (diagram, axes) = (case.diagram, &case.axes[..]);
        let (size, width) = (diagram.nodes.len(), axes.len());
        work.spend(size * width)?;
        let mut inside = Vec::with_capacity(size * width);
        for node in 0..size {
            for axis in axes {
                inside.push(axis.bounds[node]);
            }
        }
        let mut graph = Self {
            case,
            axes,
            nodes: Vec::new(),
            arcs: vec![0..0; size],
            inside,
            outside: vec![Bounds::default(); size * width],
            origins: Vec::new(),
            factor_ends: vec![0],
            factors: Vec::new(),
            offsets: Vec::new(),
            arc_bounds: Vec::new(),
        };
        let mut is_reached = vec![false; size];
        is_reached[diagram.root as usize] = true;
        for id in (0..=diagram.root).rev() {
            if !is_reached[id as usize] {
                continue;
            }
            let first = graph.origins.len();
            let mut charge_for = |arcs: u64| {
                let arcs = usize::try_from(arcs).unwrap_or(usize::MAX);
                work.keep(arcs.saturating_mul(ARC_BYTES + ARC_BYTES_PER_AXIS * width))?;
                work.spend(arcs * 4 * width)
            };
            let mut add = |origin| graph.add_arc(id, origin, &mut is_reached);
            match diagram.nodes[id as usize] {
                DiagramNode::Leaf(leaf) => {
                    let (var, values) = &diagram.leaves[leaf as usize];
                    let values = case.allowed.among(*var, values.clone());
                    charge_for(values.size())?;
                    for value in values.values() {
                        add(Origin::Value(*var, value));
                    }
                }
                DiagramNode::All(start, end) => {
                    charge_for(1)?;
                    add(Origin::Parts(diagram.slice(start, end)));
                }
                DiagramNode::Cases(start, end) => {
                    charge_for(u64::from(end - start) / 2)?;
                    for parts in diagram.live_cases(start, end, &case.live) {
                        add(Origin::Parts(parts));
                    }
                }
            }
            graph.arcs[id as usize] = first..graph.origins.len();
            graph.nodes.push(id);
        }
        Ok(graph)
    }

    fn add_arc(&mut self, node: NodeId, origin: Origin<'c>, is_reached: &mut [bool]) {
        let (arc, width) = (self.origins.len(), self.width());
        for axis in self.axes {
            let own = match origin {
                Origin::Parts(_) => 0,
                Origin::Value(var, value) => axis.weight(var, value),
            };
            let parts = origin
                .parts()
                .iter()
                .map(|&part| axis.bounds[part as usize]);
            self.arc_bounds
                .push(parts.fold(Bounds::point(own), Bounds::plus));
        }
        let whole = |graph: &Self, at: usize| {
            graph.bounds_of_arc(arc)[at].plus(graph.outside[node as usize * width + at])
        };
        if !(0..width).all(|at| self.axes[at].wants_some(whole(self, at))) {
            return self.arc_bounds.truncate(arc * width);
        }
        self.offsets.extend(
            self.arc_bounds[arc * width..]
                .iter()
                .map(|bounds| bounds.low),
        );
        for part in opened(self.case, origin).filter(|&part| !is_point(self.axes, part)) {
            let was_reached = std::mem::replace(&mut is_reached[part as usize], true);
            for at in 0..width {
                let place = part as usize * width + at;
                let rest = whole(self, at).without(self.inside[place]);
                self.outside[place] = if was_reached {
                    rest.hull(self.outside[place])
                } else {
                    rest
                };
                self.offsets[arc * width + at] -= self.inside[place].low;
            }
            self.factors.push(part);
        }
        self.factor_ends.push(self.factors.len());
        self.origins.push(origin);
    }

    pub fn width(&self) -> usize {
        self.axes.len()
    }

    pub fn root(&self) -> NodeId {
        self.case.diagram.root
    }

    pub fn arcs(&self, node: NodeId) -> Range<ArcId> {
        self.arcs[node as usize].clone()
    }

    pub fn bounds(&self, node: NodeId) -> &[Bounds] {
        row(&self.inside, node as usize, self.width())
    }

    /// The bounds of the sum of some nodes.
    pub fn bounds_of_all(&self, nodes: &[NodeId]) -> Vec<Bounds> {
        let sum = |at| {
            nodes
                .iter()
                .map(|&node| self.bounds(node)[at])
                .fold(Bounds::default(), Bounds::plus)
        };
        (0..self.width()).map(sum).collect()
    }

    /// The weights of a node that something outside it can bring within `goal`.
    pub fn room(&self, node: NodeId, goal: &[Bounds]) -> Vec<Bounds> {
        pairwise(
            goal,
            row(&self.outside, node as usize, self.width()),
            Bounds::room_beside,
        )
    }

    pub fn origin(&self, arc: ArcId) -> Origin<'c> {
        self.origins[arc]
    }

    pub fn offset(&self, arc: ArcId) -> &[i64] {
        row(&self.offsets, arc, self.width())
    }

    pub fn bounds_of_arc(&self, arc: ArcId) -> &[Bounds] {
        row(&self.arc_bounds, arc, self.width())
    }

    pub fn factors(&self, arc: ArcId) -> &[NodeId] {
        &self.factors[self.factor_ends[arc]..self.factor_ends[arc + 1]]
    }

    /// The nodes of the diagram whose weights make up an arc's offset.
    pub fn constant_parts(&self, arc: ArcId) -> impl Iterator<Item = NodeId> {
        opened(self.case, self.origin(arc)).filter(|&part| is_point(self.axes, part))
    }

    /// Whether all axes want each sum of a point and a weight within some bounds.
    #[inline]
    pub fn wants_all(&self, point: &[i64], bounds: &[Bounds]) -> bool {
        let sums = point
            .iter()
            .zip(bounds)
            .map(|(&weight, bounds)| bounds.plus(Bounds::point(weight)));
        self.axes
            .iter()
            .zip(sums)
            .all(|(axis, sums)| axis.wants_all(sums))
    }

    /// The assignment that has these arcs, which are one for the root and for each of their factors.
    pub fn assignment(&self, arcs: &[ArcId]) -> Option<Vec<i64>> {
        let Case {
            diagram,
            allowed,
            live,
            ..
        } = self.case;
        let (mut assignment, mut constant) = (vec![0; diagram.vars], Vec::new());
        for &arc in arcs {
            if let Origin::Value(var, value) = self.origin(arc) {
                assignment[var as usize] = value;
            }
            for part in self.constant_parts(arc) {
                constant.push(part);
            }
        }
        diagram.fill(constant, live, allowed, &mut assignment)?;
        Some(assignment)
    }
}
