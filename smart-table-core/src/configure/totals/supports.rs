//! The valid values of a case that has axes.
//!
//! From the root down, each node gets a front of all that can go with it. An arc is in a solution
//! if a point of that front and a point of its own add up to what is wanted.

use smart_table_rules::{Span, ValueSet};

use super::axis::{Bounds, pairwise};
use super::fronts::Fronts;
use super::graph::{ArcId, Graph, Origin};
use super::points::Points;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::diagram::NodeId;

/// For each variable, the values that it has in a solution.
pub(super) fn valid_values(graph: &Graph<'_>, work: &mut Work<'_>) -> WithinBudget<Vec<ValueSet>> {
    let fronts = Fronts::below_root(graph, work)?;
    let mut supports = Supports {
        graph,
        fronts: &fronts,
        contexts: vec![Points::default(); graph.case.diagram.nodes.len()],
        found: Found::new(graph),
    };
    supports.contexts[graph.root() as usize] = Points::of(&vec![0; graph.width()]);
    for &node in &graph.nodes {
        let mut context = std::mem::take(&mut supports.contexts[node as usize]);
        if supports.found.is_whole[node as usize] {
            for arc in graph.arcs(node) {
                supports.found.accept(arc, true);
            }
        } else if !context.is_empty() {
            fronts.space.thin(&mut context, work)?;
            for arc in graph.arcs(node) {
                supports.visit(arc, &context, work)?;
            }
        }
    }
    Ok(supports.found.into_sets())
}

/// For each variable, the values that the bounds of no single axis rule out.
pub(super) fn values_within_bounds(graph: &Graph<'_>) -> Vec<ValueSet> {
    let mut found = Found::new(graph);
    for &node in &graph.nodes {
        for arc in graph.arcs(node) {
            found.accept(arc, false);
        }
    }
    found.into_sets()
}

/// The values of some arcs.
struct Found<'c> {
    graph: &'c Graph<'c>,
    /// For each node, whether all its assignments are in solutions.
    is_whole: Vec<bool>,
    /// For each variable, the valid values that are arcs of their own.
    values: Vec<Vec<Span>>,
}

impl<'c> Found<'c> {
    fn new(graph: &'c Graph<'c>) -> Self {
        Self {
            graph,
            is_whole: vec![false; graph.case.diagram.nodes.len()],
            values: vec![Vec::new(); graph.case.diagram.vars],
        }
    }

    /// Records that an arc is in a solution, and maybe with every assignment of its factors.
    fn accept(&mut self, arc: ArcId, is_whole: bool) {
        if let Origin::Value(var, value) = self.graph.origin(arc) {
            self.values[var as usize].push(Span::new(value, value));
        }
        for part in self.graph.constant_parts(arc) {
            self.is_whole[part as usize] = true;
        }
        for &factor in self.graph.factors(arc) {
            self.is_whole[factor as usize] |= is_whole;
        }
    }

    fn into_sets(self) -> Vec<ValueSet> {
        let case = self.graph.case;
        let mut sets = (case.diagram).values_below(self.is_whole, &case.live, &case.allowed);
        for (set, mut values) in sets.iter_mut().zip(self.values) {
            if !values.is_empty() {
                values.extend_from_slice(set.as_spans());
                *set = ValueSet::from_spans(values);
            }
        }
        sets
    }
}

struct Supports<'c> {
    graph: &'c Graph<'c>,
    fronts: &'c Fronts<'c>,
    /// For each node, the points of all that can go with it.
    contexts: Vec<Points>,
    found: Found<'c>,
}

impl Supports<'_> {
    fn visit(&mut self, arc: ArcId, context: &Points, work: &mut Work<'_>) -> WithinBudget<()> {
        let (graph, space) = (self.graph, self.fronts.space);
        let bounds = graph.bounds_of_arc(arc);
        let fitting = space
            .iter(context)
            .position(|point| graph.wants_all(point, bounds));
        work.spend(fitting.unwrap_or(context.weights.len()))?;
        if fitting.is_some() {
            self.found.accept(arc, true);
        } else if let factors @ [_, ..] = graph.factors(arc) {
            let (mut shifted, room) = (Points::default(), self.room_beside(factors));
            space.add(
                &mut shifted,
                &context.weights,
                graph.offset(arc),
                &room,
                work,
            )?;
            if self.hand_down(shifted, factors, true, work)? {
                self.found.accept(arc, false);
            }
        }
        Ok(())
    }

    fn room_beside(&self, factors: &[NodeId]) -> Vec<Bounds> {
        pairwise(
            &self.fronts.goal,
            &self.graph.bounds_of_all(factors),
            Bounds::room_beside,
        )
    }

    /// Gives each factor the sums of `context` and of the other factors. Halving the list makes that
    /// n log n sums. With `is_in_doubt`, it also finds out whether the factors complete any point
    /// of `context`, and gives false if they do not.
    fn hand_down(
        &mut self,
        context: Points,
        factors: &[NodeId],
        is_in_doubt: bool,
        work: &mut Work<'_>,
    ) -> WithinBudget<bool> {
        let fronts = self.fronts;
        if context.is_empty() {
            return Ok(false);
        }
        if let [only] = *factors {
            if is_in_doubt && !self.completes(&context, only, work)? {
                return Ok(false);
            }
            let (zero, room) = (vec![0; self.graph.width()], self.room_beside(factors));
            match &mut self.contexts[only as usize] {
                _ if self.found.is_whole[only as usize] => {}
                own if own.is_empty() => *own = context,
                own => fronts
                    .space
                    .add(own, &context.weights, &zero, &room, work)?,
            }
            return Ok(true);
        }
        let (first, second) = factors.split_at(factors.len() / 2);
        let of_first = fronts.plus_all(
            context.clone(),
            second,
            &self.room_beside(first),
            work,
            &mut drop,
        )?;
        if !self.hand_down(of_first, first, is_in_doubt, work)? {
            return Ok(false);
        }
        let of_second =
            fronts.plus_all(context, first, &self.room_beside(second), work, &mut drop)?;
        self.hand_down(of_second, second, false, work)
    }

    /// Whether a point of the node's front and one of `context` add up to what is wanted.
    fn completes(&self, context: &Points, node: NodeId, work: &mut Work<'_>) -> WithinBudget<bool> {
        let (space, mut bounds) = (self.fronts.space, Vec::new());
        for own in space.iter(self.fronts.of(node)) {
            work.spend(context.weights.len())?;
            bounds.clear();
            bounds.extend(own.iter().map(|&weight| Bounds::point(weight)));
            if space
                .iter(context)
                .any(|point| self.graph.wants_all(point, &bounds))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
