use smart_table_core::prelude::*;

pub fn table(x: &[Var], y: &[Var]) -> impl Constraint {
    smart_table! {
        vars: x[..];
        for i in 0..x.len() { (y[i] > 0) }
    }
}

fn main() {}
