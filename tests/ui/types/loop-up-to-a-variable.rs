use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let (v, x) = (model.ints(3, 0..3), model.int(0..3));
    let _ = constraint!(sum(for i in 0..x { v[i] }) <= 4);
    let _ = smart_table! { vars: v[..]; for i in 0..=x { (v[i] == 1) } };
}
