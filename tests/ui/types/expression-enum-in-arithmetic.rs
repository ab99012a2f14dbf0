use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub enum Color {
    Red,
    Gold,
}

pub fn mistakes(a: Var, bodies: &[Var<Color>]) {
    let _ = expr!(sum(for body in bodies { body }));
    let _ = expr!(bodies[a] / 2);
    let _ = expr!(if a > 0 { bodies[0] } else { a });
    let _ = expr!(a.max(Color::Red));
}

fn main() {}
