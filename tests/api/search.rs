//! Every way to search, against brute force on random models.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::oracle::models::{ORDERS, differ, queens, random_model};
use fastrand::Rng;
use smart_table_core::prelude::*;

#[test]
fn every_goal_order_and_thread_count_agrees_with_brute_force() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (model, vars, solutions) = random_model(rng);
        let (order, threads) = (ORDERS[seed as usize % 4], [1, 1, 3][rng.usize(..3)]);
        let values = [ValueOrder::Min, ValueOrder::Max][rng.usize(..2)];
        let search = || {
            model
                .search()
                .variable_order(order)
                .value_order(values)
                .threads(threads)
        };
        let or_unsatisfiable = |status| {
            if solutions.is_empty() {
                Status::Unsatisfiable
            } else {
                status
            }
        };

        let mut all = Vec::new();
        let outcome = search().all(|solution| all.push(solution.values(&vars)));
        all.sort();
        assert_eq!(
            (outcome.status(), &all),
            (or_unsatisfiable(Status::Complete), &solutions)
        );
        assert_eq!(
            search().count().stats().solutions,
            solutions.len() as u64,
            "seed {seed}"
        );

        let first = search().first();
        assert_eq!(first.status(), or_unsatisfiable(Status::Satisfiable));
        assert!(
            first
                .solution()
                .is_none_or(|s| solutions.contains(&s.values(&vars)))
        );

        let column = || solutions.iter().map(|tuple| tuple[2]);
        for (best, expected) in [
            (search().minimize(vars[2]), column().min()),
            (search().maximize(vars[2]), column().max()),
        ] {
            assert_eq!(best.status(), or_unsatisfiable(Status::Optimal));
            assert_eq!(
                best.solution().map(|s| s.value(vars[2])),
                expected,
                "seed {seed}"
            );
            assert!(
                best.solution()
                    .is_none_or(|s| solutions.contains(&s.values(&vars)))
            );
        }
    }
}

#[test]
fn input_order_gives_solutions_in_ascending_order() {
    for seed in 0..50 {
        let (model, vars, solutions) = random_model(&mut Rng::with_seed(seed));
        let found = model
            .search()
            .variable_order(VariableOrder::Input)
            .solutions();
        assert_eq!(
            found.map(|s| s.values(&vars)).collect::<Vec<_>>(),
            solutions
        );
    }
}

#[test]
fn dynamic_orders_branch_on_the_variable_that_they_should() {
    let slowest = |order| {
        let mut model = Model::new();
        let x = [
            model.int(0..4),
            model.int([0, 100, 200]),
            model.int(0..5),
            model.int(0..9),
        ];
        for (other, offset) in [(0, 50), (3, 50), (3, 60)] {
            differ(&mut model, x[2], x[other], offset);
        }
        let found: Vec<_> = model.search().variable_order(order).solutions().collect();
        let changes = |&i: &usize| {
            found
                .windows(2)
                .filter(|w| w[0].value(x[i]) != w[1].value(x[i]))
                .count()
        };
        (0..4).min_by_key(changes).unwrap()
    };
    assert_eq!(ORDERS.map(slowest), [0, 1, 2, 2]);
}

#[test]
fn what_restarts_learn_loses_no_optimum() {
    let mut failures = 0;
    for seed in 0..30 {
        let (rng, (mut model, rows)) = (&mut Rng::with_seed(seed), queens(9));
        let cost = model.int(-100_000..=100_000);
        let terms: Vec<_> = rows.iter().map(|x| (rng.i64(-999..999), x)).collect();
        model
            .post(Linear::new(
                terms.into_iter().chain([(-1, &cost)]),
                Relation::Eq,
                0,
            ))
            .unwrap();
        let outcome = model.search().threads(1 + seed as usize % 2).maximize(cost);
        let most = model.solutions().map(|s| s.value(cost)).max();
        assert_eq!(
            outcome.solution().map(|s| s.value(cost)),
            most,
            "seed {seed}"
        );
        failures += outcome.stats().failures;
    }
    assert!(failures > 30 * 100, "there must be restarts");
}

#[test]
fn a_huge_objective_is_not_improved_one_by_one() {
    let mut model = Model::new();
    let (x, y, total) = (
        model.int(0..=1_000_000_000),
        model.int(0..=999_999_937),
        model.int(0..=i64::MAX),
    );
    model
        .post(Linear::new([(3, x), (1, y), (-1, total)], Relation::Eq, 0))
        .unwrap();
    let outcome = model.search().node_limit(100_000).maximize(total);
    assert_eq!(outcome.status(), Status::Optimal);
    assert_eq!(outcome.solution().unwrap().value(total), 3_999_999_937);
}

