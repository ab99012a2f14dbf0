use smart_table_core::prelude::*;

pub fn rule(a: Var) -> impl Constraint {
    rule! { vars: a; a == 3 | 5 }
}

fn main() {}
