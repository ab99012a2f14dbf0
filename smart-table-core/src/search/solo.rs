//! A search on the calling thread.

use std::time::Duration;

use super::branching::Branching;
use super::decision::Path;
use super::goal::Goal;
use super::host::{Flow, Host, Stop};
use super::limits::Pacer;
use super::options::{OnSolution, Search};
use super::orders::{ValueOrder, VariableOrder};
use super::outcome::{Contribution, Stats};
use super::shard;
use super::walker::Walker;
use crate::Solution;
use crate::solution::Tags;

/// Often enough for a line of status to look alive.
const PROGRESS_PERIOD: Duration = Duration::from_millis(200);

/// Keeps the results and calls the user's closures.
pub(super) struct Solo<'a> {
    pub search: Search<'a>,
    pub branching: Branching,
    pub pacer: Pacer<'a>,
    pub tags: Tags,
    /// The best solution, or the first.
    pub kept: Option<Solution>,
    /// Work that the current walker's own counts leave out.
    pub earlier: Stats,
    pub on_solution: Option<OnSolution<'a>>,
    /// A search has given values that are no solution, which would be a fault of this library.
    pub has_false_solution: bool,
    pub contributions: Vec<Contribution>,
    latest: Option<Solution>,
    next_report: Duration,
}

impl<'a> Solo<'a> {
    pub fn new(search: Search<'a>, goal: Goal) -> Self {
        Self {
            branching: Branching {
                goal,
                variable_order: search.variable_order,
                value_order: search.value_order,
                follows_script: search.steering.has_script(),
            },
            pacer: Pacer::new(search.deadline),
            tags: Tags::of(search.model),
            search,
            kept: None,
            earlier: Stats::default(),
            on_solution: None,
            has_false_solution: false,
            contributions: Vec::new(),
            latest: None,
            next_report: PROGRESS_PERIOD,
        }
    }

    /// A walker at the root and the subtrees to search, or `None` if the root fails.
    pub fn start(&mut self) -> Flow<Option<(Walker<'a>, Vec<Path>)>> {
        let (shard, shards) = self.search.shard;
        let Some(walker) = self.root(self.branching)? else {
            self.earlier.failures += u64::from(shard == 0);
            return Flow::Continue(None);
        };
        self.note_root(&walker);
        let mut subtrees = vec![Path::new()];
        let mut cutting = self.branching;
        if cutting.variable_order == VariableOrder::DomWdeg {
            cutting.variable_order = VariableOrder::DomDdeg;
        }
        if shards > 1
            && let Some(mut cutter) = self.root(cutting)?
        {
            let limit = std::mem::replace(&mut self.search.node_limit, u64::MAX);
            subtrees = shard::subtrees(&mut cutter, shard, shards, self)?;
            self.search.node_limit = limit;
            self.earlier.add(cutter.stats);
        }
        Flow::Continue(Some((walker, subtrees)))
    }

