use smart_table_core::prelude::*;

pub fn rule(a: Var, b: Var, c: Var) -> impl Constraint {
    rule! {
        vars: a, b, c;
        a < b && b < c && (c < a || c == 1)
    }
}

fn main() {}
