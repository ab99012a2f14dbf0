//! Rules that hold for one search alone.

use super::options::{MAX_SMALL_SIZE, Search};
use crate::error::Error;
use crate::model::{Constraint, Model};
use crate::score::Score;
use crate::solution::Solution;

impl<'a> Search<'a> {
    /// Makes a rule hold for this search alone. It takes what [`Model::post`] takes, and leaves the
    /// model as it is.
    ///
    /// The compiled model is kept from one question to the next, and so is what the search has learnt
    /// about it. Which of several solutions is found may therefore depend on the earlier questions.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let (app, library) = (model.int(1..=3), model.int(1..=5));
    /// model.post(constraint!(library >= app + 2))?;
    ///
    /// let newest = model.search().assume(constraint!(library <= 4)).maximize(app);
    /// assert_eq!(newest.solution().unwrap().value(app), 2);
    /// assert_eq!(model.search().assume(constraint!(app == 3)).count().stats().solutions, 1);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// A rule that `post` would refuse makes the status [`Invalid`](crate::Status::Invalid).
    #[track_caller]
    pub fn assume(mut self, rule: impl Constraint) -> Self {
        let model = self.model;
        let assumed = (self.assumed).get_or_insert_with(|| Box::new(model.for_assumptions()));
        let posted = assumed
            .post(rule)
            .and_then(|()| assumed.check_extends(model));
        self.misuse = self.misuse.take().or(posted.err());
        self
    }

    /// As [`Model::try_score`], with the costs of the assumptions too. It tells which assumed wishes a
    /// solution breaks.
    ///
    /// # Errors
    /// As for that, and if an assumption is malformed.
    pub fn score(&self, solution: &Solution) -> Result<Score, Error> {
        match (self.flaw(), &self.assumed) {
            (Some(error), _) => Err(error),
            (None, Some(assumed)) => self.model.assuming(assumed).try_score(solution),
            (None, None) => self.model.try_score(solution),
        }
    }

    /// The same search, of a model that has its assumptions as rules.
    pub(super) fn of_whole<'m>(self, whole: &'m Model) -> Search<'m>
    where
        'a: 'm,
    {
        Search {
            model: whole,
            is_of_stated_model: false,
            assumed: None,
            size: whole.size(),
            ..self
        }
    }

    /// The model with the assumptions as its last rules, if there are any.
    pub(super) fn whole_model(&self) -> Option<Model> {
        let assumed = self.assumed.as_ref().filter(|_| self.flaw().is_none())?;
        // The whole then starts from the model's filters, which stay for the next question.
        if self.model.pairs_of_globals() <= MAX_SMALL_SIZE {
            let deadline = self.deadline;
            self.model.problem_within(&|| deadline.has_passed());
        }
        Some(self.model.assuming(assumed))
    }
}
