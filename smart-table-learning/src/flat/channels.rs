//! The last step of building: clauses that could only be chosen once all constraints were known.
//!
//! Bounds alone do not pass a missing value from one side of an equality to the other. That matters
//! for a variable that is *categorical*, which here means that most of its values have literals.

use std::mem::take;

use rustc_hash::FxHashMap;
use smart_table_rules::{ValueSet, sort};

use super::builder::Builder;
use super::model::{Constraint, FlatModel};
use crate::literal::{Int, Lit, Var};

/// Equalities are stated value by value for variables with up to this many.
const MAX_CHANNEL_VALUES: u64 = 128;

/// And until they have used this many values in all.
const MAX_TOTAL_VALUES: u64 = 600_000;

/// Chains of equalities are short, so a few rounds reach nearly all that want a channel.
const CHANNEL_ROUNDS: usize = 3;

impl Builder {
    /// The model, unless it is too large. `primary` are the user's own variables.
    pub fn finish(mut self, objective: Option<Int>, primary: &[Int]) -> Option<FlatModel> {
        let (model, _) = self.take_part(primary)?;
        Some(FlatModel { objective, ..model })
    }

    /// All the variables with the constraints that are new since the last call, and the earlier
    /// variables that have changed. Building can go on once the variables are [given back](Self::resume).
    pub(crate) fn take_part(&mut self, primary: &[Int]) -> Option<(FlatModel, Vec<Var>)> {
        self.order_limits();
        self.channel_equalities();
        self.support_selected_values();
        self.settle_value_literals();
        let mut seen = vec![false; self.vars.len()];
        let open = primary
            .iter()
            .filter(|&&int| self.size(int) > 1)
            .map(|int| int.view.var());
        let primary = open
            .filter(|var| !std::mem::replace(&mut seen[var.index()], true))
            .collect();
        self.earlier_vars = self.vars.len();
        let model = FlatModel {
            vars: take(&mut self.vars),
            constraints: take(&mut self.constraints),
            totals: take(&mut self.totals),
            objective: None,
            primary,
            filtered: self.filtered.take(),
            parts: Vec::new(),
        };
        (!self.is_too_large()).then_some((model, take(&mut self.changed)))
    }

    pub(crate) fn resume(&mut self, part: FlatModel) {
        self.vars = part.vars;
    }

    /// A sum that is within one limit is within every greater one.
    fn order_limits(&mut self) {
        let (mut all, earlier_vars) = (take(&mut self.limits), self.earlier_vars);
        let is_new = |&(_, lit): &(i64, Lit)| lit.var().index() >= earlier_vars;
        for limits in (all.values_mut()).filter(|limits| limits.last().is_some_and(is_new)) {
            sort::by_key(limits, |&(limit, _)| sort::signed(limit));
            for pair in limits.windows(2).filter(|pair| pair.iter().any(is_new)) {
                self.clause(&[!pair[0].1, pair[1].1]);
            }
        }
        self.limits = all;
    }

    fn is_categorical(&self, int: Int) -> bool {
        let literals = self.vars[int.view.var().index()].equals.len() as u64;
        literals > 0 && 2 * (literals + 2) > self.size(int)
    }

    fn channel_equalities(&mut self) {
        let mut pending = take(&mut self.equalities);
        pending.retain(|&(_, x, y)| self.size(x).min(self.size(y)) <= MAX_CHANNEL_VALUES);
        let mut values_left = MAX_TOTAL_VALUES;
        // A channel makes its other side categorical, which may call for further channels.
        for _ in 0..CHANNEL_ROUNDS {
            pending.retain(|&(when, x, y)| {
                let is_wanted = self.is_categorical(x) || self.is_categorical(y);
                let cost = self.size(x).saturating_add(self.size(y));
                if is_wanted && cost <= values_left.min(4 * MAX_CHANNEL_VALUES) {
                    values_left -= cost;
                    self.channel(when, x, y);
                }
                !is_wanted
            });
        }
    }

    fn channel(&mut self, when: Lit, x: Int, y: Int) {
        let shared = self.values(x).intersection(&self.values(y));
        self.imply_member(when, x, &shared);
        self.imply_member(when, y, &shared);
        for value in shared.values() {
            let (is_x, is_y) = (self.equals(x, value), self.equals(y, value));
            self.clause(&[!when, !is_x, is_y]);
            self.clause(&[!when, !is_y, is_x]);
        }
    }

    /// A value that is picked among constants needs an option that has it.
    fn support_selected_values(&mut self) {
        for position in 0..self.constraints.len() {
            let &Constraint::Select {
                target,
                ref options,
            } = &self.constraints[position]
            else {
                continue;
            };
            if self.size(target) > 2 && !self.is_categorical(target) {
                continue;
            }
            let (mut supports, mut varying) = (FxHashMap::<i64, Vec<Lit>>::default(), false);
            for &(lit, item) in options {
                varying |= item.as_constant().is_none();
                supports.entry(item.offset).or_default().push(lit);
            }
            for value in self.values(target).values().filter(|_| !varying) {
                let mut clause = supports.remove(&value).unwrap_or_default();
                clause.push(!self.equals(target, value));
                self.clause(&clause);
            }
        }
    }

    /// Domains have shrunk since the literals were made, and some are now at an end or outside.
    fn settle_value_literals(&mut self) {
        sort::by_key(&mut self.changed, |var| var.0.into());
        self.changed.dedup();
        let new = (self.earlier_vars as u32..self.vars.len() as u32).map(Var);
        for var in self.changed.clone().into_iter().chain(new) {
            let mut equals = take(&mut self.vars[var.index()].equals);
            sort::by_key(&mut equals, |&(value, _)| sort::signed(value));
            equals.retain(|&(value, flag)| {
                let (is_flagged, meant) = (flag.view().at_least(1), self.equals(var.into(), value));
                if meant.var() == Var::ZERO && self.size(flag.into()) == 2 {
                    let truth = i128::from(meant == Lit::TRUE);
                    self.vars[flag.index()].values = ValueSet::between(truth, truth);
                    self.changed
                        .extend((flag.index() < self.earlier_vars).then_some(flag));
                } else if meant != is_flagged {
                    self.constraints
                        .push(Constraint::Clause(vec![!is_flagged, meant]));
                    self.constraints
                        .push(Constraint::Clause(vec![is_flagged, !meant]));
                }
                meant == is_flagged
            });
            self.vars[var.index()].equals = equals;
        }
    }
}
