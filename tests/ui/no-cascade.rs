//! Nothing around a rejected table is reported as unused or as having the wrong type.

use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
enum Color {
    Red,
    Gold,
}

fn main() -> Result<(), smart_table_core::Error> {
    use Color::*;
    let mut model = Model::new();
    let (body, pack, limit) = (model.choice::<Color>(), model.int(0..=3), 2);
    let table = smart_table! {
        | body           | pack    |
        | in [Red, Gold] |         |
        | != Red         | < limit |
    };
    model.post(table.named("paint"))
}
