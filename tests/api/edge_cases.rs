//! Awkward models give the right answer or a typed error.

use smart_table_core::Error;
use smart_table_core::prelude::*;

fn table(scope: &[Var], rows: &[&[Entry]]) -> SmartTable {
    let mut builder = TableBuilder::new(scope);
    for row in rows {
        builder.row(row.iter().cloned());
    }
    builder.build()
}

fn less(x: usize, y: usize) -> Entry {
    Entry::link(x, Relation::Lt, y, 0)
}

#[test]
fn a_model_without_variables_has_one_solution() {
    assert_eq!(Model::new().solutions().count(), 1);
    assert_eq!(
        Model::new().search().threads(2).count().stats().solutions,
        1
    );
}

#[test]
fn an_empty_domain_has_no_solution() {
    let mut model = Model::new();
    let x = [
        model.int(0..0),
        model.int(Vec::<u8>::new()),
        model.int(0..=3),
    ];
    model.post(table(&x, &[&[less(0, 2)]])).unwrap();
    model.post(all_different(x)).unwrap();
    model
        .post(Linear::new(x.map(|x| (2, x)), Relation::Le, 3))
        .unwrap();
    assert!(model.propagate().is_none());
    assert_eq!(
        model.search().minimize(x[0]).status(),
        Status::Unsatisfiable
    );
}

#[test]
fn no_rows_never_hold_and_an_empty_row_always_does() {
    for (columns, rows, count) in [
        (1, &[][..], 0),
        (0, &[], 0),
        (1, &[&[][..]], 3),
        (0, &[&[]], 3),
    ] {
        let mut model = Model::new();
        let x = [model.int(1..=3)];
        model.post(table(&x[..columns], rows)).unwrap();
        assert_eq!(model.solutions().count(), count);
    }
}

#[test]
fn huge_and_sparse_domains_are_pruned_exactly() {
    let mut model = Model::new();
    let x = [
        model.int(0..=1_000_000_000),
        model.int([1, 1_000_000]),
        model.int(i64::MIN..=i64::MAX),
    ];
    let row = [
        Entry::window(0, 1, -2, 1),
        Entry::link(2, Relation::Ge, 0, i64::MAX),
    ];
    model.post(table(&x[..2], &[&row[..1]])).unwrap();
    let left = model.propagate().unwrap();
    let ranges: Vec<_> = left.value_set(x[0]).unwrap().ranges().collect();
    assert_eq!(ranges, [0..=2, 999_998..=1_000_001]);
    model.post(table(&x, &[&row])).unwrap();
    let all: Vec<_> = model.solutions().map(|s| s.values(&x)).collect();
    assert_eq!(all, [[0, 1, i64::MAX]]);
}

#[test]
fn constants_beyond_i64_do_not_wrap() {
    let mut model = Model::new();
    let x = model.ints(2, [i64::MIN, -1, i64::MAX]);
    let row = [
        Entry::compare(0, Relation::Ne, u64::MAX),
        Entry::link(0, Relation::Lt, 1, u128::MAX),
    ];
    model.post(table(&x, &[&row])).unwrap();
    assert_eq!(model.solutions().count(), 9);
    model
        .post(table(&x, &[&[Entry::link(0, Relation::Eq, 1, u64::MAX)]]))
        .unwrap();
    assert_eq!(model.solve().unwrap().values(&x), [i64::MAX, i64::MIN]);
}

#[test]
fn a_sum_past_128_bits_is_refused() {
    let mut model = Model::new();
    let x = model.ints(2, 0..=i64::MAX);
    let sum = Linear::new([(i64::MAX, x[0]), (i64::MAX, x[1])], Relation::Le, 0);
    assert!(matches!(model.post(sum), Err(Error::Overflow { .. })));
}

#[test]
fn a_value_beyond_i64_makes_the_model_invalid() {
    let mut model = Model::new();
    let x = model.int(0..=u64::MAX);
    assert!(matches!(
        model.post(all_different([x])),
        Err(Error::ValueOutOfRange { variable: 0, .. })
    ));
    let outcome = model.search().first();
    assert_eq!(outcome.status(), Status::Invalid);
    assert!(matches!(
        outcome.error(),
        Some(Error::ValueOutOfRange { .. })
    ));
}

