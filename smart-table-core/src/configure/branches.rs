//! Restates choices about computed totals as bounds on what those are computed from.
//!
//! With 10% off from 250 on, a price of at most 230 means parts of at most 230, or of 250 to 255.55.
//! Those are two *branches*. They are found by halving the inputs' ranges until the bounds of the
//! outputs lie wholly inside what is chosen, or wholly outside it. The input that moves them most is halved
//! last, so there are a few branches for each combination of the others that matter, and no two share a solution.

use std::cmp::Reverse;

use num_bigint::BigUint;
use smart_table_rules::{Collect, Span, ValueSet};

use super::answers::{Answers, Found, Layer, costs_at_most, ends, halves, keep_within, one_by_one};
use super::decision::{Allowed, Decision};
use crate::model::Computed;
use crate::search::{Stopwatch, TimedOut};
use crate::var::{Var, VarId};

/// Finds a solution below the layer.
type Solve<'a> = &'a dyn Fn(&[Decision], &mut Stopwatch) -> Found;

struct Branch {
    /// They keep the inputs within the ranges.
    bounds: Vec<Decision>,
    ranges: Vec<Span>,
}

pub(super) struct Brancher {
    layer: Layer,
    computed: Computed,
    /// The position of the input that moves the outputs most.
    main: usize,
}

impl Brancher {
    pub fn new(layer: Layer, computed: &Computed) -> Self {
        let whole = computed
            .inputs
            .iter()
            .map(|var| layer.model.values_of(var.id).hull());
        let whole = whole.collect::<Option<Vec<_>>>().unwrap_or_default();
        let mut brancher = Self {
            main: 0,
            computed: computed.clone(),
            layer,
        };
        let influence = |&at: &usize| {
            let Span { low, high } = whole[at];
            let results = [low, low.midpoint(high), high]
                .map(|value| brancher.bounds_with(&whole, at, value));
            let spreads = results
                .into_iter()
                .flatten()
                .map(|own| own.0.iter().map(|span| span.size()).sum::<u128>());
            (
                Reverse(spreads.max().unwrap_or(u128::MAX)),
                whole[at].size(),
            )
        };
        brancher.main = (0..whole.len()).max_by_key(influence).unwrap_or(0);
        brancher
    }

