//! The macros compile in a crate whose one dependency is the core, under another name.

#![cfg(test)]
#![deny(warnings)]

use solver::prelude::*;

#[derive(Choice, Clone, Copy)]
enum Color {
    Red,
    Gold,
}

#[test]
fn the_core_may_be_renamed() {
    let mut model = Model::new();
    let (body, n) = (model.choice::<Color>(), model.int(0..3));
    model
        .post(smart_table! { | body | n | | Color::Red | > 0 | })
        .unwrap();
    model
        .post(rule! { vars: body, n; body == Color::Gold => n < 2 })
        .unwrap();
    model.post(constraint!(2 * n == 2)).unwrap();
    assert_eq!(model.solutions().count(), 1);
}
