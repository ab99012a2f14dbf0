//! Starting a search, for each of the things that it can be asked.

use std::time::Instant;

use super::asking::{Aim, Keeper, Opening};
use super::goal::{Goal, Objective};
use super::host::Flow;
use super::lazy::Solutions;
use super::options::{OnSolution, Search};
use super::orders::ValueOrder;
use super::outcome::{Outcome, Status, false_solution};
use super::solo::Solo;
use super::strategy::Strategy;
use super::{portfolio, team};
use crate::error::Error;
use crate::model::Model;
use crate::solution::Solution;
use crate::var::{ObjectiveVar, Var};

impl Model {
    /// One solution, if there is any.
    ///
    /// It is `None` for an invalid model too. [`search().first()`](Search::first) tells the two
    /// apart, and takes limits.
    pub fn solve(&self) -> Option<Solution> {
        self.search().first().into_solution()
    }

    /// All solutions, each found when it is asked for.
    pub fn solutions(&self) -> Solutions<'_> {
        self.search().solutions()
    }
}

impl<'a> Search<'a> {
    /// Looks for one solution.
    pub fn first(self) -> Outcome {
        self.run(Ok(Goal::First), None)
    }

    /// Counts the solutions, into [`Stats::solutions`](super::Stats::solutions).
    pub fn count(self) -> Outcome {
        self.run(Ok(Goal::Count), None)
    }

    /// Calls `closure` with each solution.
    pub fn all(self, closure: impl FnMut(&Solution) + 'a) -> Outcome {
        self.run(Ok(Goal::All), Some(Box::new(closure)))
    }

    /// All solutions, each found when it is asked for.
    pub fn solutions(mut self) -> Solutions<'a> {
        self.deadline.start = Instant::now();
        Solutions::new(self)
    }

    /// Looks for a solution in which `var` is least.
    pub fn minimize<T>(self, var: impl ObjectiveVar<T>) -> Outcome {
        self.optimize(var.into_var().as_int(), ValueOrder::Min)
    }

    /// Looks for a solution in which `var` is greatest.
    pub fn maximize<T>(self, var: impl ObjectiveVar<T>) -> Outcome {
        self.optimize(var.into_var().as_int(), ValueOrder::Max)
    }

    fn optimize(self, var: Var, best: ValueOrder) -> Outcome {
        let var = (self.model.id_of(var)).ok_or_else(|| Error::foreign("the objective"));
        self.run(var.map(|var| Goal::Best(Objective { var, best })), None)
    }

    fn run(mut self, goal: Result<Goal, Error>, on_solution: Option<OnSolution<'a>>) -> Outcome {
        let goal = match self.flaw().map_or(goal, Err) {
            Ok(goal) => goal,
            Err(error) => return Outcome::invalid(error),
        };
        self.deadline.start = Instant::now();
        let aim = match goal {
            Goal::First => Some(Aim::Any),
            Goal::Best(objective) => Some(Aim::Objective(objective)),
            Goal::Count | Goal::All => None,
        };
        let mut keeper = aim.and_then(|aim| Keeper::of(&self, aim));
        let opening = match keeper.as_mut().zip(aim) {
            Some((keeper, aim)) => {
                keeper.open(&self, self.assumed.as_deref(), aim, self.node_limit)
            }
            None => Ok(Opening::default()),
        };
        let opening = match opening {
            Ok(opening) => opening,
            Err(error) => return Outcome::invalid(error),
        };
        let whole = (!opening.is_complete).then(|| self.whole_model()).flatten();
        let mut outcome = match &whole {
            Some(whole) => self.of_whole(whole).go_on(&opening, goal, on_solution),
            None => self.go_on(&opening, goal, on_solution),
        };
        if let Some(keeper) = keeper.as_mut().filter(|_| !opening.is_complete) {
            keeper.note_portfolio(&outcome);
        }
        opening.add_to(&mut outcome);
        outcome
    }

    /// Does what the opening has left to do.
    fn go_on(
        mut self,
        opening: &Opening,
        goal: Goal,
        on_solution: Option<OnSolution<'a>>,
    ) -> Outcome {
        self.spend_nodes(opening.used.decisions);
        let is_shared = matches!(goal, Goal::First | Goal::Best(_)) && self.shard.1 == 1;
        let mut solo = Solo::new(self, goal);
        solo.on_solution = on_solution;
        if let Some(values) = opening.values.clone() {
            let tags = solo.tags.clone();
            solo.take(Solution { tags, values });
        }
        let flow = match solo.search.chosen_strategy() {
            _ if opening.is_complete => Flow::Continue(()),
            Strategy::Tree => walk(&mut solo),
            _ if !is_shared => walk(&mut solo),
            strategy => portfolio::run(&mut solo, strategy),
        };
        if solo.has_false_solution {
            return Outcome::invalid(false_solution());
        }
        let status = match (goal, &solo.kept) {
            (Goal::First, Some(_)) => Status::Satisfiable,
            _ if flow.is_break() => Status::Stopped,
            (_, None) => Status::Unsatisfiable,
            (Goal::Best(_), _) => Status::Optimal,
            _ => Status::Complete,
        };
        if status.is_proved() {
            solo.earlier.bound = solo.earlier.best;
        }
        solo.earlier.elapsed = solo.search.deadline.start.elapsed();
        Outcome {
            status,
            solution: solo.kept,
            stats: solo.earlier,
            error: None,
            contributions: solo.contributions,
        }
    }
}

/// Searches with the tree alone.
fn walk(solo: &mut Solo<'_>) -> Flow {
    match solo.start()? {
        None => Flow::Continue(()),
        Some((walker, subtrees)) if solo.search.threads == 1 => solo.run(walker, subtrees),
        Some((_, subtrees)) => team::run(solo, subtrees),
    }
}
