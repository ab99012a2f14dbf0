//! Each form of `constraint!` and `expr!`, `define`, and tables as conditions.

#![deny(warnings)]
#![expect(
    clippy::int_plus_one,
    reason = "the formulas are also evaluated as plain Rust"
)]

use crate::macro_oracle::{assert_exact, assert_prunes_perfectly, kept};
use smart_table_core::Error;
use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Shift {
    Off,
    Early,
    Late,
    Night,
}
use Shift::*;

/// Checks a constraint on `a`, `b` and `c` against Rust on their values, or against another way to
/// say it in Rust.
macro_rules! check {
    ($assert:ident, $a:ident $b:ident $c:ident: $([$($written:tt)*] $(is $holds:expr)?;)*) => {$({
        #[allow(unused_variables)]
        let build = |v: &[Var]| {
            let ($a, $b, $c) = (v[0], v[1], v[2]);
            constraint!($($written)*)
        };
        #[allow(unused_variables)]
        let holds = |t: &[i64]| {
            let ($a, $b, $c) = (t[0], t[1], t[2]);
            check!(@first $({$holds})? {$($written)*})
        };
        $assert(3, build, holds);
    })*};
    (@first {$($first:tt)*} $($rest:tt)*) => { $($first)* };
}

#[test]
fn arithmetic_is_rusts() {
    check! { assert_exact, a b c:
        [a * b - c > 2 * -a];
        [a / 3 + b % -4 == c];
        [(a - b).abs() <= c.max(2).min(a)];
        [a.pow(2) - b.pow(3) >= c];
        [a * (b + 1) * 2 != c * c];
        [-(a - b) * -c < 1];
        [c == if a > b { a - 1 } else if a == b { 0 } else { 2 * b }];
        [if a > 1 { b > 1 } else { c > 1 }];
        [(a > b) as i64 + (b > c) as i64 == 1];
        [(a > b) == (b != c)];
        [(a > 0) + 2 * (b in 0..3) == c] is i64::from(a > 0) + 2 * i64::from((0..3).contains(&b)) == c;
    }
}

#[test]
fn a_division_by_zero_fails_only_where_it_is_needed() {
    check! { assert_exact, a b c:
        [b == 0 || a / b == c];
        [a / b == c || b == 0] is b == 0 || a / b == c;
        [a % b != c] is b != 0 && a % b != c;
        [!(a / b == c)] is b != 0 && a / b != c;
        [!(b != 0 && a / b == c)];
        [c == if b == 0 { 0 } else { a / b }];
        [0 * (a / b) == 0] is b != 0;
        [a == 1 || b == 6 / 0] is a == 1;
        [a / b > 0 <=> c > 0] is b != 0 && (a / b > 0) == (c > 0);
    }
}

#[test]
fn a_condition_that_fits_a_table_is_pruned_perfectly() {
    let (prices, set) = ([3, 1, 3, 64], vec![0u8, 2, 61]);
    let at = |list: &[i64], i: i64| usize::try_from(i).ok().and_then(|i| list.get(i).copied());
    check! { assert_prunes_perfectly, a b c:
        [a >= b + 1 && a <= b + 3];
        [a in b + 1..b + 4 || c == 2] is (b + 1..b + 4).contains(&a) || c == 2;
        [a not in [1, 3..=5, 64.., b]] is ![1, 3, 4, 5, b].contains(&a) && a < 64;
        [a in &set => b < c] is ![0, 2, 61].contains(&a) || b < c;
        [a > 0 => b > 0 => c > 0] is a <= 0 || b <= 0 || c > 0;
        [a == b <=> c > 1] is (a == b) == (c > 1);
        [(a - b).abs() == 2];
        [a.max(b) == c];
        [prices[a] == b] is at(&prices, a) == Some(b);
        [prices[a - 1] <= b + 1] is at(&prices, a - 1).is_some_and(|price| price <= b + 1);
        [prices[a] in 2..=3 || b == 0] is matches!(a, 0 | 2) || b == 0;
        [[b, c][a] > 1] is at(&[b, c], a).is_some_and(|item| item > 1);
        [[[1, 2, 3], [4, 5, 0]][a][b] == c] is (0..2).contains(&a) && at(&[[1, 2, 3], [4, 5, 0]][a as usize], b) == Some(c);
        [any(for v in [a, b, c] { v == 2 })] is [a, b, c].contains(&2);
        [max(for v in [a, b] { v }) <= c] is a.max(b) <= c;
        [count(for v in [a, b, c] { v > 1 }) == 2] is [a, b, c].iter().filter(|&&v| v > 1).count() == 2;
    }
}

