//! The planner for a very long list of variables that all differ. A move gives one of them another
//! value, and whichever had that value gets the old one.

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

use super::annealing::{Annealing, Cooling};
use super::graph::{Graph, NodeId, Op, at_or_after};
use super::walk::{Hints, Planner, Verdict, Walk};
use crate::lower::MustStop;
use crate::model::AllDifferent;
use crate::var::VarId;

/// With fewer variables, the other searches have no trouble with the list.
const MIN_VARS: usize = 1_000;

const COOLING: Cooling = Cooling {
    hot: 0.5,
    cold: 0.01,
};
const FIRST_CYCLE_PER_VAR: u64 = 10_000;
const MOVE_WORK: usize = 20;

pub(super) struct Permutation {
    /// Each variable, with a first value.
    first: Vec<(VarId, i64)>,
    checks: Vec<NodeId>,
}

impl Permutation {
    /// `None` unless there is just one such list, and values for it are easily found: in the order of
    /// their greatest values, each variable takes the least that is left.
    pub fn read(graph: &Graph) -> Option<Self> {
        let is_long = |&check: &NodeId| {
            graph
                .global(check)
                .is_some_and(|list: &AllDifferent| list.vars.len() >= MIN_VARS)
        };
        let (lists, checks): (Vec<_>, Vec<_>) = graph.checks.iter().copied().partition(is_long);
        let &[list] = &lists[..] else {
            return None;
        };
        let mut vars = graph
            .global(list)
            .filter(|list: &&AllDifferent| list.except.is_empty())?
            .vars
            .clone();
        sort::by_key(&mut vars, |&var| var.into());
        let is_own = |&var: &VarId| matches!(graph.op(var), Op::Free | Op::Constant(_));
        (vars.iter().all(is_own) && vars.is_sorted_by(|a, b| a < b)).then_some(())?;
        sort::by_key(&mut vars, |&var| {
            if graph.domain(var).size() == 1 {
                0
            } else {
                sort::signed(graph.bounds(var).1)
            }
        });
        // For each value that is taken, a greater one up to which all are.
        let (mut skips, mut passed) = (FxHashMap::default(), Vec::new());
        let first = vars.into_iter().map(|var| {
            let mut value = graph.bounds(var).0;
            while let Some(&free) = skips.get(&value) {
                passed.push((value, free));
                value = at_or_after(graph.domain(var), free)?;
                if value != free {
                    skips.extend(passed.drain(..).map(|(taken, _)| (taken, free)));
                }
            }
            skips.extend(
                passed
                    .drain(..)
                    .map(|(taken, _)| taken)
                    .chain([value])
                    .map(|taken| (taken, value + 1)),
            );
            Some((var, value))
        });
        Some(Self {
            first: first.collect::<Option<_>>()?,
            checks,
        })
    }
}

pub(super) struct PermutationPlanner<'g> {
    walk: Walk<'g>,
    vars: Vec<VarId>,
    values: Vec<i64>,
    owners: FxHashMap<i64, VarId>,
    /// The variables that may differ from the best plan, and whether each is among them.
    changed: Vec<VarId>,
    is_changed: Vec<bool>,
}

impl<'g> PermutationPlanner<'g> {
    pub fn new(graph: &'g Graph, permutation: &Permutation, seed: u64) -> Self {
        let vars = Vec::from_iter(permutation.first.iter().map(|&(var, _)| var));
        let free = Vec::from_iter(
            vars.iter()
                .copied()
                .filter(|&var| graph.op(var) == Op::Free),
        );
        let annealing = Annealing::new(COOLING, FIRST_CYCLE_PER_VAR * vars.len() as u64);
        let mut planner = Self {
            walk: Walk::new(graph, &free, &permutation.checks, annealing, seed),
            vars,
            values: graph.least_values(),
            owners: FxHashMap::default(),
            changed: Vec::new(),
            is_changed: vec![false; graph.domains.len()],
        };
        permutation
            .first
            .iter()
            .for_each(|&(var, value)| planner.assign(var, value));
        planner
    }

    fn assign(&mut self, var: VarId, value: i64) {
        self.values[var as usize] = value;
        self.owners.insert(value, var);
        self.walk.tally.set(var, value);
        if !std::mem::replace(&mut self.is_changed[var as usize], true) {
            self.changed.push(var);
        }
    }

    /// Does nothing unless the domains allow it.
    fn exchange(&mut self, var: VarId, value: i64) {
        let (graph, old, other) = (
            self.walk.tally.graph,
            self.values[var as usize],
            self.owners.get(&value).copied(),
        );
        if graph.domain(var).contains(value)
            && other.is_none_or(|other| graph.domain(other).contains(old))
        {
            self.owners.remove(&old);
            other.into_iter().for_each(|other| self.assign(other, old));
            self.assign(var, value);
        }
    }

    fn note_if_best(&mut self, verdict: Verdict) {
        if verdict != Verdict::Best {
            return;
        }
        // The best values may be another search's, and then any of them may differ.
        if std::mem::take(&mut self.walk.has_foreign_best) {
            self.changed.clone_from(&self.vars);
        }
        for var in self.changed.drain(..) {
            (
                self.walk.best_values[var as usize],
                self.is_changed[var as usize],
            ) = (self.values[var as usize], false);
        }
    }
}

impl<'g> Planner<'g> for PermutationPlanner<'g> {
    fn walk(&mut self) -> &mut Walk<'g> {
        &mut self.walk
    }

    fn start_from(&mut self, hints: &Hints<'_>, _: &MustStop<'_>) -> Option<()> {
        self.walk.hint_loose_vars(hints);
        for var in self.vars.clone() {
            hints(var)
                .into_iter()
                .for_each(|value| self.exchange(var, value));
        }
        let verdict = self.walk.impose(0);
        self.note_if_best(verdict);
        Some(())
    }

    fn step(&mut self) {
        self.walk.stir_loose_var();
        let blamed = self
            .walk
            .happens(0.5)
            .then(|| self.walk.culprit())
            .flatten();
        let var = blamed.unwrap_or_else(|| self.vars[self.walk.random.below(self.vars.len())]);
        let (old, (low, high)) = (self.values[var as usize], self.walk.tally.graph.bounds(var));
        let distance = ((high - low + 1) as f64).powf(self.walk.random.fraction()) as i64;
        let value = if self.walk.happens(0.5) {
            old + distance
        } else {
            old - distance
        };
        self.exchange(
            var,
            at_or_after(self.walk.tally.graph.domain(var), value).unwrap_or(high),
        );
        self.walk.add_work(MOVE_WORK);
        let verdict = self.walk.judge(0);
        if verdict == Verdict::Rejected {
            self.exchange(var, old);
            self.walk.tally.commit();
        }
        self.note_if_best(verdict);
    }
}
