use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
enum Tier {
    Gold = 2,
    Silver = 1,
}

// By its headings this has no gap. As declared, it has one for `from = Gold, to = Silver`.
decision_table! {
    fn fee(from: Tier, to: Tier) -> u8 {
        | from: Silver, Gold | to: Silver, Gold | out fee |
        | >= to              | *                | 0       |
        | Silver             | Gold             | 9       |
    }
}

fn main() {}