#[test]
fn a_long_count_is_pruned_perfectly_without_helpers_for_its_items() {
    let count = |t: &[i64], holds: fn(i64) -> bool| t.iter().filter(|&&v| holds(v)).count() as i64;
    assert_prunes_perfectly(
        5,
        |v| constraint!(count(for &x in v { x > 1 }) in [1, 4]),
        |t| matches!(count(t, |x| x > 1), 1 | 4),
    );
    assert_prunes_perfectly(
        5,
        |v| {
            constraint!(
                count(for &x in &v[1..] {
                    x != 2
                }) == v[0]
            )
        },
        |t| count(&t[1..], |x| x != 2) == t[0],
    );
    assert_exact(
        5,
        |v| constraint!(count(for &x in v { x in 1..=2 }) == v[0]),
        |t| count(t, |x| (1..=2).contains(&x)) == t[0],
    );
    let mut model = Model::new();
    let week = model.choices::<Shift>(7);
    model
        .post(constraint!(
            count(for &s in &week {
                s != Off
            }) >= 5
        ))
        .unwrap();
    assert!(
        model
            .describe()
            .starts_with("7 variables, 1 rule, 1 helper variable\n")
    );
}

#[test]
fn loops_nest_filter_and_bind() {
    let weights = [(0, 2u8), (2, 3)];
    assert_exact(
        3,
        |v| {
            constraint!(
                sum(for (i, w) in weights {
                    w * v[i] * v[1]
                }) >= 4
            )
        },
        |t| (2 * t[0] + 3 * t[2]) * t[1] >= 4,
    );
    assert_exact(
        3,
        |v| {
            constraint!(all(for i in 0..3 {
                for j in 0..3 {
                    if i < j && (i, j) != (0, 2) {
                        v[i] != v[j] + i
                    }
                }
            }))
        },
        |t| t[0] != t[1] && t[1] != t[2] + 1,
    );
    assert_exact(
        3,
        |v| {
            constraint!(
                sum(for i in 0..4 {
                    let Some(&x) = v.get(i) else { continue };
                    if x > 0 { x } else { -1 }
                }) == 1
            )
        },
        |t| t.iter().map(|&x| if x > 0 { x } else { -1 }).sum::<i64>() == 1,
    );
    assert_exact(
        3,
        |v| {
            constraint!(
                min(for w in v.windows(2) {
                    if let [a, b] = w {
                        (a - b).abs()
                    }
                }) > 1
            )
        },
        |t| (t[0] - t[1]).abs().min((t[1] - t[2]).abs()) > 1,
    );
    assert_exact(
        2,
        |v| constraint!(all(for i in 0..2 { i > 0 => v[i - 1] < v[i] })),
        |t| t[0] < t[1],
    );
}

#[test]
fn a_let_in_a_loop_names_an_expression_or_a_constant() {
    let (prices, names) = ([5, -1, 2], ["a", "b", "c"]);
    assert_exact(
        3,
        |v| {
            constraint!(
                sum(for i in 0..3 {
                    if i == 7 {
                        continue;
                    }
                    let next = (i + 1) % 3;
                    let is_skipped = i > 0 && names[i - 1] == "b" || i == 9;
                    let same = v[i] == v[next];
                    let gap = (v[i] - v[next]).abs();
                    let is_far = gap > 1 && !same;
                    let zeros = count(for &x in &v[..next] {
                        x == 0
                    });
                    let is_one = |k| k == 1;
                    let list = if is_one(i) { &prices[..2] } else { &prices };
                    let price = list[gap];
                    if !is_skipped {
                        same + 2 * is_far + price * zeros
                    }
                }) == 2
            )
        },
        |t| {
            let turn = |i: usize| {
                let gap = t[i].abs_diff(t[i + 1]) as usize;
                let zeros = t[..=i].iter().filter(|&&x| x == 0).count() as i64;
                let price = prices[..3 - i].get(gap)?;
                Some(i64::from(gap == 0) + 2 * i64::from(gap > 1) + price * zeros)
            };
            (0..2).map(turn).sum::<Option<i64>>() == Some(2)
        },
    );
}

#[test]
fn a_set_may_be_picked_by_a_variable_or_asked_with_contains() {
    let sets = [vec![0, 2], vec![], vec![-1, 1, 2]];
    let picked = |at: i64| usize::try_from(at).ok().and_then(|at| sets.get(at));
    let (word, letter) = (String::from("word"), 'o');
    check! { assert_prunes_perfectly, a b c:
        [a in sets[b]] is picked(b).is_some_and(|set| set.contains(&a));
        [a not in &sets[b]] is picked(b).is_some_and(|set| !set.contains(&a));
        [sets[b].contains(&a)] is picked(b).is_some_and(|set| set.contains(&a));
        [sets[2].contains(&a) || !(0..2).contains(&(b + 1))];
        [word.contains(letter) && sets[0].contains(&2) && a < c];
    }
    assert_exact(
        3,
        |v| {
            constraint!(all(for x in v {
                if !v[..1].contains(x) {
                    (1..).contains(x)
                }
            }))
        },
        |t| t[1] >= 1 && t[2] >= 1,
    );
}

