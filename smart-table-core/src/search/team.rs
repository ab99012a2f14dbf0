//! A search on several threads.
//!
//! Workers take subtrees from a queue. While one has none, a busy one gives away the largest
//! branch that it has still to come. The calling thread only passes results to the user's closures.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Stats;
use super::branching::Branching;
use super::decision::Path;
use super::goal::Goal;
use super::host::{Flow, Host, Stop};
use super::limits::{Deadline, Pacer};
use super::solo::Solo;
use super::steering::Steering;
use super::threads::with_threads;
use super::walker::Walker;
use crate::engine::Problem;
use crate::solution::Solution;
use crate::solution::Tags;

/// How many nodes a worker claims at a time when there is a limit.
const NODE_BATCH: u64 = 256;

/// How many solutions travel to the calling thread together.
const SOLUTION_BATCH: usize = 256;

struct Shared<'a> {
    problem: &'a Problem,
    branching: Branching,
    steering: Steering,
    deadline: Deadline<'a>,
    tags: Tags,
    workers: usize,
    /// The subtrees that wait for a worker. `None` tells a worker to leave.
    jobs: Mutex<VecDeque<Option<Path>>>,
    has_jobs: Condvar,
    /// Subtrees that are waiting or being searched.
    unfinished: AtomicUsize,
    stopped: AtomicBool,
    nodes_left: Option<AtomicU64>,
    results: Mutex<Results>,
}

#[derive(Default)]
struct Results {
    /// The best solution, or the first.
    kept: Option<Solution>,
    stats: Stats,
}

pub(super) fn run(solo: &mut Solo<'_>, subtrees: Vec<Path>) -> Flow {
    let search = &solo.search;
    let nodes_left = search.node_limit.saturating_sub(solo.earlier.nodes);
    let shared = Shared {
        problem: search.model.problem(),
        branching: solo.branching,
        steering: search.steering.clone(),
        deadline: search.deadline,
        tags: solo.tags.clone(),
        workers: search.threads,
        jobs: Mutex::default(),
        has_jobs: Condvar::new(),
        unfinished: AtomicUsize::new(1),
        stopped: AtomicBool::new(false),
        nodes_left: (search.node_limit != u64::MAX).then_some(nodes_left.into()),
        results: Mutex::default(),
    };
    subtrees.into_iter().for_each(|path| shared.add_job(path));
    shared.finish_job();
    with_threads(|threads| {
        let (sender, solutions) = mpsc::sync_channel(4 * shared.workers);
        let mut has_worker = false;
        for _ in 0..shared.workers {
            let (shared, sender) = (&shared, sender.clone());
            // Should the system refuse a thread, the others do its work.
            has_worker |= threads.start(move || work(shared, sender));
        }
        assert!(has_worker, "the system starts no thread");
        drop(sender);
        let _guard = StopOnPanic(&shared);
        loop {
            match solutions.recv_timeout(Duration::from_millis(50)) {
                Ok(batch) => batch
                    .iter()
                    .for_each(|solution| match solo.vouches_for(solution) {
                        true => solo.announce(solution),
                        false => shared.stop(),
                    }),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            solo.pacer.next_allowance();
            // A worker may hold the lock until this thread takes its solution.
            if let Ok(stats) = shared.results.try_lock().map(|results| results.stats) {
                solo.report(stats);
            }
        }
    });
    let results = std::mem::take(&mut *shared.results());
    solo.kept = results.kept;
    solo.earlier.add(results.stats);
    match shared.unfinished.into_inner() {
        0 => Flow::Continue(()),
        _ => Flow::Break(Stop),
    }
}

impl Shared<'_> {
    fn results(&self) -> MutexGuard<'_, Results> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, job: Option<Path>) {
        let mut jobs = self.jobs.lock().unwrap_or_else(PoisonError::into_inner);
        jobs.push_back(job);
        self.has_jobs.notify_one();
    }

    /// Waits for a subtree. `None` if the worker is to leave.
    fn next_job(&self) -> Option<Path> {
        let jobs = self.jobs.lock().unwrap_or_else(PoisonError::into_inner);
        let jobs = self.has_jobs.wait_while(jobs, |jobs| jobs.is_empty());
        jobs.unwrap_or_else(PoisonError::into_inner).pop_front()?
    }

    fn add_job(&self, path: Path) {
        self.unfinished.fetch_add(1, SeqCst);
        self.send(Some(path));
    }

    fn finish_job(&self) {
        if self.unfinished.fetch_sub(1, SeqCst) == 1 {
            self.stop();
        }
    }

    fn stop(&self) {
        if !self.stopped.swap(true, SeqCst) {
            (0..self.workers).for_each(|_| self.send(None));
        }
    }
}

/// Keeps a panic in a user's code from leaving the other threads waiting.
struct StopOnPanic<'s, 'a>(&'s Shared<'a>);

impl Drop for StopOnPanic<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop();
        }
    }
}

