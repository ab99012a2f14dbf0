#![deny(deprecated)]

use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let (v, x, y) = (model.ints(2, 0..3), model.int(0..3), model.int(0..3));
    let _ = constraint!(sum(v.iter().filter(|&&a| a != x)) == 0);
    let _ = constraint!(x > 0 => (x, y) != (v[0], v[1]));
    let _ = smart_table! { vars: x; if v[0] == v[1] { (x == 1) } };
}
