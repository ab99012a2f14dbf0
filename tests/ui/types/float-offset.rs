use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var) -> impl Constraint {
    smart_table! {
        | a         | b |
        | < b + 0.5 | * |
    }
}

fn main() {}
