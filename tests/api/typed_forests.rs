//! A tree that is missing from a macro's forest type is filtered all the same, only more slowly.
//! So these tests ask `describe` which forest ran.

use crate::macro_oracle::assert_gac;
use smart_table_core::prelude::*;

const TYPED: &str = "smartSTR2 on a typed forest";
const ROW_WISE: &str = "smartSTR2 on a typed forest, row-wise";

#[derive(Choice, Clone, Copy)]
enum Color {
    Red,
    Gold,
}

/// The filter of a table on narrow columns and on wide ones.
fn filters(columns: usize, table: impl Fn(&[Var]) -> SmartTable) -> [String; 2] {
    [9, 1_000].map(|last| {
        let mut model = Model::new();
        let x = model.ints(columns, 0..=last);
        model.post(table(&x)).unwrap();
        model
            .describe()
            .trim_end()
            .rsplit("-> ")
            .next()
            .unwrap()
            .to_owned()
    })
}

#[test]
fn every_global_is_typed_at_every_size() {
    for n in [2, 3, 4, 7, 70] {
        let columns = 2 * n;
        assert_eq!(filters(columns, |x| maximum(&x[1..], x[0])), [TYPED; 2]);
        assert_eq!(filters(columns, |x| minimum(&x[1..], x[0])), [TYPED; 2]);
        assert_eq!(filters(columns, |x| at_most_one(&x[1..], x[0])), [TYPED; 2]);
        assert_eq!(filters(columns, |x| lex_less(&x[..n], &x[n..])), [TYPED; 2]);
        assert_eq!(
            filters(columns, |x| lex_less_eq(&x[..n], &x[n..])),
            [TYPED; 2]
        );
        assert_eq!(
            filters(columns, |x| element(x[0], &x[2..], x[1])),
            [ROW_WISE; 2]
        );
        assert_eq!(
            filters(columns, |x| vector_diff(&x[..n], &x[n..])),
            [ROW_WISE; 2]
        );
        assert_eq!(filters(columns, not_all_equal), [ROW_WISE; 2]);
        assert_eq!(
            filters(columns, |x| diffn(
                &x[..n],
                &vec![1; n],
                &x[n..],
                &vec![2; n]
            )),
            [ROW_WISE; 2]
        );
    }
}

#[test]
fn the_type_has_every_tree_of_a_grid_and_of_a_rule() {
    let grid = |x: &[Var]| {
        let (a, b, c, d) = (x[0], x[1], x[2], x[3]);
        smart_table! {
            | a         | b               | c         | d       |
            | 1         | != 2            | < 3       | > 4     |
            | in [1, 3] | not in [1, 3]   | > d       | *       |
            | b + 1     | *               | != d      | *       |
            | *         | in a + 1..a + 3 | <= d      | *       |
            | > b       | >= 2, != 5      | == b      | < b     |
            | < b       | > c             | in d..=d  | != 3    |
        }
    };
    assert_eq!(filters(4, grid), [TYPED; 2]);
    let rule =
        |x: &[Var]| rule! { vars: x[..]; x[0] in x[1]..x[1] + 3 && x[2] > 2 <=> x[2] != x[1] };
    assert_eq!(filters(3, rule), [TYPED; 2]);
}

#[test]
fn rows_with_loops_get_elastic_trees() {
    let chain = |x: &[Var]| smart_table! { vars: x[..]; (for i in 1..x.len() { x[i - 1] < x[i] }), (x[0] == 2) };
    let steps = |x: &[Var]| {
        smart_table! {
            vars: x[..];
            for step in 1..x.len() {
                (for i in 1..x.len() { if i == step { x[i - 1] < x[i] } else { x[i] == x[i - 1] } }),
            }
        }
    };
    let edges = |x: &[Var]| {
        let edges = Vec::from_iter((1..x.len()).map(|child| (child / 2, child)));
        smart_table! { vars: x[..]; (for &(a, b) in &edges { x[a] != x[b], x[b] > 0 }), (x[0] < 0) }
    };
    for columns in [2, 3, 4, 9, 80] {
        assert_eq!(filters(columns, chain), [TYPED; 2]);
        assert_eq!(filters(columns, edges), [TYPED; 2]);
        assert_eq!(filters(columns + 1, steps), [TYPED; 2]);
    }
    assert_gac(5, chain, |t| t.is_sorted_by(|a, b| a < b) || t[0] == 2);
    assert_gac(5, steps, |t| {
        t.is_sorted() && t.windows(2).filter(|w| w[0] < w[1]).count() == 1
    });
    assert_gac(5, edges, |t| {
        (1..5).all(|b| t[b / 2] != t[b] && t[b] > 0) || t[0] < 0
    });
}

#[test]
fn a_large_row_wise_table_is_pruned_perfectly() {
    let table = |x: &[Var]| smart_table! { vars: x[..]; for k in 0..130 { (x[0] == k - 64, x[1] == x[2] + k % 3) } };
    let forced = |x: &[Var]| table(x).algorithm(Algorithm::SmartStr2);
    assert_eq!(filters(3, forced), [ROW_WISE; 2]);
    assert_gac(3, table, |t| {
        (-64..66).contains(&t[0]) && t[1] == t[2] + (t[0] + 64) % 3
    });
}

#[test]
fn indices_that_coincide_fall_back_on_any_forest() {
    let table = |x: &[Var], i: usize| smart_table! { vars: x[..]; (x[0] < x[1], x[i] != x[3]), (x[3] == 0) };
    assert_eq!(filters(4, |x| table(x, 2)), [TYPED; 2]);
    assert_eq!(filters(4, |x| table(x, 1)), ["smartSTR2 on AnyForest"; 2]);
}

#[test]
fn lookup_and_one_link_keep_their_tables() {
    let link = |x: &[Var]| smart_table! { vars: x[..]; (x[0] < x[1]) };
    assert_eq!(filters(2, link), ["one link"; 2]);
    let mut model = Model::new();
    let (body, roof) = (model.choice::<Color>(), model.choice::<Color>());
    let table = rule! { vars: body, roof; body == Color::Red || roof == Color::Gold };
    model.post(table.clone()).unwrap();
    assert!(model.describe().ends_with("-> a lookup of every answer\n"));
    // No type was compiled for it, since the automatic choice can never be smartSTR2.
    model.post(table.algorithm(Algorithm::SmartStr2)).unwrap();
    assert!(!model.describe().contains(TYPED));
    assert_eq!(model.solutions().count(), 3);
}
