//! The portfolio on models that are too hard for the tree's head start, so that its searches have to
//! pass solutions and bounds to each other. All limits are counts, so nothing depends on the clock.

use fastrand::Rng;
use smart_table_core::Strategy;
use smart_table_core::prelude::*;

use crate::mixed_models::seeds;

fn job_shop() -> (Model, Var) {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
    let (end, mut machines) = (model.int(0..=5000), vec![Vec::new(); 8]);
    for _ in 0..12 {
        let mut route: Vec<_> = (0..machines.len()).collect();
        rng.shuffle(&mut route);
        let mut next = end;
        for machine in route {
            let (start, length) = (model.int(0..=5000), rng.i64(1..100));
            model.post(constraint!(start + length <= next)).unwrap();
            machines[machine].push(Task::new(start, length));
            next = start;
        }
    }
    for tasks in machines {
        model.post(no_overlap(&tasks)).unwrap();
    }
    (model, end)
}

#[test]
fn one_thread_is_deterministic_and_more_agree_with_it() {
    let (model, end) = job_shop();
    let run = |seed, threads| {
        let mut found = Vec::new();
        let search = model.search().seed(seed).threads(threads);
        let outcome = (search.on_improvement(|s| found.push(s.value(end)))).minimize(end);
        assert_eq!(outcome.status(), Status::Optimal);
        assert_eq!(outcome.bound(), found.last().copied());
        assert_eq!(outcome.gap(), Some(0.0));
        assert!(found.is_sorted_by(|a, b| a > b));
        (outcome.bound(), outcome.stats().nodes, found)
    };
    let first = run(0, 1);
    assert_eq!(run(0, 1), first);
    let reseeded = run(1, 1);
    assert_ne!(reseeded, first);
    assert_eq!([reseeded.0, run(0, 2).0, run(0, 5).0], [first.0; 3]);
}

/// The searches of which something holds.
fn searches(outcome: &Outcome, test: impl Fn(u64, u64, bool) -> bool) -> Vec<Strategy> {
    let all = outcome.contributions().iter();
    let chosen = all.filter(|search| test(search.work, search.solutions, search.has_proved));
    chosen.map(|search| search.search).collect()
}

#[test]
fn the_others_improve_on_the_trees_solution_and_prove_the_optimum() {
    let (model, end) = job_shop();
    let outcome = model.search().minimize(end);
    assert_eq!(searches(&outcome, |work, _, _| work > 0).len(), 6);
    let finders = searches(&outcome, |_, solutions, _| solutions > 0);
    assert!(
        finders.len() > 1 && finders[0] == Strategy::Tree,
        "{finders:?}"
    );
    assert_ne!(
        searches(&outcome, |_, _, has_proved| has_proved),
        [Strategy::Tree]
    );
    let alone = model.search().strategy(Strategy::Learning).minimize(end);
    assert_eq!(
        (outcome.status(), outcome.bound()),
        (Status::Optimal, alone.bound())
    );
}

/// A knapsack, and its optimum by dynamic programming. The objective is an alias with the other
/// sign, so every solution and bound crosses the map back.
fn knapsack_with_optimum(seed: u64, items: usize) -> (Model, Var, i64) {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
    let weights: Vec<_> = (0..items).map(|_| rng.usize(20..100)).collect();
    let profits: Vec<_> = weights
        .iter()
        .map(|&weight| weight as i64 + rng.i64(-15..30))
        .collect();
    let (taken, capacity) = (model.bools(items), 25 * items);
    model
        .post(constraint!(dot(&weights, &taken) <= capacity))
        .unwrap();
    let profit = model.define(expr!(dot(&profits, &taken))).unwrap();
    let loss = model.define(expr!(-profit)).unwrap();
    let mut best = vec![0; capacity + 1];
    for (&weight, profit) in weights.iter().zip(profits) {
        for room in (weight..=capacity).rev() {
            best[room] = best[room].max(best[room - weight] + profit);
        }
    }
    (model, loss, -best[capacity])
}

#[test]
fn what_the_searches_pass_on_leads_to_the_true_optimum() {
    for seed in seeds(4) {
        let (model, loss, optimum) = knapsack_with_optimum(seed, 60);
        let outcome = model.search().threads(1 + seed as usize % 2).minimize(loss);
        assert_eq!(
            (outcome.status(), outcome.bound()),
            (Status::Optimal, Some(optimum))
        );
        assert!(
            searches(&outcome, |work, _, _| work > 0).len() > 1,
            "seed {seed} needs no hand-over"
        );
    }
}

#[test]
fn the_local_searches_alone_come_near_the_optimum() {
    for (strategy, nodes, least) in [
        (Strategy::Jump, 20, 0.93),
        (Strategy::Neighbourhoods, 60_000, 0.98),
    ] {
        for seed in seeds(2) {
            let (model, loss, optimum) = knapsack_with_optimum(seed, 200);
            let outcome = model
                .search()
                .strategy(strategy)
                .node_limit(nodes)
                .minimize(loss);
            let share = outcome.stats().best.unwrap() as f64 / optimum as f64;
            assert!(
                share > least,
                "{strategy:?} reaches {share} of the optimum for seed {seed}"
            );
            assert!(searches(&outcome, |_, solutions, _| solutions > 0).contains(&strategy));
        }
    }
}

/// The counts are defined by the colours, so the local search must keep them up to date and not
/// search for them.
#[test]
fn the_local_search_finds_a_planted_colouring() {
    for seed in seeds(3) {
        let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
        let colours = model.ints(400, 0..5);
        for _ in 0..1600 {
            let (a, b) = (rng.usize(..400), rng.usize(..400));
            model
                .post(constraint!(a % 5 == b % 5 || colours[a] != colours[b]))
                .unwrap();
        }
        for colour in 0..5 {
            let uses = model.int(75..=85);
            model
                .post(constraint!(
                    uses == count(for &c in &colours {
                        c == colour
                    })
                ))
                .unwrap();
        }
        let outcome = model
            .search()
            .strategy(Strategy::Jump)
            .node_limit(20)
            .first();
        assert_eq!(
            searches(&outcome, |_, solutions, _| solutions > 0),
            [Strategy::Jump],
            "seed {seed}"
        );
    }
}
