//! `<noOverlap>` and `<cumulative>`.

use super::poster::{Poster, Result, compare_each, pairs};
use crate::xcsp3::instance::{Condition, Expression, List};
use smart_table_core::{Expr, Relation, Task, cumulative, no_overlap};

impl Poster<'_> {
    pub(super) fn no_overlap(
        &mut self,
        origins: &[List],
        lengths: &[List],
        zero_ignored: bool,
    ) -> Result<()> {
        let starts = self.lists(origins)?;
        let (mut sizes, mut are_natural) = (Vec::new(), true);
        for list in lengths {
            let (items, least) = self.items_and_least(list)?;
            sizes.push(items);
            are_natural &= least >= 0;
        }
        if are_natural {
            let boxes = (starts.iter().zip(&sizes)).map(|(start, size)| tasks(start, size));
            let apart = no_overlap(boxes);
            let apart = if zero_ignored { apart } else { apart.strict() };
            if self.model.post(apart).is_ok() {
                return Ok(());
            }
        }
        // A negative length, or an end past 64 bits, makes no task. The comparisons still hold.
        let mut pairs = pairs(origins.len(), origins.first().map_or(0, Vec::len))?;
        let mut ends = vec![Vec::new(); starts.len()];
        for (at, ends) in ends.iter_mut().enumerate() {
            for (task, length) in tasks(&starts[at], &sizes[at]).iter().zip(&lengths[at]) {
                // A constant length stays the offset of a link.
                ends.push(match self.posted.is_constant(length) {
                    true => task.end(),
                    false => self.shared(task.end())?,
                });
            }
        }
        pairs.try_for_each(|(first, second)| {
            let mut ways = Vec::new();
            for (before, after) in [(first, second), (second, first)] {
                ways.extend(compare_each(&ends[before], Relation::Le, &starts[after]));
                let flat = sizes[before].iter().filter(|_| zero_ignored);
                ways.extend(flat.map(|size| size.clone().compare(Relation::Eq, 0)));
            }
            self.model.post(Expr::any(ways))
        })
    }

    pub(super) fn cumulative(
        &mut self,
        origins: &[Expression],
        lengths: &[Expression],
        ends: Option<&[Expression]>,
        heights: &[Expression],
        condition: &Condition,
    ) -> Result<()> {
        let (starts, (lengths, shortest)) = (self.items(origins)?, self.items_and_least(lengths)?);
        let (heights, lowest) = self.items_and_least(heights)?;
        let mut tasks = tasks(&starts, &lengths);
        for (task, end) in tasks.iter().zip(ends.unwrap_or_default()) {
            (self.model).post(task.end().compare(Relation::Eq, self.posted.number(end)))?;
        }
        if shortest < 0 {
            // A task that ends before it starts never runs.
            let clipped = |task: &Task| Task::new(task.start(), task.length().max(0));
            tasks = tasks.iter().map(clipped).collect();
        }
        if let (Some(capacity), 0..) = (self.limit(condition)?, lowest)
            && (self.model.post(cumulative(&tasks, &heights, capacity))).is_ok()
        {
            return Ok(());
        }
        // The use is 0 before the first task, and changes only where one starts or ends.
        drop(pairs(tasks.len(), 4)?);
        self.require_condition(0.into(), condition)?;
        let ends = tasks.iter().map(|task| self.shared(task.end()));
        let ends = ends.collect::<Result<Vec<_>>>()?;
        starts.iter().chain(&ends).try_for_each(|time| {
            let share = |((start, end), height): ((&Expr, &Expr), &Expr)| {
                let has_started = start.clone().compare(Relation::Le, time.clone());
                let runs = has_started.and(time.clone().compare(Relation::Lt, end.clone()));
                runs.as_int() * height.clone()
            };
            let used = starts.iter().zip(&ends).zip(&heights).map(share).sum();
            self.require_condition(used, condition)
        })
    }
}

fn tasks(starts: &[Expr], lengths: &[Expr]) -> Vec<Task> {
    let task = |(start, length): (&Expr, &Expr)| Task::new(start.clone(), length.clone());
    starts.iter().zip(lengths).map(task).collect()
}
