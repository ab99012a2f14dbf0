use smart_table_core::prelude::*;

pub fn table(i: Var, y: Var, x: &[Var]) -> impl Constraint {
    smart_table! {
        vars: i, y, x[..];
        (y == x[i])
    }
}

fn main() {}
