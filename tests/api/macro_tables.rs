//! Tables written with `smart_table!` against brute force.

use crate::macro_oracle::{assert_exact, assert_gac};
use smart_table_core::Error;
use smart_table_core::prelude::*;

#[test]
fn the_papers_first_example() {
    let mut model = Model::new();
    let [x1, x2, x3] = [(); 3].map(|()| model.int(1..=3));
    model
        .post(smart_table! { vars: x1, x2, x3; (x1 == x3, x2 >= 2) })
        .unwrap();
    let mut found: Vec<_> = model
        .solutions()
        .map(|s| [x1, x2, x3].map(|x| s.value(x)))
        .collect();
    found.sort_unstable();
    assert_eq!(
        found,
        [
            [1, 2, 1],
            [1, 3, 1],
            [2, 2, 2],
            [2, 3, 2],
            [3, 2, 3],
            [3, 3, 3]
        ]
    );
}

#[test]
fn unary_cells() {
    let (limit, fancy) = (2usize, vec![0u8, 64]);
    let table = |v: &[Var]| {
        smart_table! {
            | v[0]        | v[1]           | v[2]          |
            |-------------|----------------|---------------|
            | 3           | != 3           | _             |
            | = limit + 1 | *              | < 1           |
            | == -1       | <= 2           | > 61          |
            | >= 5        | in [1, 4]      | in 2..=5      |
            | in &fancy   | not in 2..6    | not in [0, 1] |
            | in ..0      | not in &fancy  | in 63..       |
            | >= 1, != 2  | in [0..=1, 64] | limit         |
        }
    };
    assert_gac(3, table, |t| {
        let (a, b, c) = (t[0], t[1], t[2]);
        a == 3 && (b != 3 || c < 1)
            || a == -1 && b <= 2 && c > 61
            || a >= 5 && [1, 4].contains(&b) && (2..=5).contains(&c)
            || [0, 64].contains(&a) && !(2..6).contains(&b) && ![0, 1].contains(&c)
            || a < 0 && ![0, 64].contains(&b) && c >= 63
            || a >= 1 && a != 2 && [0, 1, 64].contains(&b) && c == 2
    });
}

/// Each operator from either end of a link, alone and under a root that is either end.
macro_rules! links {
    ($($name:ident: $op:tt),*) => {$(
        #[test]
        fn $name() {
            for c in [-64, -1, 0, 2, 63] {
                let lone = |v: &[Var]| smart_table! { vars: v[..]; (v[0] $op v[1] + c) };
                assert_gac(2, lone, |t| t[0] $op t[1] + c);
                let rooted = |v: &[Var]| smart_table! {
                    vars: v[..];
                    (v[0] $op v[1] + c, v[1] != 1),
                    (v[2] $op v[0] - c, v[2] > 2),
                };
                assert_gac(3, rooted, |t| t[0] $op t[1] + c && t[1] != 1 || t[2] $op t[0] - c && t[2] > 2);
            }
        }
    )*};
}

links!(equal: ==, unequal: !=, less: <, at_most: <=, greater: >, at_least: >=);

#[test]
fn windows() {
    let width = 2usize;
    let table = |v: &[Var]| {
        let (x, y, z) = (v[0], v[1], v[2]);
        smart_table! {
            | x                         | y             | z                   |
            | in y + 1..=y + 3          | != 2          | 0                   |
            | 1                         | in z - 62..z  | *                   |
            | in y - width..=y + width  | *             | in y + 60..y + 64   |
            | in 2..=y                  | in z + 4..    | *                   |
            | in y..=z                  | 5             | *                   |
            | in y + 2..=y + 1          | *             | *                   |
        }
    };
    assert_gac(3, table, |t| {
        let (x, y, z) = (t[0], t[1], t[2]);
        (1..=3).contains(&(x - y)) && y != 2 && z == 0
            || x == 1 && (z - 62..z).contains(&y)
            || (x - y).abs() <= 2 && (60..64).contains(&(z - y))
            || (2..=y).contains(&x) && y >= z + 4
            || (y..=z).contains(&x) && y == 5
    });
}

