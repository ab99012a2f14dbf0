//! Threads and shards divide the tree without changing the answer.

use crate::oracle::models::{ORDERS, queens, random_model};
use fastrand::Rng;
use smart_table_core::prelude::*;

#[test]
fn threads_walk_the_same_tree_as_one() {
    let (model, _) = queens(10);
    let count = |threads| {
        let search = model.search().variable_order(VariableOrder::Input);
        let stats = search.threads(threads).count().stats();
        (stats.solutions, stats.failures, stats.nodes)
    };
    assert_eq!(count(1).0, 724);
    assert_eq!([count(2), count(5)], [count(1); 2]);
}

#[test]
fn shards_make_up_the_whole_tree() {
    let (model, rows) = queens(9);
    for (order, shards) in ORDERS.into_iter().zip([7, 2, 3, 4]) {
        let search = || model.search().variable_order(order);
        let (mut found, mut failures, mut nodes) = (Vec::new(), 0, 0);
        for k in 0..shards {
            let stats = search()
                .shard(k, shards)
                .threads(1 + k % 2)
                .all(|s| found.push(s.values(&rows)))
                .stats();
            (failures, nodes) = (failures + stats.failures, nodes + stats.nodes);
        }
        found.sort();
        assert_eq!(found, crate::oracle::sorted_solutions(&model, &rows));
        if order != VariableOrder::DomWdeg {
            let whole = search().count().stats();
            assert_eq!((failures, nodes), (whole.failures, whole.nodes));
        }
    }
}

#[test]
fn shards_divide_a_huge_domain() {
    let mut model = Model::new();
    let x = model.int(-1_000_000..1_000_000);
    let counts = [0, 1, 2].map(|k| model.search().shard(k, 3).count().stats().solutions);
    assert_eq!(counts.iter().sum::<u64>(), 2_000_000);
    assert!(counts.iter().all(|&count| count > 600_000), "{counts:?}");
    let least = |k| {
        model
            .search()
            .shard(k, 3)
            .minimize(x)
            .solution()
            .unwrap()
            .value(x)
    };
    assert_eq!((0..3).map(least).min(), Some(-1_000_000));
}

#[test]
fn any_number_of_shards_is_allowed() {
    let mut model = Model::new();
    model.ints(3, 0..4);
    for shard in [0, usize::MAX / 2, usize::MAX - 1] {
        let outcome = model.search().shard(shard, usize::MAX).count();
        assert!(outcome.status().is_proved() && outcome.stats().solutions <= 1);
    }
}

#[test]
fn shards_of_random_models_add_up() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let ((model, vars, solutions), shards) = (random_model(rng), rng.usize(1..6));
        let part = |k| {
            model
                .search()
                .variable_order(ORDERS[seed as usize % 4])
                .shard(k, shards)
        };
        let count: usize = (0..shards).map(|k| part(k).solutions().count()).sum();
        assert_eq!(count, solutions.len(), "seed {seed}");
        let optima = (0..shards).filter_map(|k| part(k).minimize(vars[1]).into_solution());
        let best = optima.map(|solution| solution.value(vars[1])).min();
        assert_eq!(
            best,
            solutions.iter().map(|tuple| tuple[1]).min(),
            "seed {seed}"
        );
    }
}

#[test]
fn restarts_and_threads_prove_the_same_optimum() {
    let (mut model, rows) = queens(9);
    let cost = model.int(-1_000_000..=1_000_000);
    let weights = [17, -90, 411, 5, -333, 78, 1000, -41, 260];
    let terms = weights.into_iter().zip(&rows).chain([(-1, &cost)]);
    model.post(Linear::new(terms, Relation::Eq, 0)).unwrap();
    let least = model.solutions().map(|s| s.value(cost)).min();
    for threads in [1, 4] {
        let mut seen = Vec::new();
        let search = model
            .search()
            .threads(threads)
            .on_improvement(|s| seen.push(s.value(cost)));
        let outcome = search.minimize(cost);
        assert_eq!(outcome.status(), Status::Optimal);
        assert_eq!(seen.last().copied(), least);
        assert!(seen.is_sorted_by(|a, b| a > b));
        assert_eq!(outcome.stats().solutions, seen.len() as u64);
    }
}
