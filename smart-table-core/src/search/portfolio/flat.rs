//! The searches of `smart-table-learning` as members of the portfolio.
//!
//! They run on the flat model, and have a board of their own for its values and literals. Around
//! each turn, what is new on either board is translated to the other.

use std::sync::{Mutex, OnceLock, PoisonError};

use smart_table_learning::{Counts, FlatBoard, FlatSearch, Int, Method, Part, Settings};

use super::question::Question;
use super::scheduler::{Rivals, Searcher};
use crate::flatten::{Flat, Source, UserPropagators, flatten};
use crate::planning;
use crate::search::orders::ValueOrder;
use crate::tasks::Amount;

/// What the flat searches of all threads share.
#[derive(Default)]
pub(super) struct FlatSide {
    /// The inner `None` means that the model is beyond the limits of a flat one.
    flat: OnceLock<Option<Flat>>,
    board: FlatBoard,
    /// The least cost of a solution that both boards know of.
    shared_cost: Mutex<Option<i128>>,
}

/// When a search wants turns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// As far as it makes progress.
    Member,
    /// Always, since it has no rival.
    Alone,
    /// Until there is a solution, for a search that only improves on one.
    Starter,
}

struct Adapter<'q> {
    question: &'q Question<'q>,
    side: &'q FlatSide,
    flat: &'q Flat,
    search: Box<dyn FlatSearch + 'q>,
    role: Role,
}

impl FlatSide {
    /// Whether some search has had the model flattened.
    pub fn is_ready(&self) -> bool {
        matches!(self.flat.get(), Some(Some(_)))
    }

    /// The first call flattens the model.
    pub fn searcher<'q>(
        &'q self,
        question: &'q Question<'q>,
        (method, role): (Method, Role),
        seed: u64,
    ) -> Option<Box<dyn Searcher + 'q>> {
        let flat = self.flat.get_or_init(|| self.flatten(question)).as_ref()?;
        let prefers_high = question.branching.value_order == ValueOrder::Max;
        let search = method.search(
            &flat.model,
            &self.board,
            UserPropagators::of(question.presolved.model),
            Settings { seed, prefers_high },
            || question.must_stop(),
        );
        Some(Box::new(Adapter {
            question,
            side: self,
            flat,
            search,
            role,
        }))
    }

    fn flatten(&self, question: &Question<'_>) -> Option<Flat> {
        let source = Source {
            presolved: question.presolved,
            domains: &question.board.findings().domains,
            objective: question.objective().map(|(var, sign)| (var, sign > 0)),
            decided: &question.steering.branch_on,
        };
        let mut flat = flatten(source, &|| question.must_stop())?;
        if let Some(structure) = question.objective().and_then(|_| question.structure()) {
            let int = |amount: Amount| match amount {
                Amount::Fixed(value) => Int::constant(value),
                Amount::Var(var) => flat.ints[var as usize],
            };
            let restated = |part: planning::Part| Part {
                ints: Vec::from_iter(part.vars.into_iter().map(Amount::Var).map(int)),
                time: int(part.time),
                owner: int(part.owner),
            };
            flat.model.parts = Vec::from_iter(structure.parts().into_iter().map(restated));
        }
        let hint = &question.steering.hint;
        if !hint.is_empty() {
            self.board.suggest(
                hint.iter()
                    .map(|&(var, value)| (flat.ints[var as usize], value))
                    .collect(),
            );
        }
        Some(flat)
    }

    /// Whether a solution of this cost has yet to be passed between the boards. It counts as passed
    /// from now on.
    fn is_news(&self, cost: i128) -> bool {
        let mut shared = self
            .shared_cost
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let is_news = shared.is_none_or(|shared| cost < shared);
        if is_news {
            *shared = Some(cost);
        }
        is_news
    }
}

impl Searcher for Adapter<'_> {
    fn weight(&self, _: Rivals) -> f64 {
        match self.role {
            Role::Member => self.search.weight(),
            Role::Alone => 1.0,
            Role::Starter => f64::from(self.side.board.best().is_none()),
        }
    }

    fn take_turn(&mut self, work: u64, nodes: u64) -> Counts {
        let (board, own_board, ints) = (&self.question.board, &self.side.board, &self.flat.ints);
        if let Some(best) = board
            .findings()
            .best
            .filter(|best| self.side.is_news(best.cost))
        {
            own_board.suggest(
                ints.iter()
                    .copied()
                    .zip(best.values.iter().copied())
                    .collect(),
            );
        }
        let used = self.search.take_turn(work, nodes);
        // The proof and the bound are read first, since they speak of the best solution by then.
        let (is_closed, bound) = (own_board.is_closed(), own_board.bound());
        let known = board.findings().best.map(|best| best.cost);
        let is_better = |cost: i64| known.is_none_or(|known| i128::from(cost) < known);
        if let Some(best) = own_board.best().filter(|best| is_better(best.cost)) {
            self.side.is_news(best.cost.into());
            board.offer(ints.iter().map(|int| int.value(&best.values)).collect());
        }
        if let Some(bound) = bound {
            board.raise_bound(bound.into());
        }
        if is_closed {
            board.close();
        }
        used
    }
}
