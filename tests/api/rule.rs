//! `rule!` against truth tables, and the rows that it comes to.

#![deny(warnings)]

use crate::macro_oracle::{assert_exact, assert_gac};
use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Color {
    Black,
    White,
    Red,
    Gold,
}

fn rows(table: &SmartTable) -> usize {
    table.to_string().lines().count() - 2
}

#[test]
fn the_papers_rule_is_its_table() {
    use Color::*;
    let mut model = Model::new();
    let (series, pack, computer) = (model.int([3, 5, 7]), model.int(0..=3), model.int(1..=3));
    let (body, roof) = (model.choice::<Color>(), model.choice::<Color>());
    let rule = rule! {
        vars: series, body, pack, computer, roof;
        series == 5 && body in [Red, Gold] && pack < 2 => computer != 3 && roof == body
    };
    let table = smart_table! {
        | series | body               | pack | computer | roof    |
        | != 5   | *                  | *    | *        | *       |
        | *      | not in [Red, Gold] | *    | *        | *       |
        | *      | *                  | >= 2 | *        | *       |
        | *      | *                  | *    | != 3     | == body |
    };
    assert_eq!(rule.to_string(), table.to_string());
    model.post(rule).unwrap();
    assert_eq!(model.solutions().count(), 536);
}

/// Checks a rule on `a`, `b`, `c` and `d` against a Rust expression, and its number of rows.
macro_rules! check {
    ($a:ident $b:ident $c:ident $d:ident: $([$($rule:tt)*] is $holds:expr, in $rows:literal;)*) => {$({
        let build = |v: &[Var]| {
            let ($a, $b, $c, $d) = (v[0], v[1], v[2], v[3]);
            let rule = rule! { vars: $a, $b, $c, $d; $($rule)* };
            assert_eq!(rows(&rule), $rows, "{}\n{rule}", stringify!($($rule)*));
            rule
        };
        assert_gac(4, build, |t| {
            #[allow(unused_variables)]
            let ($a, $b, $c, $d) = (t[0], t[1], t[2], t[3]);
            $holds
        });
    })*};
}

#[test]
fn connectives_and_their_precedence() {
    check! { a b c d:
        [a == 1 || b == 1 && c == 1] is a == 1 || b == 1 && c == 1, in 2;
        [(a == 1 || b == 1) && (c < d || c == 2)] is (a == 1 || b == 1) && (c < d || c == 2), in 4;
        [!(a < b && !(c in [0, 2]))] is a >= b || c == 0 || c == 2, in 2;
        [!!(a > 0) && !b in 1..3] is a > 0 && !(1..3).contains(&b), in 1;
        [a > 0 => b > 0 => c > 0] is a <= 0 || b <= 0 || c > 0, in 3;
        [(a > 0 => b > 0) => c > 0] is a > 0 && b <= 0 || c > 0, in 2;
        [a > 0 || b > 0 => c == d] is a <= 0 && b <= 0 || c == d, in 2;
        [a == b <=> c > 1 => d > 1] is (a == b) == (c <= 1 || d > 1), in 3;
        [(a > 0 <=> b > 0) <=> (c > 0 <=> d > 0)] is ((a > 0) == (b > 0)) == ((c > 0) == (d > 0)), in 8;
        [a<=-1=>b>=-1&&c!=d] is a > -1 || b >= -1 && c != d, in 2;
    }
}

#[test]
fn outside_a_window_is_two_rows() {
    let w = 2usize;
    check! { a b c d:
        [a not in b + 1..=b + 3] is !(1..=3).contains(&(a - b)), in 2;
        [a in b - w..b + w => c == d] is !(-2..2).contains(&(a - b)) || c == d, in 3;
        [a in b..=b + w <=> c == 0] is (0..=2).contains(&(a - b)) == (c == 0), in 3;
        [a not in 1..=b] is !(1..=b).contains(&a), in 2;
    }
}

