//! Tasks that run one at a time: overload checking, edge finding and detectable precedences.
//!
//! It raises starts. A second one on the mirrored tasks lowers ends. On tasks of length 1 it finds
//! the Hall intervals of an all-different. The rules are Vilím's: see [`TaskTree`].

use super::task_tree::{Subtree, TaskTree, sort_by_start};
use crate::engine::{Cost, Propagator, Pruned, Trail};
use crate::flat::Task;
use crate::literal::{Lit, View};

/// A task's bounds at the start of a call.
#[derive(Clone, Copy)]
struct Window {
    task: Task,
    earliest_start: i64,
    latest_start: i64,
    earliest_end: i64,
    latest_end: i64,
    length: i64,
    is_present: bool,
}

#[derive(Default)]
pub(super) struct Disjunctive {
    /// Kept in order of earliest start from call to call, which makes sorting quick.
    tasks: Vec<Task>,
    /// The tasks that may take part, by earliest start.
    windows: Vec<Window>,
    tree: TaskTree,
    orders: [Vec<(i64, usize)>; 2],
    reason: Vec<Lit>,
}

impl Window {
    fn member(&self) -> Subtree {
        Subtree::member(self.earliest_start, self.length)
    }

    fn candidate(&self) -> Subtree {
        Subtree::candidate(self.earliest_start, self.length)
    }

    /// The literals that say that the task is present, and runs its length from `start` or later.
    fn works_from(&self, start: i64) -> [Lit; 3] {
        let task = self.task;
        [
            task.start.at_least(start),
            task.length.at_least(self.length),
            task.present,
        ]
    }
}

impl Disjunctive {
    pub fn new(tasks: Vec<Task>) -> Self {
        Self {
            tasks,
            ..Self::default()
        }
    }

    /// Fills an order with the positions in `range` of the tasks that are present, by a key.
    fn sort(&mut self, order: usize, range: std::ops::Range<usize>, key: fn(&Window) -> i64) {
        let present = self.windows[range]
            .iter()
            .enumerate()
            .filter(|(_, window)| window.is_present);
        self.orders[order].clear();
        self.orders[order].extend(present.map(|(leaf, window)| (key(window), leaf)));
        self.orders[order].sort_unstable();
    }

    /// Adds to the reason that the tree's members from leaf `first` on start no earlier than that
    /// leaf, and for each of them one more literal.
    fn explain_members(&mut self, base: usize, first: usize, also: impl Fn(&Task) -> Lit) {
        let (windows, tree) = (&self.windows[base..], &self.tree);
        let start = windows[first].earliest_start;
        for leaf in tree.members_from(first) {
            self.reason.extend(windows[leaf].works_from(start));
            self.reason.push(also(&windows[leaf].task));
        }
    }

    fn find_edges(&mut self, range: std::ops::Range<usize>, trail: &mut Trail) -> Pruned {
        let base = range.start;
        let leaf = |window: &Window| {
            if window.is_present {
                window.member()
            } else {
                window.candidate()
            }
        };
        self.tree.fill(self.windows[range.clone()].iter().map(leaf));
        self.sort(0, range, |window| window.latest_end);
        while let Some((deadline, last)) = self.orders[0].pop() {
            if self.tree.end() > deadline {
                let too_early = self.tree.end() - 1;
                self.reason.clear();
                self.explain_members(base, self.tree.first_of_end(), |task| {
                    task.end.at_most(too_early)
                });
                return trail.fail(&self.reason);
            }
            while self.tree.end_with_candidate() > deadline {
                let (first, candidate) = self.tree.first_and_candidate();
                self.put_last(base, first, candidate, trail)?;
                self.tree.set(candidate, Subtree::ABSENT);
            }
            self.tree.set(last, self.windows[base + last].candidate());
        }
        Ok(())
    }

