//! The number of solutions of a case that has axes, by the histograms that `plan` chooses.
//!
//! A *room* has, for each axis, the weights of a partial sum that the rest of a product can still
//! bring within the goal. A partial sum outside its room is dropped. The exception is an axis with
//! only an upper bound: there a sum below the room fits whatever is added, so it counts as the
//! room's least.

use std::rc::Rc;

use num_bigint::BigUint;

use super::axis::{Bounds, pairwise};
use super::graph::{ArcId, Graph};
use super::histogram::{Histogram, HistogramBuilder};
use super::join::join;
use super::plan::{JOIN_WORK, MIN_SPLIT_RATIO, PartialProduct, Planner};
use super::work::Work;
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::configure::diagram::NodeId;
use crate::configure::tally::Tally;
use crate::stack;

/// Counting recurses along the graph, and gives up on one that is deeper than this.
const MAX_DEPTH: usize = 1 << 13;

pub(super) fn count(graph: &Graph<'_>, work: &mut Work<'_>) -> WithinBudget<BigUint> {
    let (diagram, allowed) = (graph.case.diagram, &graph.case.allowed);
    let planner = Planner::new(graph);
    let mut is_wanted = vec![false; diagram.nodes.len()];
    for &node in &graph.nodes {
        is_wanted[node as usize] = true;
        for arc in graph.arcs(node) {
            for part in graph.constant_parts(arc) {
                is_wanted[part as usize] = true;
            }
        }
    }
    let depth = planner.extents[graph.root() as usize].depth;
    if depth > MAX_DEPTH {
        return Err(OverBudget);
    }
    let is_wanted = |node: NodeId| is_wanted[node as usize];
    stack::with_room(depth, || {
        // No count below the root is greater than the root's, so none overflows if that does not.
        let tallies = diagram.tallies::<u128>(allowed, &is_wanted);
        match tallies[graph.root() as usize] {
            u128::MAX => Counter::run(
                &planner,
                diagram.tallies::<BigUint>(allowed, &is_wanted),
                work,
            ),
            _ => Counter::run(&planner, tallies, work),
        }
    })
}

struct Counter<'c, N> {
    graph: &'c Graph<'c>,
    planner: &'c Planner<'c>,
    /// The number of assignments of each node, whatever they weigh.
    tallies: Vec<N>,
    histograms: Vec<Option<Rc<Histogram<N>>>>,
}

impl<'c, N: Tally> Counter<'c, N> {
    fn run(
        planner: &'c Planner<'c>,
        tallies: Vec<N>,
        work: &mut Work<'_>,
    ) -> WithinBudget<BigUint> {
        let graph = planner.graph;
        let mut counter = Self {
            graph,
            planner,
            histograms: vec![None; tallies.len()],
            tallies,
        };
        let whole = PartialProduct {
            offset: vec![0; graph.width()],
            factors: vec![graph.root()],
        };
        counter.count(&whole, work).map(N::into)
    }

    /// The number of assignments of the parts of an arc whose weights do not vary.
    fn constant_tally(&self, arc: ArcId) -> N {
        let mut product = N::from(1);
        for part in self.graph.constant_parts(arc) {
            product = product.times(&self.tallies[part as usize]);
        }
        product
    }

    fn count(&mut self, product: &PartialProduct, work: &mut Work<'_>) -> WithinBudget<N> {
        match self.planner.verdict(product) {
            Some(true) => {
                let tallies = product
                    .factors
                    .iter()
                    .map(|&node| &self.tallies[node as usize]);
                return Ok(tallies.fold(N::from(1), |all, tally| all.times(tally)));
            }
            Some(false) => return Ok(N::from(0)),
            None => {}
        }
        let graph = self.graph;
        if self.planner.plan(product, work.left() as f64, work)?.1 {
            let mut total = N::from(0);
            for arc in graph.arcs(product.factors[0]) {
                let (rest, arcs) = self.planner.taking(product, arc);
                let mut count = self.count(&rest, work)?;
                for arc in arcs {
                    count = count.times(&self.constant_tally(arc));
                }
                total += &count;
            }
            return Ok(total);
        }
        work.spend(JOIN_WORK)?;
        let ([first, second], _) = self.planner.halves(product);
        let (start, zero) = (
            Histogram::of(&product.offset),
            Histogram::of(&vec![0; graph.width()]),
        );
        let room = |rest: &[Bounds]| pairwise(&self.planner.goal, rest, Bounds::room_beside);
        let beside_second = pairwise(&graph.bounds_of_all(&first), &start.bounds, Bounds::plus);
        let rooms = [room(&graph.bounds_of_all(&second)), room(&beside_second)];
        let first = self.times_all(&start, &first, &rooms[0], work)?;
        let second = self.times_all(&zero, &second, &rooms[1], work)?;
        join(graph.axes, [&first, &second], work)
    }

