use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Shift {
    Day,
    Night,
}

fn main() {
    let mut model = Model::new();
    let shift = model.choice::<Shift>();
    let _ = cost_table! {
        | shift        | out cost   |
        | 1            | 5          |
        | Shift::Night | Shift::Day |
    };
}
