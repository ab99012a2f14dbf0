//! `constraint!`, `sum` and `dot` against brute force.

#![deny(warnings, clippy::pedantic)]

use crate::macro_oracle::{assert_exact, kept};
use smart_table_core::Error;
use smart_table_core::prelude::*;

macro_rules! relations {
    ($($name:ident: $op:tt),*) => {$(
        #[test]
        fn $name() {
            let k = 3usize;
            assert_exact(
                4,
                |v| constraint!(sum(&v[..2]) - 2 * (v[2] - 1) $op v[3] * k - -v[0] - k),
                |t| t[0] + t[1] - 2 * (t[2] - 1) $op t[3] * 3 + t[0] - 3,
            );
            assert_exact(1, |v| constraint!(v[0] - v[0] $op k - 3), |t| t[0] - t.iter().sum::<i64>() $op 0);
        }
    )*};
}

relations!(equal: ==, unequal: !=, less: <, at_most: <=, greater: >, at_least: >=);

#[test]
fn weighted_and_nested_sums() {
    let weights = vec![2i8, -3, 1];
    assert_exact(
        3,
        |v| constraint!(dot(&weights, v) >= 1),
        |t| 2 * t[0] - 3 * t[1] + t[2] >= 1,
    );
    assert_exact(
        3,
        |v| constraint!(2 * dot(1..3, &v[1..]) == v[0]),
        |t| 2 * t[1] + 4 * t[2] == t[0],
    );
    assert_exact(
        4,
        |v| constraint!(sum(v.chunks(2).map(sum)) < 4),
        |t| t.iter().sum::<i64>() < 4,
    );
    assert_exact(1, |v| constraint!(sum(&v[..0]) == v[0]), |t| t[0] == 0);
}

#[test]
fn booleans_count_as_zero_and_one() {
    let mut model = Model::new();
    let (on, last) = ([model.bool(), model.bool(), model.bool()], model.bool());
    model.post(constraint!(sum(on) + 2 * last == 3)).unwrap();
    assert_eq!(model.solutions().count(), 4);
    model.post(constraint!(last == true)).unwrap();
    assert_eq!(model.solutions().count(), 3);
}

#[test]
fn nothing_wraps() {
    let (domain, zero) = ([i64::MIN, -1, 0, i64::MAX], 0usize);
    assert_eq!(kept(&domain, |x| constraint!(x == zero - 1)), [-1]);
    assert_eq!(kept(&domain, |x| constraint!(x + 1 > i64::MAX)), [i64::MAX]);
    assert_eq!(
        kept(&domain, |x| constraint!(-x >= 5_000_000_000)),
        [i64::MIN]
    );
    assert_eq!(
        kept(&domain, |x| constraint!(2 * x + 1 == u64::MAX)),
        [i64::MAX]
    );
}

#[test]
fn overflow_and_unequal_lengths_are_errors_of_post() {
    let mut model = Model::new();
    let x = model.ints(2, 0..2);
    let big = u64::MAX;
    for linear in [
        constraint!(x[0] * big * big * big == 1),
        constraint!(x[0] + u128::MAX == u128::MAX - 1),
    ] {
        assert!(matches!(model.post(linear), Err(Error::Overflow { .. })));
    }
    let error = model.post(constraint!(1 + 2 * dot([1, 2, 3], &x) == 1));
    assert!(matches!(
        error,
        Err(Error::LengthMismatch {
            expected: 3,
            found: 2,
            ..
        })
    ));
    assert_eq!(model.solutions().count(), 4);
}
