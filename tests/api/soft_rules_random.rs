//! Soft rules of every kind, optimised and scored, against brute force.

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Search, Strategy};

use crate::mixed_models::{Case, Check, Cost, KINDS, Kind, LONG_KINDS, seeds};

const PRIORITIES: [i64; 3] = [2, 0, -1];

/// A model with soft rules, and perhaps with its sum as a penalty.
struct SoftCase {
    case: Case,
    rules: Vec<(Cost, Check)>,
    penalty_priority: Option<i64>,
}

impl SoftCase {
    /// The weights are up to 9 times `scale`.
    fn new(mut case: Case, kinds: &[Kind], count: usize, scale: i64, rng: &mut Rng) -> Self {
        let mut rules = Vec::new();
        for number in 0..count {
            let cost = Cost {
                name: format!("wish {number}"),
                weight: rng.i64(0..=9 * scale),
                priority: rng.choice(PRIORITIES).unwrap(),
            };
            let holds = case.add_soft_rule(*rng.choice(kinds).unwrap(), &cost, rng);
            rules.push((cost, holds));
        }
        let penalty_priority = rng.bool().then(|| rng.choice(PRIORITIES).unwrap());
        if let Some(priority) = penalty_priority {
            case.model
                .post(penalty(case.cost).named("sum").priority(priority))
                .unwrap();
            case.text += &format!("\nthe sum is a penalty at {priority}");
        }
        Self {
            case,
            rules,
            penalty_priority,
        }
    }

    fn costs(&self, tuple: &[i64]) -> [i64; 3] {
        PRIORITIES.map(|priority| {
            let broken = (self.rules.iter())
                .filter(|(cost, holds)| cost.priority == priority && !holds(tuple));
            let penalty =
                i64::from(self.penalty_priority == Some(priority)) * self.case.cost_of(tuple);
            penalty + broken.map(|(cost, _)| cost.weight).sum::<i64>()
        })
    }

    fn assert_scored(&self, solution: &Solution) -> [i64; 3] {
        let (tuple, score) = (
            solution.values(&self.case.vars),
            self.case.model.score(solution),
        );
        let text = format!("{tuple:?} in {}", self.case.text);
        let broken = self.rules.iter().filter(|(_, holds)| !holds(&tuple));
        let expected =
            Vec::from_iter(broken.map(|(cost, _)| (cost.name.as_str(), Some(cost.weight))));
        let listed = Vec::from_iter(score.broken().iter().map(|rule| (rule.name(), rule.cost())));
        assert_eq!(listed, expected, "{text}");
        assert!(
            score.broken().iter().all(|rule| rule.distance() > 0),
            "{text}"
        );
        assert_eq!(
            PRIORITIES.map(|priority| score.at(priority)),
            self.costs(&tuple),
            "{text}"
        );
        self.costs(&tuple)
    }

    fn assert_best(&self, search: Search<'_>) {
        let (text, mut improvements) = (&self.case.text, Vec::new());
        let outcome =
            (search.on_improvement(|found| improvements.push(self.assert_scored(found)))).best();
        let least = self
            .case
            .solutions
            .iter()
            .map(|tuple| self.costs(tuple))
            .min();
        let status = if least.is_some() {
            Status::Optimal
        } else {
            Status::Unsatisfiable
        };
        assert_eq!(outcome.status(), status, "{text}");
        assert_eq!(
            outcome.solution().map(|best| self.assert_scored(best)),
            least,
            "{text}"
        );
        assert!(
            improvements.is_sorted_by(|a, b| a > b),
            "{improvements:?} in {text}"
        );
        assert_eq!(improvements.last(), least.as_ref(), "{text}");
        let is_solution =
            |best: &Solution| self.case.solutions.contains(&best.values(&self.case.vars));
        assert!(outcome.solution().is_none_or(is_solution), "{text}");
    }

    fn assert_best_by_every_search(&self) {
        let model = &self.case.model;
        for strategy in [
            Strategy::Portfolio,
            Strategy::Learning,
            Strategy::Relaxation,
        ] {
            self.assert_best(model.search().strategy(strategy));
        }
        self.assert_best(model.search().variable_order(VariableOrder::Dom));
    }
}

fn check_alone(kinds: &[Kind], usual: u64) {
    for (&kind, seed) in kinds
        .iter()
        .flat_map(|kind| seeds(usual).map(move |seed| (kind, seed)))
    {
        let mut rng = Rng::with_seed(seed);
        let case = Case::unconstrained(seed, rng.usize(3..=4), &mut rng);
        let soft = SoftCase::new(case, &[kind], 1 + seed as usize % 2, 1, &mut rng);
        soft.assert_best_by_every_search();
        // The other goals ignore soft rules, and whatever they find can be scored.
        soft.case.assert_listed(soft.case.model.search());
        let stride = soft.case.solutions.len().div_ceil(6);
        for solution in soft.case.model.solutions().step_by(stride) {
            soft.assert_scored(&solution);
        }
    }
}

#[test]
fn a_soft_regular_is_optimised_and_scored() {
    let is_sequence =
        |kind: &&Kind| ["regular", "mdd", "nondeterministic regular"].contains(&kind.0);
    let kinds = Vec::from_iter(KINDS.iter().chain(&LONG_KINDS).filter(is_sequence).copied());
    check_alone(&kinds[..2], 150);
    check_alone(&kinds[2..], 10);
}

#[test]
fn each_kind_may_be_soft() {
    check_alone(&KINDS, 20);
}

#[test]
fn each_form_for_long_lists_may_be_soft() {
    check_alone(&LONG_KINDS, 3);
}

#[test]
fn soft_and_hard_rules_mix_at_any_scale_of_weights() {
    for seed in seeds(120) {
        // Weights of the greater scale do not fit one objective, and are minimised in stages.
        let (mut rng, scale) = (Rng::with_seed(!seed), [1, 1 << 40][seed as usize % 2]);
        let soft = SoftCase::new(
            Case::random(seed),
            &KINDS,
            rng.usize(2..=5),
            scale,
            &mut rng,
        );
        soft.assert_best_by_every_search();
        soft.assert_best(
            soft.case
                .model
                .search()
                .strategy(Strategy::Learning)
                .threads(2),
        );
    }
}

#[test]
fn a_solution_is_scored_by_rules_that_came_after_it() {
    for (&kind, seed) in KINDS
        .iter()
        .flat_map(|kind| seeds(20).map(move |seed| (kind, seed)))
    {
        let mut rng = Rng::with_seed(seed);
        let before = Case::unconstrained(seed, 4, &mut rng);
        let after = before.with_rule(kind, &mut rng);
        for solution in before
            .model
            .solutions()
            .step_by(before.solutions.len().div_ceil(8))
        {
            // This kind sometimes declares one more variable, which the solution cannot have.
            let score = match after.model.try_score(&solution) {
                Err(error) if kind.0 == "n_values" && error.to_string().contains("no value") => {
                    continue;
                }
                score => score.unwrap(),
            };
            let tuple = solution.values(&after.vars);
            let costs = Vec::from_iter(score.broken().iter().map(|rule| rule.cost()));
            let is_broken = !after.solutions.contains(&tuple);
            assert_eq!(
                costs,
                vec![None; is_broken.into()],
                "{tuple:?} in {}",
                after.text
            );
        }
    }
}
