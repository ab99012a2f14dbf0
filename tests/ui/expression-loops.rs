use smart_table_core::prelude::*;

pub fn mistakes(x: &[Var]) {
    let _ = constraint!(for v in x { v > 1 });
    let _ = constraint!(all(for v in x { v > 1; }));
    let _ = expr!(sum(for v in x v));
    let _ = expr!(sum(for i in 0..7 { if i in 5..=6 { x[i] } }));
}

fn main() {}