#[test]
fn duplicate_subsumed_and_contradictory_rows_go() {
    let (k, also_k, set) = (1, 1, [1, 64]);
    check! { a b c d:
        [a == 1 && b < c || c > b && a == 1] is a == 1 && b < c, in 1;
        [a == 1 && b == 2 || a == 1] is a == 1, in 1;
        [a < 2 || a <= 4 || a in [0, 3]] is a <= 4, in 1;
        [a < b || b >= a] is a <= b, in 1;
        [a < k || a < k + 2] is a < 3, in 1;
        [a == k || a in [k, 5]] is a == 1 || a == 5, in 1;
        [a != k || a not in [k, 5]] is a != 1, in 1;
        [a == k && a == also_k] is a == 1, in 1;
        [(a == 1 || b == 1) && (a == 1 || c == 1)] is a == 1 || b == 1 && c == 1, in 2;
        [(a == 1 => b == 1) && (a == 1 || c == 1)] is if a == 1 { b == 1 } else { c == 1 }, in 3;
        [(a in set => b == 1) && a in set] is set.contains(&a) && b == 1, in 1;
        [(a == k || b == 0) && a not in [k, 2]] is b == 0 && a != 1 && a != 2, in 1;
        [a == 1 && a == 2] is false, in 0;
    }
}

#[test]
fn links_that_distribution_brings_together() {
    check! { a b c d:
        [(a < b || c == 1) && (b > a || d == 1)] is a < b || c == 1 && d == 1, in 2;
        [(a < b => c == 1) && (a >= b => d == 1)] is if a < b { c == 1 } else { d == 1 }, in 3;
        [a < b <=> a >= b] is false, in 0;
        [a < b && b < c && c < a => d == 1] is true, in 4;
    }
}

#[test]
fn two_links_on_one_pair_are_one_window() {
    let (low, high) = (1usize, 3u8);
    check! { a b c d:
        [a >= b + 1 && a <= b + 3] is (1..=3).contains(&(a - b)), in 1;
        [b + low <= a && b > a - high || c == d] is (1..3).contains(&(a - b)) || c == d, in 2;
        [a <= b && b <= a] is a == b, in 1;
        [a < b + 5 && a < b + 2 && a in b - 1..b + 9] is (-1..2).contains(&(a - b)), in 1;
        [a != b && a <= b] is a < b, in 1;
        [a >= b && a != b + 2 && b + 2 >= a] is (0..2).contains(&(a - b)), in 1;
        [(a > b || c == 0) && (a < b + 4 || d == 0)] is (a > b || c == 0) && (a < b + 4 || d == 0), in 4;
    }
    let (a, b) = (Model::new().int(0..9), Model::new().int(0..9));
    let rule = rule! { vars: a, b; a >= b + 1 && a <= b + 3 };
    assert!(
        rule.to_string().ends_with("| in b + 1..=b + 3 | * |"),
        "{rule}"
    );
}

#[test]
fn booleans_stand_alone() {
    let mut model = Model::new();
    let on = [(); 3].map(|()| model.bool());
    let rule =
        rule! { vars: on[..]; (on[0] && !on[1] <=> on[2] == true) && (on[2] != false || !on[2]) };
    assert_eq!(rows(&rule), 3);
    model.post(rule).unwrap();
    let solutions = Vec::from_iter(model.solutions().map(|s| on.map(|var| s.value(var))));
    assert_eq!(solutions.len(), 4);
    assert!(solutions.iter().all(|&[a, b, c]| (a && !b) == c));
}

#[test]
fn an_expression_in_many_rows_is_evaluated_once() {
    let build = |v: &[Var]| {
        let mut next = 0..;
        let rule = rule! { vars: v[..]; v[0] == next.next().unwrap() <=> v[1] > 0 || v[0] == next.next().unwrap() };
        assert_eq!(next.start, 2);
        rule
    };
    assert_exact(2, build, |t| (t[0] == 0) == (t[1] > 0 || t[0] == 1));
}
