//! Which searches each thread has.

use std::rc::Rc;

use smart_table_learning::Method;

use super::flat::{FlatSide, Role};
use super::planned::{Progress, admits_others, planner};
use super::question::Question;
use super::scheduler::{Gate, Scheduler, Searcher};
use super::scripted::Scripted;
use super::tree::Tree;
use crate::search::options::MAX_THREADS;
use crate::search::strategy::Strategy;

/// How one portfolio is spread over its threads.
#[derive(Clone, Copy)]
pub(super) struct Seating {
    pub strategy: Strategy,
    pub threads: usize,
    pub seed: u64,
}

impl Seating {
    /// The calling thread is number 0, and is the only one with the tree.
    pub fn scheduler<'q>(
        self,
        thread: usize,
        question: &'q Question<'q>,
        flat: &'q FlatSide,
    ) -> Scheduler<'q> {
        let mut scheduler = Scheduler::default();
        let seed = self
            .seed
            .wrapping_mul(MAX_THREADS as u64)
            .wrapping_add(thread as u64);
        // On a small model, one planner is enough.
        let has_planner = match self.strategy {
            Strategy::Portfolio => thread == 0 || question.is_large(),
            strategy => strategy == Strategy::Planner,
        };
        let progress = Rc::new(Progress::new(if has_planner { 0 } else { u64::MAX }));
        let gate = || -> Gate<'q> {
            let progress = progress.clone();
            Box::new(move || admits_others(question, &progress))
        };
        if thread == 0 && self.strategy == Strategy::Portfolio && question.steering.has_script() {
            let build = move || Some(Box::new(Scripted::new(question)?) as Box<dyn Searcher>);
            scheduler.add(Strategy::Tree, gate(), Box::new(build));
        }
        if thread == 0 {
            // Each further thread works for the tree's rivals, so it gets more of this one.
            let boost = if self.strategy == Strategy::Portfolio {
                self.threads as f64
            } else {
                0.0
            };
            let build = move || {
                Some(Box::new(Tree::new(question, question.branching, boost)?) as Box<dyn Searcher>)
            };
            scheduler.add(Strategy::Tree, gate(), Box::new(build));
        }
        for &seat in self.flat_searches(thread) {
            let name = match seat.0 {
                Method::Learning => Strategy::Learning,
                Method::Relaxation => Strategy::Relaxation,
                Method::Neighbourhoods => Strategy::Neighbourhoods,
                Method::Jump => Strategy::Jump,
            };
            scheduler.add(
                name,
                gate(),
                Box::new(move || flat.searcher(question, seat, seed)),
            );
        }
        if has_planner {
            let build = move || planner(question, progress, seed);
            scheduler.add(Strategy::Planner, Box::new(|| true), Box::new(build));
        }
        scheduler
    }

    /// The calling thread has every search. Of each four further threads, two have fewer, so that
    /// those are pursued in depth.
    fn flat_searches(self, thread: usize) -> &'static [(Method, Role)] {
        use Method::{Jump, Learning, Neighbourhoods, Relaxation};
        use Role::{Alone, Member, Starter};
        match (self.strategy, thread % 4) {
            (Strategy::Portfolio, 1) if self.threads == 2 => {
                &[(Learning, Member), (Relaxation, Member)]
            }
            (Strategy::Learning, _) | (Strategy::Portfolio, 1) => &[(Learning, Alone)],
            (Strategy::Relaxation, _) | (Strategy::Portfolio, 2) => &[(Relaxation, Alone)],
            (Strategy::Neighbourhoods, _) => &[(Learning, Starter), (Neighbourhoods, Member)],
            (Strategy::Planner, _) => &[],
            (Strategy::Jump, _) => &[(Jump, Member)],
            _ => &[
                (Learning, Member),
                (Jump, Member),
                (Neighbourhoods, Member),
                (Relaxation, Member),
            ],
        }
    }
}
