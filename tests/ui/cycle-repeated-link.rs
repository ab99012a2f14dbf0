use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var) -> impl Constraint {
    smart_table! {
        vars: a, b;
        (for k in 0..2 { a != b + k })
    }
}

fn main() {}
