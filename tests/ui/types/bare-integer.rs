use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var) -> impl Constraint {
    smart_table! {
        vars: a, b;
        (a, b > 1)
    }
}

fn main() {}
