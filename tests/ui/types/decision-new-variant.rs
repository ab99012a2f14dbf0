use smart_table_core::prelude::*;

pub enum Zone {
    Home,
    Europe,
    World,
}

decision_table! {
    pub fn forgot(zone: Zone) -> u32 {
        | zone   | out cents |
        | Home   | 450       |
        | Europe | 900       |
    }

    pub fn clashes(zone: Zone) -> u32 {
        | zone      | out cents |
        | != Europe | 450       |
        | != Home   | 900       |
    }

    pub fn remembered(zone: Zone) -> u32 {
        | zone    | out cents |
        | Home    | 450       |
        | != Home | 900       |
    }
}

fn main() {}