    fn branches(
        &self,
        decisions: &[Decision],
        solve: Solve<'_>,
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<Branch>, TimedOut> {
        let (
            model,
            Computed {
                inputs,
                outputs,
                bounds,
                ..
            },
        ) = (&self.layer.model, &self.computed);
        let allowed = Allowed::new(model.vars.len(), decisions);
        let left = |var: &Var| allowed.among(var.id, model.values_of(var.id).clone());
        let [given, wanted] = [inputs, outputs].map(|vars| vars.iter().map(left).collect_vec());
        let branch = |ranges: Vec<Span>| {
            let mut bounds = Vec::new();
            for ((&var, values), &range) in inputs.iter().zip(&given).zip(&ranges) {
                keep_within(&mut bounds, var, values, range);
            }
            Branch { bounds, ranges }
        };
        let whole = given.iter().map(ValueSet::hull);
        let mut open = Vec::from_iter(whole.collect::<Option<Vec<_>>>());
        let mut found = Vec::<Vec<Span>>::new();
        while let Some(ranges) = open.pop() {
            stopwatch.check()?;
            let Some((results, is_sure)) = bounds(&ranges) else {
                continue;
            };
            let mut pairs = results.iter().zip(&wanted);
            if pairs
                .clone()
                .any(|(own, wanted)| ends(wanted, own.low, own.high).is_none())
            {
                continue;
            } else if is_sure
                && pairs
                    .all(|(&own, wanted)| ValueSet::from_spans([own]).difference(wanted).is_empty())
            {
                let mut ranges = ranges;
                while let Some(joined) = found.last().and_then(|last| joined(last, &ranges, &given))
                {
                    ranges = joined;
                    found.pop();
                }
                found.push(ranges);
                continue;
            }
            let Some(at) = self.to_halve(&ranges, &(results, is_sure)) else {
                continue;
            };
            // The lower half is taken first, so that neighbours are found one after the other.
            for half in halves(&given[at], ranges[at]).into_iter().rev().flatten() {
                let mut ranges = ranges.clone();
                ranges[at] = half;
                if at == self.main
                    || solve(&self.within(decisions, &branch(ranges.clone())), stopwatch)?.is_some()
                {
                    open.push(ranges);
                }
            }
        }
        Ok(found.into_iter().map(branch).collect_vec())
    }

    /// Another input comes before the main one if the results at its two ends differ. Once the main
    /// one has a single value, the others are halved in any case. `whole` has the bounds over all of `ranges`.
    fn to_halve(&self, ranges: &[Span], whole: &(Vec<Span>, bool)) -> Option<usize> {
        let is_open = |&at: &usize| ranges[at].low < ranges[at].high;
        let others = (0..ranges.len())
            .filter(|&at| at != self.main)
            .filter(is_open);
        let matters = |&at: &usize| {
            let ends = [ranges[at].low, ranges[at].high];
            ends.into_iter()
                .any(|end| self.bounds_with(ranges, at, end).as_ref() != Some(whole))
        };
        (others.clone().find(matters))
            .or_else(|| [self.main].into_iter().filter(is_open).chain(others).next())
    }

    fn bounds_with(&self, ranges: &[Span], input: usize, value: i64) -> Option<(Vec<Span>, bool)> {
        let mut ranges = ranges.to_vec();
        ranges[input] = Span::new(value, value);
        (self.computed.bounds)(&ranges)
    }

    fn within(&self, decisions: &[Decision], branch: &Branch) -> Vec<Decision> {
        [&self.layer.for_below(decisions)[..], &branch.bounds].concat()
    }

    fn all_branches(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<Branch>, TimedOut> {
        self.branches(
            decisions,
            &|some, stopwatch| self.layer.below.complete(some, stopwatch),
            stopwatch,
        )
    }

    /// The decisions below the layer of each branch.
    fn restated(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<Vec<Decision>>, TimedOut> {
        let branches = self.all_branches(decisions, stopwatch)?;
        Ok(branches
            .iter()
            .map(|own| self.within(decisions, own))
            .collect_vec())
    }

    fn first(&self, decisions: &[Decision], solve: Solve<'_>, stopwatch: &mut Stopwatch) -> Found {
        for branch in self.branches(decisions, solve, stopwatch)? {
            if let Some(solution) = solve(&self.within(decisions, &branch), stopwatch)? {
                return Ok(Some(self.finish(solution)));
            }
        }
        Ok(None)
    }

    /// The sign with which the main input is likely to be least where an output, times `sign`, is.
    fn direction(&self, branch: &Branch, output: usize, sign: i64) -> i64 {
        let Span { low, high } = branch.ranges[self.main];
        let [first, last] = [low, high]
            .map(|end| Some(self.bounds_with(&branch.ranges, self.main, end)?.0[output].low));
        if first > last { -sign } else { sign }
    }

    /// Gives a solution of a branch its computed totals.
    fn finish(&self, mut solution: Vec<i64>) -> Vec<i64> {
        let Computed {
            inputs,
            outputs,
            bounds,
            ..
        } = &self.computed;
        let values = inputs.iter().map(|var| solution[var.id as usize]);
        let ranges = values.map(|value| Span::new(value, value)).collect_vec();
        let (results, _) = bounds(&ranges).expect("a branch has only inputs that give a result");
        for (var, result) in outputs.iter().zip(results) {
            solution[var.id as usize] = result.low;
        }
        solution
    }
}

/// The two as one, if they differ in one input only, and no value of it lies between them.
fn joined(first: &[Span], second: &[Span], values: &[ValueSet]) -> Option<Vec<Span>> {
    let mut differing = (0..first.len()).filter(|&at| first[at] != second[at]);
    let at = differing.next().filter(|_| differing.next().is_none())?;
    (ends(&values[at], first[at].high + 1, i64::MAX)?.low == second[at].low).then(|| {
        let mut both = first.to_vec();
        both[at].high = second[at].high;
        both
    })
}

impl Answers for Brancher {
    fn totals(&self) -> Vec<VarId> {
        self.layer.totals()
    }

    fn complete(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Found {
        self.first(
            decisions,
            &|some, stopwatch| self.layer.below.complete(some, stopwatch),
            stopwatch,
        )
    }

    fn complete_under(
        &self,
        rules: &[usize],
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Found {
        let (others, has_own) = self.layer.rules_below(rules);
        let solve = |some: &[Decision], stopwatch: &mut Stopwatch| {
            self.layer.below.complete_under(&others, some, stopwatch)
        };
        match has_own {
            true => self.first(decisions, &solve, stopwatch),
            false => solve(decisions, stopwatch),
        }
    }

    fn count(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Option<BigUint> {
        let branches = self.restated(decisions, stopwatch).ok()?;
        self.layer.count_below(&branches, stopwatch)
    }

    fn add_valid_values(
        &self,
        decisions: &[Decision],
        valid: &mut Vec<ValueSet>,
        stopwatch: &mut Stopwatch,
    ) -> Result<(), TimedOut> {
        for branch in self.restated(decisions, stopwatch)? {
            stopwatch.check()?;
            self.layer
                .below
                .add_valid_values(&branch, valid, stopwatch)?;
        }
        Ok(())
    }

    fn values_of_total(
        &self,
        decisions: &[Decision],
        total: Var,
        stopwatch: &mut Stopwatch,
    ) -> Option<ValueSet> {
        if self.layer.outputs.contains(&total) {
            return one_by_one(self, decisions, total, stopwatch);
        }
        let branches = self.restated(decisions, stopwatch).ok()?;
        let sets = branches
            .iter()
            .map(|own| self.layer.below.values_of_total(own, total, stopwatch));
        Some(ValueSet::union_of(&sets.collect::<Option<Vec<_>>>()?))
    }

    /// A computed total mostly rises or falls with its main input, so the end of that is a good guess.
    /// It is proved, or improved, by asking the same branch again for something better.
    fn extreme(
        &self,
        decisions: &[Decision],
        var: Var,
        sign: i64,
        stopwatch: &mut Stopwatch,
    ) -> Found {
        let cost = |solution: &Vec<i64>| sign * solution[var.id as usize];
        let output = self.layer.outputs.iter().position(|&own| own == var);
        let (mut open, mut best) = (vec![decisions.to_vec()], None::<Vec<i64>>);
        while let Some(mut decisions) = open.pop() {
            decisions.extend(
                best.as_ref()
                    .map(|own| costs_at_most(var, sign, cost(own) - 1)),
            );
            for branch in self.all_branches(&decisions, stopwatch)? {
                stopwatch.check()?;
                let (lead, direction) = output.map_or((var, sign), |output| {
                    (
                        self.computed.inputs[self.main],
                        self.direction(&branch, output, sign),
                    )
                });
                let within = self.within(&decisions, &branch);
                let Some(found) = self
                    .layer
                    .below
                    .extreme(&within, lead, direction, stopwatch)?
                else {
                    continue;
                };
                let not_beyond =
                    costs_at_most(lead, -direction, -direction * found[lead.id as usize]);
                open.extend(
                    output.map(|_| [&decisions[..], &branch.bounds, &[not_beyond]].concat()),
                );
                best = best
                    .into_iter()
                    .chain([self.finish(found)])
                    .min_by_key(cost);
            }
        }
        Ok(best)
    }
}
