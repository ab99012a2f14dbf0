use smart_table_core::prelude::*;

pub fn constraint(x: &[Var]) -> impl Constraint {
    constraint!(x <= 1)
}

fn main() {}
