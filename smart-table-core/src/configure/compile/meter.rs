//! Counts the work of compiling, so that a model fits its budget on every machine or on none.
//!
//! One unit of work is about a look at one clause or at one range of a domain. Each part of the
//! compiler weighs its own operations, so that a unit takes about as long wherever it is spent.

use crate::configure::budget::{Budget, OverBudget, WithinBudget};
use crate::search::Deadline;

/// With a time limit, the clock is read after this much work, so that reading it costs next to
/// nothing.
const WORK_PER_CLOCK_READING: u64 = 1 << 12;

pub(super) struct Meter<'d> {
    spent: u64,
    work_limit: u64,
    deadline: Deadline<'d>,
    /// The clock is next read when this much has been spent.
    next_clock_reading: u64,
}

impl<'d> Meter<'d> {
    pub fn start(budget: Budget, deadline: Deadline<'d>) -> Self {
        Self {
            spent: 0,
            work_limit: budget.work_limit(),
            deadline,
            next_clock_reading: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.work_limit.saturating_sub(self.spent)
    }

    /// Allows this much more work, for some that did not serve the diagram.
    pub fn extend(&mut self, work: u64) {
        self.work_limit = self.work_limit.saturating_add(work);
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
        (!self.deadline.has_passed())
            .then_some(())
            .ok_or(OverBudget)
    }
}
