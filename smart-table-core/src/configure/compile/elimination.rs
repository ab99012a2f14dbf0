//! Takes the variables out of a graph one by one, each time joining the neighbours of the one that
//! goes. The next to go is the one that needs the fewest new edges, which is known as *min-fill*.
//! An edge counts as the product of its ends' weights, so that large domains are kept apart.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smart_table_rules::sort;

use super::meter::Meter;
use crate::configure::budget::WithinBudget;

/// The memory of one neighbour of a variable, first in a set and then in a bag.
const ARC_BYTES: usize = 32;
/// A graph that takes more work to join than this for each of its arcs, and `MIN_WORK`
/// more, has bags so wide that they need not be exact.
const WORK_PER_ARC: u64 = 100;
const MIN_WORK: u64 = 20_000_000;
/// The work of a change to a set or to the queue.
const EDIT_WORK: usize = 6;
/// The queue is rebuilt without its outdated scores once it has this many entries for each
/// variable.
const MAX_QUEUED_PER_VAR: usize = 4;

/// A variable and its *bag*: the neighbours that it had when it was eliminated.
pub(super) type Eliminated = (usize, Vec<usize>);

/// The weight of the new edges, that of the neighbours, and the variable. Least goes first.
type Score = (u64, u64, Reverse<usize>);

fn queue_of(scores: &[Option<Score>]) -> BinaryHeap<Reverse<Score>> {
    let mut queue = BinaryHeap::with_capacity(scores.len());
    for &score in scores.iter().flatten() {
        queue.push(Reverse(score));
    }
    queue
}

pub(super) struct Graph {
    /// The neighbours of each variable.
    near: Vec<FxHashSet<u32>>,
    weights: Vec<u64>,
    /// For each variable, the weight of its neighbours.
    around: Vec<u64>,
    /// For each variable, the weight of the edges that its neighbours lack among themselves.
    fills: Vec<u64>,
    /// Once these are used up, no more are added.
    spare_arcs: usize,
    /// False if edges were left out.
    pub is_exact: bool,
}

impl Graph {
    pub fn new(weights: Vec<u64>, memory: usize) -> Self {
        let vars = weights.len();
        Self {
            near: vec![FxHashSet::default(); vars],
            weights,
            around: vec![0; vars],
            fills: vec![0; vars],
            spare_arcs: memory / ARC_BYTES,
            is_exact: true,
        }
    }

    /// Makes some variables neighbours of each other.
    pub fn connect(&mut self, clique: &[u32], meter: &mut Meter<'_>) -> WithinBudget<()> {
        if self.spare_arcs == 0 {
            self.is_exact = false;
            return Ok(());
        }
        for &a in clique {
            let near = &mut self.near[a as usize];
            let added = clique.iter().filter(|&&b| b != a && near.insert(b));
            self.spare_arcs = self.spare_arcs.saturating_sub(added.count());
        }
        meter.spend(clique.len().pow(2) * EDIT_WORK / 2)
    }

    /// The variables in min-fill order. The neighbours of one that `goes_first` must be a clique.
    pub fn eliminate(
        &mut self,
        goes_first: &dyn Fn(usize) -> bool,
        meter: &mut Meter<'_>,
    ) -> WithinBudget<Vec<Eliminated>> {
        self.weigh(meter)?;
        let arcs: usize = self.near.iter().map(FxHashSet::len).sum();
        let end = meter.spent() + MIN_WORK + WORK_PER_ARC * arcs as u64;
        let score = |graph: &Self, var: usize| -> Score {
            let around = if goes_first(var) {
                0
            } else {
                graph.around[var]
            };
            (graph.fills[var], around, Reverse(var))
        };
        // The queue keeps old scores too, so only an entry that is still in `scores` counts.
        let mut scores: Vec<_> = (0..self.near.len())
            .map(|var| Some(score(self, var)))
            .collect();
        let mut queue = queue_of(&scores);
        let mut bags = Vec::with_capacity(scores.len());
        while let Some(Reverse(least @ (fill, _, Reverse(var)))) = queue.pop() {
            if scores[var] != Some(least) {
                continue;
            } else if fill > 0
                && (meter.spent() > end || self.near[var].len().pow(2) > self.spare_arcs)
            {
                let left = (0..scores.len()).filter(|&var| scores[var].is_some());
                self.eliminate_roughly(left.collect(), &mut bags);
                break;
            }
            let bag = self.neighbours(var);
            let mut changed = FxHashSet::default();
            if fill > 0 {
                self.join(&bag, &mut changed, meter)?;
            }
            self.remove(var);
            scores[var] = None;
            meter.spend((1 + bag.len() + changed.len()) * 3 * EDIT_WORK)?;
            for other in changed
                .iter()
                .map(|&other| other as usize)
                .chain(bag.iter().copied())
            {
                let new = score(self, other);
                if scores[other].is_some_and(|old| old != new) {
                    scores[other] = Some(new);
                    queue.push(Reverse(new));
                }
            }
            if queue.len() > MAX_QUEUED_PER_VAR * scores.len() {
                queue = queue_of(&scores);
            }
            bags.push((var, bag));
        }
        Ok(bags)
    }

    fn neighbours(&self, var: usize) -> Vec<usize> {
        self.near[var].iter().map(|&other| other as usize).collect()
    }

