use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var, c: Var) -> impl Constraint {
    smart_table! {
        vars: a, b;
        (a < b, c == 1),
        (c > 2)
    }
}

fn main() {}
