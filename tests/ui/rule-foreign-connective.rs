use smart_table_core::prelude::*;

pub fn rules(a: Var, on: Var<bool>, off: Var<bool>) -> impl Constraint {
    [
        rule! { vars: a, on; a == 1 -> on },
        rule! { vars: a, on; on ==> a == 1 },
        rule! { vars: a, on; on <-> a not in [1, 2] },
        rule! { vars: a, on; a == 1 and on },
        rule! { vars: a; a in &[1] | a > 2 },
        rule! { vars: on; not on },
        rule! { vars: on, off; on ^ off },
        rule! { vars: a, on; if on { a == 1 } },
    ]
}

fn main() {}