struct Worker<'s, 'a> {
    shared: &'s Shared<'a>,
    pacer: Pacer<'a>,
    sender: SyncSender<Vec<Solution>>,
    batch: Vec<Solution>,
    /// The part of the walker's counts that is already in the shared ones.
    published: Stats,
    /// The shared count of solutions when the best one was last adopted.
    adopted: u64,
}

fn work(shared: &Shared<'_>, sender: SyncSender<Vec<Solution>>) {
    let _guard = StopOnPanic(shared);
    let mut worker = Worker {
        shared,
        pacer: Pacer::new(shared.deadline),
        sender,
        batch: Vec::new(),
        published: Stats::default(),
        adopted: 0,
    };
    let Flow::Continue(Some(mut walker)) =
        shared
            .branching
            .start(shared.problem, &shared.steering, &mut worker)
    else {
        return shared.stop();
    };
    if shared.nodes_left.is_some() {
        walker.max_nodes = 0;
    }
    while let Some(path) = shared.next_job() {
        let flow = match shared.stopped.load(Relaxed) {
            true => Flow::Break(Stop),
            false => shared.branching.search(&mut walker, path, &mut worker),
        };
        worker.publish(&mut walker);
        match flow {
            Flow::Continue(()) => shared.finish_job(),
            Flow::Break(Stop) => return shared.stop(),
        }
        if let Some(left) = &shared.nodes_left {
            left.fetch_add(walker.max_nodes.saturating_sub(walker.stats.nodes), Relaxed);
            walker.max_nodes = walker.stats.nodes;
        }
    }
}

impl Worker<'_, '_> {
    /// Hands over counts and solutions, and learns of a better solution.
    fn publish(&mut self, walker: &mut Walker<'_>) {
        if !self.batch.is_empty() {
            drop(self.sender.send(std::mem::take(&mut self.batch)));
        }
        let (now, before) = (
            walker.stats,
            std::mem::replace(&mut self.published, walker.stats),
        );
        let results = &mut *self.shared.results();
        results.stats.solutions += now.solutions - before.solutions;
        results.stats.failures += now.failures - before.failures;
        results.stats.nodes += now.nodes - before.nodes;
        if let Some(best) = &results.kept
            && std::mem::replace(&mut self.adopted, results.stats.solutions) != self.adopted
        {
            self.shared.branching.adopt(walker, &best.values);
        }
    }

    /// Claims more nodes. False if there are none.
    fn claim_nodes(&self, walker: &mut Walker<'_>) -> bool {
        let Some(left) = &self.shared.nodes_left else {
            return true;
        };
        if walker.stats.nodes < walker.max_nodes || walker.engine.work_left <= 0 {
            return true;
        }
        let take = |left: u64| Some(left.saturating_sub(NODE_BATCH));
        let claimed = left
            .fetch_update(Relaxed, Relaxed, take)
            .map_or(0, |left| left.min(NODE_BATCH));
        walker.max_nodes += claimed;
        claimed > 0
    }
}

impl Host for Worker<'_, '_> {
    fn found(&mut self, walker: &mut Walker<'_>) -> Flow {
        let (shared, goal) = (self.shared, self.shared.branching.goal);
        let read = |walker: &Walker<'_>| Solution::read(&shared.tags, &walker.engine);
        if matches!(goal, Goal::Count | Goal::All) {
            if walker.stats.solutions == 0 {
                shared.results().kept.get_or_insert_with(|| read(walker));
            }
            walker.stats.solutions += 1;
            self.batch.extend((goal == Goal::All).then(|| read(walker)));
            if self.batch.len() == SOLUTION_BATCH {
                // Makes the walker check in, which sends the batch.
                walker.engine.work_left = 0;
            }
            return Flow::Continue(());
        }
        let (solution, mut results) = (read(walker), shared.results());
        let is_better = |kept: &Solution| match goal {
            Goal::Best(objective) => {
                let var = objective.var as usize;
                objective.is_better(solution.values[var], kept.values[var])
            }
            _ => false,
        };
        if results.kept.as_ref().is_none_or(is_better) {
            results.stats.solutions += 1;
            results.kept = Some(solution.clone());
            // Sent under the lock, so that improvements arrive in order.
            drop(self.sender.send(vec![solution]));
        }
        drop(results);
        self.publish(walker);
        match goal {
            Goal::First => Flow::Break(Stop),
            _ => Flow::Continue(()),
        }
    }

    fn check_in(&mut self, walker: &mut Walker<'_>, may_share: bool) -> Flow {
        let shared = self.shared;
        self.publish(walker);
        let work = self
            .pacer
            .next_allowance()
            .filter(|_| !shared.stopped.load(Relaxed));
        let Some(work) = work.filter(|_| self.claim_nodes(walker)) else {
            return Flow::Break(Stop);
        };
        walker.engine.work_left = work;
        if may_share
            && shared.unfinished.load(Relaxed) < shared.workers
            && let Some(path) = walker.give_away()
        {
            shared.add_job(path);
        }
        Flow::Continue(())
    }
}
