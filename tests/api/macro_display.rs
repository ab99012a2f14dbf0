//! A table prints as the grid that it is.

use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
enum Color {
    Black,
    Crème,
    Red,
}

#[track_caller]
fn assert_prints(table: &SmartTable, lines: &[&str]) {
    assert_eq!(table.to_string(), lines.join("\n"));
}

#[test]
fn values_have_their_names() {
    let mut model = Model::new();
    let (body, on) = (model.choice::<Color>(), model.bool());
    let table = smart_table! {
        vars: body, on;
        (body > Color::Black, !on), (body in Color::Crème.., on), (body not in [], on != true),
    };
    assert_prints(
        &table,
        &[
            "| body            | on    |",
            "|-----------------|-------|",
            "| > Black         | false |",
            "| in [Crème, Red] | true  |",
            "| not in []       | false |",
        ],
    );
}

#[test]
fn constants_are_evaluated_and_vectors_spread() {
    let mut model = Model::new();
    let (x, m, w) = (model.ints(3, 0..9), [model.ints(1, 0..9)], 2usize);
    let table = smart_table! {
        vars: x[1..], m[..][..];
        (x[1] + w <= x[2], x[1] != w, m[0][0] in x[2] - w..x[2] + 1),
        (x[1] in [7, 1, 2, 3], x[2] in w.., m[0][0] not in 2..6),
    };
    assert_prints(
        &table,
        &[
            "| x[1]              | x[2]   | m[0][0]            |",
            "|-------------------|--------|--------------------|",
            "| <= x[2] - 2, != 2 | *      | in x[2] - 2..=x[2] |",
            "| in [1..=3, 7]     | in 2.. | not in 2..=5       |",
        ],
    );
}

#[test]
fn tables_from_data_number_their_columns() {
    let x = Model::new().ints(2, 0..9);
    let forbidden = SmartTable::forbidden(&x, [[Some(-1), None]]);
    assert_prints(
        &forbidden,
        &["none of:", "| c0 | c1 |", "|----|----|", "| -1 | *  |"],
    );
    let mut stray = TableBuilder::new(&x[..1]);
    stray.row([
        Entry::link(0, Relation::Lt, 5, 0),
        Entry::compare(7, Relation::Eq, 1),
    ]);
    assert_prints(&stray.build(), &["| c0   |", "|------|", "| < c5 |"]);
}
