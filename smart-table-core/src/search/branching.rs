//! How the tree is searched for a goal, and the walkers that do so.

use super::decision::Path;
use super::goal::Goal;
use super::host::{Flow, Host};
use super::orders::{ValueOrder, VariableOrder};
use super::runs::Runs;
use super::script::Script;
use super::steering::Steering;
use super::walker::{Reached, Walker};
use crate::engine::{Engine, Halt, Problem};
use crate::lower::implied_filters;

#[derive(Clone, Copy)]
pub(super) struct Branching {
    pub goal: Goal,
    pub variable_order: VariableOrder,
    pub value_order: ValueOrder,
    /// Whether the steering's script comes before the orders.
    pub follows_script: bool,
}

impl Branching {
    /// Only weights make one run differ from the last.
    fn restarts(self) -> bool {
        self.variable_order == VariableOrder::DomWdeg
            && !self.follows_script
            && matches!(self.goal, Goal::First | Goal::Best(_))
    }

    /// A walker whose root has yet to be propagated, or `None` if a domain is empty.
    pub fn walker<'m>(self, problem: &'m Problem, steering: &Steering) -> Option<Walker<'m>> {
        // The other orders promise the tree of the model as it is stated.
        let implied = match self.variable_order {
            VariableOrder::DomWdeg => implied_filters(problem),
            _ => &[],
        };
        let engine =
            Engine::with_filters(problem, problem.filters.iter().chain(implied).collect())?;
        let mut walker = Walker::new(engine, self.variable_order, self.value_order);
        walker.guide = steering.guide();
        walker.selector.prefer(&steering.branch_on);
        if self.follows_script {
            let script = Script::new(steering.script.clone(), &walker.engine, steering.seed);
            walker.script = Some(Box::new(script));
        }
        if let (Goal::Best(objective), true) = (self.goal, self.restarts() || self.follows_script) {
            walker.favourite = Some((objective.var, objective.best));
        }
        Some(walker)
    }

    /// A walker at the propagated root, or `None` if that fails.
    pub fn start<'m>(
        self,
        problem: &'m Problem,
        steering: &Steering,
        host: &mut dyn Host,
    ) -> Flow<Option<Walker<'m>>> {
        let Some(mut walker) = self.walker(problem, steering) else {
            return Flow::Continue(None);
        };
        loop {
            host.check_in(&mut walker, false)?;
            match walker.engine.propagate() {
                Ok(()) => return Flow::Continue(Some(walker)),
                Err(Halt::Conflict) => return Flow::Continue(None),
                Err(Halt::OutOfWork) => {}
            }
        }
    }

    /// Makes the walker look only for solutions better than this one.
    pub fn adopt(self, walker: &mut Walker<'_>, best: &[i64]) {
        if let Goal::Best(objective) = self.goal {
            walker.bound = Some(objective.better_than(best[objective.var as usize]));
            if self.restarts() {
                best.clone_into(&mut walker.guide);
            }
        }
    }

    pub fn runs(self, walker: &mut Walker<'_>, path: Path) -> Runs {
        Runs::start(walker, path, self.goal, self.restarts())
    }

    /// Searches a subtree to its end, unless the host stops it.
    pub fn search(self, walker: &mut Walker<'_>, path: Path, host: &mut dyn Host) -> Flow {
        let mut runs = self.runs(walker, path);
        loop {
            match runs.advance(walker) {
                Reached::Solution => host.found(walker)?,
                Reached::Pause => host.check_in(walker, runs.may_share())?,
                Reached::End => return Flow::Continue(()),
            }
        }
    }
}
