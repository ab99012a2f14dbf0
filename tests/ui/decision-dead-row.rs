#![deny(deprecated)]

use smart_table_core::prelude::*;

decision_table! {
    #[hit(first)]
    pub fn discount(age: u8) -> u32 {
        | age   | out percent |
        |-------|-------------|
        | >= 60 | 10          |
        | >= 65 | 20          |
        | *     | 0           |
    }
}

fn main() {}
