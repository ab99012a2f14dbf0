use smart_table_core::prelude::*;

pub fn table(a: Var, limit: i64) -> impl Constraint {
    smart_table! {
        | a       | limit |
        | 1       | 2     |
        | < limit | > 3   |
    }
}

fn main() {}