#[test]
fn a_cycle_names_its_row_and_path_and_leaves_the_model_as_it_was() {
    let rings: [(&[Entry], &str); 3] = [
        (
            &[less(0, 1), Entry::link(0, Relation::Gt, 1, 0)],
            "c0 -> c1 -> c0",
        ),
        (
            &[less(0, 1), less(1, 2), less(2, 0)],
            "c0 -> c1 -> c2 -> c0",
        ),
        (&[less(2, 2)], "c2 -> c2"),
    ];
    for (ring, path) in rings {
        let mut model = Model::new();
        let x = model.ints(3, 0..=2);
        let parts = [
            table(&x, &[&[less(0, 1)]]),
            table(&x, &[&[less(0, 1)], ring]),
        ];
        let error = model.post(parts.named("ring")).unwrap_err();
        assert!(matches!(error, Error::Cycle { row: 1, .. }));
        let message = error.to_string();
        assert!(
            message.starts_with("ring") && message.contains(&format!("row 2 has a cycle: {path};")),
            "{message}"
        );
        assert_eq!(model.solutions().count(), 27);
        model.post(table(&x, &[ring]).allow_cycles()).unwrap();
        assert!(model.solve().is_none(), "no entry is dropped");
    }
}

#[test]
fn one_huge_variable_in_two_columns_is_settled_at_once() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..=i64::MAX), model.int(0..=i64::MAX));
    model
        .post(table(
            &[x, y, x, y],
            &[&[less(0, 2)], &[less(0, 1), less(3, 2)]],
        ))
        .unwrap();
    assert!(model.propagate().is_none());
}

#[test]
fn malformed_tables_are_refused() {
    let mut model = Model::new();
    let x = model.ints(2, 0..=2);
    let stray = model.post(table(&x, &[&[less(0, 1)], &[less(0, 2)]]));
    assert!(matches!(
        stray,
        Err(Error::ColumnOutOfRange {
            row: 1,
            column: 2,
            ..
        })
    ));
    let ragged = model.post(SmartTable::allowed(&x, [vec![0, 1], vec![2]]));
    assert!(matches!(
        ragged,
        Err(Error::LengthMismatch {
            expected: 2,
            found: 1,
            ..
        })
    ));
    let short = model.post(table(&x, &[&[less(0, 1)]]).with_scope(&x[..1]));
    assert!(matches!(short, Err(Error::LengthMismatch { .. })));
    assert_eq!(model.search().shard(3, 3).count().status(), Status::Invalid);
    assert_eq!(model.solutions().count(), 9);
}

#[test]
fn a_variable_of_another_model_is_refused_everywhere() {
    let mut model = Model::new();
    let shared = model.int(0..=2);
    let mut clone = model.clone();
    let (own, foreign) = (model.int(0..=2), clone.int(0..=2));
    let is_foreign = |error| matches!(error, Some(Error::ForeignVariable { .. }));
    assert!(is_foreign(
        model.post(table(&[own, foreign], &[&[less(0, 1)]])).err()
    ));
    assert!(is_foreign(model.post(all_different([foreign])).err()));
    assert!(is_foreign(
        model
            .post(Linear::new([(1, foreign)], Relation::Eq, 0))
            .err()
    ));
    assert!(is_foreign(
        model.search().maximize(foreign).error().cloned()
    ));
    assert!(is_foreign(model.solve().unwrap().try_value(foreign).err()));
    assert!(is_foreign(
        model.propagate().unwrap().value_set(foreign).err()
    ));
    clone.post(all_different([shared, foreign])).unwrap();
    assert_eq!(
        (model.solutions().count(), clone.solutions().count()),
        (9, 6)
    );
}

#[test]
fn a_table_of_many_columns_and_short_rows_is_pruned_exactly() {
    let mut model = Model::new();
    let (x, index, result) = (
        model.ints(50_000, 0..=3),
        model.int(0..50_000),
        model.int(3..=4),
    );
    for (at, &x) in x.iter().enumerate().filter(|(at, _)| at % 20_000 != 7) {
        model
            .post(Linear::new([(1, x)], Relation::Le, at % 3))
            .unwrap();
    }
    model.post(element(index, &x, result)).unwrap();
    assert!(
        model
            .propagate()
            .unwrap()
            .values(index)
            .eq([7, 20_007, 40_007])
    );
    model
        .post(Linear::new([(1, index)], Relation::Gt, 30_000))
        .unwrap();
    let left = model.propagate().unwrap();
    assert!(left.values(x[40_007]).eq([3]) && left.values(x[7]).eq(0..=3));
}

#[test]
fn a_unary_constraint_is_not_kept_waiting_by_a_crawl() {
    let mut model = Model::new();
    let x = model.ints(2, 0..=i64::MAX);
    model
        .post([table(&x, &[&[less(0, 1)]]), table(&x, &[&[less(1, 0)]])])
        .unwrap();
    model
        .post(Linear::new([(1, x[0])], Relation::Le, 100))
        .unwrap();
    assert!(model.propagate().is_none());
}

#[test]
fn a_row_that_is_one_long_chain_needs_no_stack() {
    let mut model = Model::new();
    let x = model.ints(20_000, 0..20_000);
    let chain: Vec<_> = (1..x.len()).map(|i| less(i - 1, i)).collect();
    model.post(table(&x, &[&chain])).unwrap();
    let left = model.propagate().unwrap();
    assert!((0..).zip(&x).all(|(i, &x)| left.values(x).eq([i])));
}
