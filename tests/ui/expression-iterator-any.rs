use smart_table_core::prelude::*;

pub fn mistakes(x: &[Var]) {
    let _ = constraint!(x.iter().any(|v| v > 1));
    let _ = constraint!(x[0] > 0 => x.windows(2).all(|w| w[0] == w[1]));
}

fn main() {}
