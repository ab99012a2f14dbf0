//! A limit on what one question may cost, which does not depend on the machine's load.

use crate::configure::budget::{OverBudget, WithinBudget};
use crate::search::Stopwatch;

/// The clock is read after this much work, which takes a few milliseconds.
const WORK_PER_CLOCK_READING: u64 = 1 << 20;

/// What is left for one question. A unit of work is about the adding of two points, which takes a
/// few nanoseconds.
pub(super) struct Work<'s> {
    left: u64,
    memory: usize,
    stopwatch: Option<&'s mut Stopwatch>,
}

impl<'s> Work<'s> {
    pub fn new(amount: u64, memory: usize, stopwatch: Option<&'s mut Stopwatch>) -> Self {
        Self {
            left: amount,
            memory,
            stopwatch,
        }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// Call it before the work, so that what is too much is not begun.
    pub fn spend(&mut self, amount: usize) -> WithinBudget<()> {
        let before = self.left;
        self.left = before.checked_sub(amount as u64).ok_or(OverBudget)?;
        match &mut self.stopwatch {
            Some(stopwatch)
                if before / WORK_PER_CLOCK_READING != self.left / WORK_PER_CLOCK_READING =>
            {
                stopwatch.check().map_err(|_| OverBudget)
            }
            _ => Ok(()),
        }
    }

    /// Sets some memory aside for the rest of this work.
    pub fn keep(&mut self, bytes: usize) -> WithinBudget<()> {
        self.memory = self.memory.checked_sub(bytes).ok_or(OverBudget)?;
        Ok(())
    }

    /// Whether there is room for a temporary list of this size, and for sorting it.
    pub fn has_room(&self, bytes: usize) -> bool {
        bytes <= self.memory / 4
    }

    /// Runs `part` with at most `amount` of the work, and takes back the memory that it kept.
    pub fn attempt<T>(
        &mut self,
        amount: u64,
        part: impl FnOnce(&mut Work<'_>) -> WithinBudget<T>,
    ) -> WithinBudget<T> {
        let amount = amount.min(self.left);
        let mut own = Work::new(amount, self.memory, self.stopwatch.as_deref_mut());
        let result = part(&mut own);
        self.left -= amount - own.left;
        result
    }
}
