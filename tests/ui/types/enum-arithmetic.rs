use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn table(body: Var<Color>) -> impl Constraint {
    smart_table! {
        | body           |
        | Color::Red + 1 |
    }
}

fn main() {}