    /// The candidate and the members from `first` on cannot all end by the members' deadline.
    fn put_last(
        &mut self,
        base: usize,
        first: usize,
        candidate: usize,
        trail: &mut Trail,
    ) -> Pruned {
        let (window, too_early) = (
            self.windows[base + candidate],
            self.tree.end_with_candidate() - 1,
        );
        let deduced = match window.is_present {
            true => window.task.start.at_least(self.tree.end()),
            false if window.latest_end <= too_early => !window.task.present,
            false => return Ok(()),
        };
        if trail.is_true(deduced) {
            return Ok(());
        }
        let ends_early = |task: &Task| task.end.at_most(too_early);
        self.reason.clear();
        self.reason
            .extend(window.works_from(self.windows[base + first].earliest_start));
        if !window.is_present {
            self.reason[2] = ends_early(&window.task);
        }
        self.explain_members(base, first, ends_early);
        if window.is_present && self.tree.first_of_end() != first {
            self.explain_members(base, self.tree.first_of_end(), ends_early);
        }
        trail.deduce(deduced, &self.reason)
    }

    /// A task follows all those that must start before it can end.
    fn detect_precedences(&mut self, range: std::ops::Range<usize>, trail: &mut Trail) -> Pruned {
        let base = range.start;
        self.tree.clear(range.len());
        self.sort(0, range.clone(), |window| window.earliest_end);
        self.sort(1, range, |window| window.latest_start);
        let mut added = 0;
        for position in 0..self.orders[0].len() {
            let (end, leaf) = self.orders[0][position];
            while let Some(&(_, other)) =
                self.orders[1].get(added).filter(|(start, _)| *start < end)
            {
                self.tree.set(other, self.windows[base + other].member());
                added += 1;
            }
            let window = self.windows[base + leaf];
            if self.tree.end() <= trail.low(window.task.start) {
                continue;
            }
            let is_member = self.tree.is_member(leaf);
            self.tree.set(leaf, Subtree::ABSENT);
            if self.tree.end() > trail.low(window.task.start) {
                let task = window.task;
                self.reason.clear();
                self.reason.extend([
                    task.end.at_least(end),
                    task.length.at_least(1),
                    task.present,
                ]);
                self.explain_members(base, self.tree.first_of_end(), |other| {
                    other.start.at_most(end - 1)
                });
                trail.deduce(task.start.at_least(self.tree.end()), &self.reason)?;
            }
            if is_member {
                self.tree.set(leaf, window.member());
            }
        }
        Ok(())
    }
}

impl Propagator for Disjunctive {
    fn watches(&self) -> Vec<View> {
        let mut views = Vec::new();
        for task in &self.tasks {
            views.extend_from_slice(&[task.start.view, -task.end.view]);
            views.extend_from_slice(&[task.length.view, task.present.view()]);
        }
        views
    }

    fn cost(&self) -> Cost {
        Cost::Costly
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        sort_by_start(&mut self.tasks, trail);
        let may_run = |task: &&Task| trail.low(task.length) > 0 && !trail.is_false(task.present);
        self.windows.clear();
        self.windows
            .extend(self.tasks.iter().filter(may_run).map(|&task| Window {
                task,
                earliest_start: trail.low(task.start),
                latest_start: trail.high(task.start),
                earliest_end: trail.low(task.end),
                latest_end: trail.high(task.end),
                length: trail.low(task.length),
                is_present: trail.is_true(task.present),
            }));
        trail.work += 5 * self.tasks.len() as u64;
        // Tasks whose windows do not meet cannot move each other, so each cluster is taken alone.
        let (mut first, mut reach) = (0, i64::MIN);
        for last in 0..self.windows.len() {
            reach = reach.max(self.windows[last].latest_end);
            if self
                .windows
                .get(last + 1)
                .is_some_and(|next| next.earliest_start < reach)
            {
                continue;
            }
            let cluster = std::mem::replace(&mut first, last + 1)..last + 1;
            if cluster.len() > 1 {
                trail.work += cluster.len() as u64 * u64::from(6 + 5 * cluster.len().ilog2());
                self.detect_precedences(cluster.clone(), trail)?;
                self.find_edges(cluster, trail)?;
            }
        }
        Ok(())
    }
}
