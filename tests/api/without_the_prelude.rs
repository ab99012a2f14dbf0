//! The macros need nothing in scope, and the derive can be told where the core is.
#![deny(warnings)]
#![no_implicit_prelude]

mod solver {
    pub use ::smart_table_core::*;
}

#[derive(::smart_table_core::Choice, Clone, Copy)]
enum Color {
    Red,
    #[deprecated]
    Gold,
}

#[derive(solver::Choice, Clone, Copy)]
#[choice(crate = solver)]
enum Size {
    Small,
}

#[::core::prelude::v1::test]
fn the_macros_need_nothing_in_scope() {
    let mut model = solver::Model::new();
    let (body, size, n) = (
        model.choice::<Color>(),
        model.choice::<Size>(),
        model.int(0..3),
    );
    model
        .post(solver::smart_table! { | body | n | | Color::Red | > 0 | })
        .unwrap();
    model
        .post(solver::rule! { vars: size, n; size == Size::Small => n < 2 })
        .unwrap();
    model.post(solver::constraint!(2 * n == 2)).unwrap();
    ::std::assert!(model.solve().is_some());
}
