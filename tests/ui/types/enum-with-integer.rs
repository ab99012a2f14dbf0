use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn table(body: Var<Color>) -> impl Constraint {
    smart_table! {
        | body |
        | >= 3 |
        | 4    |
    }
}

fn main() {}
