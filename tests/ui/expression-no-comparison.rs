use smart_table_core::prelude::*;

pub fn constraint(a: Var, b: Var) -> impl Constraint {
    constraint!(a + b)
}

fn main() {}
