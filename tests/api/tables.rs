//! Tables built at run time, against brute force.

use crate::oracle::tables::{self, Cell, Rows};
use crate::oracle::{assert_gac, declare, sorted_solutions, tuples};
use fastrand::Rng;
use smart_table_core::prelude::*;

const ALGORITHMS: [Algorithm; 3] = [
    Algorithm::Auto,
    Algorithm::SmartStr2,
    Algorithm::CompactTable,
];

fn assert_all_algorithms_gac(rng: &mut Rng, domains: &[Vec<i64>], rows: &Rows, seed: u64) {
    let solutions = tuples(domains, |tuple| tables::holds(rows, tuple));
    for algorithm in ALGORITHMS {
        let post = |model: &mut Model, vars: &[Var]| {
            let table = tables::builder(vars, rows).build();
            model.post(table.algorithm(algorithm)).unwrap();
        };
        let case = format!("seed {seed}, {algorithm:?}");
        assert_gac(rng, domains, solutions.clone(), post, &case);
    }
}

#[test]
fn few_rows_are_gac() {
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let (columns, count) = (rng.usize(1..=7), rng.usize(0..=6));
        let domains = tables::domains(rng, columns);
        let rows = tables::acyclic_rows(rng, &domains, count);
        assert_all_algorithms_gac(rng, &domains, &rows, seed);
    }
}

#[test]
fn rows_of_one_shape_are_gac() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let columns = rng.usize(3..=5);
        let domains = tables::domains(rng, columns);
        let (shape, relation) = (rng.u8(1..4), tables::relation(rng));
        let row = |_| {
            let mut order: Vec<_> = (0..columns).collect();
            rng.shuffle(&mut order);
            let offset = i128::from(domains[order[1]][0]) - i128::from(domains[order[2]][0]);
            let link = Cell::Link(order[1], relation, order[2], offset + rng.i128(-3..=3));
            let cells = [(1, tables::unary(rng, &domains, order[0])), (2, link)];
            cells
                .into_iter()
                .filter(|(bit, _)| shape & bit != 0)
                .map(|(_, cell)| cell)
                .collect()
        };
        let rows = (0..2 + seed % 5).map(row).collect();
        assert_all_algorithms_gac(rng, &domains, &rows, seed);
    }
}

#[test]
fn many_rows_are_gac() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (columns, count) = (rng.usize(2..=6), [20, 64, 65, 200][rng.usize(..4)]);
        let domains = tables::domains(rng, columns);
        let rows = tables::acyclic_rows(rng, &domains, count);
        assert_all_algorithms_gac(rng, &domains, &rows, seed);
    }
}

#[test]
fn more_than_64_classes_in_a_column_are_gac() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let domains = vec![
            (0..150).map(|v| v * (1 + seed as i64 % 2)).collect(),
            vec![0, 1, 2],
            vec![5, 99],
        ];
        let rows = tables::acyclic_rows(rng, &domains, 200);
        assert_all_algorithms_gac(rng, &domains, &rows, seed);
    }
}

#[test]
fn more_than_64_columns_are_gac() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let mut domains = vec![vec![1]; rng.usize(65..200)];
        let first = rng.usize(..domains.len() - 64);
        // Two of the open columns share a watch bit.
        let mut open = vec![first, first + 64];
        open.extend((0..3).map(|_| rng.usize(..domains.len())));
        open.sort_unstable();
        open.dedup();
        let few = tables::domains(rng, 6)[..open.len()].to_vec();
        let count = [3, 70][rng.usize(..2)];
        let mut rows = tables::acyclic_rows(rng, &few, count);
        for cell in rows.iter_mut().flatten() {
            match cell {
                Cell::Compare(x, ..) | Cell::Set(x, ..) => *x = open[*x],
                Cell::Link(x, _, y, _) | Cell::Window(x, y, ..) => (*x, *y) = (open[*x], open[*y]),
            }
        }
        for (&column, values) in open.iter().zip(few) {
            domains[column] = values;
        }
        assert_all_algorithms_gac(rng, &domains, &rows, seed);
    }
}

#[test]
fn tuples_with_stars_are_gac_allowed_or_forbidden() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (columns, count) = (rng.usize(1..=5), [0, 1, 4, 30, 150][rng.usize(..5)]);
        let (domains, stars) = (tables::domains(rng, columns), [0.0, 0.25][rng.usize(..2)]);
        let mut cell =
            |values: &Vec<i64>| (rng.f64() >= stars).then(|| values[rng.usize(..values.len())]);
        let rows: Vec<Vec<_>> = (0..count)
            .map(|_| domains.iter().map(&mut cell).collect())
            .collect();
        let listed = |tuple: &[i64]| {
            (rows.iter()).any(|row| {
                row.iter()
                    .zip(tuple)
                    .all(|(cell, v)| cell.is_none_or(|c| c == *v))
            })
        };
        for allowed in [true, false] {
            let post = |model: &mut Model, vars: &[Var]| {
                let table = match allowed {
                    true => SmartTable::allowed(vars, &rows),
                    false => SmartTable::forbidden(vars, &rows),
                };
                model.post(table).unwrap();
            };
            let solutions = tuples(&domains, |tuple| listed(tuple) == allowed);
            assert_gac(rng, &domains, solutions, post, &format!("seed {seed}"));
        }
    }
}

