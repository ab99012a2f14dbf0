//! What users may rely on in the public types, apart from solving.

use std::fmt::Debug;

use smart_table_core::prelude::*;
use smart_table_core::{Context, Domains, Error, Search, Setup, Solutions};

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Size {
    Small,
    Large,
}

// These hold if they compile.
const _: () = {
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    const fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    const fn debug<T: Debug>() {}
    error::<Error>();
    error::<ConfigureError>();
    shared::<(Model, Var<Size>, SmartTable, Linear)>();
    shared::<(Outcome, Solution, Domains)>();
    shared::<(Configurator, Decision, Explanation)>();
    debug::<(Search, Solutions, Setup, Context, TableBuilder)>();
};

#[test]
fn vectors_of_every_type_are_read_by_reference() {
    let mut model = Model::new();
    let (on, sizes) = (model.bools(2), model.choices::<Size>(2));
    assert_eq!(model.solutions().count(), 16);
    model.post(constraint!(sum(&on) == 2)).unwrap();
    model.post(lex_less(&sizes[..1], &sizes[1..])).unwrap();
    let solution = model.solve().unwrap();
    assert!(on.iter().all(|on| solution.value(on)));
    assert_eq!(solution.values(&sizes), [Size::Small, Size::Large]);
}

#[test]
fn an_unwrapped_error_reads_as_a_sentence() {
    let mut model = Model::new();
    let x = model.ints(3, 0..=1);
    let (uneven, line) = (constraint!(dot([1], &x) == 1), line!());
    let error = model.post(uneven).unwrap_err();
    assert_eq!(
        format!("{error:?}"),
        format!(
            "LengthMismatch(dot at {}:{line}: expected a length of 1, found 3)",
            file!()
        )
    );

    model.name(x[0], "doors");
    model.post(constraint!(x[0] == 0).named("van")).unwrap();
    let refusal = Configurator::new(&model).unwrap().choose(x[0], 1);
    assert_eq!(
        format!("{:?}", refusal.unwrap_err()),
        r#"Conflict(doors = 1 is never possible, because of the rule "van")"#
    );
}

#[test]
#[should_panic(expected = "or was created afterwards")]
fn a_variable_newer_than_the_solution_is_named_as_a_cause() {
    let mut model = Model::new();
    let solution = model.solve().unwrap();
    solution.value(model.bool());
}
