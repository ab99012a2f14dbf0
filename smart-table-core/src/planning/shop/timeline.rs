//! What a resource has free, while operations are being dispatched.

use super::data::{FOREVER, Machine, NONE, Resource, Use};

#[derive(Clone, Copy)]
struct Slot {
    start: i64,
    end: i64,
    kind: usize,
    operation: usize,
}

/// From `time` until the next step.
#[derive(Clone, Copy)]
struct Step {
    time: i64,
    level: i64,
    /// One whose use ends here, if any.
    operation: usize,
}

/// A machine has slots, and a level has steps.
#[derive(Clone, Default)]
pub(super) struct Timeline {
    slots: Vec<Slot>,
    steps: Vec<Step>,
    pub work: usize,
}

/// When a use can begin.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub time: i64,
    /// The operation that comes before it.
    pub after: usize,
    pub setup: i64,
}

impl Timeline {
    pub fn clear(&mut self, resource: &Resource) {
        self.slots.clear();
        self.steps.clear();
        if let &Resource::Level { initial, .. } = resource {
            self.steps.push(Step {
                time: i64::MIN,
                level: initial,
                operation: NONE,
            });
        }
    }

    /// The first from `ready` on, or `None` if there is none until other operations change the level.
    #[inline]
    pub fn opening(&mut self, resource: &Resource, own: &Use, ready: i64) -> Option<Opening> {
        match resource {
            Resource::Machine(machine) => Some(self.gap(machine, own, ready)),
            &Resource::Level { capacity, .. } => self.room(capacity, own, ready),
        }
    }

    #[inline]
    fn gap(&mut self, machine: &Machine, own: &Use, ready: i64) -> Opening {
        let mut next = self.slots.len();
        while next > 0 && self.slots[next - 1].end > ready {
            next -= 1;
        }
        self.work += (self.slots.len() - next) / 2;
        loop {
            let mut opening = Opening {
                time: ready,
                after: NONE,
                setup: 0,
            };
            if let Some(before) = self.slots[..next].last() {
                (opening.after, opening.setup) =
                    (before.operation, machine.setup(before.kind, own.kind));
                opening.time = ready.max(before.end + opening.setup);
            }
            let after = self.slots.get(next);
            let latest = after.map_or(i64::MAX, |after| {
                after.start - machine.setup(own.kind, after.kind) - own.length
            });
            if opening.time <= latest {
                opening.time = outside_breaks(&machine.closed, opening.time, own.length);
                if opening.time <= latest {
                    return opening;
                }
            }
            next += 1;
        }
    }

    fn room(&mut self, capacity: i64, own: &Use, ready: i64) -> Option<Opening> {
        let mut opening = Opening {
            time: ready,
            after: NONE,
            setup: 0,
        };
        let first = self.steps.partition_point(|step| step.time <= ready) - 1;
        for at in first..self.steps.len() {
            let step = self.steps[at];
            if own.length != FOREVER && step.time >= opening.time + own.length {
                break;
            }
            self.work += 1;
            if own.amount > 0 && step.level + own.amount > capacity
                || own.amount < 0 && step.level + own.amount < 0
            {
                let next = self.steps.get(at + 1)?;
                (opening.time, opening.after) = (next.time, next.operation);
            }
        }
        Some(opening)
    }

    #[inline]
    pub fn occupy(&mut self, own: &Use, start: i64, operation: usize) {
        if self.steps.is_empty() {
            let (end, mut at) = (start + own.length, self.slots.len());
            while at > 0 && (self.slots[at - 1].start, self.slots[at - 1].end) > (start, end) {
                at -= 1;
            }
            return self.slots.insert(
                at,
                Slot {
                    start,
                    end,
                    kind: own.kind,
                    operation,
                },
            );
        }
        let first = self.split(start, operation);
        let last = if own.length == FOREVER {
            self.steps.len()
        } else {
            self.split(start + own.length, operation)
        };
        self.steps[first..last]
            .iter_mut()
            .for_each(|step| step.level += own.amount);
        self.work += 8 + (last - first) / 2;
    }

    /// Takes a use back. It is false if the tasks around it are then too close for their set-up.
    pub fn vacate(&mut self, resource: &Resource, own: &Use, start: i64, operation: usize) -> bool {
        let Resource::Machine(machine) = resource else {
            let amount = -own.amount;
            self.occupy(&Use { amount, ..*own }, start, operation);
            return true;
        };
        let at = self
            .slots
            .iter()
            .rposition(|slot| slot.operation == operation && slot.start == start);
        let at = at.expect("the use has its slot");
        self.slots.remove(at);
        let neighbours = self.slots[..at].last().zip(self.slots.get(at));
        neighbours.is_none_or(|(before, after)| {
            before.end + machine.setup(before.kind, after.kind) <= after.start
        })
    }

    /// The position of a step that starts at this time.
    fn split(&mut self, time: i64, operation: usize) -> usize {
        let at = self.steps.partition_point(|step| step.time < time);
        if self.steps.get(at).is_none_or(|step| step.time != time) {
            let level = self.steps[at - 1].level;
            self.steps.insert(
                at,
                Step {
                    time,
                    level,
                    operation,
                },
            );
        }
        at
    }

    /// How far a level is outside its limits, at its worst.
    pub fn violation(&self, resource: &Resource) -> i64 {
        let &Resource::Level { capacity, .. } = resource else {
            return 0;
        };
        let excesses = self
            .steps
            .iter()
            .map(|step| (step.level - capacity).max(-step.level));
        excesses.fold(0, i64::max)
    }
}

/// The first start from `time` on at which a task of this length meets no break.
#[inline]
fn outside_breaks(closed: &[(i64, i64)], mut time: i64, length: i64) -> i64 {
    for &(start, end) in &closed[closed.partition_point(|times| times.1 <= time)..] {
        if time + length <= start {
            break;
        }
        time = end;
    }
    time
}
