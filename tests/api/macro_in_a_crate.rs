//! The macros among ordinary Rust: other macros, generic functions, paths, closures and enums with
//! discriminants.

#![deny(warnings)]

use std::collections::HashMap;
use std::time::Duration;

use smart_table_core::Value;
use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Tier {
    Gold = 3,
    Silver = 2,
    Bronze = 1,
}

fn count(model: &Model, rule: impl Constraint) -> usize {
    let mut model = model.clone();
    model.post(rule).unwrap();
    model.solutions().count()
}

decision_table! {
    fn is_before(from: Tier, to: Tier) -> bool {
        | from: Bronze, Silver, Gold | to: Bronze, Silver, Gold | out before |
        | < to                       | *                        | true       |
        | >= to                      | *                        | false      |
    }

    fn label(kg: u8, width: usize) -> String {
        | kg           | width | out label                |
        | < 5          | *     | "{kg}"                   |
        | in 5..255    | *     | format!("{kg} kg")       |
        | <u8>::MAX    | *     | format!("{:>width$}", 1) |
    }

    fn huge(on: bool) -> u128 {
        | on    | out value |
        | true  | u128::MAX |
        | false | 1         |
    }
}

#[test]
fn a_link_orders_variants_as_they_are_declared() {
    let mut model = Model::new();
    let (from, to, before) = (model.choice::<Tier>(), model.choice::<Tier>(), model.bool());
    model.post(is_before::constraint(from, to, before)).unwrap();
    assert_eq!(model.solutions().count(), 9);
    for solution in model.solutions() {
        let (from, to) = (solution.value(from), solution.value(to));
        assert_eq!(is_before(from, to), from.index() < to.index());
        assert_eq!(solution.value(before), from.index() < to.index());
    }
}

#[test]
fn an_output_too_large_for_a_variable_does_not_wrap() {
    let mut model = Model::new();
    let (on, value) = (model.bool(), model.int(-3..3));
    assert_eq!(
        (huge(true), count(&model, huge::constraint(on, value))),
        (u128::MAX, 1)
    );
}

#[test]
fn a_format_string_captures_arguments() {
    assert_eq!(
        [label(1, 0), label(7, 0), label(255, 3)],
        ["{kg}", "7 kg", "  1"]
    );
}

#[test]
fn a_local_of_a_macro_is_not_its_callers_column() {
    macro_rules! capped {
        ($a:ident, $b:ident) => {{
            let cap = 3;
            [
                smart_table! { | $a | $b | | <= cap | * | },
                smart_table! { vars: $a, $b; (cap >= $a) },
                smart_table! { vars: $a, $b; ($a in cap - 3..=cap) },
                rule! { vars: $a, $b; $a < cap || $a == cap },
            ]
        }};
    }
    let mut model = Model::new();
    let (a, cap) = (model.int(0..10), model.int(0..10));
    for table in capped!(a, cap) {
        assert_eq!(count(&model, table), 40);
    }
}

#[test]
fn a_local_of_the_caller_is_not_a_column_of_its_macro() {
    let mut model = Model::new();
    let pair = model.ints(2, 0..10);
    macro_rules! first_below {
        ($bound:expr) => {{
            let (a, cap) = (pair[0], pair[1]);
            smart_table! { | a | cap | | < $bound | * | }
        }};
    }
    let cap = 3;
    assert_eq!(count(&model, first_below!(cap)), 30);
}

#[test]
fn one_variable_is_one_column_inside_a_macro_and_outside() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..4), model.int(0..4));
    macro_rules! on_both {
        ($($entry:tt)*) => { smart_table! { vars: x, y; ($($entry)*) } };
    }
    assert_eq!(count(&model, on_both!(x == 1)), 4);
    assert_eq!(count(&model, on_both!(x < y)), 6);
    assert_eq!(count(&model, on_both!(y >= x + 2)), 3);
    assert_eq!(count(&model, on_both!(x in y..=y + 1)), 7);
    let y = model.int(0..4);
    let error = model.post(on_both!(x < y)).unwrap_err().to_string();
    assert!(error.contains("missing from the header"), "{error}");
}

