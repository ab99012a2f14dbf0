//! The paper's global constraints against brute force.

use crate::macro_oracle::{assert_exact, assert_gac};
use smart_table_core::Error;
use smart_table_core::prelude::*;

#[test]
fn dictionary_orders() {
    for n in 0..=3 {
        assert_gac(
            2 * n,
            |v| lex_greater(&v[..n], &v[n..]),
            |t| t[..n] > t[n..],
        );
        assert_gac(
            2 * n,
            |v| lex_greater_eq(&v[..n], &v[n..]),
            |t| t[..n] >= t[n..],
        );
        assert_gac(2 * n, |v| lex_less(&v[..n], &v[n..]), |t| t[..n] < t[n..]);
        assert_gac(
            2 * n,
            |v| lex_less_eq(&v[..n], &v[n..]),
            |t| t[..n] <= t[n..],
        );
    }
}

#[test]
fn greatest_and_least() {
    for n in 0..=4 {
        assert_gac(
            n + 1,
            |v| maximum(&v[1..], v[0]),
            |t| t[1..].iter().max() == Some(&t[0]),
        );
        assert_gac(
            n + 1,
            |v| minimum(&v[1..], v[0]),
            |t| t[1..].iter().min() == Some(&t[0]),
        );
    }
}

fn at(values: &[i64], index: i64) -> Option<i64> {
    values.get(usize::try_from(index).ok()?).copied()
}

#[test]
fn element_counts_from_zero() {
    for n in 0..=4 {
        assert_gac(
            n + 2,
            |v| element(v[0], &v[2..], v[1]),
            |t| at(&t[2..], t[0]) == Some(t[1]),
        );
    }
}

#[test]
fn counting_equal_values() {
    for n in 0..=4 {
        assert_gac(
            n + 1,
            |v| at_most_one(&v[1..], v[0]),
            |t| t[1..].iter().filter(|&&x| x == t[0]).count() <= 1,
        );
        assert_gac(n, not_all_equal, |t| t.iter().any(|&x| x != t[0]));
    }
}

#[test]
fn boxes_and_vectors() {
    let (first, second) = ([2usize, 1, 0], [1i64, 62, 3]);
    for n in 0..=3 {
        let apart = |t: &[i64], k: usize| {
            t[k] + first[k] as i64 <= t[n + k] || t[n + k] + second[k] <= t[k]
        };
        assert_gac(
            2 * n,
            |v| diffn(&v[..n], &first[..n], &v[n..], &second[..n]),
            |t| (0..n).any(|k| apart(t, k)),
        );
        assert_gac(
            2 * n,
            |v| vector_diff(&v[..n], &v[n..]),
            |t| t[..n] != t[n..],
        );
    }
}

#[test]
fn arguments_may_share_variables() {
    assert_exact(4, |v| lex_greater(&v[..3], &v[1..]), |t| t[..3] > t[1..]);
    assert_exact(2, |v| lex_less_eq(v, &[v[1], v[0]]), |t| t[0] <= t[1]);
    assert_exact(2, |v| vector_diff(v, v), |_| false);
    assert_exact(3, |v| maximum(v, v[1]), |t| t.iter().all(|&x| x <= t[1]));
    assert_exact(3, |v| element(v[0], v, v[2]), |t| at(t, t[0]) == Some(t[2]));
    assert_exact(3, |v| at_most_one(v, v[0]), |t| !t[1..].contains(&t[0]));
    assert_exact(2, |v| not_all_equal(&[v[0], v[0], v[1]]), |t| t[0] != t[1]);
}

#[test]
fn values_need_not_be_integers() {
    let mut model = Model::new();
    let [a, b, any] = [(); 3].map(|()| model.bool());
    model.post(maximum(&[a, b], any)).unwrap();
    model.post(lex_greater(&[a], &[b])).unwrap();
    let solutions = model
        .solutions()
        .map(|s| [a, b, any].map(|var| s.value(var)));
    assert_eq!(Vec::from_iter(solutions), [[true, false, true]]);
}

#[test]
fn unequal_lengths_are_errors_that_name_the_constraint() {
    let mut model = Model::new();
    let (x, y) = (model.ints(2, 0..2), model.ints(3, 0..2));
    for (name, table) in [
        ("lex_greater", lex_greater(&x, &y)),
        ("lex_greater_eq", lex_greater_eq(&x, &y)),
        ("lex_less", lex_less(&x, &y)),
        ("lex_less_eq", lex_less_eq(&x, &y)),
        ("vector_diff", vector_diff(&x, &y)),
        ("diffn", diffn(&x, &[1, 1], &x, &[1, 1, 1])),
    ] {
        let error = model.post(table).unwrap_err();
        assert!(
            matches!(&error, Error::LengthMismatch { place, expected: 2, found: 3, .. }
                if place.starts_with(&format!("{name} at {}:", file!()))),
            "{error}"
        );
    }
    let error = Model::new().post(not_all_equal(&x)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "not_all_equal: a variable belongs to another model"
    );
}
