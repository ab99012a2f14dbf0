//! When a search must stop, and how often it looks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const MOMENT: Duration = Duration::from_millis(10);

/// The limits that do not depend on the tree.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    pub start: Instant,
    pub time: Option<Duration>,
    pub flag: Option<&'a AtomicBool>,
}

impl Deadline<'_> {
    pub fn is_set(self) -> bool {
        self.time.is_some() || self.flag.is_some()
    }

    /// The same end, counted from now.
    pub fn remaining(self) -> Self {
        Self {
            start: Instant::now(),
            time: self
                .time
                .map(|time| time.saturating_sub(self.start.elapsed())),
            flag: self.flag,
        }
    }

    /// The same as [`has_passed`](Self::has_passed), except for a moment from now. It is for a step that is
    /// usually short, and whose abandoning would lose what earlier searches have built.
    pub fn after_a_moment(self) -> impl Fn() -> bool + Sync {
        let start = Instant::now();
        move || self.has_passed() && start.elapsed() > MOMENT
    }

    pub fn has_passed(self) -> bool {
        self.flag.is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.time.is_some_and(|limit| self.start.elapsed() >= limit)
    }
}

/// Hands out work so that the clock is read about every 0.1 ms, however slow the filters are.
pub(super) struct Pacer<'a> {
    deadline: Deadline<'a>,
    last_look: Instant,
    allowance: i64,
}

/// Reading the clock takes some 25 ns, which at this period costs nothing and is never late.
const PERIOD: Duration = Duration::from_micros(100);
/// The limits of an allowance. The greater bounds the delay when quick filters give way to slow ones.
const MAX_ALLOWANCE: i64 = 1 << 14;
const MIN_ALLOWANCE: i64 = 8;

impl<'a> Pacer<'a> {
    pub fn new(deadline: Deadline<'a>) -> Self {
        Self {
            deadline,
            last_look: deadline.start,
            allowance: MIN_ALLOWANCE,
        }
    }

    /// The work allowed until the next look, or `None` if the search must stop.
    pub fn next_allowance(&mut self) -> Option<i64> {
        let now = Instant::now();
        self.allowance = if now - std::mem::replace(&mut self.last_look, now) < PERIOD {
            (2 * self.allowance).min(MAX_ALLOWANCE)
        } else {
            (self.allowance / 2).max(MIN_ALLOWANCE)
        };
        let Deadline { time, flag, .. } = self.deadline;
        let late = time.is_some_and(|limit| self.elapsed() >= limit);
        (!late && !flag.is_some_and(|flag| flag.load(Ordering::Relaxed))).then_some(self.allowance)
    }

    /// The time from the start to the last look.
    pub fn elapsed(&self) -> Duration {
        self.last_look - self.deadline.start
    }
}
