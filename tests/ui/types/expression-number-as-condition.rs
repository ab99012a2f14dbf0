use smart_table_core::prelude::*;

pub fn mistakes(a: Var, x: &[Var]) {
    let _ = constraint!(a);
    let _ = constraint!(a > 1 && x[0]);
    let _ = expr!(count(for v in x { v }));
    let _ = constraint!(!a);
}

fn main() {}
