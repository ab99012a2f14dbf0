use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
pub struct Paint;

fn main() {}