#[test]
fn the_default_order_sees_cliques_of_differences() {
    let mut model = Model::new();
    let x = model.ints(20, 0..19);
    (0..20).for_each(|i| (0..i).for_each(|j| differ(&mut model, x[i], x[j], 0)));
    assert_eq!(
        model.search().node_limit(100).count().status(),
        Status::Unsatisfiable
    );

    for seed in 0..100 {
        let (rng, mut model) = (&mut Rng::with_seed(seed), Model::new());
        let x: Vec<_> = (0..8)
            .map(|_| model.int(rng.i64(0..2)..rng.i64(4..6)))
            .collect();
        for (i, j) in (0..8).flat_map(|i| (0..i).map(move |j| (i, j))) {
            if rng.u8(..4) > 0 {
                differ(&mut model, x[i], x[j], rng.i64(0..=9) / 9);
                model.solve();
            }
        }
        let count = |order| {
            model
                .search()
                .variable_order(order)
                .count()
                .stats()
                .solutions
        };
        assert_eq!(
            count(VariableOrder::DomWdeg),
            count(VariableOrder::Input),
            "seed {seed}"
        );
    }
}

#[test]
fn search_is_deterministic() {
    let (model, _) = queens(30);
    let run = || {
        let outcome = model.search().first();
        (outcome.stats().nodes, outcome.into_solution().unwrap())
    };
    assert_eq!(run(), run());
}

#[test]
fn limits_stop_every_kind_of_search() {
    let (model, rows) = queens(24);
    for threads in [1, 3] {
        let search = || model.search().threads(threads);
        for limit in [0, 1, 1000] {
            let outcome = search().node_limit(limit).count();
            assert_eq!(outcome.status(), Status::Stopped);
            assert!(outcome.stats().nodes <= limit);
            assert!(threads > 1 || outcome.stats().nodes == limit);
        }
        assert_eq!(
            search()
                .time_limit(Duration::from_millis(20))
                .count()
                .status(),
            Status::Stopped
        );
        assert_eq!(
            search()
                .time_limit(Duration::ZERO)
                .minimize(rows[0])
                .status(),
            Status::Stopped
        );
        let flag = AtomicBool::new(false);
        let outcome = search()
            .stop_when(&flag)
            .all(|_| flag.store(true, Ordering::Relaxed));
        assert_eq!(outcome.status(), Status::Stopped);
        assert!(outcome.solution().is_some());
    }
    let mut lazy = model.search().node_limit(10).solutions();
    assert_eq!((lazy.next(), lazy.status()), (None, Some(Status::Stopped)));
}

#[test]
fn a_limit_that_is_just_enough_still_proves() {
    let (model, _) = queens(6);
    let nodes = model.search().count().stats().nodes;
    assert_eq!(
        model.search().node_limit(nodes).count().status(),
        Status::Complete
    );
    assert_eq!(
        model.search().node_limit(nodes - 1).count().status(),
        Status::Stopped
    );
    assert_eq!(
        model.search().time_limit(Duration::MAX).count().status(),
        Status::Complete
    );
}

#[test]
fn the_time_limit_ends_a_propagation_that_crawls() {
    let mut model = Model::new();
    let x = model.ints(3, 0..=i64::MAX);
    for i in 0..3 {
        model
            .post(Linear::new(
                [(2, x[i]), (-3, x[(i + 1) % 3]), (1, x[(i + 2) % 3])],
                Relation::Lt,
                0,
            ))
            .unwrap();
    }
    let outcome = model.search().time_limit(Duration::from_millis(20)).first();
    assert!(matches!(
        outcome.status(),
        Status::Stopped | Status::Unsatisfiable
    ));
}

#[test]
fn a_hundred_thousand_variables_deep_needs_no_stack() {
    let deep = || {
        let mut model = Model::new();
        let x = model.ints(100_000, 0..=2);
        x.windows(2)
            .for_each(|pair| differ(&mut model, pair[0], pair[1], 0));
        for order in ORDERS {
            let outcome = model.search().variable_order(order).first();
            assert!(outcome.stats().nodes >= 100_000);
            assert!(
                outcome
                    .solution()
                    .unwrap()
                    .values(&x)
                    .windows(2)
                    .all(|w| w[0] != w[1])
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(deep)
        .unwrap()
        .join()
        .unwrap();
}
