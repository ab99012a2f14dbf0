use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..3), model.int(0..3));
    let _ = constraint!(x = y + 1);
    let _ = expr!(if x = 1 { y } else { 0 });
}