#[test]
fn a_deep_tree_has_leaves_at_several_depths() {
    let table = |v: &[Var]| {
        smart_table! {
            vars: v[..];
            (v[0] <= v[1] + 1, v[2] != v[0], v[3] >= v[1] - 1, v[3] != v[4], v[5] == v[4] + 1, v[6] < v[0] + 2),
            (v[0] == v[1], v[2] in v[1]..=v[1] + 1, v[2] > 0, v[3] > v[2], v[4] != v[5], v[6] == 0),
        }
    };
    assert_gac(7, table, |t| {
        t[0] <= t[1] + 1
            && t[2] != t[0]
            && t[3] >= t[1] - 1
            && t[3] != t[4]
            && t[5] == t[4] + 1
            && t[6] < t[0] + 2
            || t[0] == t[1]
                && (0..=1).contains(&(t[2] - t[1]))
                && t[2] > 0
                && t[3] > t[2]
                && t[4] != t[5]
                && t[6] == 0
    });
}

#[test]
fn several_entries_on_one_variable() {
    let table = |v: &[Var]| {
        let (x, y, z) = (v[0], v[1], v[2]);
        smart_table! {
            | x                    | y          | z          |
            | >= 2, != 5, < y      | *          | *          |
            | != y, > z, in [0, 1] | >= 0, <= 3 | != 0, != 1 |
            | 1, 2                 | *          | *          |
        }
    };
    assert_gac(3, table, |t| {
        let (x, y, z) = (t[0], t[1], t[2]);
        x >= 2 && x != 5 && x < y
            || x != y && x > z && (0..=1).contains(&x) && (0..=3).contains(&y) && z != 0 && z != 1
    });
}

#[test]
fn either_side_of_an_entry_may_hold_the_variable() {
    let w = 2u8;
    let table = |v: &[Var]| {
        let (x, y, z) = (v[0], v[1], v[2]);
        smart_table! {
            vars: x, y, z;
            (x + w <= y, 3 < z),
            (x - y == 1, z + 1 == w),
            (2 + y == z - w, -x > 0),
            (w - x >= 1 - (y - 1), w == z),
        }
    };
    assert_gac(3, table, |t| {
        let (x, y, z) = (t[0], t[1], t[2]);
        x + 2 <= y && z > 3 || x - y == 1 && z == 1 || y + 4 == z && x < 0 || y >= x && z == 2
    });
}

#[test]
fn loops_and_conditions_around_rows_and_entries() {
    for mode in 0..3 {
        let table = |v: &[Var]| {
            smart_table! {
                vars: v[..];
                for (i, &step) in [1, 2].iter().enumerate() {
                    if mode == 0 {
                        (for j in 1..v.len() { v[j] >= v[j - 1] }, v[i] == step),
                    } else if let Some(bound) = (mode == 1).then_some(3) {
                        (v[i] < v[i + 1], if i == 0 { v[3] > bound } else { v[3] < v[0] }),
                    } else {
                        (v[i] == v[3] + step)
                    }
                }
            }
        };
        assert_gac(4, table, |t| match mode {
            0 => t.is_sorted() && (t[0] == 1 || t[1] == 2),
            1 => t[0] < t[1] && t[3] > 3 || t[1] < t[2] && t[3] < t[0],
            _ => t[0] == t[3] + 1 || t[1] == t[3] + 2,
        });
    }
}

#[test]
fn no_rows_never_holds_and_an_empty_row_always_does() {
    assert_gac(1, |v| smart_table! { | v[0] | }, |_| false);
    assert_gac(1, |v| smart_table! { vars: v[..]; }, |_| false);
    assert_gac(1, |v| smart_table! { | v[0] | | * | }, |_| true);
    assert_gac(
        1,
        |v| smart_table! { vars: v[..]; (v[0] == 1), () },
        |_| true,
    );
    assert_gac(1, |_| smart_table! { vars: ; () }, |_| true);
}

#[test]
fn indices_that_meet_change_the_rows_shape() {
    for i in 0..3 {
        let table = |v: &[Var]| smart_table! { vars: v[..]; (v[i] > 0, v[0] < v[1]), (v[i] == 5, v[2] < 3) };
        assert_gac(3, table, |t| {
            t[i] > 0 && t[0] < t[1] || t[i] == 5 && t[2] < 3
        });
    }
}

#[test]
fn one_variable_for_two_columns() {
    let table = |v: &[Var]| {
        let (a, b, c, d) = (v[0], v[0], v[1], v[2]);
        smart_table! {
            | a     | b     | c   | d |
            | < b   | *     | *   | * |
            | 1     | 2     | *   | * |
            | < c   | > c   | *   | * |
            | <= c  | >= c  | *   | 0 |
            | < c   | > d   | < d | * |
            | b     | > 2   | 1   | * |
        }
    };
    assert_exact(3, table, |t| {
        t[0] == t[1] && t[2] == 0 || t[0] > 2 && t[1] == 1
    });
}

