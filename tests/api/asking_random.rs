//! Any series of posts, assumptions and goals on one model gives what brute force gives.

use std::time::Duration;

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Search, Strategy};

use crate::mixed_models::{Case, Check, Drawn, seeds};

/// A weight, a priority, and whether a tuple avoids that cost.
type Wish = (i64, i64, Check);

const PRIORITIES: i64 = 12;

/// Draws rules until one leaves some of the tuples, but now and then takes any.
fn draw(case: &Case, tuples: &[Vec<i64>], rng: &mut Rng) -> (Drawn, String, Check) {
    loop {
        let rule = Drawn::new(case, rng);
        if rng.u8(..12) == 0 || tuples.iter().any(|tuple| rule.2(tuple)) {
            return rule;
        }
    }
}

fn costs(tuple: &[i64], wishes: &[&Wish]) -> Vec<i64> {
    let at = |priority| {
        let broken = wishes
            .iter()
            .filter(|wish| wish.1 == priority && !wish.2(tuple));
        broken.map(|wish| wish.0).sum()
    };
    (0..PRIORITIES).rev().map(at).collect()
}

fn ask(case: &Case, wishes: &[Wish], rng: &mut Rng) {
    let (mut search, mut text) = (case.model.search(), case.text.clone());
    let (mut tuples, mut assumed_wishes) = (case.solutions.clone(), Vec::new());
    for _ in 0..rng.usize(..4) {
        let (rule, own, holds) = draw(case, &tuples, rng);
        if rng.u8(..4) == 0 {
            let (weight, priority) = (rng.i64(0..9), rng.i64(0..PRIORITIES));
            search = search.assume(rule.soft(weight).priority(priority));
            text += &format!("\nassume at {weight}, {priority} {own}");
            assumed_wishes.push((weight, priority, holds));
        } else {
            search = search.assume(rule);
            text += &format!("\nassume {own}");
            tuples.retain(|tuple| holds(tuple));
        }
    }
    let search: Search<'_> = match rng.u8(..10) {
        0 => search.strategy(Strategy::Tree),
        1 => search.hint(case.vars[0], rng.i64(0..3)),
        2 => search.time_limit(Duration::from_secs(600)),
        _ => search,
    };
    let found = |outcome: &Outcome, status| {
        let expected = if tuples.is_empty() {
            Status::Unsatisfiable
        } else {
            status
        };
        assert_eq!(outcome.status(), expected, "{text}");
        let tuple = outcome.solution().map(|own| own.values(&case.vars));
        assert!(tuple.iter().all(|own| tuples.contains(own)), "{text}");
        tuple
    };
    let sums = || tuples.iter().map(|tuple| case.cost_of(tuple));
    match rng.u8(..8) {
        0 | 1 => assert_eq!(
            found(&search.first(), Status::Satisfiable).is_some(),
            !tuples.is_empty()
        ),
        2 => {
            let best = found(&search.minimize(case.cost), Status::Optimal);
            assert_eq!(best.map(|own| case.cost_of(&own)), sums().min(), "{text}");
        }
        3 => {
            let outcome = search.maximize(case.cost);
            found(&outcome, Status::Optimal);
            assert_eq!(outcome.bound(), sums().max(), "{text}");
        }
        4 => assert_eq!(
            search.count().stats().solutions,
            tuples.len() as u64,
            "{text}"
        ),
        5 => {
            let mut listed = Vec::from_iter(search.solutions().map(|own| own.values(&case.vars)));
            listed.sort();
            assert_eq!(listed, tuples, "{text}");
        }
        _ => {
            let all = Vec::from_iter(wishes.iter().chain(&assumed_wishes));
            let best = found(&search.best(), Status::Optimal).map(|own| costs(&own, &all));
            assert_eq!(
                best,
                tuples.iter().map(|own| costs(own, &all)).min(),
                "{text}"
            );
        }
    }
}

#[test]
fn a_series_of_posts_and_questions_agrees_with_brute_force() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (mut case, mut wishes) = (Case::unconstrained(seed, rng.usize(4..=5), rng), Vec::new());
        for _ in 0..24 {
            match rng.u8(..8) {
                0 => {
                    let (rule, text, holds) = draw(&case, &case.solutions, rng);
                    case.model.post(rule).unwrap();
                    case.solutions.retain(|tuple| holds(tuple));
                    case.text += &format!("\npost {text}");
                }
                1 | 2 => {
                    let (rule, text, holds) = Drawn::new(&case, rng);
                    let (weight, priority) = (rng.i64(0..9), rng.i64(0..PRIORITIES));
                    case.model
                        .post(rule.soft(weight).priority(priority))
                        .unwrap();
                    case.text += &format!("\npost at {weight}, {priority} {text}");
                    wishes.push((weight, priority, holds));
                }
                _ => ask(&case, &wishes, rng),
            }
        }
    }
}

#[test]
fn a_model_that_has_grown_between_searches_has_the_tree_of_a_fresh_one() {
    let tree = |search: Search<'_>, order| {
        let stats = search.variable_order(order).count().stats();
        (stats.solutions, stats.nodes, stats.failures)
    };
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::unconstrained(seed, 5, rng);
        let unsearched = &mut case.model.clone();
        for _ in 0..5 {
            let (rule, _, holds) = draw(&case, &case.solutions, rng);
            case.solutions.retain(|tuple| holds(tuple));
            let order = rng
                .choice([VariableOrder::Input, VariableOrder::DomDdeg])
                .unwrap();
            let assumed = tree(case.model.search().assume(rule.clone()), order);
            case.model.post(rule.clone()).unwrap();
            unsearched.post(rule).unwrap();
            let fresh = tree(unsearched.clone().search(), order);
            assert_eq!(
                (tree(case.model.search(), order), assumed),
                (fresh, fresh),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn many_priorities_are_settled_whatever_the_limit_on_nodes() {
    let mut optima = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (mut case, mut wishes) = (Case::unconstrained(seed, 5, rng), Vec::new());
        for priority in 0..PRIORITIES {
            let (rule, _, holds) = draw(&case, &case.solutions, rng);
            // Such weights need several stages.
            let weight = rng.i64(1..1 << 20);
            case.model
                .post(rule.soft(weight).priority(priority))
                .unwrap();
            wishes.push((weight, priority, holds));
        }
        let wishes = Vec::from_iter(&wishes);
        let least = case.solutions.iter().map(|own| costs(own, &wishes)).min();
        let outcome = case.model.search().node_limit(rng.u64(..60)).best();
        let found = outcome
            .solution()
            .map(|own| costs(&own.values(&case.vars), &wishes));
        assert!(
            outcome.status() == Status::Stopped || found == least,
            "seed {seed}"
        );
        optima += usize::from(outcome.status() == Status::Optimal);
        let twice = [(); 2].map(|()| case.model.search().best().into_solution().unwrap());
        assert_eq!(
            Some(costs(&twice[0].values(&case.vars), &wishes)),
            least,
            "seed {seed}"
        );
        assert_eq!(twice[0], twice[1], "seed {seed}");
    }
    assert!(optima > 20, "{optima}");
}
