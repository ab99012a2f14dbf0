use smart_table_core::prelude::*;

pub fn mistakes(model: &mut Model, a: Var) {
    let _ = model.post(expr!(a + 1));
}

fn main() {}
