use smart_table_core::prelude::*;

pub fn mistakes(a: Var, b: Var) {
    let _ = constraint!(a > 1 and b > 1);
    let _ = constraint!((a > 1) & (b > 1));
    let _ = constraint!(a > 1 -> b > 1);
    let _ = constraint!(a > 1, b > 1);
    let _ = constraint!(a > 1 <=> b > 1 <=> a > b);
}

fn main() {}
