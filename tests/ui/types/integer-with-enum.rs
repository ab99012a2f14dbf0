use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn table(a: Var) -> impl Constraint {
    smart_table! {
        | a          |
        | Color::Red |
    }
}

fn main() {}