#[test]
fn forbidden_stars_that_overlap_in_many_ways_stay_exact() {
    let mut model = Model::new();
    let x = model.ints(60, 0..=1);
    let pair = |i: usize| {
        (0..60)
            .map(|j| (j % 30 == i).then_some(1))
            .collect::<Vec<_>>()
    };
    model
        .post(SmartTable::forbidden(&x, (0..30).map(pair)))
        .unwrap();
    model
        .post(Linear::new(
            x[3..30].iter().map(|x| (1, x)),
            Relation::Eq,
            27,
        ))
        .unwrap();
    assert_eq!(model.solutions().count(), 27);
}

#[test]
fn cyclic_aliased_and_forbidden_rows_are_exact() {
    for seed in 0..2500 {
        let rng = &mut Rng::with_seed(seed);
        let (count, columns, rows) = (rng.usize(1..=4), rng.usize(1..=5), rng.usize(1..5));
        let domains = tables::domains(rng, count.max(4))[..count].to_vec();
        let scope: Vec<_> = (0..columns).map(|_| rng.usize(..count)).collect();
        let seen = scope.iter().map(|&x| domains[x].clone()).collect();
        let (rows, kind) = match rng.u8(..3) {
            0 => (tables::acyclic_rows(rng, &seen, rows), 0),
            kind => (tables::any_rows(rng, &seen, rows), kind),
        };
        let (mut model, vars) = declare(&domains);
        let builder = tables::builder(&scope.iter().map(|&x| vars[x]).collect::<Vec<_>>(), &rows);
        let table = match kind {
            0 => builder.build(),
            1 => builder.build().allow_cycles(),
            _ => builder.build_forbidden(),
        };
        model
            .post(table.algorithm(ALGORITHMS[rng.usize(..3)]))
            .unwrap();
        let expected = tuples(&domains, |tuple| {
            let columns: Vec<_> = scope.iter().map(|&x| tuple[x]).collect();
            tables::holds(&rows, &columns) != (kind == 2)
        });
        assert_eq!(sorted_solutions(&model, &vars), expected, "seed {seed}");
    }
}

#[test]
fn shared_rows_suit_each_scope() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let first = tables::domains(rng, 4);
        let rows = tables::acyclic_rows(rng, &first, 80);
        let table = tables::builder(&declare(&first).1, &rows).build();
        for round in 0..12 {
            let mut domains = first.clone();
            domains[round % 4].truncate(1 + round / 2);
            let mut order = [0, 1, 2, 3];
            rng.shuffle(&mut order);
            let (mut model, vars) = declare(&order.map(|column| domains[column].clone()));
            let scope = [0, 1, 2, 3].map(|c| vars[order.iter().position(|&o| o == c).unwrap()]);
            model.post(table.with_scope(scope)).unwrap();
            let expected = tuples(&domains, |tuple| tables::holds(&rows, tuple));
            assert_eq!(sorted_solutions(&model, &scope), expected, "seed {seed}");
        }
    }
}

fn left_by(domains: &[Vec<i64>], row: Vec<Cell>) -> Vec<Vec<i64>> {
    let (mut model, vars) = declare(domains);
    let table = tables::builder(&vars, &vec![row]).build();
    model.post(table.algorithm(Algorithm::SmartStr2)).unwrap();
    let left = model.propagate().unwrap();
    vars.iter().map(|&x| left.values(x).collect()).collect()
}

/// The paper's Algorithm 3 applies the values of `x` to `y` without shifting them.
#[test]
fn an_offset_is_undone_for_the_far_end() {
    let row = vec![Cell::Link(0, Relation::Eq, 1, 2)];
    assert_eq!(
        left_by(&[vec![1, 2, 3, 4], vec![1, 2, 3, 4]], row),
        [[3, 4], [1, 2]]
    );
}

/// The paper's Algorithm 6 collects only the deepest leaves.
#[test]
fn leaves_at_every_depth_are_collected() {
    let less = |x, y| Cell::Link(x, Relation::Lt, y, 0);
    let row = vec![less(0, 1), less(0, 2), less(0, 3), less(3, 4)];
    let left = left_by(&vec![vec![0, 1, 2]; 5], row);
    assert_eq!(left, [vec![0], vec![1, 2], vec![1, 2], vec![1], vec![2]]);
}

/// With STR2's skipped checks, the paper's `collect` reads copies made before a backtrack.
#[test]
fn a_tree_that_was_not_checked_again_is_collected_afresh() {
    let domains = vec![vec![0, 1, 2]; 4];
    let tree = [
        Cell::Link(0, Relation::Eq, 1, 0),
        Cell::Link(0, Relation::Ne, 2, 0),
    ];
    let rows = vec![
        [&tree[..], &[Cell::Compare(3, Relation::Le, 1)]].concat(),
        vec![
            Cell::Compare(3, Relation::Ge, 1),
            Cell::Compare(0, Relation::Eq, 2),
        ],
    ];
    for seed in 0..20 {
        assert_all_algorithms_gac(&mut Rng::with_seed(seed), &domains, &rows, seed);
    }
}

#[test]
fn the_portable_code_prunes_alike() {
    crate::oracle::rerun_portably(&[
        "tables::many_rows_are_gac",
        "tables::tuples_with_stars_are_gac_allowed_or_forbidden",
    ]);
}
