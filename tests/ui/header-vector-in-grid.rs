use smart_table_core::prelude::*;

pub fn table(x: &[Var]) -> impl Constraint {
    smart_table! {
        | x[..] |
        | 1     |
    }
}

fn main() {}
