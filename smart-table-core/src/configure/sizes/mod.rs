//! Answers for totals that have a share by size, such as a price by area.
//!
//! Two sizes of 2,000 steps have four million prices, which is too many to compile. So below this
//! layer, a total has only its *rest*: the sum of its other shares. Within a `region` of sizes the
//! share has bounds, which turn a budget on the total into one on the rest. Regions are halved only
//! where that can change the answer: `best` does so for one solution, and `valid` for all values.

mod best;
mod region;
mod valid;

use num_bigint::BigUint;
use smart_table_rules::ValueSet;

use super::answers::{Answers, Found, Layer, at_an_end, one_by_one};
use super::decision::Decision;
use crate::model::BySize;
use crate::search::{Stopwatch, TimedOut};
use crate::var::{Var, VarId};
use best::Goal;
use region::Question;

/// A count is given up if a budget cuts the sizes into more regions, each of which takes a count.
const MAX_REGIONS_COUNTED: usize = 5_000;

pub(super) struct Sizer {
    layer: Layer,
    rule: BySize,
}

impl Sizer {
    pub fn new(layer: Layer, rule: &BySize) -> Self {
        let rule = rule.clone();
        Self { layer, rule }
    }

    fn question(&self, decisions: &[Decision]) -> Question<'_> {
        Question::new(&self.layer, &self.rule, decisions)
    }
}

impl Answers for Sizer {
    fn totals(&self) -> Vec<VarId> {
        self.layer.totals()
    }

    fn complete(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Found {
        best::find(self.question(decisions), Goal::Any, stopwatch)
    }

    fn complete_under(
        &self,
        rules: &[usize],
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> Found {
        match self.layer.rules_below(rules) {
            (others, true) => {
                best::find(self.question(decisions), Goal::AnyUnder(&others), stopwatch)
            }
            (others, false) => self
                .layer
                .below
                .complete_under(&others, decisions, stopwatch),
        }
    }

    fn count(&self, decisions: &[Decision], stopwatch: &mut Stopwatch) -> Option<BigUint> {
        let mut question = self.question(decisions);
        question.learn_sizes(stopwatch).ok()?;
        question.learn_rests(stopwatch);
        let (mut open, mut settled) = (question.regions(), Vec::new());
        while let Some(region) = open.pop() {
            stopwatch.check().ok()?;
            match question.rests(&region) {
                None => {}
                Some(rests) if rests.is_settled() => {
                    settled.push(question.within(&region, &rests.possible))
                }
                Some(_) => open.extend(question.halved(&region)),
            }
            (settled.len() <= MAX_REGIONS_COUNTED).then_some(())?;
        }
        self.layer.count_below(&settled, stopwatch)
    }

    fn add_valid_values(
        &self,
        decisions: &[Decision],
        valid: &mut Vec<ValueSet>,
        stopwatch: &mut Stopwatch,
    ) -> Result<(), TimedOut> {
        valid::add(self.question(decisions), valid, stopwatch)
    }

    fn values_of_total(
        &self,
        decisions: &[Decision],
        total: Var,
        stopwatch: &mut Stopwatch,
    ) -> Option<ValueSet> {
        one_by_one(self, decisions, total, stopwatch)
    }

    fn extreme(
        &self,
        decisions: &[Decision],
        var: Var,
        sign: i64,
        stopwatch: &mut Stopwatch,
    ) -> Found {
        match self.totals().contains(&var.id) {
            true => best::find(self.question(decisions), Goal::Least(var, sign), stopwatch),
            false => at_an_end(self, decisions, (var, sign), stopwatch),
        }
    }
}
