//! A machine that has to be set up between one kind of task and the next.
//!
//! Only a task that directly follows another waits for the set-up. If no detour over a third task
//! can save time, that is the same as every later task waiting, which is the stronger statement for a
//! filter. Otherwise each task gets a helper for the start of the one before it.

use smart_table_rules::{Relation, sort};

use super::support::Timing;
use crate::error::Error;
use crate::formula::{Spelling, counted};
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::tasks::{Block, NoOverlap, is_present};
use crate::var::{Var, VarId};

/// Set-up times by the kinds of two tasks.
#[derive(Clone, Debug)]
pub(crate) struct SetupTimes {
    /// The kind of each task, counted from 0. Any further blocks of the machine are its breaks.
    pub kinds: Vec<usize>,
    /// By the kind before and then by the kind after.
    pub times: Vec<Vec<i64>>,
}

impl SetupTimes {
    /// A pair that is listed twice has the later time, and one of kinds that no task has is ignored.
    pub fn new<K: PartialEq>(
        kinds: impl IntoIterator<Item = K>,
        table: impl IntoIterator<Item = (K, K, i64)>,
    ) -> Self {
        let mut distinct = Vec::new();
        let number = |kind| {
            (distinct.iter().position(|known| *known == kind)).unwrap_or_else(|| {
                distinct.push(kind);
                distinct.len() - 1
            })
        };
        let kinds = kinds.into_iter().map(number).collect();
        let mut times = vec![vec![0; distinct.len()]; distinct.len()];
        let number = |kind| distinct.iter().position(|known| *known == kind);
        for (before, after, time) in table {
            if let (Some(before), Some(after)) = (number(before), number(after)) {
                times[before][after] = time;
            }
        }
        Self { kinds, times }
    }

    fn between(&self, before: usize, after: usize) -> i64 {
        self.times[self.kinds[before]][self.kinds[after]]
    }

    /// Whether a task in between, which takes at least 1, may shorten the time from one to another.
    fn has_shortcuts(&self) -> bool {
        self.times.iter().any(|from| {
            let is_shortcut = |(&first, via): (&i64, &Vec<i64>)| {
                (from.iter().zip(via)).any(|(&direct, &second)| direct - first - 1 > second)
            };
            from.iter().zip(&self.times).any(is_shortcut)
        })
    }
}

/// Tasks of one axis that do not overlap, and that keep their set-up times. A task of length 0 is
/// not set up for.
pub(crate) struct Machine {
    pub apart: NoOverlap,
    pub setups: SetupTimes,
}

impl Machine {
    fn tasks(&self) -> &[Block] {
        &self.apart.blocks[..self.setups.kinds.len()]
    }
}

impl Global for Machine {
    fn vars(&self) -> Vec<VarId> {
        self.apart.vars()
    }

    /// The tasks that overlap a later one, and those that the next follows too soon.
    fn violation(&self, values: &[i64]) -> u64 {
        let present = (self.tasks().iter().enumerate())
            .filter(|(_, block)| is_present(block.presence, values))
            .map(|(number, block)| (number, block.axes[0].ends(values)));
        let mut tasks = Vec::from_iter(present.filter(|(_, (start, end))| start < end));
        sort::by_key(&mut tasks, |&(_, (start, _))| sort::signed(start));
        let is_rushed = |pair: &&[(usize, (i64, i64))]| {
            let ((before, (_, end)), (after, (start, _))) = (pair[0], pair[1]);
            (0..self.setups.between(before, after)).contains(&start.saturating_sub(end))
        };
        self.apart.violation(values) + tasks.windows(2).filter(is_rushed).count() as u64
    }

    fn title(&self, _: &dyn Spelling) -> String {
        format!(
            "no overlap of {}, with set-ups",
            counted(self.tasks().len(), "task")
        )
    }

    fn size(&self) -> u64 {
        4 * self.apart.size()
    }

    fn decompose(&self, model: &mut Model) -> Result<(), Error> {
        model.add_global(self.apart.clone());
        let timing = |block: &Block| {
            let mut timing = Timing::of(model, block.axes[0], block.presence);
            let takes_time = timing
                .end
                .clone()
                .compare(Relation::Gt, timing.start.clone());
            timing.is_present = timing.is_present.and(takes_time);
            timing
        };
        let tasks = Vec::from_iter(self.tasks().iter().map(timing));
        let starts = self
            .tasks()
            .iter()
            .map(|block| model.values_of(block.axes[0].start));
        let earliest = starts.filter_map(|starts| starts.min()).min().unwrap_or(0);
        let has_shortcuts = self.setups.has_shortcuts();
        for (after, later) in tasks.iter().enumerate() {
            let others = || {
                tasks
                    .iter()
                    .enumerate()
                    .filter(|&(before, _)| before != after)
            };
            let is_before = |task: &Timing| {
                let is_sooner = task
                    .start
                    .clone()
                    .compare(Relation::Lt, later.start.clone());
                task.is_present.clone().and(is_sooner)
            };
            let start_before: Option<Var> = if has_shortcuts {
                let starts = others()
                    .map(|(_, task)| Expr::if_else(is_before(task), task.start.clone(), earliest));
                Some(model.define(Expr::maximum(starts.chain([earliest.into()])))?)
            } else {
                None
            };
            for (before, task) in
                others().filter(|&(before, _)| self.setups.between(before, after) > 0)
            {
                let is_last =
                    start_before.map(|start| task.start.clone().compare(Relation::Eq, start));
                let applies = Expr::all(
                    [is_before(task), later.is_present.clone()]
                        .into_iter()
                        .chain(is_last),
                );
                let ready = task.end.clone() + self.setups.between(before, after);
                model.post(applies.implies(ready.compare(Relation::Le, later.start.clone())))?;
            }
        }
        Ok(())
    }
}
