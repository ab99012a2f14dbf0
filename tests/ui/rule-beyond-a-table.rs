use smart_table_core::prelude::*;

pub fn mistakes(x: &[Var], i: Var, prices: &[i64]) {
    let _ = rule! { vars: x[..]; sum(x) in 1..=2 };
    let _ = rule! { vars: x[..]; x.iter().any(|v| v > 1) };
    let _ = rule! { vars: x[..], i; x[0] == prices[i] };
}

fn main() {}
