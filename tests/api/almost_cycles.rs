//! Rows that look like cycles but are forests whenever they are built.
#![deny(warnings)]

use smart_table_core::prelude::*;

#[test]
fn rows_that_are_forests_are_posted() {
    let mut model = Model::new();
    let (x, a, b) = (model.ints(3, 0..3), model.int(0..3), model.int(0..3));
    let (up, n, wanted) = (true, 1, [false, true, true]);
    let mut next = 0..;
    let tables = [
        smart_table! { | a | b | | < b | * | | > b | * | },
        smart_table! { vars: a, b; (a in b + 1..=b + 2) },
        smart_table! { vars: a, b; (if up { a < b } else { a > b }) },
        smart_table! { vars: a, b; (if up { a < b }, if !up { a > b }) },
        smart_table! { vars: a, b; (a < b, if !up { a > b }) },
        smart_table! { vars: a, b; (for _ in 0..1 { a < b }, for _ in 0..0 { a > b }) },
        smart_table! { vars: a, b; (for _ in 0..n { a < b }) },
        smart_table! { vars: a, b; (for i in 0..2 { if i == n { a < b } }) },
        smart_table! { vars: a, b; if false { (a < b, a > b) } },
        smart_table! { vars: x[..]; (for i in 0..2 { x[i] < x[i + 1] }) },
        smart_table! { vars: x[..]; (for i in 0..3 { if i != 1 { x[i] <= x[1] } }) },
        smart_table! { vars: x[..]; for i in 0..3 { if wanted[i] { (x[i] != x[0]) } } },
        smart_table! { vars: x[..], a; for i in 0..n { (x[i] < a, for i in i + 1..3 { x[i] > a }) } },
        smart_table! { vars: x[..], a; for i in 0..1 { (x[i] < a, for i in 1..3 { x[i] > a }) } },
        smart_table! { vars: x[..], a; (x[next.next().unwrap()] < a, x[next.next().unwrap()] > a) },
        rule! { vars: a, b; a < b && b > a || a > b },
    ];
    for table in tables {
        model.post(table).unwrap();
    }
}
