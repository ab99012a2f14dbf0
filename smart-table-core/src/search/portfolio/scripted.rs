//! The tree that follows the model's own script, as one more member of the portfolio.
//!
//! An author often knows an order that reaches a good solution with hardly a failure, and the other
//! searches can then improve on that. It seldom proves much, so its share falls as time passes.

use smart_table_learning::Counts;

use super::question::Question;
use super::scheduler::{Rivals, Searcher};
use super::tree::Tree;
use crate::search::branching::Branching;

/// It runs alone for this much work, which is about a hundredth of a second.
const HEAD_START: u64 = 3_000_000;

/// Its work for each unit of all the others', at first and in the long run.
const EARLY_SHARE: f64 = 1.0;
const LASTING_SHARE: f64 = 0.1;

/// The early share has halved after this much work without a solution of its own.
const HALF_LIFE: f64 = 60e6;

pub(super) struct Scripted<'q> {
    question: &'q Question<'q>,
    tree: Tree<'q>,
    work: u64,
    /// Its work since it last gave the board a better solution.
    fruitless_work: u64,
}

impl<'q> Scripted<'q> {
    /// `None` if the deadline passes while the presolved model is lowered.
    pub fn new(question: &'q Question<'q>) -> Option<Self> {
        let branching = Branching {
            follows_script: true,
            ..question.branching
        };
        Some(Self {
            question,
            tree: Tree::new(question, branching, 1.0)?,
            work: 0,
            fruitless_work: 0,
        })
    }
}

impl Searcher for Scripted<'_> {
    fn weight(&self, rivals: Rivals) -> f64 {
        if self.work < HEAD_START || rivals.weight == 0.0 {
            return f64::INFINITY;
        } else if rivals.weight.is_infinite() {
            // Another search is having its own head start.
            return 0.0;
        }
        let early = EARLY_SHARE / (1.0 + (self.fruitless_work as f64 / HALF_LIFE).powi(2));
        (LASTING_SHARE + early) * rivals.weight
    }

    fn take_turn(&mut self, work: u64, nodes: u64) -> Counts {
        let best_cost = || self.question.board.findings().best.map(|best| best.cost);
        let before = best_cost();
        let used = self.tree.take_turn(work, nodes);
        self.work += used.work;
        self.fruitless_work += used.work;
        if best_cost() != before {
            // A solution that is only a little better must not keep the early share up for ever.
            self.fruitless_work = self.work / 2;
        }
        used
    }
}
