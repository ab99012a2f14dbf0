use smart_table_core::prelude::*;

const ADULT: u8 = 18;

decision_table! {
    pub fn input(age: u8) -> u32 {
        | age    | out percent |
        | <= 300 | 0           |
    }

    pub fn declared(pack: u8) -> u32 {
        | pack: 1..=3 | out cents |
        | in [1, 4]   | 0         |
    }

    pub fn output(age: u8) -> u8 {
        | age | out percent |
        | *   | 256         |
    }

    pub fn constant(age: u8) -> bool {
        | age      | out is_adult |
        | >= ADULT | true         |
    }

    #[hit(sum)]
    pub fn total(age: u8) -> u8 {
        | age | out percent |
        | *   | 200         |
        | > 9 | 100         |
    }
}

fn main() {}
