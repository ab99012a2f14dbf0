//! A model as all the users of a configurator share it.
//!
//! Its [computed totals](Computed) are left out of what is compiled. A question about them is put as
//! some `branches`, which speak only of the other variables, and their answers are joined.

use std::sync::Arc;

use num_bigint::BigUint;
use smart_table_rules::{Collect, ValueSet};

use super::branches::{Branch, Brancher};
use super::budget::Budget;
use super::decision::Decision;
use super::diagram::Diagram;
use super::methods::{Found, Method, Methods};
use crate::model::{Computed, Model};
use crate::search::{Stopwatch, TimedOut};
use crate::solution::Tags;
use crate::var::{Var, VarId};

pub(super) struct Product {
    pub model: Arc<Model>,
    pub tags: Tags,
    /// Of the model without the rule of the computed totals.
    plain: Methods,
    computed: Option<Computed>,
}

impl Product {
    pub fn new(model: &Model, budget: Budget) -> Self {
        let model = Arc::new(model.clone());
        let computed = model
            .computed
            .clone()
            .filter(|own| is_separable(&model, own));
        let plain = match (&model.computed, &computed) {
            (None, _) => Methods::new(model.clone(), budget),
            // The compiler would try each value of a total with each of its inputs.
            (Some(_), None) => Methods::by_search(model.clone(), budget),
            (_, Some(own)) => {
                let others = (0..model.rules.len()).map(|rule| rule != own.rule);
                Methods::new(Arc::new(model.with_rules(&others.collect_vec())), budget)
            }
        };
        Self {
            tags: Tags::of(&model),
            plain,
            model,
            computed,
        }
    }

    pub fn stopwatch(&self) -> Stopwatch {
        self.plain.stopwatch()
    }

    pub fn is_compiled(&self) -> bool {
        !matches!(self.plain.method, Method::Search)
    }

    /// The diagram, if it has the whole model.
    pub fn diagram(&self) -> Option<&Diagram> {
        match (&self.plain.method, &self.computed) {
            (Method::Diagram(diagram), None) => Some(diagram),
            _ => None,
        }
    }

    /// The variables whose values are listed only on demand.
    pub fn totals(&self) -> Vec<VarId> {
        let computed = self.computed.iter().flat_map(|own| &own.outputs);
        self.plain
            .totals()
            .into_iter()
            .chain(computed.map(|var| var.id))
            .collect_vec()
    }

