//! Depth-first search as a loop that can pause at any point.

use super::decision::{Decision, Path};
use super::forecast::Forecast;
use super::nogoods::Nogoods;
use super::script::{Cursor, Script};
use super::selector::Selector;
use super::{Stats, ValueOrder, VariableOrder};
use crate::engine::{Conflict, Mark};
use crate::engine::{Engine, Halt};
use crate::var::VarId;

/// Why the walker returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reached {
    Solution,
    /// The end of the subtree.
    End,
    /// The end of the work, the nodes or the failures allowed.
    Pause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Propagate,
    Descend,
    Backtrack,
}

/// A decision whose other branch is still to come.
struct Fork {
    mark: Mark,
    /// Its first branch, unless that is the script's.
    var: VarId,
    value: i64,
    /// The length of `refuted` at that time.
    refuted: usize,
}

pub(super) struct Walker<'m> {
    pub engine: Engine<'m>,
    pub selector: Selector,
    value_order: ValueOrder,
    /// The values to try first: those of the best solution.
    pub guide: Vec<i64>,
    /// A variable whose values are tried in an order of its own.
    pub favourite: Option<(VarId, ValueOrder)>,
    /// What a solution must satisfy to be better than the best.
    pub bound: Option<Decision>,
    pub nogoods: Nogoods,
    /// It is kept only where a scheduler wants it.
    pub forecast: Option<Forecast>,
    pub stats: Stats,
    pub max_nodes: u64,
    pub max_failures: u64,
    pub script: Option<Box<Script>>,
    forks: Vec<Fork>,
    /// The first forks are the script's. This has their first branches, and where it stood at each.
    scripted: Vec<(Decision, Cursor)>,
    /// How many of the first forks have had their other branch given away.
    given: usize,
    /// The right branches that lead to the current node.
    refuted: Vec<Decision>,
    /// The subtree being searched, and the state before it was entered.
    entered: Option<(Path, Mark)>,
    first_open: VarId,
    just_decided: Option<VarId>,
    next: Next,
}

impl<'m> Walker<'m> {
    pub fn new(engine: Engine<'m>, order: VariableOrder, value_order: ValueOrder) -> Self {
        Self {
            selector: Selector::new(order, &engine),
            engine,
            value_order,
            guide: Vec::new(),
            favourite: None,
            bound: None,
            nogoods: Nogoods::default(),
            forecast: None,
            stats: Stats::default(),
            max_nodes: u64::MAX,
            max_failures: u64::MAX,
            script: None,
            forks: Vec::new(),
            scripted: Vec::new(),
            given: 0,
            refuted: Vec::new(),
            entered: None,
            first_open: 0,
            just_decided: None,
            next: Next::Backtrack,
        }
    }

    /// Leaves the current subtree for another. The root must have been propagated.
    pub fn enter(&mut self, path: Path) {
        if let Some((_, mark)) = self.entered.take() {
            self.undo(mark);
        }
        self.forks.clear();
        self.scripted.clear();
        if let Some(script) = &mut self.script {
            script.cursor = Cursor::default();
        }
        self.refuted.clear();
        self.selector.restarted();
        self.forecast.iter_mut().for_each(Forecast::enter);
        (self.given, self.first_open, self.just_decided) = (0, 0, None);
        let store = &mut self.engine.store;
        let mark = store.mark();
        let applied = (path.iter().chain(&self.bound)).try_for_each(|step| step.apply(store));
        self.entered = Some((path, mark));
        self.after_decision(applied);
    }

    pub fn advance(&mut self) -> Reached {
        loop {
            if self.next == Next::Propagate {
                match self.engine.propagate() {
                    Ok(()) if self.nogoods.is_empty() => self.next = Next::Descend,
                    Ok(()) => {
                        self.apply_nogoods();
                        continue;
                    }
                    Err(Halt::OutOfWork) => return Reached::Pause,
                    Err(Halt::Conflict) => {
                        self.selector.failed(&mut self.engine, self.just_decided);
                        self.stats.failures += 1;
                        self.next = Next::Backtrack;
                    }
                }
            }
            if self.next == Next::Descend {
                if let Some(script) = &mut self.script
                    && let Some(branch) = script.next(&mut self.engine, &self.selector)
                {
                    let cursor = script.cursor;
                    if !self.count_node() {
                        return Reached::Pause;
                    }
                    self.descend_by_script(branch, cursor);
                    continue;
                }
                let Some(var) = self.selector.select(&mut self.engine, self.first_open) else {
                    self.next = Next::Backtrack;
                    return Reached::Solution;
                };
                if !self.count_node() {
                    return Reached::Pause;
                }
                self.descend(var);
            } else if self.forks.len() == self.given {
                return Reached::End;
            } else if self.count_node() {
                self.backtrack();
            } else {
                return Reached::Pause;
            }
        }
    }

    /// The variable and the value to branch on at this fixpoint, unless it is a solution.
    pub fn next_branch(&mut self) -> Option<(VarId, i64)> {
        let var = self.selector.select(&mut self.engine, 0)?;
        Some((var, self.value_for(var)))
    }

    /// What is left of the subtree, leaving out only what the first open fork has not refuted.
    pub fn rest(&self) -> Path {
        let mut path = self
            .entered
            .as_ref()
            .map_or_else(Vec::new, |(path, _)| path.clone());
        let end = (self.forks.get(self.given)).map_or(self.refuted.len(), |fork| fork.refuted);
        path.extend_from_slice(&self.refuted[..end]);
        path.extend((0..self.given).map(|depth| self.first_branch(depth)));
        path
    }

