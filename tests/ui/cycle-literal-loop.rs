use smart_table_core::prelude::*;

pub fn table(x: &[Var]) -> impl Constraint {
    smart_table! {
        vars: x[..];
        (for i in 0..3 { x[i] < x[(i + 1) % 3] })
    }
}

fn main() {}
