//! A model with soft items and penalties, as one with only hard rules and an objective.
//!
//! Say that the costs at priority 1 are `high`, and those at priority 0 are `low`, from 0 to 99. The
//! objective is then `100 * high + low`, so one search improves both at once. Where such a number
//! would grow too large, the lower priorities form a further *stage*, which is searched afterwards.

use smart_table_rules::sort;

use super::softening::Softened;
use crate::formula::Interval;
use crate::lower::MustStop;
use crate::model::{Demand, Expr, Model};
use crate::var::Var;

/// Priorities share an objective while it stays below this, where the relaxation's floating-point
/// numbers still tell neighbouring values apart.
const MAX_OBJECTIVE: i128 = 1 << 50;

/// A model in which all rules are hard.
pub(crate) struct Priced {
    pub model: Model,
    /// The cost at each priority, from the highest down.
    pub costs: Vec<Var>,
    /// From the highest priority down. There is at least one.
    pub stages: Vec<Stage>,
}

/// One or more priorities, as one variable to minimise.
#[derive(Clone, Copy)]
pub(crate) struct Stage {
    pub objective: Var,
    /// How many priorities this stage and those before it have.
    pub end: usize,
    /// By how much the objective grows for each unit of cost at its highest priority.
    unit: i64,
}

impl Stage {
    /// The cost at the highest priority, for a value of the objective.
    pub fn leading_cost(self, objective: i64) -> i64 {
        objective.div_euclid(self.unit)
    }
}

impl Model {
    /// `None` if it has yet to be made, and `must_stop` says so before that is done.
    pub(crate) fn priced(&self, must_stop: &MustStop<'_>) -> Option<&Priced> {
        self.derived.priced.get_or_try(|| {
            let mut softened = Softened::new(self, self.with_rules(&vec![true; self.rules.len()]));
            let mut costs = Vec::new();
            for item in &self.items {
                (!must_stop()).then_some(())?;
                costs.extend(match &item.demand {
                    Demand::Hard(_) => None,
                    Demand::Soft(soft) => {
                        Some((soft.priority, soft.weight, softened.add(item).as_int()))
                    }
                    &Demand::Penalty { var, priority } => Some((priority, 1, self.var(var))),
                });
            }
            let mut model = softened.model;
            let (costs, stages) = stages(&mut model, costs);
            Some(Priced {
                model,
                costs,
                stages,
            })
        })
    }
}

/// Each of the `costs` is a priority, a weight and a variable. It also gives the total of each priority.
fn stages(model: &mut Model, mut costs: Vec<(i64, i64, Var)>) -> (Vec<Var>, Vec<Stage>) {
    let define = |model: &mut Model, sum: Expr| {
        let var: Var = model
            .define(sum)
            .expect("`post` keeps the sum of the costs within an i64");
        (var, Interval::of(model.values_of(var.id)))
    };
    sort::by_key(&mut costs, |&(priority, ..)| !sort::signed(priority));
    let (mut totals, mut stages) = (Vec::new(), Vec::<(Stage, Interval)>::new());
    for alike in costs.chunk_by(|a, b| a.0 == b.0) {
        let terms = alike
            .iter()
            .map(|&(_, weight, var)| Expr::from(var) * weight);
        let (cost, range) = define(model, terms.sum());
        totals.push(cost);
        let values = range.high - range.low + 1;
        let has_room = |(stage, higher): &mut (Stage, Interval)| {
            let reach = (higher.magnitude() + 1).max(stage.unit.into());
            reach
                .saturating_mul(values)
                .saturating_add(range.magnitude())
                < MAX_OBJECTIVE
        };
        let (unit, (objective, range)) = match stages.pop_if(has_room) {
            Some((higher, _)) => {
                let joined = Expr::from(higher.objective) * values as i64 + cost - range.low as i64;
                (higher.unit * values as i64, define(model, joined))
            }
            None => (1, (cost, range)),
        };
        stages.push((
            Stage {
                objective,
                end: totals.len(),
                unit,
            },
            range,
        ));
    }
    let mut stages = Vec::from_iter(stages.into_iter().map(|(stage, _)| stage));
    if stages.is_empty() {
        let objective = model.int([0]);
        stages.push(Stage {
            objective,
            end: 0,
            unit: 1,
        });
    }
    (totals, stages)
}
