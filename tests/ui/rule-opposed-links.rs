use smart_table_core::prelude::*;

pub fn rule(a: Var, b: Var) -> impl Constraint {
    rule! {
        vars: a, b;
        a == 1 => a < b && a > b
    }
}

fn main() {}