#[test]
fn slices_and_matrices() {
    let tail = |v: &[Var]| smart_table! { vars: v[1..]; for i in 1..3 { (v[i] < v[i + 1]) } };
    assert_gac(4, tail, |t| t[1] < t[2] || t[2] < t[3]);
    let ends =
        |v: &[Var]| smart_table! { vars: v[..1], v[2..=3]; for i in [2, 3] { (v[0] == v[i]) } };
    assert_gac(4, ends, |t| t[0] == t[2] || t[0] == t[3]);
    let rows = |v: &[Var]| {
        let (m, i) = ([[v[0], v[1]], [v[2], v[3]]], 0);
        smart_table! { vars: m[i][..], m[i + 1][..]; for j in 0..2 { (m[i][j] > m[i + 1][j]) } }
    };
    assert_gac(4, rows, |t| t[0] > t[2] || t[1] > t[3]);
    let ragged = |v: &[Var]| {
        let m = [vec![], v[..1].to_vec(), v[1..].to_vec()];
        smart_table! { vars: m[1..][..]; for j in 0..3 { (m[2][j] == m[1][0] + j) } }
    };
    assert_gac(4, ragged, |t| {
        t[1] == t[0] || t[2] == t[0] + 1 || t[3] == t[0] + 2
    });
}

fn cycle_of(table: impl FnOnce(&[Var]) -> SmartTable) -> (usize, Vec<String>) {
    let mut model = Model::new();
    let x = model.ints(3, 0..3);
    let Err(Error::Cycle {
        row, path, place, ..
    }) = model.post(table(&x))
    else {
        panic!("the cycle was accepted");
    };
    assert!(place.contains(file!()), "{place}");
    assert_eq!(model.solutions().count(), 27);
    (row, path)
}

#[test]
fn a_cycle_that_run_time_decides_is_an_error_of_post() {
    let (row, path) = cycle_of(|x| {
        smart_table! { vars: x[..]; (x[0] == 1), (for i in 0..x.len() { x[i] < x[(i + 1) % x.len()] }) }
    });
    assert_eq!((row, path.len()), (1, 4));
    assert!(
        ["x[0]", "x[1]", "x[2]"]
            .iter()
            .all(|name| path.iter().any(|on| on == name))
    );

    let (i, strict) = (1, true);
    assert_eq!(
        cycle_of(|x| smart_table! { vars: x[..]; (x[0] < x[1], x[0] > x[i]) })
            .1
            .len(),
        3
    );
    assert_eq!(
        cycle_of(|x| smart_table! { vars: x[..]; (x[1] < x[i]) }).1,
        ["x[1]", "x[1]"]
    );
    cycle_of(|x| smart_table! { vars: x[..]; (x[0] < x[1], if strict { x[0] > x[1] }) });
    cycle_of(|x| smart_table! { vars: x[..]; (for _ in x { x[0] < x[1] }) });
}

#[test]
fn an_index_outside_the_header_is_an_error_of_post() {
    let mut model = Model::new();
    let (x, y) = (model.ints(3, 0..2), model.ints(2, 0..2));
    let m = [x.clone(), y.clone()];
    let tables = [
        (
            smart_table! { vars: x[..], y[..]; for i in 0..x.len() { (x[i] != y[i]) } },
            "`y[2]` is out of range",
        ),
        (
            smart_table! { vars: x[..]; for i in 0..x.len() { (x[i] > x[i - 1]) } },
            "`x[-1]` is out of range",
        ),
        (
            smart_table! { vars: x[..4]; (x[0] == 1) },
            "`x[3]` is out of range",
        ),
        (
            smart_table! { vars: x[1..]; (x[0] == 1) },
            "`x[0]` is not in the header",
        ),
        (
            smart_table! { vars: m[..][..]; (m[1][2] == 1) },
            "`m[1][2]` is out of range",
        ),
        (
            smart_table! { vars: m[..][..]; (m[2][0] == 1) },
            "`m[2]` is out of range",
        ),
    ];
    for (table, message) in tables {
        let error = model.post(table).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(model.solutions().count(), 32);
}
