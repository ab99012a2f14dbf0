use smart_table_core::prelude::*;

pub enum Zone {
    Home,
    Europe,
    World,
}

decision_table! {
    pub fn shipping(zone: Zone, grams: u32, express: bool) -> u32 {
        | zone    | grams    | express | out cents |
        |---------|----------|---------|-----------|
        | Home    | <= 2_000 | false   | 450       |
        | Home    | >= 2_500 | false   | 900       |
        | != Home | *        | false   | 2_400     |
        | *       | *        | true    | 3_900     |
    }

    pub fn rate(code: &str, zone: Zone) -> u32 {
        | code   | zone | out rate |
        | "gold" | *    | 1        |
    }
}

fn main() {}
