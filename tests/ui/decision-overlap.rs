use smart_table_core::prelude::*;

decision_table! {
    pub fn discount(age: u8, member: bool) -> u32 {
        | age   | member | out percent |
        |-------|--------|-------------|
        | <= 65 | *      | 0           |
        | >= 65 | true   | 20          |
        | > 65  | false  | 10          |
    }
}

fn main() {}
