//! The questions that a configurator asks of a compiled model, or of a layer over one.

use std::sync::Arc;

use num_bigint::BigUint;
use smart_table_rules::{Collect, Span, ValueSet};

use super::decision::Decision;
use crate::model::Model;
use crate::search::{Stopwatch, TimedOut};
use crate::var::{Var, VarId};

/// A solution, if there is one.
pub(super) type Found = Result<Option<Vec<i64>>, TimedOut>;

pub(super) trait Answers: Send + Sync {
    /// The variables whose values are listed only on demand.
    fn totals(&self) -> Vec<VarId>;

    fn complete(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Found;

    fn allows(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Result<bool, TimedOut> {
        Ok(self.complete(decisions, stopwatch)?.is_some())
    }

    /// A solution under just these rules.
    fn complete_under(
        &self,
        rules: &[usize],
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Found;

    /// `None` if it is not affordable.
    fn count(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Option<BigUint>;

    /// Adds each variable's valid values to its set. The sets of the totals mean nothing.
    fn add_valid_values(
        &self,
        decisions: &[Decision],
        valid: &mut Vec<ValueSet>,
        stopwatch: &mut Stopwatch,
    ) -> Result<(), TimedOut>;

    /// The same as sets of their own. There may be none if there is no solution.
    fn valid_values(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<ValueSet>, TimedOut> {
        let mut valid = Vec::new();
        self.add_valid_values(decisions, &mut valid, stopwatch)?;
        Ok(valid)
    }

    /// The valid values of one of the totals. `None` if they are too many to list.
    fn values_of_total(
        &self,
        decisions: &[Decision],
        total: Var,
        stopwatch: &mut Stopwatch,
    ) -> Option<ValueSet>;

    /// A solution in which a variable, times `sign`, is least.
    fn extreme(
        &self,
        decisions: &[Decision],
        var: Var,
        sign: i64,
        stopwatch: &mut Stopwatch,
    ) -> Found;
}

/// Unites two lists of sets. An empty list stands for any number of empty sets.
pub(super) fn unite(all: &mut Vec<ValueSet>, more: Vec<ValueSet>) {
    if all.is_empty() {
        *all = more;
        return;
    }
    for (all, own) in all.iter_mut().zip(more) {
        *all = ValueSet::union_of([all, &own]);
    }
}

/// The valid values of a total, each found as the least that is above the last.
pub(super) fn one_by_one(
    answers: &dyn Answers,
    decisions: &[Decision],
    total: Var,
    stopwatch: &mut Stopwatch,
) -> Option<ValueSet> {
    let mut values = ValueSet::default();
    loop {
        let above = values.max().map(|last| Decision::at_least(total, last + 1));
        let decisions = decisions.iter().copied().chain(above).collect_vec();
        let Some(solution) = answers.extreme(&decisions, total, 1, stopwatch).ok()? else {
            return Some(values);
        };
        let value = solution[total.id as usize];
        values.push(Span::new(value, value));
    }
}

/// The extreme of a variable that is no total, which is an end of its valid values.
pub(super) fn at_an_end(
    answers: &dyn Answers,
    decisions: &[Decision],
    (var, sign): (Var, i64),
    stopwatch: &mut Stopwatch,
) -> Found {
    let valid = answers.valid_values(decisions, stopwatch)?;
    let end =
        (valid.get(var.id as usize)).and_then(|own| if sign == 1 { own.min() } else { own.max() });
    end.map_or(Ok(None), |value| {
        answers.complete(
            &[decisions, &[Decision::is(var, value)]].concat(),
            stopwatch,
        )
    })
}

/// The decision that a variable, times `sign`, is at most `cost`.
pub(super) fn costs_at_most(var: Var, sign: i64, cost: i64) -> Decision {
    match sign {
        1 => Decision::at_most(var, cost),
        _ => Decision::at_least(var, -cost),
    }
}

/// A model that has one rule more than what answers below it. The rule gives some totals their
/// values, so below it they are free.
pub(super) struct Layer {
    pub model: Arc<Model>,
    pub rule: usize,
    pub outputs: Vec<Var>,
    pub below: Arc<dyn Answers>,
}

impl Layer {
    pub fn totals(&self) -> Vec<VarId> {
        let own = self.outputs.iter().map(|var| var.id);
        self.below.totals().into_iter().chain(own).collect_vec()
    }

    /// The decisions that are not about the outputs. More fix each of those to some value, so that
    /// it does not multiply a count.
    pub fn for_below(&self, decisions: &[Decision]) -> Vec<Decision> {
        let fixed = (self.outputs.iter())
            .filter_map(|&var| Some(Decision::is(var, self.model.values_of(var.id).min()?)));
        let others = (decisions.iter().copied()).filter(|own| !self.outputs.contains(&own.var));
        others.chain(fixed).collect_vec()
    }

    /// The solutions below the layer under any of these lists of decisions, of which no two share one.
    pub fn count_below(
        &self,
        parts: &[Vec<Decision>],
        stopwatch: &mut Stopwatch,
    ) -> Option<BigUint> {
        let count = |own: &Vec<Decision>| {
            stopwatch.check().ok()?;
            self.below.count(own, stopwatch)
        };
        parts.iter().map(count).sum()
    }

    /// The other rules as they are numbered below, and whether the layer's own is among them.
    pub fn rules_below(&self, rules: &[usize]) -> (Vec<usize>, bool) {
        let others = rules.iter().filter(|&&rule| rule != self.rule);
        let others = others.map(|&rule| rule - usize::from(rule > self.rule));
        (others.collect_vec(), rules.contains(&self.rule))
    }
}

/// From the least to the greatest value of a set within some bounds.
pub(super) fn ends(set: &ValueSet, low: i64, high: i64) -> Option<Span> {
    let spans = set.as_spans();
    let first = spans.get(spans.partition_point(|own| own.high < low))?;
    let last = spans[..spans.partition_point(|own| own.low <= high)].last()?;
    let (low, high) = (first.low.max(low), last.high.min(high));
    (low <= high).then(|| Span::new(low, high))
}

/// Adds the decisions that keep a variable, which has these values so far, within a span.
pub(super) fn keep_within(decisions: &mut Vec<Decision>, var: Var, values: &ValueSet, span: Span) {
    decisions.extend((values.min() < Some(span.low)).then(|| Decision::at_least(var, span.low)));
    decisions.extend((values.max() > Some(span.high)).then(|| Decision::at_most(var, span.high)));
}

/// The lower and the upper half of a span of several values.
pub(super) fn halves(values: &ValueSet, Span { low, high }: Span) -> [Option<Span>; 2] {
    let middle = low + (high - low) / 2;
    [ends(values, low, middle), ends(values, middle + 1, high)]
}
