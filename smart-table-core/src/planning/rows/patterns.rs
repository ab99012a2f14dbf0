//! A rule or a cost on a few variables, as an automaton that reads them in turn.
//!
//! It is tabulated by the graph itself, so it may be stated in any way. Values that it cannot tell
//! apart, such as all the shifts in "a day off in any six", are tried only once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::ValueSet;

use crate::planning::graph::{Cone, Graph, NodeId, Op};
use crate::var::VarId;

/// The most combinations of values that are tried for one pattern.
const MAX_TUPLES: usize = 8192;

/// The state in which a rule can no longer hold.
pub(super) const DEAD: u32 = u32::MAX;

/// It starts in state 0. A value is given by its position in the variable's domain.
pub(super) struct Pattern {
    /// For each variable, the next state by the state and then by the value.
    pub steps: Vec<Vec<u32>>,
    /// The node's value for each state after the last variable.
    pub outputs: Vec<i64>,
}

impl Pattern {
    /// The output for each value, of a pattern on one variable that is no rule.
    pub fn by_value(&self) -> impl Iterator<Item = i64> {
        self.steps[0]
            .iter()
            .map(|&state| self.outputs[state as usize])
    }
}

/// What a pattern depends on: whether it is a rule, its nodes with their operands, and its domains.
type Shape = (bool, Vec<(Op, i64, u32)>, Vec<u32>);

pub(super) struct Tabulator<'g> {
    graph: &'g Graph,
    pub values: Vec<i64>,
    known: FxHashMap<Shape, Option<Arc<Pattern>>>,
    domains: FxHashMap<&'g ValueSet, u32>,
}

impl<'g> Tabulator<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            values: graph.completed(&graph.least_values()),
            known: FxHashMap::default(),
            domains: FxHashMap::default(),
        }
    }

    /// The pattern of a node, which has this cone. That of a rule dies where the node is not 0.
    pub fn pattern(&mut self, node: NodeId, cone: &Cone, is_rule: bool) -> Option<Arc<Pattern>> {
        let (graph, mut shape) = (self.graph, (is_rule, Vec::new(), Vec::new()));
        let local = |node: NodeId| {
            cone.vars
                .iter()
                .chain(&cone.nodes)
                .take_while(|&&own| own != node)
                .count() as u32
        };
        for &node in &cone.nodes {
            shape.1.push((graph.op(node), 0, DEAD));
            shape.1.extend(
                graph
                    .operands(node)
                    .iter()
                    .map(|&(factor, operand)| (Op::Free, factor, local(operand))),
            );
        }
        for &var in &cone.vars {
            let next = self.domains.len() as u32;
            shape
                .2
                .push(*self.domains.entry(graph.domain(var)).or_insert(next));
        }
        if let Some(known) = self.known.get(&shape) {
            return known.clone();
        }
        let pattern = self.tabulate(node, cone, is_rule).map(Arc::new);
        self.known.insert(shape, pattern.clone());
        pattern
    }

    /// For each value of a variable its class, and for each class one of its values.
    fn classes(&mut self, var: VarId, cone: &Cone) -> (Vec<usize>, Vec<i64>) {
        let graph = self.graph;
        let reads = |&&node: &&NodeId| graph.operands(node).iter().any(|operand| operand.1 == var);
        let readers = Vec::from_iter(cone.nodes.iter().filter(reads));
        let (mut signatures, mut classes, mut samples) = (Vec::new(), Vec::new(), Vec::new());
        for value in graph.domain(var).values() {
            let signature = Vec::from_iter(readers.iter().map(|&&reader| match graph.op(reader) {
                Op::Member(set) | Op::Distance(set) => {
                    graph.sets[set as usize].values.contains(value).into()
                }
                _ => value,
            }));
            let known = signatures
                .iter()
                .position(|known| *known == signature && !readers.is_empty());
            classes.push(known.unwrap_or(samples.len()));
            if known.is_none() {
                signatures.push(signature);
                samples.push(value);
            }
        }
        (classes, samples)
    }

    fn tabulate(&mut self, node: NodeId, cone: &Cone, is_rule: bool) -> Option<Pattern> {
        let classes = Vec::from_iter(cone.vars.iter().map(|&var| self.classes(var, cone)));
        let tuples = classes.iter().try_fold(1, |tuples, (_, samples)| {
            Some(tuples * samples.len()).filter(|&tuples| tuples <= MAX_TUPLES)
        })?;
        let table = Vec::from_iter((0..tuples).map(|mut tuple| {
            for (&var, (_, samples)) in cone.vars.iter().zip(&classes).rev() {
                self.values[var as usize] = samples[tuple % samples.len()];
                tuple /= samples.len();
            }
            self.graph.evaluate_all(&cone.nodes, &mut self.values);
            let value = self.values[node as usize];
            if is_rule { value.min(1) } else { value }
        }));
        // A state is the part of the table that the values so far have left.
        let (mut states, mut steps) = (vec![&table[..]], Vec::new());
        for (classes, samples) in &classes {
            let (mut next, mut numbers, mut step) = (Vec::new(), FxHashMap::default(), Vec::new());
            for state in states {
                let width = state.len() / samples.len();
                for rest in classes.iter().map(|class| &state[class * width..][..width]) {
                    step.push(match is_rule && !rest.contains(&0) {
                        true => DEAD,
                        false => *numbers.entry(rest).or_insert_with(|| {
                            next.push(rest);
                            next.len() as u32 - 1
                        }),
                    });
                }
            }
            states = next;
            steps.push(step);
        }
        let outputs = states.iter().map(|state| state[0]).collect();
        Some(Pattern { steps, outputs })
    }
}
