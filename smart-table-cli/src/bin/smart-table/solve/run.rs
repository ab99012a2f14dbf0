//! The limits of one `solve`, which hold for loading and for searching a file of any format.

use super::arguments::Arguments;
use crate::output;
use crate::progress::Progress;
use indicatif::HumanCount;
use signal_hook::consts::{SIGINT, SIGTERM};
use smart_table_core::{Model, Search, Stats};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub struct Run<'a> {
    pub arguments: &'a Arguments,
    pub started: Instant,
    /// Set by a signal, or when the output can no longer be written.
    pub stop: Arc<AtomicBool>,
    pub progress: Progress,
}

impl<'a> Run<'a> {
    pub fn start(arguments: &'a Arguments) -> io::Result<Self> {
        let run = Self {
            arguments,
            started: Instant::now(),
            stop: Arc::default(),
            progress: Progress::new(),
        };
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, run.stop.clone())?;
        }
        let (stop, started, limit) = (run.stop.clone(), run.started, arguments.time_limit());
        let is_late = move || limit.is_some_and(|limit| started.elapsed() >= limit);
        output::give_up_when(move || stop.load(Ordering::Relaxed) || is_late(), 1)?;
        Ok(run)
    }

    fn time_left(&self) -> Option<Duration> {
        let limit = self.arguments.time_limit()?;
        Some(limit.saturating_sub(self.started.elapsed()))
    }

    pub fn must_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed) || self.time_left() == Some(Duration::ZERO)
    }

    /// `None` if a signal or the time limit came first.
    pub fn load<T: Send + 'static>(&self, load: fn(&Arguments) -> T) -> io::Result<Option<T>> {
        let arguments = self.arguments.clone();
        crate::load::until(
            || self.must_stop(),
            &self.progress,
            move || load(&arguments),
        )
    }

    /// A search with the options that hold for any question.
    pub fn limited<'m>(&'m self, model: &'m Model) -> Search<'m> {
        let search = (model.search())
            .threads(self.arguments.threads.into())
            .seed(self.arguments.seed)
            .stop_when(&self.stop);
        match self.time_left() {
            Some(left) => search.time_limit(left),
            None => search,
        }
    }
}

pub fn status_line(stats: &Stats, best: Option<i64>) -> String {
    let standing = [
        best.map(|cost| format!("best {cost}, ")),
        stats.bound.map(|bound| format!("bound {bound}, ")),
        stats.gap().map(|gap| format!("gap {:.2}%, ", 100.0 * gap)),
    ];
    let standing = String::from_iter(standing.into_iter().flatten());
    let [solutions, nodes, failures] =
        [stats.solutions, stats.nodes, stats.failures].map(HumanCount);
    format!("{standing}{solutions} solutions, {nodes} nodes, {failures} failures")
}