#[test]
fn loops_over_nothing() {
    let none: [Var; 0] = [];
    assert_eq!(
        kept(&[0, 1], |x| constraint!(
            x == max(for v in none {
                v
            })
            .max(1)
        )),
        []
    );
    assert_eq!(
        kept(&[0, 1], |x| constraint!(
            x == sum(for v in none {
                v
            }) + count(for v in none {
                v > 0
            })
        )),
        [0]
    );
    assert_eq!(
        kept(&[0, 1], |x| constraint!(
            x == all(for v in none {
                v > 0
            })
        )),
        [1]
    );
    assert_eq!(
        kept(&[0, 1], |x| constraint!(
            x == any(for v in none {
                v > 0
            })
        )),
        [0]
    );
    assert_eq!(
        kept(&[0, 1], |x| constraint!(
            x == 1
                || max(for v in none {
                    v
                }) == 0
        )),
        [1]
    );
    assert_eq!(kept(&[0, 1], |x| constraint!(x == 1 || none[x] == 0)), [1]);
}

#[test]
fn lookups_in_ragged_lists_structs_and_by_enums() {
    struct Part {
        weights: Vec<u32>,
        shift: Shift,
    }

    let parts = [
        Part {
            weights: vec![7],
            shift: Late,
        },
        Part {
            weights: vec![8, 9],
            shift: Night,
        },
    ];
    let mut model = Model::new();
    let (i, j, hours) = (model.int(-1..5), model.int(0..5), [0, 8, 8, 10]);
    let weight = model.define(expr!(parts[i].weights[j])).unwrap();
    let shift: Var<Shift> = model.define(expr!(parts[i].shift)).unwrap();
    let worked = model
        .define(expr!(hours[shift] + parts[i].shift.as_int()))
        .unwrap();
    assert!(
        model
            .declared_values(weight)
            .unwrap()
            .values()
            .eq([7, 8, 9])
    );
    let mut all = Vec::from_iter(
        model
            .solutions()
            .map(|s| (s.value(weight), s.value(worked), s.value(shift) == Night)),
    );
    all.sort_unstable();
    assert_eq!(all, [(7, 10, false), (8, 13, true), (9, 13, true)]);
}

#[test]
fn enums_and_booleans_keep_their_types() {
    let mut model = Model::new();
    let (days, urgent) = (model.choices::<Shift>(2), model.bool());
    let latest: Var<Shift> = model
        .define(expr!(max(for &s in &days {
            s
        })))
        .unwrap();
    let cover: Var<Shift> = model
        .define(expr!(if urgent { Night } else { days[0].min(Early) }))
        .unwrap();
    let rests: Var<bool> = model
        .define(expr!(days[1] in [Off] || !urgent && days[0] in Off..Late))
        .unwrap();
    assert_eq!(model.solutions().count(), 32);
    for s in model.solutions() {
        let [first, second] = [0, 1].map(|day| s.value(days[day]) as usize);
        assert_eq!(s.value(latest) as usize, first.max(second));
        assert_eq!(
            s.value(cover) as usize,
            if s.value(urgent) { 3 } else { first.min(1) }
        );
        assert_eq!(s.value(rests), second == 0 || !s.value(urgent) && first < 2);
    }
    model
        .post(constraint!(days[0] > days[1] && latest == Late && urgent))
        .unwrap();
    assert_eq!(model.solutions().count(), 2);
}

