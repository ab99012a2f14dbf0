//! A status line on standard error, if that is a terminal and the work is long.

use crate::output::watched;
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Work that ends sooner shows no progress line, which would only flicker.
const MIN_TIME_SHOWN: Duration = Duration::from_millis(500);

/// The line is redrawn this often, which looks smooth.
pub const REDRAW_INTERVAL: Duration = Duration::from_millis(50);

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        Self(ProgressBar::new_spinner().with_style(style.expect("the template is valid")))
    }

    fn is_due(&self) -> bool {
        !self.0.is_hidden() && self.0.elapsed() >= MIN_TIME_SHOWN
    }

    pub fn show(&self, message: impl FnOnce() -> String) {
        if self.is_due() {
            watched(|| {
                self.0.set_message(message());
                self.0.tick();
            });
        }
    }

    /// Shows `message` for as long as some `work` lasts that does not report its progress.
    pub fn during<T>(&self, message: &str, work: impl FnOnce() -> T) -> T {
        std::thread::scope(|scope| {
            let (_is_working, ended) = mpsc::channel::<()>();
            // Without the thread, only the message is lost.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                while ended.recv_timeout(MIN_TIME_SHOWN / 2) == Err(RecvTimeoutError::Timeout) {
                    self.show(|| message.into());
                }
            });
            work()
        })
    }

    /// Takes the line away while `print` writes, since both may share a terminal.
    pub fn above<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.is_due() {
            watched(|| self.0.suspend(print))
        } else {
            print()
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_due() {
            watched(|| self.0.finish_and_clear());
        }
    }
}
