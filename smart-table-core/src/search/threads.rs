//! Threads whose panics reach the caller as they were raised.

use std::panic::resume_unwind;
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Starts threads, and remembers them.
pub(super) struct Threads<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    started: Vec<ScopedJoinHandle<'scope, ()>>,
}

impl<'scope> Threads<'scope, '_> {
    /// Whether the system had a thread to give.
    pub fn start(&mut self, work: impl FnOnce() + Send + 'scope) -> bool {
        let thread = Builder::new().spawn_scoped(self.scope, work);
        thread.map(|thread| self.started.push(thread)).is_ok()
    }
}

/// As [`std::thread::scope`], which would replace the payload of a propagator's panic with its own.
pub(super) fn with_threads<'env, R>(
    lead: impl for<'scope> FnOnce(&mut Threads<'scope, 'env>) -> R,
) -> R {
    std::thread::scope(|scope| {
        let started = Vec::new();
        let mut threads = Threads { scope, started };
        let result = lead(&mut threads);
        for thread in threads.started {
            thread
                .join()
                .unwrap_or_else(|payload| resume_unwind(payload));
        }
        result
    })
}
