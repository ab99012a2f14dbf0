use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let v = model.ints(3, 0..3);
    let _ = constraint!(v.iter().sum::<i64>() <= 4);
}
