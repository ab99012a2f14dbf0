//! From a file's goals to the variables that are minimised or maximised.

use super::poster::{Poster, Result};
use crate::objective::Objective;
use crate::xcsp3::instance::{Cost, Goal};
use smart_table_core::{Expr, Var, n_values_except};

/// The most combinations of costs that one variable stands for.
const MAX_COMBINED: u128 = 1 << 40;

/// The cost of a goal, which takes `span` values from `least` on.
struct Ranked {
    cost: Var,
    minimize: bool,
    least: i64,
    span: u128,
}

impl Poster<'_> {
    pub(super) fn cost(&mut self, cost: &Cost) -> Result<Var> {
        match cost {
            Cost::Term(term) => self.var(term),
            Cost::NValues(list, except) => {
                let least = usize::from(except.is_empty());
                let (vars, count) = (self.vars(list)?, self.model.int(least..=list.len()));
                let counted = n_values_except(&vars, &Vec::from_iter(except.values()), count);
                self.model.post(counted).map(|()| count)
            }
        }
    }

    /// What to optimise, one after another. Each stands for as many goals as it can.
    pub(super) fn objectives(&mut self, goals: &[Goal], costs: &[Var]) -> Result<Vec<Objective>> {
        let (mut stages, mut combined) = (Vec::<Vec<Ranked>>::new(), u128::MAX);
        for (goal, &cost) in goals.iter().zip(costs) {
            let values = self.model.declared_values(cost)?;
            let (least, most) = (values.min().unwrap_or(0), values.max().unwrap_or(0));
            let span = u128::from(most.abs_diff(least)) + 1;
            let ranked = Ranked {
                cost,
                minimize: goal.minimize,
                least,
                span,
            };
            combined = combined.saturating_mul(span);
            match stages.last_mut().filter(|_| combined <= MAX_COMBINED) {
                Some(stage) => stage.push(ranked),
                None => {
                    stages.push(vec![ranked]);
                    combined = span;
                }
            }
        }
        stages.iter().map(|stage| self.combine(stage)).collect()
    }

    /// Weighs the costs so that one step of each counts for more than all that come after it.
    fn combine(&mut self, stage: &[Ranked]) -> Result<Objective> {
        let Ranked {
            mut cost, minimize, ..
        } = stage[0];
        if stage.len() > 1 {
            let (mut all, mut weight) = (Expr::from(0), 1);
            for ranked in stage.iter().rev() {
                let sign = if ranked.minimize == minimize { 1 } else { -1 };
                all = all + (Expr::from(ranked.cost) - ranked.least) * (sign * weight);
                weight *= ranked.span as i64;
            }
            cost = self.model.define(all)?;
        }
        Ok(match minimize {
            true => Objective::Minimize(cost),
            false => Objective::Maximize(cost),
        })
    }
}
