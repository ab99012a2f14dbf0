use smart_table_core::prelude::*;

pub fn table(x: &[Var], y: &[Var]) -> impl Constraint {
    smart_table! {
        vars: x[..], y[..];
        (for i in 0..x.len() { x[i + 1] <= y[i], y[i] != x[1 + i] })
    }
}

fn main() {}
