use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

#[derive(Choice, Clone, Copy)]
pub enum Size {
    Small,
    Large,
}

pub fn table(body: Var<Color>, size: Var<Size>) -> impl Constraint {
    smart_table! {
        | body    | size |
        | == size | *    |
    }
}

fn main() {}