    fn times_all(
        &mut self,
        start: &Histogram<N>,
        factors: &[NodeId],
        room: &[Bounds],
        work: &mut Work<'_>,
    ) -> WithinBudget<Histogram<N>> {
        let (mut histogram, mut rest) = (None::<Histogram<N>>, self.graph.bounds_of_all(factors));
        for &factor in factors {
            if let Some(histogram) = &mut histogram {
                histogram.merge(work)?;
            }
            rest = pairwise(&rest, self.graph.bounds(factor), Bounds::without);
            let room = pairwise(room, &rest, Bounds::room_beside);
            histogram =
                Some(self.times(histogram.as_ref().unwrap_or(start), factor, &room, work)?);
        }
        Ok(histogram.unwrap_or_else(|| start.clone()))
    }

    /// The sums of a point of `histogram` and a point of the node. Where both have many points,
    /// pairing them all would take too long, so `histogram` is passed down the node's arcs instead.
    fn times(
        &mut self,
        histogram: &Histogram<N>,
        node: NodeId,
        room: &[Bounds],
        work: &mut Work<'_>,
    ) -> WithinBudget<Histogram<N>> {
        let extent = self.planner.extents[node as usize];
        if histogram.counts.len() as f64 > extent.unfolded
            && extent.size > MIN_SPLIT_RATIO * extent.unfolded
        {
            return self.through_arcs(histogram, node, room, work);
        }
        let own = match self.histograms[node as usize].clone() {
            Some(own) => own,
            None => {
                let (zero, room) = (
                    Histogram::of(&vec![0; room.len()]),
                    self.graph.room(node, &self.planner.goal),
                );
                let mut own = self.through_arcs(&zero, node, &room, work)?;
                own.merge(work)?;
                work.keep(own.bytes())?;
                self.histograms[node as usize].insert(Rc::new(own)).clone()
            }
        };
        let (few, many) = if own.counts.len() < histogram.counts.len() {
            (&*own, histogram)
        } else {
            (histogram, &*own)
        };
        let pairs = few.counts.len() * many.counts.len();
        let mut builder = HistogramBuilder::new(
            self.graph.axes,
            &pairwise(&histogram.bounds, &own.bounds, Bounds::plus),
            room,
            pairs as f64,
            work,
        )?;
        work.spend(builder.work_to_add(many).saturating_mul(few.counts.len()))?;
        for (point, count) in few.iter() {
            builder.add(many, point, count, work)?;
        }
        Ok(builder.finish())
    }

    fn through_arcs(
        &mut self,
        histogram: &Histogram<N>,
        node: NodeId,
        room: &[Bounds],
        work: &mut Work<'_>,
    ) -> WithinBudget<Histogram<N>> {
        let graph = self.graph;
        let (bounds, expected) = (
            pairwise(&histogram.bounds, graph.bounds(node), Bounds::plus),
            histogram.counts.len() as f64 * self.planner.size(node),
        );
        let mut builder = HistogramBuilder::new(graph.axes, &bounds, room, expected, work)?;
        // Options that differ only in their own weights share the work on their factors.
        let all_arcs = self.planner.arcs_by_factors(node);
        for arcs in all_arcs.chunk_by(|&one, &other| graph.factors(one) == graph.factors(other)) {
            let (mut factors, mut sums) = (graph.factors(arcs[0]).to_vec(), None);
            if !factors.is_empty() {
                self.planner.sort_largest_first(&mut factors);
                let room = self.planner.room_of_factors(arcs, room);
                sums = Some(self.times_all(histogram, &factors, &room, work)?);
            }
            let sums = sums.as_ref().unwrap_or(histogram);
            work.spend(arcs.len().saturating_mul(16 + builder.work_to_add(sums)))?;
            for &arc in arcs {
                builder.add(sums, graph.offset(arc), &self.constant_tally(arc), work)?;
            }
        }
        Ok(builder.finish())
    }
}
