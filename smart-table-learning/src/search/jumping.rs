//! The local search as one of the searches that take turns.

use std::sync::PoisonError;

use super::context::{Context, Counts, FlatSearch};
use super::merit::{Decline, Merit};
use crate::jump::Jump;

/// A first solution is what it is best at, so it is waited for long.
const BEFORE_A_SOLUTION: Decline = Decline {
    most: 0.6,
    least: 0.12,
    patience: 100e6,
};
/// It improves a solution at once or hardly ever.
const AFTER_A_SOLUTION: Decline = Decline {
    most: 0.6,
    least: 0.03,
    patience: 10e6,
};

enum Stage<'m> {
    NotStarted,
    Running(Box<Jump<'m>>),
    /// The model is too large for it.
    Absent,
}

pub(super) struct Jumping<'m> {
    context: Context<'m>,
    stage: Stage<'m>,
    merit: Merit,
    /// The cost that its next solution has to beat.
    cost: i64,
}

impl<'m> Jumping<'m> {
    pub fn new(context: Context<'m>) -> Self {
        Self {
            context,
            stage: Stage::NotStarted,
            merit: Merit::default(),
            cost: i64::MAX,
        }
    }
}

impl FlatSearch for Jumping<'_> {
    fn weight(&self) -> f64 {
        match (&self.stage, self.context.board.best()) {
            (Stage::Absent, _) => 0.0,
            (_, None) => self.merit.weight(BEFORE_A_SOLUTION),
            (_, Some(_)) => self.merit.weight(AFTER_A_SOLUTION),
        }
    }

    fn take_turn(&mut self, work: u64, _: u64) -> Counts {
        let Context { model, board, .. } = self.context;
        if let Stage::NotStarted = self.stage {
            let jump = Jump::new(model, self.context.settings.seed, &*self.context.must_stop);
            self.stage = jump.map_or(Stage::Absent, |jump| Stage::Running(Box::new(jump)));
        }
        let Stage::Running(jump) = &mut self.stage else {
            return Counts::default();
        };
        let start = jump.work();
        if let Some(best) = board.best().filter(|best| best.cost < self.cost) {
            self.cost = best.cost;
            jump.improve_on(&best.values);
        }
        let mut foreign = (self.context.foreign.lock()).unwrap_or_else(PoisonError::into_inner);
        let (foreign, mut has_gained) = (&mut *foreign, false);
        while let Some(left) = (start + work).checked_sub(jump.work())
            && !board.is_closed()
            && let Some(values) = jump.run(left, foreign)
        {
            self.cost = model.objective.map_or(0, |cost| cost.value(&values));
            has_gained |= board.offer(values, model.objective);
        }
        let work = jump.work() - start;
        self.merit.note(work, has_gained);
        // A turn counts as a decision, so that a limit on those ends this search too.
        Counts {
            work,
            decisions: 1,
            conflicts: 0,
        }
    }
}
