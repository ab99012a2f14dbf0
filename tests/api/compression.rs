//! `SmartTable::compress` keeps the tuples, and finds the rows that a flat table was made from.

use fastrand::Rng;
use smart_table_core::Error;
use smart_table_core::prelude::*;

use crate::mixed_models::seeds;
use crate::oracle::{self, tables};

fn row_count(table: &SmartTable) -> usize {
    table
        .to_string()
        .lines()
        .filter(|line| line.starts_with('|'))
        .count()
        - 2
}

/// The values of each domain, and some on both sides that no variable has.
fn beyond(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let widened = |domain: &Vec<i64>| {
        let ends = [
            domain[0].saturating_sub(1),
            domain[domain.len() - 1].saturating_add(1),
        ];
        [domain, &ends[..]].concat()
    };
    domains.iter().map(widened).collect()
}

#[track_caller]
fn assert_equivalent(table: &SmartTable, short: &SmartTable, domains: &[Vec<i64>]) {
    let differs = |tuple: &[i64]| table.holds(tuple) != short.holds(tuple);
    assert_eq!(
        oracle::tuples(&beyond(domains), differs).first(),
        None,
        "{table}\n{short}"
    );
    assert!(
        row_count(short) <= row_count(table) && !short.has_cycle(),
        "{table}\n{short}"
    );
}

#[test]
fn flat_tables_keep_their_tuples() {
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let (columns, count) = (rng.usize(1..=3), rng.usize(0..=3));
        let mut domains = tables::domains(rng, columns);
        domains.iter_mut().for_each(|domain| domain.truncate(6));
        let rows = tables::acyclic_rows(rng, &domains, count);
        let mut tuples = oracle::tuples(&domains, |tuple| tables::holds(&rows, tuple));
        tuples.retain(|_| seed % 2 == 0 || rng.u8(..10) > 0);
        let (mut model, vars) = oracle::declare(&domains);
        let table = SmartTable::allowed(&vars, &tuples);
        let short = table.compress();
        assert_equivalent(&table, &short, &domains);
        model.post(short).unwrap();
        assert_eq!(
            oracle::sorted_solutions(&model, &vars),
            tuples,
            "seed {seed}"
        );
    }
}

#[test]
fn smart_and_forbidden_rows_keep_their_tuples() {
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let (columns, count) = (rng.usize(1..=3), rng.usize(0..=12));
        let mut domains = tables::domains(rng, columns);
        domains.iter_mut().for_each(|domain| domain.truncate(6));
        let mut rows = tables::acyclic_rows(rng, &domains, count);
        // A link between columns without stars is taken apart, and any other is kept as it is.
        for row in rows.iter_mut().filter(|_| seed % 2 == 0) {
            row.extend((0..columns).map(|at| tables::Cell::Set(at, true, domains[at].clone())));
        }
        let (mut model, vars) = oracle::declare(&domains);
        let table = match (tables::builder(&vars, &rows), seed % 3) {
            (builder, 0) => builder.build_forbidden(),
            (builder, 1) => !builder.build(),
            (builder, _) => builder.build(),
        };
        let short = table.compress();
        assert_equivalent(&table, &short, &domains);
        model.post(short).unwrap();
        let expected = oracle::tuples(&domains, |tuple| table.holds(tuple));
        assert_eq!(
            oracle::sorted_solutions(&model, &vars),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn the_rows_of_known_constraints_are_found() {
    type Holds = fn(&[i64]) -> bool;
    let cases: [(usize, Holds, usize); 6] = [
        (4, |x| x.iter().all(|&own| own == x[0]), 1),
        (4, |x| x[0] < x[1] && x[1] <= x[2] && x[3] == x[0] + 1, 1),
        (2, |x| x[0].abs_diff(x[1]) <= 1, 1),
        (4, |x| x[..2] < x[2..], 2),
        (4, |x| x[3] == x[0].max(x[1]).max(x[2]), 3),
        (5, |x| x[3] < 3 && x[4] == x[x[3] as usize], 3),
    ];
    for (columns, holds, rows) in cases {
        let domains = vec![Vec::from_iter(0..5); columns];
        let table =
            SmartTable::allowed(oracle::declare(&domains).1, oracle::tuples(&domains, holds));
        let short = table.compress();
        assert_eq!(row_count(&short), rows, "{short}");
        assert_eq!(
            oracle::tuples(&domains, |tuple| short.holds(tuple) != holds(tuple)).len(),
            0
        );
    }
}

#[test]
fn stars_bounds_and_names_are_kept() {
    #[derive(Choice, Clone, Copy, Debug, PartialEq)]
    enum Color {
        Black,
        Red,
        Gold,
    }
    use Color::*;

    let mut model = Model::new();
    let (km, body, roof) = (
        model.int(0..1_000_000),
        model.choice::<Color>(),
        model.choice::<Color>(),
    );
    let table = smart_table! {
        | km      | body  | roof  |
        |---------|-------|-------|
        | <= 5    | Red   | Red   |
        | > 5     | Red   | Red   |
        | *       | Gold  | Gold  |
        | >= 1000 | Black | Red   |
        | 999     | Black | Red   |
    };
    assert_eq!(
        table.compress().to_string(),
        "\
| km     | body            | roof                    |
|--------|-----------------|-------------------------|
| *      | in [Red, Gold]  | in [Red, Gold], == body |
| >= 999 | in [Black, Red] | Red                     |"
    );
}

#[test]
fn a_found_link_may_join_variables_with_other_symbols() {
    let mut model = Model::new();
    let vars = [
        model.symbols(["red", "gold", "blue"]),
        model.symbols(["S", "M", "L"]),
    ];
    let short = SmartTable::allowed(vars, [[0, 0], [1, 1], [2, 2]]).compress();
    assert_eq!(row_count(&short), 1);
    model.post(short).unwrap();
    assert_eq!(model.solutions().count(), 3);
}

#[test]
fn a_table_that_post_refuses_is_still_refused() {
    let mut model = Model::new();
    let x = model.ints(2, 0..3);
    let uneven = SmartTable::allowed(&x, [&[0, 0][..], &[0, 1], &[2]]).compress();
    assert!(matches!(
        model.post(uneven),
        Err(Error::LengthMismatch { .. })
    ));
    let mut cyclic = TableBuilder::new(&x);
    let links = [
        Entry::link(0, Relation::Le, 1, 0),
        Entry::link(1, Relation::Le, 0, 0),
    ];
    cyclic.row(links.clone()).row(links);
    assert!(matches!(
        model.post(cyclic.build().compress()),
        Err(Error::Cycle { .. })
    ));
    assert!(
        SmartTable::allowed(&x[..0], [[0_i64; 0]; 3])
            .compress()
            .holds::<i64>(&[])
    );
}
