//! Long tables of `maximum`, `minimum` and the dictionary orders, whose rows are not written, against
//! the same tables with their rows.

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Algorithm, Strategy, VariableOrder};

use crate::mixed_models::seeds;

const LONG: usize = 161;

type Make = fn(&[Var]) -> SmartTable;

/// The values of lists in which only a few variables are open, and the others decide nothing.
fn domains(rng: &mut Rng, is_order: bool, filler: i64) -> Vec<Vec<i64>> {
    let mut domains = vec![vec![filler]; if is_order { 2 * LONG } else { LONG + 1 }];
    let spread = *rng.choice(&[1, 1, 40, i64::MAX / 4]).unwrap();
    let mut open = Vec::from_iter((0..3).map(|_| rng.usize(..LONG)));
    match is_order {
        true => open.extend(open.clone().iter().map(|at| at + LONG)),
        false => open.push(LONG),
    }
    for at in open {
        domains[at] = Vec::from_iter((0..rng.usize(1..4)).map(|_| spread * rng.i64(-2..3)));
    }
    domains
}

#[test]
fn they_prune_and_branch_as_their_rows_do() {
    let kinds: [(Make, bool, i64); 4] = [
        (|x| lex_greater(&x[..LONG], &x[LONG..]), true, 0),
        (|x| lex_less_eq(&x[..LONG], &x[LONG..]), true, 0),
        (|x| maximum(&x[..LONG], x[LONG]), false, i64::MIN),
        (|x| minimum(&x[..LONG], x[LONG]), false, 2),
    ];
    for (make, is_order, filler) in kinds {
        let mut table: Option<SmartTable> = None;
        for seed in seeds(40) {
            let domains = domains(&mut Rng::with_seed(seed), is_order, filler);
            let [(short, rows), (written, all_rows)] =
                [Algorithm::Auto, Algorithm::SmartStr2].map(|algorithm| {
                    let mut model = Model::new();
                    let vars = Vec::from_iter(domains.iter().map(|values| model.int(values)));
                    let table = table.get_or_insert_with(|| make(&vars)).with_scope(&vars);
                    model.post(table.clone().algorithm(algorithm)).unwrap();
                    let pruned = model.propagate();
                    let left = pruned.map(|pruned| {
                        Vec::from_iter(vars.iter().map(|&x| Vec::from_iter(pruned.values(x))))
                    });
                    let mut found = Vec::new();
                    let search = model.search().variable_order(VariableOrder::DomDdeg);
                    let stats = search
                        .all(|solution| found.push(solution.values(&vars)))
                        .stats();
                    assert!(found.iter().all(|tuple| table.holds(tuple)));
                    let learnt = model.search().strategy(Strategy::Learning).first();
                    assert_eq!(learnt.solution().is_some(), !found.is_empty());
                    (
                        (left, found, stats.failures),
                        model.describe().contains("rows"),
                    )
                });
            assert_eq!(short, written, "seed {seed}");
            assert!(!rows && all_rows);
        }
    }
}

#[test]
fn their_rows_are_there_for_what_reads_them() {
    let mut model = Model::new();
    let (x, max) = (model.ints(LONG, 0..=1), model.int(0..=1));
    let text = maximum(&x, max).to_string();
    assert_eq!(text.lines().count(), 2 + LONG);
    assert!(text.lines().next().unwrap().contains("x[160]"));
    // A variable that stands twice needs the rows.
    model.post(maximum(&x, x[0])).unwrap();
    model.post(constraint!(x[7] == 1)).unwrap();
    assert!(model.propagate().unwrap().values(x[0]).eq([1]));
}

#[test]
fn a_hundred_thousand_variables_fit() {
    let mut model = Model::new();
    let (x, y, max) = (
        model.ints(100_000, 0..=9),
        model.ints(100_000, 9..=9),
        model.int(0..=20),
    );
    model.post(lex_greater_eq(&x, &y)).unwrap();
    model.post(maximum(&x, max)).unwrap();
    assert!(model.propagate().unwrap().values(max).eq([9]));
}
