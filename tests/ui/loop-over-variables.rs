use smart_table_core::prelude::*;

pub fn table(x: &[Var]) -> impl Constraint {
    smart_table! {
        vars: x[..];
        for &v in x { (v > 0) }
    }
}

fn main() {}
