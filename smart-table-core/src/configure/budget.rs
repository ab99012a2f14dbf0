//! What a configurator may spend.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::search::Deadline;

/// The work of compiling that is allowed by default, which takes roughly ten seconds.
const DEFAULT_WORK: u64 = 2_000_000_000;

/// Compiling, or an answer, would take more memory, work or time than it may.
pub(super) struct OverBudget;

/// The result of something that may give up.
pub(super) type WithinBudget<T> = Result<T, OverBudget>;

/// The memory, the work and the time that a [`Configurator`](crate::Configurator) may use.
///
/// A model that cannot be compiled within them is answered by search, without a count. Unless
/// [`compile_time`](Self::compile_time) is set, that does not depend on the machine's speed or load.
///
/// ```
/// use smart_table_core::{Budget, Configurator, Model};
///
/// let budget = Budget::default().memory(1 << 30);
/// assert!(Configurator::with_budget(&Model::new(), budget)?.is_compiled());
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Budget {
    pub(super) memory: usize,
    compile_work: Option<u64>,
    compile_time: Option<Duration>,
    pub(super) search_time: Duration,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            memory: 256 << 20,
            compile_work: None,
            compile_time: None,
            search_time: Duration::from_secs(60),
        }
    }
}

impl Budget {
    /// The bytes for compiling and for the result, besides the model and one search's state.
    /// The default is 256 MiB. With 0, nothing is compiled.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// How much work compiling may take. A model takes the same amount in every run, though
    /// another version of this crate may count differently.
    ///
    /// The default is 2,000,000,000, which is roughly ten seconds.
    ///
    /// ```
    /// use smart_table_core::{Budget, Configurator, Model, all_different};
    ///
    /// let mut model = Model::new();
    /// let seats = model.ints(10, 0..10);
    /// model.post(all_different(&seats))?;
    /// let within = |work| Configurator::with_budget(&model, Budget::default().compile_work(work));
    /// assert!(!within(1_000)?.is_compiled());
    /// assert!(within(100_000_000)?.is_compiled());
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn compile_work(mut self, work: u64) -> Self {
        self.compile_work = Some(work);
        self
    }

    /// How long compiling may take, with all that it has to prepare. By default only its work is limited.
    ///
    /// A time takes the place of the default limit on work, so more time compiles more. If
    /// [`compile_work`](Self::compile_work) is set too, both hold.
    pub fn compile_time(mut self, limit: Duration) -> Self {
        self.compile_time = Some(limit);
        self
    }

    /// When compiling that starts now has to end.
    pub(super) fn deadline(self, flag: Option<&AtomicBool>) -> Deadline<'_> {
        Deadline {
            start: Instant::now(),
            time: self.compile_time,
            flag,
        }
    }

    pub(super) fn work_limit(self) -> u64 {
        match (self.compile_work, self.compile_time) {
            (Some(work), _) => work,
            (None, Some(_)) => u64::MAX,
            (None, None) => DEFAULT_WORK,
        }
    }

    /// How long one call may search before it gives
    /// [`OutOfTime`](crate::ConfigureError::OutOfTime). The default is 60 seconds.
    ///
    /// A compiled model is searched only for the rules of an explanation.
    pub fn search_time(mut self, limit: Duration) -> Self {
        self.search_time = limit;
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_lifts_only_the_default_limit_on_work() {
        let (budget, minute) = (Budget::default(), Duration::from_secs(60));
        assert_eq!(budget.work_limit(), DEFAULT_WORK);
        assert_eq!(budget.compile_time, None);
        assert_eq!(budget.compile_time(minute).work_limit(), u64::MAX);
        assert_eq!(budget.compile_work(7).compile_time(minute).work_limit(), 7);
    }
}
