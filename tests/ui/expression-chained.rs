use smart_table_core::prelude::*;

pub fn constraint(a: Var, b: Var) -> impl Constraint {
    constraint!(0 <= a + b <= 12)
}

fn main() {}
