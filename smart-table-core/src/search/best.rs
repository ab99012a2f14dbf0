//! The search for the solution whose costs are least.
//!
//! It minimises the objective of each stage of the priced model in turn. If there is a prover, that first
//! tries to settle all the priorities that are left, and often leaves no stage to search.
//!
//! A search may count an item
//! as broken that in fact holds, so what it finds is scored against the stated model before it is
//! passed on.

use std::borrow::Cow;
use std::cell::RefCell;
use std::time::Instant;

use smart_table_rules::Relation;

use super::asking::{Aim, Keeper};
use super::options::{OnSolution, Search};
use super::outcome::{Outcome, Stats, Status};
use crate::error::Error;
use crate::model::{Demand, Expr, Model};
use crate::presolve::Stage;
use crate::score::Scorer;
use crate::solution::{Solution, Tags};

impl Search<'_> {
    /// Looks for a solution whose costs are least: those of the [soft](crate::Constraint::soft) rules
    /// that it breaks, and the [penalties](crate::penalty). Higher priorities come first.
    ///
    /// [`Model::score`] lists the costs of what it finds. The best value, the bound and the gap are
    /// those of the highest priority. Costs that span more than 2⁵⁰ combinations are minimised in
    /// stages, which share the limits evenly and cannot be sharded.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let nurses = model.int(0..=9);
    /// model.post(constraint!(nurses >= 4).named("cover").soft(1).priority(1))?;
    /// model.post(penalty(expr!(300 * nurses)).named("wages"))?;
    ///
    /// let outcome = model.search().best();
    /// assert_eq!(outcome.status(), Status::Optimal);
    /// assert_eq!(outcome.solution().unwrap().value(nurses), 4);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn best(mut self) -> Outcome {
        if let Some(error) = self.flaw() {
            return Outcome::invalid(error);
        }
        self.deadline.start = Instant::now();
        let keeper = Keeper::of(&self, Aim::Costs(&[]));
        match self.assumed.take() {
            Some(assumed) => {
                let whole = self.model.assuming(&assumed);
                self.of_whole(&whole).least_costs(keeper, Some(&assumed))
            }
            None => self.least_costs(keeper, None),
        }
    }

    /// The search's model has the `assumed` rules too, and the keeper's has not.
    fn least_costs(mut self, keeper: Option<Keeper<'_>>, assumed: Option<&Model>) -> Outcome {
        let (model, deadline) = (self.model, self.deadline);
        // The variables of soft items have only placeholders in a solution, which are no hint.
        let placeholders = placeholders(model);
        self.steering
            .hint
            .retain(|&(var, _)| !placeholders[var as usize]);
        let results = RefCell::new(Results {
            scorer: Scorer::of_costs(model),
            tags: Tags::of(model),
            placeholders,
            on_improvement: self.on_improvement.take(),
            best: None,
            outcome: Outcome::stopped(),
        });
        let status = self.minimize_stages(keeper, assumed, &results);
        let mut outcome = results.into_inner().outcome;
        outcome.status = match status {
            Ok(status) => status,
            Err(error) => return Outcome::invalid(error),
        };
        if outcome.status.is_proved() {
            outcome.stats.bound = outcome.stats.best;
        }
        outcome.stats.elapsed = deadline.start.elapsed();
        outcome
    }

    fn minimize_stages(
        &mut self,
        mut keeper: Option<Keeper<'_>>,
        assumed: Option<&Model>,
        results: &RefCell<Results<'_>>,
    ) -> Result<Status, Error> {
        // So many of the highest priorities are done with, and so many of those are bounded in `model`.
        let (mut settled, mut bounded) = (0, 0);
        if self.open(&mut keeper, assumed, &mut settled, results)? {
            let has_solution = results.borrow().best.is_some();
            return Ok(if has_solution {
                Status::Optimal
            } else {
                Status::Unsatisfiable
            });
        }
        let deadline = self.deadline;
        let Some(priced) = self.model.priced(&|| deadline.has_passed()) else {
            return Ok(Status::Stopped);
        };
        let (stages, mut model) = (&priced.stages, Cow::Borrowed(&priced.model));
        if stages.len() > 1 && self.shard.1 > 1 {
            let reason = "has costs that need several stages, and so cannot be sharded";
            return Err(Error::invalid_argument("the search", reason));
        } else if stages.len() > 1 && results.borrow().best.is_none() {
            // A stage gets only a share of the limits, which is no reason to end without a solution.
            let first = self.run_stage(&model, None, 1, results)?;
            if first.solution.is_none() {
                return Ok(first.status);
            }
        }
        let mut status = Status::Optimal;
        for (nth, &stage) in stages.iter().enumerate() {
            if settled >= stage.end.max(1) {
                continue;
            }
            let reached = results.borrow().best.clone().unwrap_or_default();
            for (&cost, &most) in priced
                .costs
                .iter()
                .zip(&reached)
                .take(settled)
                .skip(bounded)
            {
                model
                    .to_mut()
                    .post(Expr::from(cost).compare(Relation::Le, most))?;
            }
            let left = stages.len() - nth;
            let outcome = self.run_stage(&model, Some((stage, nth == 0)), left as u32, results)?;
            keeper
                .iter_mut()
                .for_each(|keeper| keeper.note_portfolio(&outcome));
            match outcome.status {
                Status::Unsatisfiable => return Ok(outcome.status),
                Status::Optimal => {}
                _ => status = Status::Stopped,
            }
            (bounded, settled) = (settled, stage.end);
            if left > 1 && self.open(&mut keeper, assumed, &mut settled, results)? {
                break;
            }
        }
        Ok(status)
    }

    /// Lets the prover go on from the priorities that are `settled`, and tells whether that has ended the search.
    fn open(
        &mut self,
        keeper: &mut Option<Keeper<'_>>,
        assumed: Option<&Model>,
        settled: &mut usize,
        results: &RefCell<Results<'_>>,
    ) -> Result<bool, Error> {
        let (Some(keeper), results) = (keeper, &mut *results.borrow_mut()) else {
            return Ok(false);
        };
        let given = (results.best.as_ref()).map_or(&[][..], |best| &best[..*settled]);
        let nodes = self.node_limit.saturating_sub(results.outcome.stats.nodes);
        let opening = keeper.open(self, assumed, Aim::Costs(given), nodes)?;
        opening.add_to(&mut results.outcome);
        *settled += opening.settled;
        if let Some(values) = &opening.values
            && results.consider(values)
        {
            let own = (0..).zip(values.iter().copied());
            self.steering.hint = own
                .filter(|&(var, _)| !results.placeholders[var as usize])
                .collect();
        }
        Ok(opening.is_complete)
    }

    /// Minimises a stage, which may be the highest, or else looks for any solution. It uses one in
    /// `shares` of the time and the nodes that are left, and the next search starts from its solution.
    fn run_stage(
        &mut self,
        model: &Model,
        stage: Option<(Stage, bool)>,
        shares: u32,
        results: &RefCell<Results<'_>>,
    ) -> Result<Outcome, Error> {
        let deadline = self.deadline;
        let highest = stage.and_then(|(stage, is_highest)| is_highest.then_some(stage));
        let mut on_progress = self.on_progress.take();
        let mut search = self.of_derived(model);
        search.deadline.time = search.deadline.time.map(|time| time / shares);
        search.node_limit = match self.node_limit {
            u64::MAX => u64::MAX,
            limit => limit.saturating_sub(results.borrow().outcome.stats.nodes) / u64::from(shares),
        };
        if let Some(closure) = &mut on_progress {
            search = search.on_progress(move |stats| {
                let mut stats = results.borrow().stats_with(*stats, highest);
                stats.elapsed = deadline.start.elapsed();
                closure(&stats);
            });
        }
        let outcome = match stage {
            Some((stage, _)) => search
                .on_improvement(|found| {
                    results.borrow_mut().consider(&found.values);
                })
                .minimize(stage.objective),
            None => search.first(),
        };
        self.on_progress = on_progress;
        let results = &mut *results.borrow_mut();
        if let Some(found) = &outcome.solution {
            results.consider(&found.values);
            self.steering.hint = found.values_in(model).collect();
        }
        results.outcome.stats = results.stats_with(outcome.stats, highest);
        results.outcome.contributions.extend(&outcome.contributions);
        outcome.error.clone().map_or(Ok(outcome), Err)
    }
}