    fn root(&mut self, branching: Branching) -> Flow<Option<Walker<'a>>> {
        let deadline = self.search.deadline;
        let Some(problem) = self.search.model.problem_within(&|| deadline.has_passed()) else {
            return Flow::Break(Stop);
        };
        // The root is no node, so it is propagated even if no node is allowed.
        let limit = std::mem::replace(&mut self.search.node_limit, u64::MAX);
        let walker = branching.start(problem, &self.search.steering.clone(), self)?;
        self.search.node_limit = limit;
        Flow::Continue(walker.map(|mut walker| {
            walker.max_nodes = 0;
            walker
        }))
    }

    pub fn run(&mut self, mut walker: Walker<'a>, subtrees: Vec<Path>) -> Flow {
        let branching = self.branching;
        let flow =
            (subtrees.into_iter()).try_for_each(|path| branching.search(&mut walker, path, self));
        self.earlier.add(walker.stats);
        flow
    }

    /// Takes the objective's bound from a walker that is at the root.
    fn note_root(&mut self, walker: &Walker<'_>) {
        if let Goal::Best(objective) = self.branching.goal {
            let values = walker.engine.store.domains.get(objective.var);
            self.note_bound(if objective.best == ValueOrder::Min {
                values.min()
            } else {
                values.max()
            });
        }
    }

    /// No solution is better than `bound`.
    pub fn note_bound(&mut self, bound: i64) {
        if let Goal::Best(objective) = self.branching.goal
            && (self.earlier.bound).is_none_or(|known| objective.is_better(known, bound))
        {
            self.earlier.bound = Some(bound);
        }
    }

    /// Checks a first or a better solution against the model. Lists of all solutions go unchecked,
    /// since that would cost more than finding them.
    pub fn vouches_for(&mut self, solution: &Solution) -> bool {
        let earlier = self.kept.as_ref().map_or(&[][..], |kept| &kept.values);
        self.has_false_solution |= matches!(self.branching.goal, Goal::First | Goal::Best(_))
            && !self.search.model.accepts(&solution.values, earlier);
        !self.has_false_solution
    }

    /// Takes the first solution or a better one, and passes it on.
    pub fn keep(&mut self, solution: Solution) -> Flow {
        if !self.vouches_for(&solution) {
            return Flow::Break(Stop);
        }
        self.take(solution);
        match self.branching.goal {
            Goal::First => Flow::Break(Stop),
            _ => Flow::Continue(()),
        }
    }

    /// The same for one that has been checked.
    pub fn take(&mut self, solution: Solution) {
        self.earlier.solutions += 1;
        self.announce(&solution);
        self.kept = Some(solution);
    }

    /// Passes a solution to the user's closures.
    pub fn announce(&mut self, solution: &Solution) {
        if let Goal::Best(objective) = self.branching.goal {
            self.earlier.best = Some(solution.values[objective.var as usize]);
        }
        let closure = match self.branching.goal {
            Goal::Best(_) => &mut self.search.on_improvement,
            _ => &mut self.on_solution,
        };
        if let Some(closure) = closure {
            closure(solution);
        }
    }

    /// Tells the user how far the search is, if that is due.
    pub fn report(&mut self, mut stats: Stats) {
        if let Some(closure) = &mut self.search.on_progress
            && self.pacer.elapsed() >= self.next_report
        {
            stats.add(self.earlier);
            (stats.best, stats.bound) = (self.earlier.best, self.earlier.bound);
            stats.elapsed = self.pacer.elapsed();
            self.next_report = stats.elapsed + PROGRESS_PERIOD;
            closure(&stats);
        }
    }

    /// Renews the work and the nodes that the walker is allowed, unless a limit is reached.
    fn check_limits(&mut self, walker: &mut Walker<'_>) -> Flow {
        let limit = self.search.node_limit.saturating_sub(self.earlier.nodes);
        // With work left and the limit known to it, the walker has paused for want of nodes.
        if walker.engine.work_left > 0 && walker.max_nodes == limit && walker.stats.nodes >= limit {
            return Flow::Break(Stop);
        }
        walker.max_nodes = limit;
        self.check_in_time(walker)
    }

    fn check_in_time(&mut self, walker: &mut Walker<'_>) -> Flow {
        match self.pacer.next_allowance() {
            Some(work) => walker.engine.work_left = work,
            None => return Flow::Break(Stop),
        }
        Flow::Continue(())
    }
}

impl Host for Solo<'_> {
    fn found(&mut self, walker: &mut Walker<'_>) -> Flow {
        let goal = self.branching.goal;
        if matches!(goal, Goal::First | Goal::Best(_)) {
            let solution = Solution::read(&self.tags, &walker.engine);
            self.branching.adopt(walker, &solution.values);
            return self.keep(solution);
        }
        walker.stats.solutions += 1;
        if goal == Goal::Count && self.kept.is_some() {
            return Flow::Continue(());
        }
        let solution = match self.latest.take() {
            Some(mut spare) => {
                spare.overwrite(&walker.engine);
                spare
            }
            None => Solution::read(&self.tags, &walker.engine),
        };
        self.announce(&solution);
        self.latest = match goal {
            Goal::All if self.kept.is_some() => Some(solution),
            _ => self.kept.replace(solution),
        };
        match goal {
            // The user's closure may have been slow, or have raised the stop flag.
            Goal::All if self.search.deadline.is_set() => self.check_in_time(walker),
            _ => Flow::Continue(()),
        }
    }

    fn check_in(&mut self, walker: &mut Walker<'_>, _: bool) -> Flow {
        self.check_limits(walker)?;
        self.report(walker.stats);
        Flow::Continue(())
    }
}
