use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var) -> impl Constraint {
    smart_table! {
        | a | b | a |
        | 1 | 2 | 3 |
    }
}

fn main() {}
