use smart_table_core::prelude::*;

pub fn rule(x: &[Var<bool>], y: &[Var<bool>]) -> impl Constraint {
    rule! {
        vars: x[..], y[..];
        (x[0] || y[0]) && (x[1] || y[1]) && (x[2] || y[2]) && (x[3] || y[3])
            && (x[4] || y[4]) && (x[5] || y[5]) && (x[6] || y[6]) && (x[7] || y[7])
            && (x[8] || y[8]) && (x[9] || y[9]) && (x[10] || y[10])
    }
}

fn main() {}
