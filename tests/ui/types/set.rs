use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn table(body: Var<Color>, sizes: &[u8]) -> impl Constraint {
    smart_table! {
        | body     |
        | in sizes |
    }
}

fn main() {}
