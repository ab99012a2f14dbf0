use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..3), model.int(0..3));
    model.search().minimize(expr!(x + y));
}
