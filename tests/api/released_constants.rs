//! What is Rust's own within `constraint!` keeps its meaning, and a sum is still a `Linear`.

#![deny(warnings)]

use std::collections::HashMap;
use std::time::Duration;

use crate::macro_oracle::kept;
use smart_table_core::prelude::*;
use smart_table_core::{LinearSum, Summand};

/// The value of a constant, found by posting that a variable equals it.
macro_rules! value {
    ($($constant:tt)*) => {{
        let mut model = Model::new();
        let x = model.int(-1000..=1000);
        let linear: Linear = constraint!(x == $($constant)*);
        model.post(linear).unwrap();
        model.solve().unwrap().value(x)
    }};
}

fn count(items: &[u8]) -> usize {
    items.len()
}

fn max(a: i32, b: i32) -> i32 {
    a * b
}

#[derive(PartialEq)]
enum Mode {
    Fast,
    Slow,
}

struct Limits(Vec<i64>);

impl Limits {
    fn max(&self, day: usize) -> i64 {
        self.0[day]
    }
}

impl std::ops::Index<(u8, u8)> for Limits {
    type Output = i64;

    fn index(&self, (row, column): (u8, u8)) -> &i64 {
        &self.0[usize::from(row + column)]
    }
}

#[test]
fn functions_and_methods_of_the_users_own() {
    let (limits, n) = (Limits(vec![4, 5, 6]), 7usize);
    assert_eq!(value!(count(&[1, 2]) + max(3, 4)), 14);
    assert_eq!(value!(limits.max(1) + limits.0.iter().max().unwrap()), 11);
    assert_eq!(
        value!(n.min(3) + n.pow(2) + (-3i8).abs() + n.div_ceil(2)),
        59
    );
    assert_eq!(value!(n / 2 + n % 4 + (n << 1) + (n & 3) + !0), 22);
    assert_eq!(value!((2.5f64.max(1.0) * 2.0) as i64 + i64::from(n > 3)), 6);
}

#[test]
fn indices_keep_their_types() {
    let limits = Limits(vec![4, 5, 6]);
    let by_name = HashMap::from([("a".to_owned(), 3u8)]);
    let (by_number, key, name) = (HashMap::from([(-1, 9)]), -1, "a".to_owned());
    let people = [(name.clone(), [1, 2]), (String::new(), [3, 4])];
    assert_eq!(
        value!(limits[(1, 1)] + by_name["a"] + by_name[&name] + by_number[&key]),
        21
    );
    for i in 0..2 {
        assert_eq!(value!(people[i].1[(i + 1) % 2]), 2 + i as i64);
        assert_eq!(value!(people[i].0.len() + limits.0[1..][i]), 6);
        assert_eq!(
            value!(limits.0[(i > 0) as usize] + limits.0[i.min(0)]),
            8 + i as i64
        );
    }
}

#[test]
fn conditions_on_any_constants() {
    let (mode, name, rate, wait) = (Mode::Fast, String::from("x"), 0.7, Duration::from_secs(2));
    let (list, missing) = ([1u8, 2], None::<u8>);
    assert_eq!(value!(if mode == Mode::Slow { 1 } else { 2 }), 2);
    assert_eq!(
        value!((name == "x") + (rate * 2.0 > 1.0) + (wait * 2 >= wait)),
        3
    );
    assert_eq!(value!(if let Some(k) = missing { k } else { list[1] }), 2);
    assert_eq!(
        value!(if list.iter().any(|&k| k > 1) && !name.is_empty() {
            5
        } else {
            6
        }),
        5
    );
    assert_eq!(
        value!(match mode {
            Mode::Fast => 7,
            Mode::Slow => 8,
        }),
        7
    );
    assert_eq!(
        value!(if rate < 1.0 {
            let k = 4;
            k * 2
        } else {
            unreachable!()
        }),
        8
    );
}

#[test]
fn a_branch_that_constants_rule_out_is_not_evaluated() {
    let list = [10, 20];
    for (i, expected) in [(0, 0), (1, 10), (2, 20)] {
        assert_eq!(value!(if i > 0 { list[i - 1] } else { 0 }), expected);
        assert_eq!(value!((i > 0 && list[i - 1] == 10)), i64::from(i == 1));
        assert_eq!(value!((i == 2 || list[i] == 10)), i64::from(i != 1));
    }
}

#[test]
fn operands_are_evaluated_once_and_in_order() {
    let mut next = 1..;
    let mut take = || next.next().unwrap();
    assert_eq!(
        value!(100 * take() + 10 * take() + [0, 1, 2, 3][take() as usize]),
        123
    );
    assert_eq!(take(), 4);
}

#[test]
fn types_may_be_inferred_later_or_be_generic() {
    fn at_most<S: Summand>(sum: S, most: u8) -> Linear {
        constraint!(sum + &sum <= most)
    }

    let mut model = Model::new();
    let x = model.ints(3, 0..=9);
    let cap = |i, k| constraint!(x[i] <= k).named("cap");
    let below = |a, b| constraint!(a + 1 <= b);
    let mut all: Vec<Linear> = vec![
        below(x[0], x[1]),
        at_most(x[2], 2),
        at_most(LinearSum::default(), 0),
    ];
    all.push(Linear::new([(1, x[0])], Relation::Ge, 0));
    model.post(all).unwrap();
    for k in 1..2 {
        model.post(cap(1, k)).unwrap();
        model.post(constraint!(x[0] + k >= 0).named("k")).unwrap();
    }
    assert_eq!(model.solutions().count(), 2);
}

#[test]
fn a_linear_constraint_prunes_bounds_only() {
    let mut model = Model::new();
    let (x, z) = (model.int(0..=2), model.int(0..=10));
    model.post(constraint!(z == 5 * x)).unwrap();
    assert!(model.propagate().unwrap().values(z).eq(0..=10));
    model.post(expr!(z == 5 * x)).unwrap();
    assert!(model.propagate().unwrap().values(z).eq([0, 5, 10]));
}

#[test]
fn large_literals_need_no_suffix() {
    let domain = [1 << 40, 5_000_000_000];
    assert_eq!(kept(&domain, |x| constraint!(x == 1 << 40)), [1 << 40]);
    assert_eq!(
        kept(&domain, |x| constraint!(x == 10_000_000_000 / 2)),
        [5_000_000_000]
    );
}