#[test]
fn tables_are_negated_tested_and_used_as_conditions() {
    let small = |v: &[Var]| smart_table! { vars: v[..]; (v[0] < v[1], v[2] == 1), (v[0] in v[2] + 1..v[2] + 3) };
    let long = |v: &[Var]| smart_table! { vars: v[..]; for k in 0..150 { (v[0] == k, v[1] >= k % 4, v[2] != v[1]) } };
    let tuples = |v: &[Var]| SmartTable::forbidden(v, (0..200).map(|k| [k % 5, k % 7, k % 3]));
    type Table<'a> = &'a dyn Fn(&[Var]) -> SmartTable;
    let tables: [Table<'_>; 3] = [&small, &long, &tuples];
    let oracles: [fn(&[i64]) -> bool; 3] = [
        |t| t[0] < t[1] && t[2] == 1 || (1..3).contains(&(t[0] - t[2])),
        |t| (0..150).contains(&t[0]) && t[1] >= t[0] % 4 && t[2] != t[1],
        |t| !((0..5).contains(&t[0]) && (0..7).contains(&t[1]) && (0..3).contains(&t[2])),
    ];
    for (table, holds) in tables.into_iter().zip(oracles) {
        let sample = table(&Model::new().ints(3, 0..1));
        assert_exact(
            3,
            |v| !table(v),
            |t| {
                assert_eq!(
                    (sample.holds(t), (!sample.clone()).holds(t)),
                    (holds(t), !holds(t))
                );
                !holds(t)
            },
        );
        assert_exact(3, |v| !!table(v), holds);
        assert_exact(
            4,
            |v| constraint!(table(&v[..3]) <=> v[3] > 1),
            |t| holds(t) == (t[3] > 1),
        );
        let mut model = Model::new();
        let x = model.ints(3, -1..6);
        let flag = model.define(table(&x)).unwrap();
        assert_eq!(
            model
                .solutions()
                .filter(|s| s.value(flag) == holds(&s.values(&x)))
                .count(),
            343
        );
        assert!(!sample.holds(&[1, 1]));
    }
}

#[test]
fn mistakes_are_errors_of_post_and_leave_the_model_as_it_was() {
    let mut model = Model::new();
    let (x, huge, foreign) = (
        model.int(0..3),
        model.int(0..=i64::MAX),
        Model::new().int(0..3),
    );
    let long = SmartTable::allowed([x], (0..300).map(|k| [k]));
    let before = model.describe();
    assert!(matches!(
        model.post(constraint!(long && x * foreign == 1)),
        Err(Error::ForeignVariable { .. })
    ));
    assert!(matches!(
        model.post(constraint!(huge * huge * huge > x)),
        Err(Error::Overflow { .. })
    ));
    assert!(matches!(
        model.post(constraint!(dot([1], [x, x]) == 1 || x > 1)),
        Err(Error::LengthMismatch { .. })
    ));
    let too_wide = model.define(expr!(huge / x + 1)).unwrap_err();
    assert!(too_wide.to_string().contains("64 bits"), "{too_wide}");
    assert_eq!(model.describe(), before);
}

#[test]
fn expressions_built_in_a_loop_stay_shallow_and_small() {
    let mut model = Model::new();
    let x = model.ints(3000, 0..=1);
    let total = x.iter().fold(Expr::from(0), |total, &v| expr!(v + total));
    let any = x
        .iter()
        .fold(Expr::from(false), |any, &v| any.or(expr!(v == 1)));
    let (mut previous, mut fibonacci) = (Expr::from(x[0]), Expr::from(x[1]));
    for _ in 0..80 {
        (fibonacci, previous) = (expr!(fibonacci + previous), fibonacci);
    }
    model
        .post([any, constraint!(total <= 1), constraint!(fibonacci > 0)])
        .unwrap();
    assert_eq!(model.solutions().count(), 2);
}

#[test]
fn the_deepest_nesting_is_solved_and_a_deeper_one_refused() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..=3), model.int(1..=2));
    let nested = |levels| (0..levels).fold(Expr::from(x), |inner, _| expr!((inner - y).abs()));
    let error = model.post(constraint!(nested(1001) == 0)).unwrap_err();
    assert!(
        error.to_string().contains("nested more than 2000 deep"),
        "{error}"
    );
    model.post(constraint!(nested(998) == 0)).unwrap();
    assert_eq!(model.solutions().count(), 3);
}

#[test]
fn describe_shows_each_rule_and_its_filters() {
    let mut model = Model::new();
    let (week, cost) = (model.choices::<Shift>(4), model.int(0..=1_000_000));
    let (wide, other) = (model.int(0..=1_000_000), model.int(0..=1_000_000));
    model.name(cost, "cost");
    model
        .post(
            constraint!(
                count(for &s in &week {
                    s == Night
                }) <= 1
            )
            .named("nights"),
        )
        .unwrap();
    model
        .post(constraint!(week[0] != Off => cost > wide).named("pay"))
        .unwrap();
    model
        .post(constraint!(cost == wide * other).named("product"))
        .unwrap();
    model.post(expr!(cost >= 0).named("idle")).unwrap();
    model
        .post(all_different_except(&week, &[Off]).named("variety"))
        .unwrap();
    assert_eq!(
        model.describe(),
        "\
7 variables, 5 rules, 1 helper variable

nights
  count(== Night among v0, v1, v2, v3) in [0, 1]
  -> a count
  -> a smaller domain

pay
  (v0 == Off) || (v5 <= cost - 1)
  -> smartSTR2 on AnyForest

product
  cost == (v5 * v6)
  -> a formula, by bounds

idle
  true
  -> nothing, since it always holds

variety
  all different unless == Off on v0, v1, v2, v3
  -> all different, by value
"
    );
}