    /// Works out the fills, as all the pairs of neighbours less those that form a triangle. Each
    /// triangle is found from its corner of least degree, so a hub's neighbours are never paired.
    fn weigh(&mut self, meter: &mut Meter<'_>) -> WithinBudget<()> {
        let weight = |var: u32| self.weights[var as usize];
        for (var, near) in self.near.iter().enumerate() {
            for &other in near {
                self.fills[var] += self.around[var] * weight(other);
                self.around[var] += weight(other);
            }
        }
        let rank = |var: u32| (self.near[var as usize].len(), var);
        let mut above = vec![Vec::new(); self.near.len()];
        for (var, near) in (0..).zip(&self.near) {
            for &other in near.iter().filter(|&&other| rank(other) > rank(var)) {
                above[var as usize].push(other);
            }
        }
        let mut is_above = vec![false; above.len()];
        for (a, own) in (0..).zip(&above) {
            own.iter().for_each(|&b| is_above[b as usize] = true);
            for &b in own {
                let mut corners = 0;
                for &c in above[b as usize].iter().filter(|&&c| is_above[c as usize]) {
                    self.fills[c as usize] -= weight(a) * weight(b);
                    corners += weight(c);
                }
                self.fills[a as usize] -= weight(b) * corners;
                self.fills[b as usize] -= weight(a) * corners;
                meter.spend(1 + above[b as usize].len() / 4)?;
            }
            own.iter().for_each(|&b| is_above[b as usize] = false);
        }
        Ok(())
    }

    /// Adds the edges that a bag lacks. `changed` gets the third corners of the new triangles.
    fn join(
        &mut self,
        bag: &[usize],
        changed: &mut FxHashSet<u32>,
        meter: &mut Meter<'_>,
    ) -> WithinBudget<()> {
        for (at, &a) in bag.iter().enumerate() {
            meter.spend(at)?;
            for &b in &bag[..at] {
                if self.near[a].contains(&(b as u32)) {
                    continue;
                }
                let mut common = 0;
                for &c in self.near[a].intersection(&self.near[b]) {
                    self.fills[c as usize] -= self.weights[a] * self.weights[b];
                    common += self.weights[c as usize];
                    changed.insert(c);
                }
                for (end, other) in [(a, b), (b, a)] {
                    self.fills[end] += (self.around[end] - common) * self.weights[other];
                    self.around[end] += self.weights[other];
                    self.near[end].insert(other as u32);
                }
                self.spare_arcs -= 2;
                meter.spend(2 * EDIT_WORK + 2 * self.near[a].len().min(self.near[b].len()))?;
            }
        }
        Ok(())
    }

    /// Takes out a variable whose neighbours are a clique.
    fn remove(&mut self, var: usize) {
        for other in std::mem::take(&mut self.near[var]) {
            let other = other as usize;
            self.near[other].remove(&(var as u32));
            self.around[other] -= self.weights[var];
            let strangers = self.around[other] - (self.around[var] - self.weights[other]);
            self.fills[other] -= strangers * self.weights[var];
        }
    }

    /// Eliminates what is left by its present neighbours, and adds no edges.
    fn eliminate_roughly(&mut self, mut left: Vec<usize>, bags: &mut Vec<Eliminated>) {
        self.is_exact = false;
        sort::by_key(&mut left, |&var| self.around[var]);
        for var in left {
            let bag = self.neighbours(var);
            for &other in &bag {
                self.near[other].remove(&(var as u32));
            }
            bags.push((var, bag));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::configure::budget::Budget;

    #[test]
    fn it_agrees_with_working_out_every_fill_anew() {
        let mut random = smart_table_rules::Random::new(1);
        let mut below = |limit: usize| random.below(limit);
        for vars in (2..200).map(|round| 2 + round % 20) {
            let weights: Vec<_> = (0..vars).map(|_| 1 + below(4) as u64).collect();
            let meter = &mut Meter::start(Budget::default(), Budget::default().deadline(None));
            let mut graph = Graph::new(weights.clone(), 1 << 20);
            let mut joined = vec![vec![false; vars]; vars];
            for _ in 0..below(4 * vars) {
                let (a, b) = (below(vars), below(vars));
                (joined[a][b], joined[b][a]) = (true, true);
                assert!(graph.connect(&[a as u32, b as u32], meter).is_ok());
            }
            let mut left: Vec<_> = (0..vars).collect();
            for (var, mut bag) in graph.eliminate(&|_| false, meter).ok().unwrap() {
                let near = |a: usize| -> Vec<_> {
                    (left.iter().copied())
                        .filter(|&b| b != a && joined[a][b])
                        .collect()
                };
                let fill = |var: usize| -> u64 {
                    let pairs = near(var)
                        .into_iter()
                        .flat_map(|a| near(var).into_iter().map(move |b| (a, b)));
                    let lacking = pairs.filter(|&(a, b)| a < b && !joined[a][b]);
                    lacking.map(|(a, b)| weights[a] * weights[b]).sum()
                };
                bag.sort_unstable();
                assert_eq!(bag, near(var));
                assert_eq!(Some(fill(var)), left.iter().map(|&var| fill(var)).min());
                (bag.iter()).for_each(|&a| bag.iter().for_each(|&b| joined[a][b] = true));
                left.retain(|&other| other != var);
            }
            assert!(left.is_empty());
        }
    }
}
