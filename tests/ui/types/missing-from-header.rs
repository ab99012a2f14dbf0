use smart_table_core::prelude::*;

pub fn table(a: Var, b: Var, c: Var) -> impl Constraint {
    smart_table! {
        | a   | b |
        | < c | * |
    }
}

fn main() {}
