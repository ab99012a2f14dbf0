//! All the ways to fill one row, as a layered graph.
//!
//! A node stands for the states of all the patterns and automata that are part-way through the row at
//! that cell. Nodes from which the rest of the row goes alike are merged, and dead ends are dropped.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::patterns::{DEAD, Pattern};
use crate::model::Sequence;

/// The most nodes before one cell.
const MAX_WIDTH: usize = 2_000;

/// Something that reads some cells of a row, in their order.
pub(super) struct Reader<'g> {
    pub positions: Vec<usize>,
    pub kind: ReaderKind<'g>,
}

pub(super) enum ReaderKind<'g> {
    Sequence(&'g Sequence),
    /// Its output times the factor goes to a *channel*: 0 is the cost, and the others are the totals.
    Pattern {
        pattern: Arc<Pattern>,
        channel: usize,
        factor: i64,
    },
}

impl Reader<'_> {
    fn start(&self) -> u32 {
        match self.kind {
            ReaderKind::Sequence(sequence) => sequence.automaton.start,
            ReaderKind::Pattern { .. } => 0,
        }
    }

    /// The state after its variable number `step` has taken one of `values`. At its last variable, it
    /// adds its output to the `effect`.
    fn step(
        &self,
        step: usize,
        state: u32,
        (value, values): (usize, &[i64]),
        effect: &mut [i64],
    ) -> Option<u32> {
        let is_last = step + 1 == self.positions.len();
        match &self.kind {
            ReaderKind::Sequence(Sequence { automaton, .. }) => {
                let exits = &automaton.exits[state as usize];
                let next = exits[exits
                    .binary_search_by_key(&values[value], |exit| exit.0)
                    .ok()?]
                .1;
                (!is_last || automaton.is_final[next as usize]).then_some(next)
            }
            ReaderKind::Pattern {
                pattern,
                channel,
                factor,
            } => {
                let next = Some(pattern.steps[step][state as usize * values.len() + value])
                    .filter(|&next| next != DEAD)?;
                if is_last {
                    effect[*channel] = effect[*channel]
                        .wrapping_add(factor.wrapping_mul(pattern.outputs[next as usize]));
                }
                Some(next)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub to: u32,
    pub effect: u16,
    /// Its position in the cell's domain.
    pub value: u16,
}

/// Node 0 is the end, the last node is the start, and each edge leads to a lower node.
#[derive(Default)]
pub(super) struct Layers {
    pub edges: Vec<Edge>,
    first_edges: Vec<u32>,
    /// The nodes before each cell.
    pub layers: Vec<Range<u32>>,
    /// For each effect, what it adds to each channel.
    pub effects: Vec<i64>,
    pub channels: usize,
}

impl Layers {
    /// `domains` has the values of each cell. An edge is left out if it alone takes a channel past its
    /// cap. It gives `None` if there is no way to fill the row, or if there are too many states.
    pub fn new(domains: &[Vec<i64>], readers: &[Reader<'_>], caps: &[i64]) -> Option<Self> {
        let mut builder = Builder {
            readers,
            caps,
            active: Vec::new(),
            states: vec![Vec::new()],
            effects: FxHashMap::default(),
            layers: Self {
                channels: caps.len(),
                ..Self::default()
            },
        };
        let mut starting = vec![Vec::new(); domains.len()];
        (readers.iter().enumerate())
            .for_each(|(number, reader)| starting[reader.positions[0]].push(number));
        let forward = (0..domains.len())
            .map(|position| builder.layer(position, &domains[position], &starting[position]));
        let forward: Vec<_> = forward.collect::<Option<_>>()?;
        builder.layers.merge_backwards(forward)
    }

    fn merge_backwards(mut self, forward: Vec<Vec<Vec<Edge>>>) -> Option<Self> {
        let mut numbers = vec![Some(0)];
        self.first_edges = vec![0, 0];
        for layer in forward.into_iter().rev() {
            let (first, mut known) = (self.first_edges.len() as u32 - 1, FxHashMap::default());
            let number = |mut edges: Vec<Edge>| {
                edges.retain_mut(|edge| numbers[edge.to as usize].map(|to| edge.to = to).is_some());
                (!edges.is_empty()).then(|| {
                    *known.entry(edges).or_insert_with_key(|edges| {
                        self.edges.extend(edges);
                        self.first_edges.push(self.edges.len() as u32);
                        self.first_edges.len() as u32 - 2
                    })
                })
            };
            numbers = layer.into_iter().map(number).collect();
            self.layers.push(first..self.first_edges.len() as u32 - 1);
        }
        self.layers.reverse();
        numbers.first().copied().flatten().map(|_| self)
    }

    pub fn nodes(&self) -> usize {
        self.first_edges.len() - 1
    }

    pub fn start(&self) -> u32 {
        self.nodes() as u32 - 1
    }

    #[inline]
    pub fn edges_of(&self, node: u32) -> &[Edge] {
        &self.edges
            [self.first_edges[node as usize] as usize..self.first_edges[node as usize + 1] as usize]
    }

    #[inline]
    pub fn effect(&self, edge: Edge) -> &[i64] {
        &self.effects[usize::from(edge.effect) * self.channels..][..self.channels]
    }

    /// The edges that these values take, as far as they are allowed.
    pub fn follow(&self, values: &[u16]) -> impl Iterator<Item = Edge> {
        values.iter().scan(self.start(), |node, &value| {
            let edge = *self
                .edges_of(*node)
                .iter()
                .find(|edge| edge.value == value)?;
            *node = edge.to;
            Some(edge)
        })
    }
}

struct Builder<'a> {
    readers: &'a [Reader<'a>],
    caps: &'a [i64],
    /// The readers that are part-way, each with how many cells it has read.
    active: Vec<(usize, usize)>,
    /// For each node of the present layer, the state of each of those.
    states: Vec<Vec<u32>>,
    effects: FxHashMap<Vec<i64>, u16>,
    layers: Layers,
}

impl Builder<'_> {
    /// The edges of each node before a cell.
    fn layer(
        &mut self,
        position: usize,
        values: &[i64],
        starting: &[usize],
    ) -> Option<Vec<Vec<Edge>>> {
        let (readers, mut alone) = (
            self.readers,
            vec![Some(vec![0; self.caps.len()]); values.len()],
        );
        for (&number, reader) in starting.iter().map(|number| (number, &readers[*number])) {
            if reader.positions.len() > 1 {
                self.active.push((number, 0));
                self.states
                    .iter_mut()
                    .for_each(|state| state.push(reader.start()));
                continue;
            }
            for (value, effect) in alone.iter_mut().enumerate() {
                effect.take_if(|effect| {
                    reader
                        .step(0, reader.start(), (value, values), effect)
                        .is_none()
                });
            }
        }
        let (mut numbers, mut next_states) = (FxHashMap::<Vec<u32>, u32>::default(), Vec::new());
        let (mut layer, mut next, mut effect) = (Vec::new(), Vec::new(), Vec::new());
        let mut plain_effects = vec![None; values.len()];
        for state in std::mem::take(&mut self.states) {
            let mut edges = Vec::new();
            for (value, alone) in alone
                .iter()
                .enumerate()
                .filter_map(|(value, alone)| Some((value, alone.as_ref()?)))
            {
                effect.clone_from(alone);
                next.clear();
                let lives = self
                    .active
                    .iter()
                    .zip(&state)
                    .all(|(&(number, step), &own)| {
                        let reader = &readers[number];
                        let is_read = reader.positions[step] == position;
                        let own = if is_read {
                            reader.step(step, own, (value, values), &mut effect)
                        } else {
                            Some(own)
                        };
                        next.extend(own.filter(|_| reader.positions.last() != Some(&position)));
                        own.is_some()
                    });
                if !lives
                    || effect
                        .iter()
                        .zip(self.caps)
                        .any(|(amount, cap)| amount > cap)
                {
                    continue;
                }
                let to = numbers.get(&next).copied().unwrap_or_else(|| {
                    numbers.insert(next.clone(), next_states.len() as u32);
                    next_states.push(next.clone());
                    next_states.len() as u32 - 1
                });
                let is_plain = effect == *alone;
                let number = plain_effects[value]
                    .filter(|_| is_plain)
                    .or_else(|| self.number_of(&effect))?;
                plain_effects[value] = plain_effects[value].or(is_plain.then_some(number));
                edges.push(Edge {
                    to,
                    effect: number,
                    value: value as u16,
                });
            }
            layer.push(edges);
        }
        self.active.retain_mut(|(number, step)| {
            *step += usize::from(readers[*number].positions[*step] == position);
            *step < readers[*number].positions.len()
        });
        self.states = next_states;
        (self.states.len() <= MAX_WIDTH).then_some(layer)
    }

    fn number_of(&mut self, effect: &[i64]) -> Option<u16> {
        self.effects.get(effect).copied().or_else(|| {
            let number = u16::try_from(self.effects.len()).ok()?;
            self.effects.insert(effect.to_vec(), number);
            self.layers.effects.extend(effect);
            Some(number)
        })
    }
}
