use smart_table_core::prelude::*;

pub fn constraint(x: Var, others: &[Var]) -> impl Constraint {
    constraint!(!others.contains(&x))
}

fn main() {}
