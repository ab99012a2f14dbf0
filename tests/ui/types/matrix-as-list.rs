use smart_table_core::prelude::*;

pub fn constraint(grid: &[Vec<Var>]) {
    let _ = all_different(grid);
}

fn main() {}
