use smart_table_core::prelude::*;

pub fn constraint(x: &[Var]) -> impl Constraint {
    constraint!(dot(x, [1, 2]) == 1)
}

fn main() {}
