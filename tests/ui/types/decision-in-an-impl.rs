use smart_table_core::prelude::*;

struct Shop;

impl Shop {
    decision_table! {
        fn rate(kg: u8) -> u8 {
            | kg   | out rate |
            | < 5  | 1        |
            | >= 5 | 2        |
        }
    }
}

fn main() {
    let _ = Shop;
}