#[test]
fn a_few_values_are_a_few_cases_however_far_apart() {
    let mut model = Model::new();
    let y = model.int([2_147_483_647_i64, 3_037_000_500, 3_037_000_501]);
    let z = model.int([-(1_i64 << 62), -(1 << 62) + 1]);
    let k = 1_i64 << 58;
    model.post(constraint!(k % (y % z) == 0)).unwrap();
    assert!(model.propagate().is_none());
}

#[test]
fn qualified_paths_are_constants() {
    trait Limit {
        const MOST: i64;
    }
    impl Limit for Vec<u8> {
        const MOST: i64 = 2;
    }
    let mut model = Model::new();
    let a = model.int(0..1000);
    assert_eq!(count(&model, constraint!(a <= <u8>::MAX)), 256);
    assert_eq!(
        count(
            &model,
            constraint!(<u8>::MAX > a && a > <Vec<u8> as Limit>::MOST)
        ),
        252
    );
    assert_eq!(count(&model, constraint!(a in <u8>::MIN..<u8>::MAX)), 255);
    assert_eq!(
        count(
            &model,
            smart_table! { | a | | <u8>::MAX | | < <Vec<u8>>::MOST | }
        ),
        3
    );
    assert_eq!(
        count(&model, rule! { vars: a; a > <u8>::MAX || <u8>::MIN == a }),
        745
    );
}

#[test]
fn a_function_may_be_generic_over_the_values() {
    fn rules<T: Value>(a: Var<T>, b: Var<T>, value: T) -> [Expr<bool>; 4] {
        [
            constraint!(a != b || a == value),
            constraint!((if a == b { value } else { b }) == b.max(value).min(b) || a != b),
            constraint!(a not in [b] || a in [value]),
            smart_table! { | a | b | | != b | * | | value | * | }.into(),
        ]
    }
    fn check<T: Value>(declare: impl Fn(&mut Model) -> Var<T>, value: T, expected: usize) {
        let mut model = Model::new();
        let (a, b) = (declare(&mut model), declare(&mut model));
        assert_eq!(
            rules(a, b, value).map(|rule| count(&model, rule)),
            [expected; 4]
        );
    }
    check(|model| model.int(0..4), 1, 13);
    check(Model::bool, true, 3);
    check(Model::choice, Tier::Silver, 7);
}

#[test]
fn any_integer_is_an_index() {
    let mut model = Model::new();
    let x = model.ints(3, 0..4);
    let (prices, names, k, small) = ([1, 2, 3], ["a", "b", "c"], 1_i64, &2_u8);
    let by_key = HashMap::from([(1_i64, 3)]);
    assert_eq!(count(&model, constraint!(x[k] == prices[k + 1])), 16);
    assert_eq!(
        count(
            &model,
            constraint!(x[small] < by_key[&k] && names[k] == "b")
        ),
        48
    );
    let inferred = constraint!(all(for i in 0..2 {
        x[i] == prices.get(i).unwrap()
    }));
    assert_eq!(count(&model, inferred), 4);
}

#[test]
fn rusts_own_comparisons_of_other_types_draw_no_warning() {
    #[derive(PartialEq, Default)]
    struct Unordered(u8);
    let mut model = Model::new();
    let x = model.ints(3, 0..2);
    let (names, wanted, tiers) = (["a", "b", "a"], "a".to_string(), [Tier::Gold, Tier::Silver]);
    let of_tier = |tier| constraint!(x[0] == tiers.iter().filter(|&&own| tier == own).count());
    assert_eq!(count(&model, of_tier(Tier::Gold)), 4);
    let rule = constraint!(all(for (i, name) in names.iter().enumerate() {
        let same = |a, b| a == b;
        let is_wanted: bool = *name == wanted && same(i, i) && Unordered(0) == Default::default();
        is_wanted => x[i] == 1
    }));
    assert_eq!(count(&model, rule), 2);
    let me = x[0];
    assert_eq!(
        count(&model, constraint!(sum(x.iter().filter(|v| me.ne(v))) == 0)),
        2
    );
}

#[test]
fn a_chain_on_other_types_is_rusts_own() {
    let mut model = Model::new();
    let (on, second) = (model.bool(), Duration::from_secs(1));
    let rule = constraint!(second + second + 2 * second - second == second.max(second * 3).min(second * 9) => on);
    assert_eq!(count(&model, rule), 1);
}
