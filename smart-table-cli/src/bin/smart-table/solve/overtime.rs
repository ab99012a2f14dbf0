//! MiniZinc kills a solver about a second after the time limit, and a solution that has not been
//! printed by then is lost. On a large model a search may need longer than that to wind up.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::run::Run;

/// How often the limits are looked at.
const TICK: Duration = Duration::from_millis(50);
/// A search gets this many ticks to end by itself.
const GRACE_TICKS: u32 = 10;

/// Runs a search. While that goes on well past a signal or the time limit, another thread keeps
/// calling `rescue`, which may end the program.
pub fn watch<T>(run: &Run<'_>, rescue: impl Fn() + Send, search: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        let (_is_searching, ended) = mpsc::channel::<()>();
        let watcher = move || {
            let mut late_ticks = 0;
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                late_ticks += u32::from(run.must_stop());
                if late_ticks > GRACE_TICKS {
                    rescue();
                }
            }
        };
        // Without the thread, the solution is still printed once the search ends.
        let _ = std::thread::Builder::new().spawn_scoped(scope, watcher);
        search()
    })
}
