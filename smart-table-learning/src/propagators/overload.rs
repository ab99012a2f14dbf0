//! Fails when the tasks that lie within some window need more of a resource than it has in that time.
//!
//! Time-tabling sees nothing while every task has room to move, so a deadline that is too early for
//! the sheer amount of work would go unnoticed. With time stretched by the capacity, each task is
//! one of a machine and as long as its area: Wolf and Schrader, "O(n log n) overload checking for the
//! cumulative constraint and its application", 2005.

use super::task_tree::{Subtree, TaskTree, sort_by_start};
use crate::engine::{Cost, Propagator, Pruned, Trail};
use crate::flat::{FlatModel, Task};
use crate::literal::{Int, MAX_MAGNITUDE, View};

pub(super) struct Overload {
    /// Kept in order of earliest start from call to call, which makes sorting quick.
    tasks: Vec<Task>,
    capacity: Int,
    tree: TaskTree,
    deadlines: Vec<(i64, usize)>,
}

impl Overload {
    /// There is none if the areas could overflow.
    pub fn new(tasks: &[Task], capacity: Int, model: &FlatModel) -> Option<Self> {
        let size = |int: Int| {
            let (low, high) = model.bounds(int);
            low.abs().max(high.abs())
        };
        let extent = |task: &Task| {
            let time = size(task.start)
                .max(size(task.end))
                .saturating_mul(size(capacity));
            time.saturating_add(size(task.length).saturating_mul(size(task.height)))
        };
        (tasks.iter().map(extent).fold(0, i64::saturating_add) < MAX_MAGNITUDE).then(|| Self {
            tasks: tasks.to_vec(),
            capacity,
            tree: TaskTree::default(),
            deadlines: Vec::new(),
        })
    }

    fn fail(&self, capacity: i64, trail: &mut Trail) -> Pruned {
        let first = self.tree.first_of_end();
        let (start, too_early) = (
            trail.low(self.tasks[first].start),
            (self.tree.end() - 1).div_euclid(capacity),
        );
        let mut reason = vec![self.capacity.at_most(capacity)];
        for task in self.tree.members_from(first).map(|leaf| self.tasks[leaf]) {
            reason.extend([
                task.start.at_least(start),
                task.end.at_most(too_early),
                task.present,
            ]);
            reason.extend([trail.low_lit(task.length), trail.low_lit(task.height)]);
        }
        trail.fail(&reason)
    }
}

impl Propagator for Overload {
    fn watches(&self) -> Vec<View> {
        let mut views = vec![-self.capacity.view];
        for task in &self.tasks {
            views.extend_from_slice(&[task.start.view, -task.end.view]);
            views.extend_from_slice(&[task.length.view, task.height.view, task.present.view()]);
        }
        views
    }

    fn cost(&self) -> Cost {
        Cost::Costly
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        let capacity = trail.high(self.capacity).max(1);
        sort_by_start(&mut self.tasks, trail);
        let area = |task: &Task| trail.low(task.length) * trail.low(task.height);
        let running = (self.tasks.iter().zip(0..))
            .filter(|(task, _)| trail.is_true(task.present) && area(task) > 0);
        self.deadlines.clear();
        self.deadlines
            .extend(running.map(|(task, leaf)| (trail.high(task.end), leaf)));
        self.deadlines.sort_unstable();
        self.tree.clear(self.tasks.len());
        let is_overloaded = self.deadlines.iter().any(|&(deadline, leaf)| {
            let task = &self.tasks[leaf];
            self.tree.set(
                leaf,
                Subtree::member(capacity * trail.low(task.start), area(task)),
            );
            self.tree.end() > capacity * deadline
        });
        trail.work += self.tasks.len() as u64 * u64::from(4 + (self.tasks.len() + 1).ilog2());
        match is_overloaded {
            true => self.fail(capacity, trail),
            false => Ok(()),
        }
    }
}
