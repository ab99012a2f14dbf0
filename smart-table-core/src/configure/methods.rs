//! What a model is compiled to, and the choice of a method for each question.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use num_bigint::BigUint;
use smart_table_rules::ValueSet;

use super::answers::{Answers, Found, at_an_end, unite};
use super::budget::Budget;
use super::by_search;
use super::compile::compile;
use super::decision::{Allowed, Decision};
use super::diagram::Diagram;
use super::totals::Weighted;
use crate::model::Model;
use crate::search::{Deadline, Stopwatch, TimedOut};
use crate::var::{Var, VarId};

/// How long a search may try some rules of a model with totals, before they are compiled instead.
const BRIEF_SEARCH: Duration = Duration::from_millis(5);

/// What a model was compiled to.
pub(super) enum Method {
    Diagram(Diagram),
    /// Where an answer by weights would be over budget, a search gives it.
    Weighted(Weighted),
    /// The model did not fit the budget.
    Search,
}

pub(super) struct Methods {
    model: Arc<Model>,
    pub method: Method,
    /// The model with its sums, compiled when weights first fail to count. Sums that restrict in many
    /// ways are too much for weights, and may yet leave few solutions.
    whole: OnceLock<Option<Diagram>>,
    budget: Budget,
}

impl Methods {
    pub fn new(model: Arc<Model>, budget: Budget, deadline: Deadline<'_>) -> Self {
        let weighted = Weighted::new(&model, budget, deadline).map(Method::Weighted);
        let method = weighted
            .or_else(|| compile(&model, budget, deadline).map(Method::Diagram))
            .unwrap_or(Method::Search);
        Self::with(method, model, budget)
    }

    /// For a model that is known not to be worth compiling.
    pub fn by_search(model: Arc<Model>, budget: Budget) -> Self {
        Self::with(Method::Search, model, budget)
    }

    fn with(method: Method, model: Arc<Model>, budget: Budget) -> Self {
        Self {
            model,
            method,
            whole: OnceLock::new(),
            budget,
        }
    }

    pub fn stopwatch(&self) -> Stopwatch {
        Stopwatch::start(self.budget.search_time)
    }
}

impl Answers for Methods {
    /// The model's variables that are kept as weights.
    fn totals(&self) -> Vec<VarId> {
        match &self.method {
            Method::Weighted(weighted) => weighted
                .totals()
                .filter(|&var| (var as usize) < self.model.vars.len())
                .collect(),
            _ => Vec::new(),
        }
    }

