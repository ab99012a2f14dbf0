use smart_table_core::prelude::*;

pub fn mistakes(a: Var, prices: std::collections::HashMap<i64, i64>) {
    let _ = expr!(prices[a]);
}

fn main() {}
