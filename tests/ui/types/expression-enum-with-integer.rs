use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn mistakes(a: Var, body: Var<Color>) {
    let _ = constraint!(body == 1);
    let _ = constraint!(a > 0 || a == Color::Red);
    let _ = constraint!(body in [Color::Gold, 0]);
    let _ = constraint!(body in &[1, 2]);
}

fn main() {}
