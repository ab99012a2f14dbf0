use smart_table_core::prelude::*;

pub fn mistakes(a: Var, x: Vec<Var>, y: Vec<Var>) {
    let _ = constraint!(a * 1.5 > 2);
    let _ = constraint!(a > 0 || a / 1.5 > 2);
    let _ = constraint!(a > 0 || x == y);
    let _ = constraint!(a in &x);
}

fn main() {}
