//! No constraint takes one symbol for another, where variables have different lists of them.

use smart_table_core::Error;
use smart_table_core::prelude::*;

type Post = fn(&mut Model, [Var; 3]) -> Result<(), Error>;

const POSTS: [Post; 13] = [
    |model, x| model.post(all_different(x)),
    |model, x| model.post(cardinality(&x, [(1, ..=1)])),
    |model, x| model.post(bin_packing(&x, &[2, 3, 4], [(1, ..=5)])),
    |model, x| model.post(n_values(&x, 2)),
    |model, x| model.post(n_values_except(&x, &[0], 1)),
    |model, x| model.post(precedence(&x, [1, 2])),
    |model, x| model.post(regular(&x, [(0, 0, 0), (0, 1, 1), (1, 0, 1)], 0, [0, 1])),
    |model, x| model.post(cumulative(&x.map(|own| Task::new(own, 1)), &[1; 3], 1)),
    |model, x| model.post(no_overlap(x.map(|own| Task::new(own, 1)))),
    |model, x| model.post(not_all_equal(&[x[0], x[2], x[1]])),
    |model, x| model.post(lex_less(&x[..1], &x[2..])),
    |model, x| {
        let index = model.int(0..3);
        model.post(maximum_arg(&x, index))
    },
    |model, x| {
        let (index, some) = (model.int(0..2), [x[0], x[1]]);
        model.post(constraint!(some[index] == x[2]))
    },
];

#[test]
fn lists_that_disagree_are_refused_and_parts_of_one_list_are_not() {
    let pins = ["none", "PA9", "PB6"];
    for (number, post) in POSTS.into_iter().enumerate() {
        // The list in the middle agrees with both of its neighbours.
        let mut model = Model::new();
        let lists = [&pins[..], &pins[..1], &["none", "PB6", "PA9"]];
        let vars = lists.map(|list| model.symbols(list));
        let error = post(&mut model, vars).expect_err(&format!("constraint {number}"));
        assert!(
            error.to_string().contains("lists of symbols differ"),
            "{error}"
        );

        let mut model = Model::new();
        let vars = lists.map(|part| model.symbols_among(pins, part));
        assert_eq!(post(&mut model, vars), Ok(()), "constraint {number}");
    }
}

#[test]
fn lists_need_agree_only_on_what_is_counted() {
    let mut model = Model::new();
    let x = [["none", "lamp"], ["none", "tray"]].map(|list| model.symbols(list));
    model.post(cardinality(&x, [(0, ..=1)])).unwrap();
    model
        .post(mdd(&x, [(0, 0, 1), (0, 1, 2), (1, 1, 3), (2, 0, 3)]))
        .unwrap();
    assert_eq!(model.solutions().count(), 2);

    let y = [&["PA9", "PB6"][..], &["PB6"]].map(|list| model.symbols(list));
    let error = model.post(cardinality(&y, [(1, ..=1)])).unwrap_err();
    assert!(
        error.to_string().contains("`PB6` would be two values"),
        "{error}"
    );

    model.symbols_among(["PA9"], ["PB6"]);
    assert_eq!(model.search().first().status(), Status::Invalid);
}
