//! Finite automata, and the layered graph that one unrolls into along a list of variables.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smart_table_rules::{ValueSet, sort};

/// The transitions that making an automaton deterministic may look at, beyond a few for each of
/// its own. The subsets of states can be exponentially many.
const DETERMINISING_WORK: usize = 200_000;
const DETERMINISING_WORK_PER_TRANSITION: usize = 16;

/// The ways out of one state, as a value and the state that it leads to, in order.
pub(super) type Exits = Vec<(i64, u32)>;

/// Its states are numbered from 0.
#[derive(Default)]
pub(crate) struct Automaton {
    pub exits: Vec<Exits>,
    pub is_final: Vec<bool>,
    pub start: u32,
}

/// Numbers things in the order in which they are first seen.
pub(super) struct Numbering<K>(FxHashMap<K, u32>);

impl<K: Eq + Hash> Numbering<K> {
    pub fn new() -> Self {
        Self(FxHashMap::default())
    }

    pub fn of(&mut self, key: K) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Automaton {
    /// It starts in state 0, and has no final state yet.
    pub fn new(states: usize, transitions: Vec<(u32, i64, u32)>) -> Self {
        let mut exits = vec![Exits::new(); states];
        for (from, value, to) in transitions {
            exits[from as usize].push((value, to));
        }
        for own in &mut exits {
            own.sort_unstable();
            own.dedup();
        }
        Self {
            exits,
            is_final: vec![false; states],
            start: 0,
        }
    }

    pub fn transitions(&self) -> usize {
        self.exits.iter().map(Vec::len).sum()
    }

    pub fn is_deterministic(&self) -> bool {
        let is_functional = |exits: &Exits| exits.windows(2).all(|two| two[0].0 != two[1].0);
        self.exits.iter().all(is_functional)
    }

    /// The automaton whose states are the sets of states that this one can be in, if it is small.
    pub fn determinised(&self) -> Option<Self> {
        let mut work_left =
            DETERMINISING_WORK + DETERMINISING_WORK_PER_TRANSITION * self.transitions();
        let (mut numbers, mut subsets) = (Numbering::new(), vec![vec![self.start]]);
        numbers.of(vec![self.start]);
        let mut result = Self::default();
        while let Some(subset) = subsets.get_mut(result.exits.len()).map(std::mem::take) {
            let mut targets = BTreeMap::<i64, Vec<u32>>::new();
            for &(value, to) in subset.iter().flat_map(|&from| &self.exits[from as usize]) {
                work_left = work_left.checked_sub(1)?;
                targets.entry(value).or_default().push(to);
            }
            let exits = targets.into_iter().map(|(value, mut target)| {
                target.sort_unstable();
                target.dedup();
                let number = numbers.of(target.clone());
                subsets.extend((number as usize == subsets.len()).then_some(target));
                (value, number)
            });
            result.exits.push(exits.collect());
            let is_final = subset.iter().any(|&state| self.is_final[state as usize]);
            result.is_final.push(is_final);
        }
        Some(result)
    }

    /// The exits of a state whose values are in `domain`.
    pub fn exits_within(&self, state: u32, domain: &ValueSet) -> impl Iterator<Item = (i64, u32)> {
        let exits = self.exits[state as usize].iter().copied();
        exits.filter(|&(value, _)| domain.contains(value))
    }

    /// The states that it can be in before each variable, and after the last. `None` if that means
    /// looking at more transitions than `work_left`.
    pub fn reachable(&self, domains: &[ValueSet], mut work_left: usize) -> Option<Vec<Vec<u32>>> {
        let mut layers = vec![vec![self.start]];
        let mut seen_after = vec![usize::MAX; self.exits.len()];
        for (at, domain) in domains.iter().enumerate() {
            let mut next = Vec::new();
            for &state in &layers[at] {
                work_left = work_left.checked_sub(self.exits[state as usize].len())?;
                for (_, to) in self.exits_within(state, domain) {
                    if std::mem::replace(&mut seen_after[to as usize], at) != at {
                        next.push(to);
                    }
                }
            }
            next.sort_unstable();
            layers.push(next);
        }
        Some(layers)
    }

    /// The fewest values of a word that must change for it to be accepted, if that is `max` or fewer.
    pub fn fewest_changes(&self, word: &[i64], max: u64) -> Option<u64> {
        let mut layer = vec![(self.start, 0)];
        for &value in word {
            let mut next = Vec::new();
            for &(state, changes) in &layer {
                let exits = self.exits[state as usize].iter();
                let exits = exits.map(|&(taken, to)| (to, changes + u64::from(taken != value)));
                next.extend(exits.filter(|&(_, changes)| changes <= max));
            }
            sort::by_key(&mut next, |&(state, changes)| {
                sort::pair(state, changes as u32)
            });
            next.dedup_by_key(|&mut (state, _)| state);
            layer = next;
        }
        layer.retain(|&(state, _)| self.is_final[state as usize]);
        layer.iter().map(|&(_, changes)| changes).min()
    }

    /// Merges the states of each layer that accept the same endings, and drops those that accept
    /// none. It calls `visit` from the last variable to the first, with the exits of each merged
    /// state before that variable. The automaton must be deterministic.
    pub fn merge_layers(
        &self,
        domains: &[ValueSet],
        layers: &[Vec<u32>],
        mut visit: impl FnMut(Vec<Exits>),
    ) {
        let is_final = |state: &&u32| self.is_final[**state as usize];
        let finals = layers[domains.len()].iter().filter(is_final);
        let mut merged: FxHashMap<u32, u32> = finals.map(|&state| (state, 0)).collect();
        for (domain, states) in domains.iter().zip(layers).rev() {
            let (mut numbers, mut layer) = (Numbering::new(), Vec::new());
            let later = std::mem::take(&mut merged);
            for &state in states {
                let exits = self.exits_within(state, domain);
                let exits = exits.filter_map(|(value, to)| Some((value, *later.get(&to)?)));
                let exits: Exits = exits.collect();
                if !exits.is_empty() {
                    let number = numbers.of(exits.clone());
                    layer.extend((number as usize == layer.len()).then_some(exits));
                    merged.insert(state, number);
                }
            }
            visit(layer);
        }
    }
}
