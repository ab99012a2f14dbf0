//! Which propagator runs next.
//!
//! A costly propagator that has long pruned nothing is *postponed* for some of its turns, and for
//! more the longer that lasts. Otherwise a schedule of thousands of tasks that never get in each
//! other's way would be read once for each of them. What is postponed runs before a solution counts.

use std::collections::VecDeque;

use super::propagator::Cost;

/// A propagator skips no turn until this many calls in a row have pruned nothing.
const MAX_FRUITLESS_CALLS: u32 = 32;
/// From then on, its pauses grow by one turn for every this many further ones.
const CALLS_PER_SKIP: u32 = 8;

#[derive(Clone, Copy)]
struct Entry {
    cost: Cost,
    is_waiting: bool,
    /// Whether it has skipped a turn since its last call that ended without a conflict.
    is_postponed: bool,
    /// Its turns since it last pruned, and how many of the next ones it skips.
    fruitless: u32,
    skips: u32,
}

#[derive(Default)]
pub(super) struct Agenda {
    entries: Vec<Entry>,
    /// The waiting propagators of each cost.
    queues: [VecDeque<u32>; 3],
    has_postponed: bool,
}

impl Agenda {
    /// Adds a propagator, which waits at once.
    pub fn add(&mut self, cost: Cost) {
        self.entries.push(Entry {
            cost,
            is_waiting: false,
            is_postponed: false,
            fruitless: 0,
            skips: 0,
        });
        self.wake(self.entries.len() as u32 - 1);
    }

    #[inline]
    pub fn wake(&mut self, number: u32) {
        let entry = &mut self.entries[number as usize];
        if !std::mem::replace(&mut entry.is_waiting, true) {
            self.queues[entry.cost as usize].push_back(number);
        }
    }

    #[inline]
    pub fn next(&mut self, may_postpone: bool) -> Option<u32> {
        loop {
            let number = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
            let entry = &mut self.entries[number as usize];
            entry.is_waiting = false;
            if entry.skips == 0 || !may_postpone {
                return Some(number);
            }
            (entry.skips, entry.fruitless) = (entry.skips - 1, entry.fruitless.saturating_add(1));
            (entry.is_postponed, self.has_postponed) = (true, true);
        }
    }

    /// Notes how a call ended.
    #[inline]
    pub fn called(&mut self, number: u32, has_pruned: bool, has_failed: bool) {
        let entry = &mut self.entries[number as usize];
        if entry.cost == Cost::Costly {
            entry.is_postponed &= has_failed;
            entry.fruitless = match has_pruned || has_failed {
                true => 0,
                false => entry.fruitless.saturating_add(1),
            };
            entry.skips = entry.fruitless.saturating_sub(MAX_FRUITLESS_CALLS) / CALLS_PER_SKIP;
        }
    }

    /// Makes all that are postponed run at their next turn, and tells whether there are any.
    pub fn recall_postponed(&mut self) -> bool {
        if self.has_postponed {
            self.has_postponed = false;
            for number in 0..self.entries.len() {
                if self.entries[number].is_postponed {
                    (self.entries[number].skips, self.has_postponed) = (0, true);
                    self.wake(number as u32);
                }
            }
        }
        self.has_postponed
    }

    pub fn clear(&mut self) {
        for number in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.entries[number as usize].is_waiting = false;
        }
    }
}