/// For each variable, whether it only keeps the place of a soft item's helper.
fn placeholders(model: &Model) -> Vec<bool> {
    let mut is_placeholder = vec![false; model.vars.len()];
    for item in model
        .items
        .iter()
        .filter(|item| matches!(item.demand, Demand::Soft(_)))
    {
        is_placeholder[item.helpers.start as usize..item.helpers.end as usize].fill(true);
    }
    is_placeholder
}

/// What all the stages have found, in terms of the stated model.
struct Results<'a> {
    scorer: Scorer<'a>,
    tags: Tags,
    placeholders: Vec<bool>,
    on_improvement: Option<OnSolution<'a>>,
    /// The costs of the best solution, from the highest priority down.
    best: Option<Vec<i64>>,
    outcome: Outcome,
}

impl Results<'_> {
    /// Keeps a solution of the priced model and passes it on if it is the best so far, and tells whether it is.
    fn consider(&mut self, found: &[i64]) -> bool {
        let own = |(&value, &is_placeholder): (&i64, &bool)| if is_placeholder { 0 } else { value };
        let values = Vec::from_iter(found.iter().zip(&self.placeholders).map(own));
        let costs = self.scorer.costs(&values);
        if self.best.as_ref().is_some_and(|best| *best <= costs) {
            return false;
        }
        self.outcome.stats.best = Some(costs.first().copied().unwrap_or(0));
        self.outcome.stats.solutions += 1;
        self.best = Some(costs);
        let tags = self.tags.clone();
        let solution = self.outcome.solution.insert(Solution { tags, values });
        if let Some(closure) = &mut self.on_improvement {
            closure(solution);
        }
        true
    }

    /// The counts so far, with those of one more search. Only the `highest` stage bounds the cost.
    fn stats_with(&self, latest: Stats, highest: Option<Stage>) -> Stats {
        let mut stats = self.outcome.stats;
        stats.add(Stats {
            solutions: 0,
            ..latest
        });
        if let (Some(stage), Some(bound)) = (highest, latest.bound) {
            stats.bound = Some(
                stage
                    .leading_cost(bound)
                    .min(stats.best.unwrap_or(i64::MAX)),
            );
        }
        stats
    }
}
