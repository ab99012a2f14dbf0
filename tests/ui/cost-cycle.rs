use smart_table_core::prelude::*;

fn main() {
    let mut model = Model::new();
    let (a, b) = (model.int(0..3), model.int(0..3));
    let _ = cost_table! {
        | a   | b    | out cost |
        | < b | != a | 5        |
    };
}
