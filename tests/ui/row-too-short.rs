use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var, c: Var) -> impl Constraint {
    smart_table! {
        | a | b | c |
        | 1 | 2 |
        | 1 | 2 | 3 |
    }
}

fn main() {}
