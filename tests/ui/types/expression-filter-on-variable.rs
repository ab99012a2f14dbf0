use smart_table_core::prelude::*;

pub fn mistakes(x: &[Var]) {
    let _ = expr!(sum(for v in x { if v > 1 { v } }));
}

fn main() {}
