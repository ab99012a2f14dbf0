//! Restates choices about computed totals as bounds on what those are computed from.
//!
//! With 10% off from 250 on, a price of at most 230 means parts of at most 230, or of 250 to 255.55.
//! Those are two *branches*. They are found by halving the inputs' ranges until the bounds of the
//! outputs lie wholly inside what is chosen, or wholly outside it. The widest input is halved last, so
//! there are a few branches for each combination of the others, and no two share a solution.

use smart_table_rules::{Collect, Span, ValueSet};

use super::decision::{Allowed, Decision};
use crate::model::{Computed, Model};
use crate::search::{Stopwatch, TimedOut};
use crate::var::{Var, VarId};

/// Whether some decisions about the plain variables have a solution.
type Allows<'a> = &'a dyn Fn(&[Decision], &mut Stopwatch) -> Result<bool, TimedOut>;

pub(super) struct Branch {
    /// They fix each computed total to some value, so that it does not multiply a count.
    pub decisions: Vec<Decision>,
    ranges: Vec<Span>,
}

pub(super) struct Brancher<'a> {
    model: &'a Model,
    computed: &'a Computed,
    /// The position of the input with the most values.
    main: usize,
}

/// From the least to the greatest value of a set within some bounds.
fn ends(set: &ValueSet, low: i64, high: i64) -> Option<Span> {
    let left = set.intersection(&ValueSet::between(low.into(), high.into()));
    Some(Span::new(left.min()?, left.max()?))
}

impl<'a> Brancher<'a> {
    pub fn new(model: &'a Model, computed: &'a Computed) -> Self {
        let size = |&at: &usize| model.values_of(computed.inputs[at].id).size();
        let main = (0..computed.inputs.len()).max_by_key(size).unwrap_or(0);
        Self {
            model,
            computed,
            main,
        }
    }

    /// The variable, if it is computed.
    pub fn output(&self, var: VarId) -> Option<Var> {
        self.computed
            .outputs
            .iter()
            .copied()
            .find(|own| own.id == var)
    }

    pub fn branches(
        &self,
        decisions: &[Decision],
        allows: Allows<'_>,
        stopwatch: &mut Stopwatch,
    ) -> Result<Vec<Branch>, TimedOut> {
        let Computed {
            inputs,
            outputs,
            bounds,
            ..
        } = self.computed;
        let allowed = Allowed::new(self.model.vars.len(), decisions);
        let left = |var: &Var| allowed.among(var.id, self.model.values_of(var.id).clone());
        let [given, wanted] = [inputs, outputs].map(|vars| vars.iter().map(left).collect_vec());
        let fixed = outputs
            .iter()
            .filter_map(|&var| Some(Decision::is(var, self.model.values_of(var.id).min()?)));
        let plain = decisions
            .iter()
            .copied()
            .filter(|own| !outputs.contains(&own.var));
        let plain = plain.chain(fixed).collect_vec();
        let within = |ranges: &[Span]| {
            let mut all = plain.clone();
            for ((&var, set), range) in inputs.iter().zip(&given).zip(ranges) {
                all.extend(
                    (set.min() != Some(range.low)).then(|| Decision::at_least(var, range.low)),
                );
                all.extend(
                    (set.max() != Some(range.high)).then(|| Decision::at_most(var, range.high)),
                );
            }
            all
        };
        let whole = given
            .iter()
            .map(|set| ends(set, i64::MIN, i64::MAX))
            .collect::<Option<Vec<_>>>();
        let (mut open, mut found) = (Vec::from_iter(whole), Vec::<Vec<Span>>::new());
        while let Some(ranges) = open.pop() {
            stopwatch.check()?;
            let Some((results, is_sure)) = bounds(&ranges) else {
                continue;
            };
            let results = results
                .into_iter()
                .map(|own| ValueSet::from_spans([own]))
                .collect_vec();
            if results
                .iter()
                .zip(&wanted)
                .any(|(own, wanted)| !own.meets(wanted))
            {
                continue;
            } else if is_sure
                && results
                    .iter()
                    .zip(&wanted)
                    .all(|(own, wanted)| own.difference(wanted).is_empty())
            {
                match found.last_mut().filter(|last| self.adjoins(last, &ranges)) {
                    Some(last) => last[self.main].high = ranges[self.main].high,
                    None => found.push(ranges),
                }
                continue;
            }
            let others = (0..ranges.len()).filter(|&at| at != self.main);
            let Some(at) = others
                .chain([self.main])
                .find(|&at| ranges[at].low < ranges[at].high)
            else {
                continue;
            };
            let Span { low, high } = ranges[at];
            let middle = low + (high - low) / 2;
            // The lower half is taken first, so that neighbours are found one after the other.
            for half in [(middle + 1, high), (low, middle)]
                .into_iter()
                .filter_map(|(low, high)| ends(&given[at], low, high))
            {
                let mut ranges = ranges.clone();
                ranges[at] = half;
                if at == self.main || allows(&within(&ranges), stopwatch)? {
                    open.push(ranges);
                }
            }
        }
        Ok(found
            .into_iter()
            .map(|ranges| Branch {
                decisions: within(&ranges),
                ranges,
            })
            .collect_vec())
    }

    fn adjoins(&self, first: &[Span], second: &[Span]) -> bool {
        (0..first.len()).all(|at| match at == self.main {
            true => first[at].high + 1 == second[at].low,
            false => first[at] == second[at],
        })
    }

    /// The main input, and the sign with which it is likely to be least where an output times `sign` is.
    pub fn lead(&self, branch: &Branch, output: Var, sign: i64) -> (Var, i64) {
        let (Span { low, high }, mut ranges) = (branch.ranges[self.main], branch.ranges.clone());
        let position = self.computed.outputs.iter().position(|&own| own == output);
        let [first, last] = [low, high].map(|end| {
            ranges[self.main] = Span::new(end, end);
            Some((self.computed.bounds)(&ranges)?.0[position?].low)
        });
        (
            self.computed.inputs[self.main],
            if first > last { -sign } else { sign },
        )
    }

    /// Gives a solution of a branch its computed totals.
    pub fn finish(&self, mut solution: Vec<i64>) -> Vec<i64> {
        let Computed {
            inputs,
            outputs,
            bounds,
            ..
        } = self.computed;
        let values = inputs.iter().map(|var| solution[var.id as usize]);
        let ranges = values.map(|value| Span::new(value, value)).collect_vec();
        let (results, _) = bounds(&ranges).expect("a branch has only inputs that give a result");
        for (var, result) in outputs.iter().zip(results) {
            solution[var.id as usize] = result.low;
        }
        solution
    }
}
