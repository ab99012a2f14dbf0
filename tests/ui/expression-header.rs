use smart_table_core::prelude::*;

pub fn mistakes(a: Var) {
    let _ = constraint!(vars: a; a > 1);
    let _ = expr!();
}

fn main() {}
