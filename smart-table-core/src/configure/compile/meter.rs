//! Counts the work of compiling, so that a model fits its budget on every machine or on none.
//!
//! One unit of work is about a look at one clause or at one range of a domain. Each part of the
//! compiler weighs its own operations, so that a unit takes about as long wherever it is spent.

use std::time::{Duration, Instant};

use crate::configure::budget::{Budget, OverBudget, WithinBudget};

/// With a time limit, the clock is read after this much work, so that reading it costs next to
/// nothing.
const WORK_PER_CLOCK_READING: u64 = 1 << 12;

pub(super) struct Meter {
    spent: u64,
    work_limit: u64,
    started: Instant,
    time_limit: Option<Duration>,
    /// The clock is next read when this much has been spent.
    next_clock_reading: u64,
}

impl Meter {
    pub fn start(budget: Budget) -> Self {
        Self {
            spent: 0,
            work_limit: budget.work_limit(),
            started: Instant::now(),
            time_limit: budget.compile_time,
            next_clock_reading: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn spend(&mut self, work: usize) -> WithinBudget<()> {
        self.spent = self.spent.saturating_add(work as u64);
        if self.spent > self.work_limit {
            return Err(OverBudget);
        }
        match self.spent >= self.next_clock_reading {
            true => self.check_time(),
            false => Ok(()),
        }
    }

    /// Reads the clock at once, for work that may have taken longer than it was counted as.
    pub fn check_time(&mut self) -> WithinBudget<()> {
        self.next_clock_reading = self.spent.saturating_add(WORK_PER_CLOCK_READING);
        match self.time_limit {
            Some(limit) if self.started.elapsed() >= limit => Err(OverBudget),
            _ => Ok(()),
        }
    }
}
