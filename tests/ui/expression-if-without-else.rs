use smart_table_core::prelude::*;

pub fn mistakes(a: Var, b: Var) {
    let _ = constraint!(if a > 1 { b > 1 });
}

fn main() {}
