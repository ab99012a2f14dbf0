use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn table(body: Var<Color>, roof: Var<Color>) -> impl Constraint {
    smart_table! {
        | body | roof     |
        | *    | body + 1 |
    }
}

fn main() {}
