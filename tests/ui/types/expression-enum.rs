use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn constraint(a: Var, body: Var<Color>) -> impl Constraint {
    constraint!(a + body == 1)
}

fn main() {}
