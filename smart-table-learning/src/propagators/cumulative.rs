//! Tasks that share a resource, by time-tabling with the reasons of Schutt, Feydy, Stuckey and
//! Wallace, "Explaining the cumulative propagator", 2011.
//!
//! A task's *core* is the time from its latest start to its earliest end, when it runs wherever it
//! is put. The cores add up to a *profile*, and a task is moved off the parts that have no room.

use crate::engine::{Cost, Propagator, Pruned, Trail};
use crate::flat::Task;
use crate::literal::{Int, Lit, View};

/// A stretch of time in which no core begins or ends.
#[derive(Clone, Copy)]
struct Step {
    start: i64,
    end: i64,
    load: i64,
}

/// What a task has put into the profile.
#[derive(Clone, Copy, Default)]
struct Core {
    start: i64,
    end: i64,
    height: i64,
}

pub(super) struct Cumulative {
    /// The tasks, and the same mirrored.
    tasks: [Vec<Task>; 2],
    capacity: Int,
    cores: Vec<Core>,
    changes: Vec<(i64, i64)>,
    /// The steps with a load, in order.
    profile: Vec<Step>,
    reason: Vec<Lit>,
}

impl Cumulative {
    pub fn new(tasks: &[Task], capacity: Int) -> Self {
        Self {
            tasks: [
                tasks.to_vec(),
                tasks.iter().map(|task| task.mirrored()).collect(),
            ],
            capacity,
            cores: vec![Core::default(); tasks.len()],
            changes: Vec::new(),
            profile: Vec::new(),
            reason: Vec::new(),
        }
    }

    fn build_profile(&mut self, trail: &Trail) {
        self.changes.clear();
        for (task, core) in self.tasks[0].iter().zip(&mut self.cores) {
            let (start, end) = (trail.high(task.start), trail.low(task.end));
            let runs = start < end && trail.is_true(task.present);
            let height = if runs { trail.low(task.height) } else { 0 };
            *core = Core { start, end, height };
            if height > 0 {
                self.changes.extend([(start, height), (end, -height)]);
            }
        }
        self.changes.sort_unstable();
        self.profile.clear();
        let mut load = 0;
        for pair in self.changes.windows(2) {
            let (start, end) = (pair[0].0, pair[1].0);
            load += pair[0].1;
            if start < end && load > 0 {
                self.profile.push(Step { start, end, load });
            }
        }
    }

    fn mirror_profile(&mut self) {
        self.profile.reverse();
        (self.profile.iter_mut())
            .for_each(|step| (step.start, step.end) = (-step.end, -step.start));
        (self.cores.iter_mut()).for_each(|core| (core.start, core.end) = (-core.end, -core.start));
    }

    /// The steps from `time` on, without the task's own share of the load.
    fn steps_beside(&self, task: usize, time: i64) -> impl Iterator<Item = Step> {
        let (core, first) = (
            self.cores[task],
            self.profile.partition_point(|step| step.end <= time),
        );
        self.profile[first..].iter().map(move |&step| {
            let is_own = core.start <= step.start && step.end <= core.end;
            let load = step.load - if is_own { core.height } else { 0 };
            Step { load, ..step }
        })
    }

    fn raise_start(&self, side: usize, number: usize, trail: &mut Trail) -> Pruned {
        let task = self.tasks[side][number];
        let room = trail.high(self.capacity) - trail.low(task.height);
        for step in self.steps_beside(number, trail.low(task.start)) {
            trail.work += 1;
            if step.start >= trail.low(task.end) {
                break;
            }
            while step.load > room && trail.low(task.start) < step.end {
                // The task moves by its own length at a time, since then the reason speaks of a
                // single point, which is the most general. A step that would take more than a few
                // such moves is crossed at once.
                let (start, end) = (trail.low(task.start), trail.low(task.end));
                let is_near = start < end && (step.end - end) / 2 <= end - start;
                let moved = if is_near { end.min(step.end) } else { step.end };
                trail.deduce_deferred(task.start.at_least(moved), (2 * number + side) as u32)?;
            }
        }
        Ok(())
    }

