//! Expressions that are long or deep, as generated models have them.

use smart_table_core::prelude::*;

/// Calls `constraint!` on `[before]`, 256 copies of `[part]`, and `[after]`.
macro_rules! long {
    ($before:tt $part:tt $after:tt) => {
        long!(@ [. . . . . . . .] $before $part $after)
    };
    (@ [. $($doublings:tt)*] $before:tt [$($part:tt)*] $after:tt) => {
        long!(@ [$($doublings)*] $before [$($part)* $($part)*] $after)
    };
    (@ [] [$($before:tt)*] [$($part:tt)*] [$($after:tt)*]) => {
        constraint!($($before)* $($part)* $($after)*)
    };
}

fn values(model: &Model, rule: Expr<bool>, var: Var) -> Vec<i64> {
    let mut model = model.clone();
    model.post(rule).unwrap();
    let values = model.solutions().map(|solution| solution.value(var));
    Vec::from_iter(std::collections::BTreeSet::from_iter(values))
}

#[test]
fn a_chain_of_any_length_compiles_and_keeps_its_order() {
    let mut model = Model::new();
    let x = model.int(0..300);
    let turn = std::cell::Cell::new(0);
    let next = || turn.replace((turn.get() + 1) % 256);
    let left = |rule| values(&model, rule, x);
    assert_eq!(
        left(long!([x > 1 => ][x - next() +][0 <= 256 * 2 - 255 * 128])),
        [0, 1, 2]
    );
    assert_eq!(left(long!([x < 258 &&][x != next() &&][true])), [256, 257]);
    let arms = long!([x + 1 ==][if x == next() { 0 } else][{ 258 }]);
    assert_eq!(left(arms), [257]);
    assert_eq!(left(long!([x][.max(next())][== x && x < 257])), [255, 256]);
}

#[test]
fn a_very_long_chain_of_arms_keeps_each_value_and_each_lack_of_one() {
    for seed in 0..3 {
        let random = &mut fastrand::Rng::with_seed(seed);
        // An arm is taken if `x` is its key, and its test or its value may divide by zero.
        let mut arm = |_| (random.i64(0..600), random.i64(0..400), random.i64(0..20));
        let arms = Vec::from_iter((0..520).map(&mut arm));
        let mut model = Model::new();
        let (x, y) = (model.int(0..600), model.int(0..2));
        // These are the calls that the macro writes, which would take long to compile.
        let mut cases = smart_table_core::__private::Symbolic.cases::<i64>();
        for &(key, in_test, in_value) in &arms {
            cases.may_take(match in_test {
                0 => constraint!(x == key * (1 / (1 - y))),
                _ => constraint!(x == key),
            });
            cases.give(&if in_value == 0 {
                expr!(5 / y)
            } else {
                expr!(in_value)
            });
        }
        cases.give(&-1);
        let value = model.define(cases.finish()).unwrap();
        let plain = |x: i64, y: i64| {
            for &(key, in_test, in_value) in &arms {
                match (in_test == 0 && y == 1, x == key, in_value) {
                    (true, ..) => return None,
                    (_, true, 0) => return 5_i64.checked_div(y),
                    (_, true, _) => return Some(in_value),
                    _ => {}
                }
            }
            Some(-1)
        };
        let expected =
            (0..1200).filter_map(|at| Some(vec![at / 2, at % 2, plain(at / 2, at % 2)?]));
        let found = crate::oracle::sorted_solutions(&model, &[x, y, value]);
        assert_eq!(found, Vec::from_iter(expected), "seed {seed}");
    }
}

#[test]
fn an_expression_that_grows_in_a_loop_stays_flat_and_keeps_its_earlier_selves() {
    let mut model = Model::new();
    let x = model.ints(3, 0..3);
    let (mut total, mut most, mut all) = (expr!(0), expr!(0), constraint!(true));
    let mut kept = Vec::new();
    for turn in 0..30_000 {
        let v = x[turn % 3];
        (total, most) = (expr!(total + 2 * v), expr!(most.max(v + turn % 2)));
        if turn < 3000 {
            all = constraint!(all && v != turn % 2);
        }
        if turn % 9000 == 299 {
            kept.push(((turn + 1) / 3, total.clone()));
        }
    }
    let totals = kept
        .iter()
        .map(|(_, total)| model.define(total.clone()).unwrap());
    let (totals, most) = (Vec::from_iter(totals), model.define(most).unwrap());
    assert_eq!(model.solutions().count(), 27);
    for solution in model.solutions() {
        let values = solution.values(&x);
        let each = 2 * values.iter().sum::<i64>();
        let expected = kept.iter().map(|&(rounds, _)| rounds as i64 * each);
        assert_eq!(solution.values(&totals), Vec::from_iter(expected));
        assert_eq!(solution.value(most), values.iter().max().unwrap() + 1);
    }
    assert_eq!(values(&model, all, x[1]), [2]);
}

#[test]
fn a_deep_expression_needs_no_large_stack() {
    let work = || {
        let mut model = Model::new();
        let (x, y) = (model.int(0..4), model.int(0..4));
        let deep = |levels| (0..levels).fold(expr!(x), |inner, _| expr!((y - inner).abs()));
        drop(deep(1000));
        let error = model.post(constraint!(deep(5000) == 1)).unwrap_err();
        assert!(
            error.to_string().contains("nested more than 2000 deep"),
            "{error}"
        );

        model
            .post(constraint!(deep(900) == 3).named("deep"))
            .unwrap();
        let value = |x: i64, y: i64| (0..900).fold(x, |inner, _| (y - inner).abs());
        let expected = (0..16).filter(|at| value(at / 4, at % 4) == 3).count();
        assert_eq!(model.clone().solutions().count(), expected);
        assert_eq!(
            model.search().threads(2).count().stats().solutions,
            expected as u64
        );
        let solution = model.search().maximize(x).into_solution().unwrap();
        assert!(model.score(&solution).broken().is_empty());
        assert!(model.describe().contains("deep"));
        assert_eq!(
            Configurator::new(&model)
                .unwrap()
                .count()
                .unwrap()
                .to_string(),
            expected.to_string()
        );
        model.post(constraint!(x + y == 0)).unwrap();
        assert_eq!(model.search().why_unsatisfiable().unwrap().rules().len(), 2);
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}
