use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn rule(body: Var<Color>, a: Var) -> impl Constraint {
    rule! {
        vars: body, a;
        body == 1 <=> a == 1 || a == 2
    }
}

fn main() {}
