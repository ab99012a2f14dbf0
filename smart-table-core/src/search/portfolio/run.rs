//! Runs a portfolio on its threads, and reads the board for the user.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use smart_table_learning::Counts;

use super::board::Board;
use super::flat::FlatSide;
use super::question::Question;
use super::scheduler::Scheduler;
use super::seats::Seating;
use crate::search::branching::Branching;
use crate::search::goal::Goal;
use crate::search::host::{Flow, Stop};
use crate::search::outcome::Stats;
use crate::search::solo::Solo;
use crate::search::strategy::Strategy;
use crate::search::threads::{Threads, with_threads};
use crate::solution::Solution;

/// What the threads share.
struct Portfolio<'m> {
    question: Question<'m>,
    flat: FlatSide,
    seating: Seating,
    /// What the further threads have done.
    others: Mutex<Counts>,
}

/// Ends every thread's search when this one ends, by a panic in a user's code too.
struct EndOnDrop<'s>(&'s AtomicBool);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// It continues if the question is answered for certain, and breaks otherwise.
pub(in crate::search) fn run(solo: &mut Solo<'_>, strategy: Strategy) -> Flow {
    let search = &solo.search;
    if search.model.vars.iter().any(|var| var.values.is_empty()) {
        solo.earlier.failures += 1;
        return Flow::Continue(());
    }
    let deadline = search.deadline;
    let Some(presolved) = search.model.presolved(&|| deadline.has_passed()) else {
        return Flow::Break(Stop);
    };
    let portfolio = Portfolio {
        question: Question {
            presolved,
            branching: Branching {
                follows_script: false,
                ..solo.branching
            },
            steering: search.steering.clone(),
            deadline,
            board: Board::new(match solo.branching.goal {
                Goal::Best(objective) => Some(objective),
                _ => None,
            }),
            size: search.size,
            structure: OnceLock::new(),
            is_over: AtomicBool::new(false),
        },
        flat: FlatSide::default(),
        seating: Seating {
            strategy,
            threads: search.threads,
            seed: search.seed,
        },
        others: Mutex::default(),
    };
    let kept_cost =
        (solo.kept.as_ref()).map(|kept| portfolio.question.board.offer(kept.values.clone()));
    let flow = with_threads(|helpers| {
        let _end = EndOnDrop(&portfolio.question.is_over);
        let mut scheduler = portfolio.scheduler(0);
        let flow = portfolio.lead(&mut scheduler, solo, kept_cost, helpers);
        solo.contributions = scheduler.contributions();
        flow
    });
    solo.earlier.add(Stats::of(*portfolio.others()));
    flow
}

impl<'m> Portfolio<'m> {
    fn scheduler(&self, thread: usize) -> Scheduler<'_> {
        self.seating.scheduler(thread, &self.question, &self.flat)
    }

    fn others(&self) -> MutexGuard<'_, Counts> {
        self.others.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The life of the calling thread. `kept_cost` is that of the solution that `solo` has, if any.
    fn lead<'s>(
        &'s self,
        scheduler: &mut Scheduler<'_>,
        solo: &mut Solo<'_>,
        mut kept_cost: Option<i128>,
        helpers: &mut Threads<'s, '_>,
    ) -> Flow {
        let (mut nodes, mut has_threads) = (solo.search.node_limit, false);
        while let Some(used) = scheduler.take_turn(nodes) {
            nodes -= used.decisions;
            solo.earlier.add(Stats::of(used));
            solo.search.work_limit = solo.search.work_limit.saturating_sub(used.work);
            let must_stop = solo.search.work_limit == 0 || self.question.must_stop();
            if must_stop || nodes == 0 {
                scheduler.flush();
            }
            let findings = self.question.board.findings();
            let better = findings
                .best
                .filter(|best| kept_cost.is_none_or(|kept| best.cost < kept));
            scheduler.credit(better.is_some(), findings.is_closed);
            if let Some(best) = better {
                kept_cost = Some(best.cost);
                let (tags, values) = (solo.tags.clone(), best.values.clone());
                solo.keep(Solution { tags, values })?;
            }
            if let Some(bound) = findings.bound {
                let bound = self.question.board.sign() * bound.min(kept_cost.unwrap_or(bound));
                solo.note_bound(bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
            }
            if findings.is_closed {
                return Flow::Continue(());
            } else if must_stop {
                break;
            }
            solo.pacer.next_allowance();
            solo.report(Stats::of(*self.others()));
            let has_structure = matches!(self.question.structure.get(), Some(Some(_)));
            if !has_threads && (self.flat.is_ready() || has_structure) {
                (has_threads, nodes) = (true, self.start_threads(nodes, helpers));
            }
        }
        Flow::Break(Stop)
    }

    /// Gives each further thread an even share of the nodes, and returns those that are left.
    fn start_threads<'s>(&'s self, nodes: u64, helpers: &mut Threads<'s, '_>) -> u64 {
        let threads = self.seating.threads;
        let share = nodes / threads as u64;
        for thread in 1..threads {
            // Should the system refuse a thread, the others search without it.
            helpers.start(move || self.help(thread, share));
        }
        nodes - share * (threads as u64 - 1)
    }

    /// The life of a further thread.
    fn help(&self, thread: usize, mut nodes: u64) {
        let end_on_panic = EndOnDrop(&self.question.is_over);
        let mut scheduler = self.scheduler(thread);
        while nodes > 0
            && !self.question.must_stop()
            && !self.question.board.findings().is_closed
            && let Some(used) = scheduler.take_turn(nodes)
        {
            nodes -= used.decisions;
            *self.others() += used;
        }
        std::mem::forget(end_on_panic);
    }
}
