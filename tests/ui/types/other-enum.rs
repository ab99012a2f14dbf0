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

pub fn table(body: Var<Color>) -> impl Constraint {
    smart_table! {
        | body                         |
        | in [Color::Red, Size::Large] |
    }
}

fn main() {}
