use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Paint {
    Plain,
    Striped(u8),
}

fn main() {
    Model::new().choice::<Paint>();
}