    /// Limits the height of a task that has a core, or finds that it is absent.
    fn lower_height(&mut self, number: usize, trail: &mut Trail) -> Pruned {
        let (task, core) = (self.tasks[0][number], self.cores[number]);
        let within = self
            .steps_beside(number, core.start)
            .take_while(|step| step.start < core.end);
        let Some(step) = within.max_by_key(|step| step.load) else {
            return Ok(());
        };
        let (room, point) = (
            trail.high(self.capacity) - step.load,
            step.start.max(core.start),
        );
        let (deduced, given) = match trail.is_true(task.present) {
            true => (task.height.at_most(room), task.present),
            false => (!task.present, task.height.at_least(room + 1)),
        };
        if trail.is_true(deduced) || !trail.is_true(given) {
            return Ok(());
        }
        self.reason.clear();
        self.reason
            .extend([task.start.at_most(point), task.end.at_least(point + 1)]);
        self.reason.extend([given, trail.high_lit(self.capacity)]);
        let busy = Step {
            start: point,
            end: point + 1,
            load: step.load,
        };
        explain_load(
            &self.tasks[0],
            number,
            busy,
            trail,
            usize::MAX,
            &mut self.reason,
        );
        trail.deduce(deduced, &self.reason)
    }
}

/// Adds why tasks other than `excepted` use `busy.load` throughout `busy`, as known before `time`.
fn explain_load(
    tasks: &[Task],
    excepted: usize,
    busy: Step,
    trail: &Trail,
    time: usize,
    reason: &mut Vec<Lit>,
) {
    let covers = |task: &Task| {
        [
            task.start.at_most(busy.start),
            task.end.at_least(busy.end),
            task.present,
        ]
    };
    let mut covering = Vec::new();
    for (number, task) in tasks.iter().enumerate() {
        if number != excepted && covers(task).iter().all(|&lit| trail.was_true(lit, time)) {
            covering.push((-trail.low_before(task.height, time), number));
        }
    }
    // The tallest come first, so that few are needed.
    covering.sort_unstable();
    let mut missing = busy.load;
    for (negated_height, number) in covering {
        if missing > 0 {
            reason.extend(covers(&tasks[number]));
            reason.push(tasks[number].height.at_least(missing.min(-negated_height)));
            missing += negated_height;
        }
    }
    debug_assert!(missing <= 0);
}

impl Propagator for Cumulative {
    fn watches(&self) -> Vec<View> {
        let mut views = vec![-self.capacity.view];
        for task in &self.tasks[0] {
            let (start, end) = (task.start.view, task.end.view);
            views.extend_from_slice(&[start, -start, end, -end]);
            views.extend_from_slice(&[task.length.view, task.height.view, task.present.view()]);
        }
        views
    }

    fn cost(&self) -> Cost {
        Cost::Costly
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        self.build_profile(trail);
        trail.work += 6 * (self.cores.len() + self.changes.len()) as u64;
        let Some(&peak) = self.profile.iter().max_by_key(|step| step.load) else {
            return Ok(());
        };
        if peak.load > trail.low(self.capacity) {
            let (start, load) = (
                peak.start.midpoint(peak.end - 1),
                peak.load.min(trail.high(self.capacity) + 1),
            );
            let busy = Step {
                start,
                end: start + 1,
                load,
            };
            self.reason.clear();
            explain_load(
                &self.tasks[0],
                usize::MAX,
                busy,
                trail,
                usize::MAX,
                &mut self.reason,
            );
            trail.deduce(self.capacity.at_least(load), &self.reason)?;
        }
        let least_room = trail.high(self.capacity) - peak.load;
        for number in 0..self.cores.len() {
            let (task, core) = (&self.tasks[0][number], self.cores[number]);
            let is_open = !trail.is_false(task.present) && trail.high(task.height) > core.height;
            if is_open && core.start < core.end && trail.high(task.height) > least_room {
                self.lower_height(number, trail)?;
            }
        }
        for side in 0..2 {
            for (number, task) in self.tasks[side].iter().enumerate() {
                let may_move =
                    !trail.is_fixed(task.start) && trail.low(task.height) > least_room.max(0);
                if may_move && trail.is_true(task.present) && trail.low(task.length) > 0 {
                    self.raise_start(side, number, trail)?;
                }
            }
            self.mirror_profile();
        }
        Ok(())
    }

    fn explain(&self, trail: &Trail, lit: Lit, note: u32, time: usize, reason: &mut Vec<Lit>) {
        let (tasks, number) = (&self.tasks[note as usize % 2], note as usize / 2);
        let task = tasks[number];
        let end = trail.deduced_at(time).unwrap_or(lit).bound() + task.start.offset;
        let start = trail.low_before(task.end, time).min(end) - 1;
        let (height, capacity) = (
            trail.low_before(task.height, time),
            -trail.low_before(-self.capacity, time),
        );
        reason.extend([
            task.end.at_least(start + 1),
            task.length.at_least(1),
            task.present,
        ]);
        reason.extend([
            task.height.at_least(height),
            self.capacity.at_most(capacity),
        ]);
        let load = capacity - height + 1;
        explain_load(
            tasks,
            number,
            Step { start, end, load },
            trail,
            time,
            reason,
        );
    }
}
