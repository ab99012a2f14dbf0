use smart_table_core::prelude::*;

pub fn mistakes(a: Var, b: Var, j: i64, k: i64) {
    let _ = rule! { vars: a, b; a <= b + j && a <= b + k };
}

fn main() {}
