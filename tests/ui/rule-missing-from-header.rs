use smart_table_core::prelude::*;

pub fn rule(a: Var, b: Var) -> impl Constraint {
    rule! {
        vars: a;
        a == 1 => b == 2
    }
}

fn main() {}