    fn brancher(&self) -> Option<Brancher<'_>> {
        Some(Brancher::new(&self.model, self.computed.as_ref()?))
    }

    fn branches(
        &self,
        brancher: &Brancher<'_>,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<Branch>, TimedOut> {
        brancher.branches(
            decisions,
            &|some, stopwatch| self.plain.allows(some, stopwatch),
            stopwatch,
        )
    }

    pub fn allows(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<bool, TimedOut> {
        match self.computed {
            None => self.plain.allows(decisions, stopwatch),
            Some(_) => Ok(self.complete(decisions, stopwatch)?.is_some()),
        }
    }

    /// Whether the decisions have a solution under just these rules.
    pub fn rules_allow(
        &self,
        rules: &[usize],
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<bool, TimedOut> {
        let Some((brancher, own)) = self
            .brancher()
            .zip(self.computed.as_ref().map(|own| own.rule))
        else {
            return self.plain.rules_allow(rules, decisions, stopwatch);
        };
        let others = rules.iter().filter(|&&rule| rule != own);
        let others = others
            .map(|&rule| rule - usize::from(rule > own))
            .collect_vec();
        let allows = |some: &[Decision], stopwatch: &mut Stopwatch| {
            self.plain.rules_allow(&others, some, stopwatch)
        };
        if !rules.contains(&own) {
            return allows(decisions, stopwatch);
        }
        for branch in brancher.branches(decisions, &allows, stopwatch)? {
            if allows(&branch.decisions, stopwatch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn complete(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Found {
        let Some(brancher) = self.brancher() else {
            return self.plain.complete(decisions, stopwatch);
        };
        for branch in self.branches(&brancher, decisions, stopwatch)? {
            if let Some(solution) = self.plain.complete(&branch.decisions, stopwatch)? {
                return Ok(Some(brancher.finish(solution)));
            }
        }
        Ok(None)
    }

    pub fn count(&self, decisions: &[Decision]) -> Option<BigUint> {
        let Some(brancher) = self.brancher() else {
            return self.plain.count(decisions);
        };
        let stopwatch = &mut self.stopwatch();
        let branches = self.branches(&brancher, decisions, stopwatch).ok()?;
        let count = |branch: &Branch| {
            stopwatch
                .check()
                .ok()
                .and_then(|()| self.plain.count(&branch.decisions))
        };
        branches.iter().map(count).sum()
    }

    /// The sets of the [`totals`](Self::totals) mean nothing.
    pub fn valid_values(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<ValueSet>, TimedOut> {
        let Some(brancher) = self.brancher() else {
            return self.plain.valid_values(decisions, stopwatch);
        };
        let mut valid = vec![ValueSet::default(); self.model.vars.len()];
        for branch in self.branches(&brancher, decisions, stopwatch)? {
            stopwatch.check()?;
            for (all, own) in valid
                .iter_mut()
                .zip(self.plain.valid_values(&branch.decisions, stopwatch)?)
            {
                *all = ValueSet::union_of([all, &own]);
            }
        }
        Ok(valid)
    }

    /// The valid values of one of the [`totals`](Self::totals). `None` if they are too many to list.
    pub fn values_of_total(&self, decisions: &[Decision], total: VarId) -> Option<ValueSet> {
        let Some(brancher) = self.brancher() else {
            return self.plain.values_of_total(decisions, total);
        };
        let (stopwatch, mut values) = (&mut self.stopwatch(), Vec::new());
        let Some(output) = brancher.output(total) else {
            let branches = self.branches(&brancher, decisions, stopwatch).ok()?;
            let sets = branches
                .iter()
                .map(|own| self.plain.values_of_total(&own.decisions, total));
            return Some(ValueSet::union_of(&sets.collect::<Option<Vec<_>>>()?));
        };
        loop {
            let above = values
                .last()
                .map(|last| Decision::at_least(output, last + 1));
            let decisions = decisions.iter().copied().chain(above).collect_vec();
            match self.extreme(&decisions, output, 1, stopwatch).ok()? {
                Some(solution) => values.push(solution[total as usize]),
                None => return Some(values.into_iter().collect()),
            }
        }
    }

    /// A solution in which a variable, times `sign`, is least.
    pub fn extreme(
        &self,
        decisions: &[Decision],
        var: Var,
        sign: i64,
        stopwatch: &mut Stopwatch,
    ) -> Found {
        let Some(brancher) = self.brancher() else {
            return self.plain.extreme(decisions, var, sign, stopwatch);
        };
        let cost = |solution: &Vec<i64>| sign * solution[var.id as usize];
        let (is_computed, mut best) = (brancher.output(var.id).is_some(), None::<Vec<i64>>);
        // A computed total mostly rises or falls with its main input, so the end of that is a good
        // guess. It is proved, or improved, by asking again for something better.
        loop {
            let before = best.as_ref().map(cost);
            let better = before.map(|cost| match sign {
                1 => Decision::at_most(var, cost - 1),
                _ => Decision::at_least(var, 1 - cost),
            });
            for branch in self.branches(
                &brancher,
                &decisions.iter().copied().chain(better).collect_vec(),
                stopwatch,
            )? {
                stopwatch.check()?;
                let (lead, direction) = if is_computed {
                    brancher.lead(&branch, var, sign)
                } else {
                    (var, sign)
                };
                let found = self
                    .plain
                    .extreme(&branch.decisions, lead, direction, stopwatch)?;
                best = best
                    .into_iter()
                    .chain(found.map(|own| brancher.finish(own)))
                    .min_by_key(cost);
            }
            if !is_computed || best.as_ref().map(cost) == before {
                return Ok(best);
            }
        }
    }
}

/// Whether no other rule speaks of the computed totals. A program may have added one that does.
fn is_separable(model: &Model, computed: &Computed) -> bool {
    let problem = model.problem();
    let others = (0..model.rules.len()).filter(|&rule| rule != computed.rule);
    let mut watched = others
        .flat_map(|rule| problem.filters_of(rule))
        .flat_map(|filter| &filter.watches);
    watched.all(|&(var, _)| computed.outputs.iter().all(|own| own.id != var))
}
