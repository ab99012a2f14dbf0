use smart_table_core::prelude::*;

#[derive(Clone, Copy)]
pub enum Color {
    Red,
}

pub fn declare(model: &mut Model) {
    model.choice::<Color>();
    model.int([Color::Red]);
    model.int(0.0..1.0);
}

fn main() {}