    fn first_branch(&self, depth: usize) -> Decision {
        let Fork { var, value, .. } = self.forks[depth];
        (self.scripted.get(depth)).map_or(Decision::Is(var, value), |&(branch, _)| branch)
    }

    /// Records what has been refuted below the node that [`rest`](Self::rest) leads to.
    pub fn learn(&mut self) {
        let forks = &self.forks[self.given..];
        let ends = forks
            .iter()
            .skip(1)
            .map(|fork| fork.refuted)
            .chain([self.refuted.len()]);
        self.nogoods
            .add(forks.iter().zip(ends).flat_map(|(fork, end)| {
                let refuted = self.refuted[fork.refuted..end].iter().copied();
                [Decision::Is(fork.var, fork.value)]
                    .into_iter()
                    .chain(refuted)
            }));
    }

    /// Gives away the largest branch that is still to come.
    pub fn give_away(&mut self) -> Option<Path> {
        self.forks.get(self.given)?;
        let mut path = self.rest();
        path.push(self.first_branch(self.given).negated());
        self.given += 1;
        self.stats.nodes += 1;
        Some(path)
    }

    fn apply_nogoods(&mut self) {
        match self.nogoods.prune(&mut self.engine.store) {
            Ok(false) => self.next = Next::Descend,
            pruned => self.after_decision(pruned.map(drop)),
        }
    }

    #[inline]
    fn count_node(&mut self) -> bool {
        let allowed = (self.stats.nodes < self.max_nodes)
            & (self.stats.failures < self.max_failures)
            & (self.engine.work_left > 0);
        self.stats.nodes += u64::from(allowed);
        self.engine.work_left -= i64::from(allowed);
        allowed
    }

    #[inline(always)]
    fn value_for(&self, var: VarId) -> i64 {
        let values = self.engine.store.domains.get(var);
        let order = match (self.favourite, self.guide.get(var as usize)) {
            (Some((favourite, order)), _) if favourite == var => order,
            (_, Some(&value)) if values.contains(value) => return value,
            _ => self.value_order,
        };
        match order {
            ValueOrder::Min => values.min(),
            ValueOrder::Max => values.max(),
        }
    }

    #[inline]
    fn descend(&mut self, var: VarId) {
        let value = self.value_for(var);
        if let Some(forecast) = &mut self.forecast {
            forecast.descend(self.engine.store.domains.get(var).size());
        }
        self.forks.push(Fork {
            mark: self.engine.store.mark(),
            var,
            value,
            refuted: self.refuted.len(),
        });
        (self.first_open, self.just_decided) = (var, Some(var));
        let applied = self.engine.store.assign(var, value);
        self.after_decision(applied);
    }

    #[cold]
    fn descend_by_script(&mut self, branch: Decision, cursor: Cursor) {
        self.forks.push(Fork {
            mark: self.engine.store.mark(),
            var: 0,
            value: 0,
            refuted: self.refuted.len(),
        });
        self.scripted.push((branch, cursor));
        let applied = branch.apply(&mut self.engine.store);
        self.after_decision(applied);
    }

    /// Takes the second branch of the script's last fork, whose first has been undone.
    #[cold]
    fn backtrack_by_script(&mut self, fork: Fork) {
        let (Some((branch, cursor)), Some(script)) = (self.scripted.pop(), &mut self.script) else {
            return;
        };
        (script.cursor, self.first_open, self.just_decided) = (cursor, 0, None);
        self.refuted.truncate(fork.refuted);
        match branch {
            Decision::Is(var, value) => self.record_refutation(var, value),
            _ => self.refuted.push(branch.negated()),
        }
        let store = &mut self.engine.store;
        let applied = (std::iter::once(branch.negated()).chain(self.bound))
            .try_for_each(|step| step.apply(store));
        self.after_decision(applied);
    }

    #[inline]
    fn backtrack(&mut self) {
        let Some(fork) = self.forks.pop() else { return };
        self.forecast.iter_mut().for_each(Forecast::backtrack);
        self.undo(fork.mark);
        if self.forks.len() < self.scripted.len() {
            return self.backtrack_by_script(fork);
        }
        (self.first_open, self.just_decided) = (fork.var, None);
        self.refuted.truncate(fork.refuted);
        self.record_refutation(fork.var, fork.value);
        let store = &mut self.engine.store;
        let mut applied = store.remove(fork.var, fork.value);
        if let (Ok(()), Some(bound)) = (applied, &self.bound) {
            applied = bound.apply(store);
        }
        self.after_decision(applied);
    }

    /// Merges a run of refuted bounds, so that walking a huge domain takes no memory.
    #[inline]
    fn record_refutation(&mut self, var: VarId, value: i64) {
        let values = self.engine.store.domains.get(var);
        let decision = match value {
            _ if value == values.min() => Decision::Above(var, value),
            _ if value == values.max() => Decision::Below(var, value),
            _ => Decision::IsNot(var, value),
        };
        let level_start = self.forks.last().map_or(0, |fork| fork.refuted);
        match (self.refuted[level_start..].last_mut(), decision) {
            (Some(Decision::Above(same, last)), Decision::Above(..))
            | (Some(Decision::Below(same, last)), Decision::Below(..))
                if *same == var =>
            {
                *last = value;
            }
            _ => self.refuted.push(decision),
        }
    }

    #[inline]
    fn after_decision(&mut self, applied: Result<(), Conflict>) {
        self.next = match applied {
            Ok(()) => Next::Propagate,
            Err(Conflict) => {
                self.stats.failures += 1;
                Next::Backtrack
            }
        };
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.selector.will_undo(&self.engine, mark.trail);
        self.engine.store.undo(mark);
    }
}
