//! Compares a constraint with a predicate that says the same, by brute force on random domains.

use fastrand::Rng;
use smart_table_core::prelude::*;
use std::collections::BTreeSet;

const ROUNDS: u64 = 300;

/// Small domains with holes: around zero, either side of a word's width, or far apart.
fn domains(rng: &mut Rng, count: usize) -> Vec<Vec<i64>> {
    let pool: &[i64] = match rng.u8(..5) {
        0 => &[0, 1, 2],
        1 | 2 => &[-2, -1, 0, 1, 2, 3, 4, 5, 6],
        3 => &[-1, 0, 1, 2, 3, 61, 62, 63, 64, 65],
        _ => &[-1_000_000, 0, 1, 2, 3, 5, 64, 130, 1_000_000, 1_000_001],
    };
    let most = if count > 6 { 3 } else { 4 };
    let domain = |_| {
        (0..rng.usize(1..=most + 1))
            .map(|_| pool[rng.usize(..pool.len())])
            .collect()
    };
    let sets: Vec<BTreeSet<i64>> = (0..count).map(domain).collect();
    sets.into_iter().map(Vec::from_iter).collect()
}

fn tuples(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![vec![]], |tuples, domain| {
        let longer = |tuple: &Vec<i64>| {
            domain
                .iter()
                .map(|&v| [&tuple[..], &[v]].concat())
                .collect::<Vec<_>>()
        };
        tuples.iter().flat_map(longer).collect()
    })
}

/// The solutions are exactly the tuples that `holds` accepts.
pub fn assert_exact<C: Constraint>(
    count: usize,
    build: impl Fn(&[Var]) -> C,
    holds: impl Fn(&[i64]) -> bool,
) {
    compare(
        count,
        false,
        &|model, vars| model.post(build(vars)).unwrap(),
        &holds,
    );
}

/// And propagation leaves exactly the values in solutions, at the root and after every decision.
pub fn assert_prunes_perfectly<C: Constraint>(
    count: usize,
    build: impl Fn(&[Var]) -> C,
    holds: impl Fn(&[i64]) -> bool,
) {
    compare(
        count,
        true,
        &|model, vars| model.post(build(vars)).unwrap(),
        &holds,
    );
}

/// The same for a table, under two algorithms.
/// `SmartStr2` runs the macro's own tree types, which `Auto` passes over for some tables.
pub fn assert_gac(
    count: usize,
    build: impl Fn(&[Var]) -> SmartTable,
    holds: impl Fn(&[i64]) -> bool,
) {
    for algorithm in [Algorithm::SmartStr2, Algorithm::Auto] {
        let post =
            |model: &mut Model, vars: &[Var]| model.post(build(vars).algorithm(algorithm)).unwrap();
        compare(count, true, &post, &holds);
    }
}

fn compare(
    count: usize,
    gac: bool,
    post: &dyn Fn(&mut Model, &[Var]),
    holds: &dyn Fn(&[i64]) -> bool,
) {
    for seed in 0..ROUNDS {
        let domains = domains(&mut Rng::with_seed(seed), count);
        let expected: Vec<_> = tuples(&domains)
            .into_iter()
            .filter(|tuple| holds(tuple))
            .collect();
        let mut model = Model::new();
        let vars: Vec<Var> = domains.iter().map(|domain| model.int(domain)).collect();
        post(&mut model, &vars);

        let mut found = Vec::new();
        let outcome = model.search().all(|solution| {
            found.push(
                vars.iter()
                    .map(|&var| solution.value(var))
                    .collect::<Vec<_>>(),
            );
        });
        found.sort();
        assert_eq!(found, expected, "solutions on {domains:?}");
        if !gac {
            continue;
        }
        let Some(pruned) = model.propagate() else {
            assert!(expected.is_empty(), "propagation fails on {domains:?}");
            continue;
        };
        assert!(
            !expected.is_empty(),
            "propagation should fail on {domains:?}"
        );
        for (column, &var) in vars.iter().enumerate() {
            let supported: BTreeSet<_> = expected.iter().map(|tuple| tuple[column]).collect();
            assert_eq!(
                pruned.values(var).collect::<BTreeSet<_>>(),
                supported,
                "column {column} of {domains:?}"
            );
        }
        // A search on one constraint fails only where an unsupported value was left.
        assert_eq!(outcome.stats().failures, 0, "failures on {domains:?}");
    }
}

/// The values that `x` keeps when a constraint on it alone is propagated.
pub fn kept<C: Constraint>(domain: &[i64], build: impl FnOnce(Var) -> C) -> Vec<i64> {
    let mut model = Model::new();
    let x = model.int(domain);
    model.post(build(x)).unwrap();
    model
        .propagate()
        .map_or(Vec::new(), |domains| domains.values(x).collect())
}