    fn allows(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Result<bool, TimedOut> {
        match &self.method {
            Method::Diagram(diagram) => Ok(diagram.allows(&Allowed::new(diagram.vars, decisions))),
            _ => Ok(self.complete(decisions, stopwatch)?.is_some()),
        }
    }

    fn complete_under(
        &self,
        rules: &[usize],
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Found {
        let problem = self.model.problem();
        let search = |stopwatch: &mut Stopwatch| {
            let mut filters = Vec::new();
            for &rule in rules {
                filters.extend(problem.filters_of(rule));
            }
            by_search::solve(problem, filters, decisions, stopwatch)
        };
        // A search may have to try every product to show that none is within a budget.
        if let Method::Weighted(_) = self.method {
            if let Ok(answer) = search(&mut Stopwatch::start(BRIEF_SEARCH)) {
                return Ok(answer);
            }
            stopwatch.check()?;
            let mut is_chosen = vec![false; self.model.rules.len()];
            rules.iter().for_each(|&rule| is_chosen[rule] = true);
            let part = Weighted::new(
                &self.model.with_rules(&is_chosen),
                self.budget,
                self.budget.deadline(None),
            );
            if let Some(Ok(found)) = part.map(|part| part.complete(decisions, stopwatch)) {
                return Ok(found);
            }
        }
        search(stopwatch)
    }

    fn complete(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Found {
        let found = match &self.method {
            Method::Diagram(diagram) => {
                Some(diagram.complete(&Allowed::new(diagram.vars, decisions)))
            }
            Method::Weighted(weighted) => weighted.complete(decisions, stopwatch).ok(),
            Method::Search => None,
        };
        found.map_or_else(
            || {
                let problem = self.model.problem();
                by_search::solve(
                    problem,
                    problem.filters.iter().collect(),
                    decisions,
                    stopwatch,
                )
            },
            Ok,
        )
    }

    fn count(&self, decisions: &[Decision], _: &mut Stopwatch) -> Option<BigUint> {
        let diagram = match &self.method {
            Method::Diagram(diagram) => diagram,
            Method::Weighted(weighted) => {
                if let Ok(count) = weighted.count(decisions) {
                    return Some(count);
                }
                let is_worth_trying =
                    || self.model.totals.is_empty() && weighted.may_compile_whole();
                let whole = || {
                    is_worth_trying()
                        .then(|| compile(&self.model, self.budget, self.budget.deadline(None)))?
                };
                self.whole.get_or_init(whole).as_ref()?
            }
            Method::Search => return None,
        };
        Some(diagram.count(&Allowed::new(diagram.vars, decisions)))
    }

    fn add_valid_values(
        &self,
        decisions: &[Decision],
        valid: &mut Vec<ValueSet>,
        stopwatch: &mut Stopwatch,
    ) -> Result<(), TimedOut> {
        let sets = match &self.method {
            Method::Diagram(diagram) => {
                Some(diagram.valid_values(&Allowed::new(diagram.vars, decisions)))
            }
            Method::Weighted(weighted) => weighted.valid_values(decisions, stopwatch).ok(),
            Method::Search => None,
        };
        let (totals, own) = (self.totals(), self.model.vars.len());
        let is_asked = |var: VarId| (var as usize) < own && !totals.contains(&var);
        let search =
            || by_search::valid_values(self.model.problem(), decisions, &is_asked, stopwatch);
        unite(valid, sets.map_or_else(search, Ok)?);
        Ok(())
    }

    fn values_of_total(
        &self,
        decisions: &[Decision],
        total: Var,
        stopwatch: &mut Stopwatch,
    ) -> Option<ValueSet> {
        let total = total.id;
        let weighted = match &self.method {
            Method::Weighted(weighted) if self.totals().contains(&total) => weighted,
            // A sum of nothing is compiled like any other variable.
            _ => {
                return self
                    .valid_values(decisions, stopwatch)
                    .ok()?
                    .into_iter()
                    .nth(total as usize);
            }
        };
        match weighted.values_of_total(decisions, total, stopwatch) {
            Err(_) if weighted.has_wide_terms() => {
                let sets = by_search::valid_values(
                    self.model.problem(),
                    decisions,
                    &|var| var == total,
                    stopwatch,
                );
                sets.ok().map(|mut sets| sets.swap_remove(total as usize))
            }
            values => values.ok(),
        }
    }

    fn extreme(
        &self,
        decisions: &[Decision],
        var: Var,
        sign: i64,
        stopwatch: &mut Stopwatch,
    ) -> Found {
        let end = |values: &ValueSet| {
            if sign == 1 {
                values.min()
            } else {
                values.max()
            }
        };
        let with = |decision| [decisions, &[decision]].concat();
        match &self.method {
            Method::Search => {}
            Method::Weighted(weighted) if self.totals().contains(&var.id) => {
                if let Ok(found) = weighted.extreme(decisions, var.id, sign, stopwatch) {
                    return Ok(found);
                }
            }
            _ => return at_an_end(self, decisions, (var, sign), stopwatch),
        }
        let Some((mut best, limit)) = self
            .complete(decisions, stopwatch)?
            .zip(end(self.model.values_of(var.id)))
        else {
            return Ok(None);
        };
        // No solution is beyond the limit, and each search halves what lies between it and the best.
        let mut limit = i128::from(limit);
        while i128::from(best[var.id as usize]) != limit {
            let middle = limit + (i128::from(best[var.id as usize]) - limit) / 2;
            let within = if sign == 1 {
                Decision::at_most
            } else {
                Decision::at_least
            };
            match self.complete(&with(within(var, middle as i64)), stopwatch)? {
                Some(better) => best = better,
                None => limit = middle + i128::from(sign),
            }
        }
        Ok(Some(best))
    }
}
