//! Assumptions, and what a model keeps between its searches.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use smart_table_core::prelude::*;
use smart_table_core::{Budget, Error, Strategy};

/// Each version of a package needs a version of the next that is about as new.
fn packages(count: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let versions = model.ints(count, 1..=15);
    for (pair, lag) in versions.windows(2).zip([0, 1, -1].into_iter().cycle()) {
        for version in 1..=15_i64 {
            model
                .post(
                    constraint!(pair[0] == version => pair[1] in version + lag - 2..=version + lag),
                )
                .unwrap();
        }
    }
    (model, versions)
}

#[test]
fn an_assumption_leaves_the_model_and_its_plain_searches_as_they_were() {
    let (model, versions) = packages(30);
    let (before, text) = (model.search().first(), model.describe());
    let product = constraint!(versions[3] * versions[9] == 77);
    let assumed = model
        .search()
        .assume(product)
        .first()
        .into_solution()
        .unwrap();
    assert_eq!(assumed.value(versions[3]) * assumed.value(versions[9]), 77);
    assert!(model.score(&assumed).broken().is_empty());
    let after = model.search().first();
    assert_eq!(
        (before.solution(), before.stats().nodes),
        (after.solution(), after.stats().nodes)
    );
    assert_eq!(model.describe(), text);
}

#[test]
fn a_malformed_assumption_is_invalid_for_every_goal() {
    let (model, _) = packages(3);
    let foreign = Model::new().int(0..3);
    let search = || {
        model
            .search()
            .assume(constraint!(foreign == 1).named("stray"))
    };
    for outcome in [search().first(), search().count(), search().best()] {
        assert!(outcome.error().unwrap().to_string().contains("stray"));
    }
    let mut solutions = search().solutions();
    assert_eq!(
        (solutions.next(), solutions.status()),
        (None, Some(Status::Invalid))
    );
}

#[test]
fn an_assumption_without_values_or_past_the_limits_spoils_no_later_question() {
    struct Empty;
    impl Constraint for Empty {
        fn post_to(self, model: &mut Model) -> Result<(), Error> {
            model.int(Vec::<i64>::new());
            Ok(())
        }
    }
    let (model, x) = packages(5);
    let plain = || {
        model
            .search()
            .assume(constraint!(x[0] == 9))
            .first()
            .status()
    };
    assert_eq!(plain(), Status::Satisfiable);
    assert_eq!(
        model.search().assume(Empty).first().status(),
        Status::Unsatisfiable
    );
    let huge = constraint!((1_i64 << 59) * x[0] - ((1_i64 << 59) - 1) * x[1] == 7);
    assert_eq!(
        model
            .search()
            .assume(huge)
            .first()
            .solution()
            .unwrap()
            .value(x[0]),
        7
    );
    assert_eq!(plain(), Status::Satisfiable);
}

#[test]
fn what_one_question_has_learnt_serves_the_next() {
    let mut model = Model::new();
    let (pigeons, is_crowded) = (model.ints(6, 0..6), model.bool());
    for (at, &pigeon) in pigeons.iter().enumerate() {
        model.post(constraint!(is_crowded => pigeon < 5)).unwrap();
        (pigeons[..at].iter()).for_each(|&other| model.post(constraint!(pigeon != other)).unwrap());
    }
    let ask = || model.search().assume(constraint!(is_crowded)).first();
    let (first, second) = (ask(), ask());
    assert_eq!(
        [first.status(), second.status()],
        [Status::Unsatisfiable; 2]
    );
    assert!(first.stats().failures > 10 && second.stats().failures == 0);
}

#[test]
fn hundreds_of_priorities_give_what_one_search_for_each_gives() {
    let (mut model, versions) = packages(200);
    let mut stepwise = model.clone();
    for (place, &version) in (0_i64..).zip(&versions) {
        let wanted = 1 + place * 7 % 15;
        let distance = || expr!((version - wanted).abs());
        model.post(penalty(distance()).priority(-place)).unwrap();
        let cost = stepwise.define(distance()).unwrap();
        let least = stepwise.search().minimize(cost).bound().unwrap();
        stepwise.post(constraint!(cost == least)).unwrap();
    }
    let outcome = model.search().best();
    assert_eq!(outcome.status(), Status::Optimal);
    assert!(
        outcome
            .contributions()
            .iter()
            .map(|own| own.search)
            .eq([Strategy::Learning])
    );
    let (all, each) = (outcome.into_solution().unwrap(), stepwise.solve().unwrap());
    let (all, each) = (model.score(&all), model.score(&each));
    assert!((0..200).all(|place| all.at(-place) == each.at(-place)));
}

#[test]
fn threads_share_a_model() {
    let (model, versions) = packages(40);
    std::thread::scope(|scope| {
        for wanted in 1..=4_i64 {
            let (model, last) = (&model, versions[39]);
            scope.spawn(move || {
                for _ in 0..10 {
                    let outcome = model
                        .search()
                        .assume(constraint!(last <= wanted))
                        .maximize(last);
                    assert_eq!(outcome.bound(), Some(wanted));
                }
            });
        }
    });
}

#[test]
fn a_stop_before_lowering_loses_nothing() {
    let (model, versions) = packages(10);
    let (stop, expected) = (
        AtomicBool::new(true),
        packages(10).0.search().count().stats().solutions,
    );
    let stopped = || model.search().stop_when(&stop);
    let assumed = stopped().assume(constraint!(versions[0] == 3));
    for outcome in [
        stopped().first(),
        stopped().count(),
        stopped().best(),
        assumed.first(),
        model.search().time_limit(Duration::ZERO).count(),
    ] {
        assert_eq!(outcome.status(), Status::Stopped);
    }
    assert_eq!(model.search().count().stats().solutions, expected);

    let by_search = Configurator::with_stop_flag(&model, Budget::default(), &stop).unwrap();
    let compiled = Configurator::new(&model).unwrap();
    assert!(compiled.is_compiled() && !by_search.is_compiled());
    assert_eq!(
        by_search.valid_values().unwrap(),
        compiled.valid_values().unwrap()
    );
}

/// Without a forecast, it would first fill the memory that it is given.
#[test]
fn compiling_is_given_up_where_no_budget_would_do() {
    let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(1));
    let pins = Vec::from_iter((0..50).map(|_| model.int(rng.choose_multiple(0..60, 12))));
    model.post(all_different(&pins)).unwrap();
    let budget = Budget::default().memory(1 << 31).compile_work(u64::MAX);
    assert!(
        !Configurator::with_budget(&model, budget)
            .unwrap()
            .is_compiled()
    );
}
