use smart_table_core::prelude::*;

pub fn mistakes(a: Var) {
    let _ = constraint!(a == 1..3);
    let _ = constraint!(a in {1, 4});
    let _ = constraint!(a in);
}

fn main() {}
