//! What every planner has: the present plan's score, the best plan, and a way to judge a move.
//!
//! A free variable that is no part of the structure is *loose*, such as the result of a table or a
//! choice whether to hire. Loose variables are mended after each move, and have moves of their own.

use smart_table_rules::Random;

use super::annealing::Annealing;
use super::graph::{Graph, NodeId, at_or_after};
use super::tally::{Score, Tally};
use crate::lower::MustStop;
use crate::var::VarId;

/// After a move, this many broken checks may have a loose variable mended.
const MENDS_PER_MOVE: usize = 8;

/// The most that the loose variables get of all moves.
const MAX_LOOSE_SHARE: f64 = 0.3;

/// The value that a variable should start with, if it has one.
pub(super) type Hints<'a> = dyn Fn(VarId) -> Option<i64> + 'a;

/// A local search for one kind of structure.
pub(super) trait Planner<'g> {
    fn walk(&mut self) -> &mut Walk<'g>;

    /// Builds a plan that is as near to the hints as it can make it. They may break any rule. It
    /// gives `None` once `must_stop`, and the planner is then of no further use.
    fn start_from(&mut self, hints: &Hints<'_>, must_stop: &MustStop<'_>) -> Option<()>;

    /// Makes one move, and keeps or undoes it.
    fn step(&mut self);

    /// Goes back to the best plan, for a new cycle.
    fn restart(&mut self) {
        let best = self.walk().best_values.clone();
        self.start_from(&|var| Some(best[var as usize]), &|| false);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// The tally is as it was, and the planner has to undo its own part.
    Rejected,
    Accepted,
    /// The planner has to write its variables into the best values.
    Best,
}

pub(super) struct Walk<'g> {
    pub tally: Tally<'g>,
    pub annealing: Annealing,
    pub random: Random,
    pub score: Score,
    pub best_score: Score,
    /// Those of the free variables, among all the model's.
    pub best_values: Vec<i64>,
    /// Whether another search has written those since the planner last cleared this.
    pub has_foreign_best: bool,
    /// The part of the violation that the planner counts itself.
    own_violation: i64,
    /// The nodes that depend on a variable of the structure.
    planned_nodes: Vec<bool>,
    loose: Vec<VarId>,
    loose_nodes: Vec<bool>,
    loose_share: f64,
}

impl<'g> Walk<'g> {
    /// The planner sets the variables that are `planned`, and leaves these `checks` to the tally.
    pub fn new(
        graph: &'g Graph,
        planned: &[VarId],
        checks: &[NodeId],
        annealing: Annealing,
        seed: u64,
    ) -> Self {
        let (tally, planned_nodes) = (
            Tally::new(graph, checks),
            graph.dependents(planned.iter().copied()),
        );
        let loose = graph
            .free_vars()
            .filter(|&var| !planned_nodes[var as usize] && tally.reads(var));
        let loose = Vec::from_iter(loose);
        Self {
            tally,
            annealing,
            random: Random::new(seed),
            score: Score::WORST,
            best_score: Score::WORST,
            best_values: graph.least_values(),
            has_foreign_best: false,
            own_violation: 0,
            planned_nodes,
            loose_nodes: graph.dependents(loose.iter().copied()),
            loose_share: (loose.len() as f64 / planned.len().max(1) as f64).min(MAX_LOOSE_SHARE),
            loose,
        }
    }

    pub fn add_work(&mut self, work: usize) {
        self.tally.work += work as u64;
    }

    pub fn happens(&mut self, chance: f64) -> bool {
        self.random.fraction() < chance
    }

    /// A planned variable that is likely to blame for a broken check, or else for the cost.
    pub fn culprit(&mut self) -> Option<VarId> {
        self.tally.culprit(&self.planned_nodes, &mut self.random)
    }

    pub fn hint_loose_vars(&mut self, hints: &Hints<'_>) {
        for &var in &self.loose {
            if let Some(value) =
                hints(var).filter(|&value| self.tally.graph.domain(var).contains(value))
            {
                self.tally.set(var, value);
            }
        }
    }

    /// Judges what the planner has put into the tally. It adds the violation that it counts itself.
    pub fn judge(&mut self, own_violation: i64) -> Verdict {
        self.mend(MENDS_PER_MOVE);
        self.decide(own_violation)
    }

    /// The same, where nothing worse is accepted.
    pub fn judge_strictly(&mut self, own_violation: i64) -> Verdict {
        self.mend(self.loose.len().max(MENDS_PER_MOVE));
        let mut score = self.tally.score();
        score.violation = score.violation.saturating_add(own_violation);
        match score <= self.score {
            true => self.decide(own_violation),
            false => self.reject(),
        }
    }

    /// Accepts what the planner has put into the tally, however bad it is.
    pub fn impose(&mut self, own_violation: i64) -> Verdict {
        self.score = Score::WORST;
        self.judge_strictly(own_violation)
    }

    pub fn reject(&mut self) -> Verdict {
        self.tally.undo(0);
        Verdict::Rejected
    }

    fn decide(&mut self, own_violation: i64) -> Verdict {
        let mut score = self.tally.score();
        #[cfg(test)]
        self.tally.assert_fresh();
        score.violation = score.violation.saturating_add(own_violation);
        let is_stuck = self.best_score.violation > 0 && self.score == self.best_score;
        if !(self.annealing).accepts(self.score, score, is_stuck, &mut self.random) {
            return self.reject();
        }
        self.tally.commit();
        (self.score, self.own_violation) = (score, own_violation);
        if score >= self.best_score {
            return Verdict::Accepted;
        }
        self.best_score = score;
        for &var in &self.loose {
            self.best_values[var as usize] = self.tally.value(var);
        }
        Verdict::Best
    }

    /// Gives a better value to a loose variable of each of some broken checks.
    fn mend(&mut self, checks: usize) {
        if self.loose.is_empty() {
            return;
        }
        let broken = self.tally.broken_checks().iter().rev().copied();
        let broken = broken.filter(|&check| self.loose_nodes[check as usize]);
        for check in Vec::from_iter(broken.take(checks)) {
            if let Some(var) = self
                .tally
                .culprit_under(check, &self.loose_nodes, &mut self.random)
            {
                self.improve(var);
            }
        }
    }

    fn improve(&mut self, var: VarId) {
        let (low, high) = self.tally.graph.bounds(var);
        let value = self.tally.best_value(var, low, high);
        self.tally.set(var, value);
    }

    /// Now and then changes a loose variable, and says so. The planner's next move is judged together
    /// with that, since hiring a van pays only once it is used.
    pub fn stir_loose_var(&mut self) -> bool {
        if self.loose.is_empty() || !self.happens(self.loose_share) {
            return false;
        }
        let var = self.loose[self.random.below(self.loose.len())];
        if self.happens(0.5) {
            self.improve(var);
        } else {
            let (low, high) = self.tally.graph.bounds(var);
            let value = low + self.random.below((high - low) as usize + 1) as i64;
            let value = at_or_after(self.tally.graph.domain(var), value);
            self.tally.set(var, value.unwrap_or(low));
        }
        true
    }

    /// Judges a change of loose variables alone.
    pub fn judge_loose_vars(&mut self) -> Verdict {
        self.judge(self.own_violation)
    }
}
