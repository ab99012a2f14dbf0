//! Sums and counts of more than 64 variables, against brute force and against their short forms.
//!
//! A few variables are scattered among many that are declared open and then fixed, so the filters
//! are those of a long sum while the solutions can still be listed.

use crate::oracle::tables::{self, RELATIONS};
use crate::oracle::{assert_gac, declare, sorted_solutions, tuples};
use fastrand::Rng;
use smart_table_core::prelude::*;

/// Lengths on both sides of the ends of a part.
const LENGTHS: [usize; 6] = [63, 64, 65, 128, 129, 600];

/// Copies of `vars` among variables of `0..=last` that can only be 0. Each comes with its position
/// in `vars`.
fn scatter(model: &mut Model, vars: &[Var], last: i64, seed: u64) -> Vec<(Var, Option<usize>)> {
    let rng = &mut Rng::with_seed(seed);
    let length = LENGTHS[rng.usize(..LENGTHS.len())];
    let mut origins = Vec::from_iter((0..length).map(|at| (at < vars.len()).then_some(at)));
    rng.shuffle(&mut origins);
    let place = |origin: Option<usize>| {
        let values = origin.map(|at| model.declared_values(vars[at]).unwrap().clone());
        let x = model.int(values.unwrap_or([0..=last].into_iter().collect()));
        let tie = match origin {
            Some(at) => constraint!(x == vars[at]),
            None => constraint!(x == 0),
        };
        model.post(tie).unwrap();
        (x, origin)
    };
    origins.into_iter().map(place).collect()
}

fn failures(model: &Model) -> u64 {
    let search = model.search().variable_order(VariableOrder::Input);
    search.count().stats().failures
}

#[test]
fn a_long_sum_prunes_as_a_short_one() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let domains = tables::domains(rng, 4);
        let largest = [1, 5, 1 << 50][rng.usize(..3)];
        let weights = [(); 4].map(|()| rng.i128(1..=largest) * [1, -1][rng.usize(..2)]);
        let sum = |t: &[i64]| -> i128 {
            let terms = t.iter().zip(weights);
            terms.map(|(&v, a)| a * i128::from(v)).sum()
        };
        let some = Vec::from_iter(domains.iter().map(|d| d[rng.usize(..d.len())]));
        let (relation, constant) = (RELATIONS[rng.usize(..7) % 6], sum(&some));
        let post = |model: &mut Model, vars: &[Var]| {
            let terms = scatter(model, vars, 100, seed).into_iter();
            let terms = terms.map(|(x, origin)| (origin.map_or(-3, |at| weights[at]), x));
            model.post(Linear::new(terms, relation, constant)).unwrap();
        };
        let solutions = tuples(&domains, |tuple| relation.holds(sum(tuple), constant));
        if relation != Relation::Eq {
            assert_gac(rng, &domains, solutions, post, &format!("seed {seed}"));
            continue;
        }
        let (mut long, vars) = declare(&domains);
        let mut short = long.clone();
        post(&mut long, &vars);
        // One more term keeps the sum from becoming a link, or losing a common factor.
        let zero = short.int(0..=1);
        short.post(constraint!(zero == 0)).unwrap();
        let terms = weights.into_iter().zip(&vars).chain([(-3, &zero)]);
        short.post(Linear::new(terms, relation, constant)).unwrap();
        assert_eq!(sorted_solutions(&long, &vars), solutions, "seed {seed}");
        assert_eq!(failures(&long), failures(&short), "seed {seed}");
    }
}

#[test]
fn a_long_sum_of_booleans_is_gac() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let domains = vec![vec![0, 1]; rng.usize(3..8)];
        let (relation, constant) = (tables::relation(rng), rng.i64(0..=domains.len() as i64));
        let post = |model: &mut Model, vars: &[Var]| {
            let terms = scatter(model, vars, 1, seed)
                .into_iter()
                .map(|(x, _)| (1, x));
            model.post(Linear::new(terms, relation, constant)).unwrap();
        };
        let solutions = tuples(&domains, |t| relation.holds(t.iter().sum(), constant));
        assert_gac(rng, &domains, solutions, post, &format!("seed {seed}"));
    }
}

#[test]
fn a_long_count_is_gac() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let mut domains = vec![vec![0, 1, [2, 200][rng.usize(..2)]]; 5];
        domains[0] = (0..=4).filter(|&n| n == 2 || rng.bool()).collect();
        let post = |model: &mut Model, vars: &[Var]| {
            let items = scatter(model, &vars[1..], 2, seed);
            let total = Expr::count(items.iter().map(|&(x, _)| expr!(x == 1)));
            model.post(constraint!(total == vars[0])).unwrap();
            assert!(model.describe().contains("-> a count"));
        };
        let ones = |t: &[i64]| t.iter().filter(|&&v| v == 1).count() as i64;
        let solutions = tuples(&domains, |t| ones(&t[1..]) == t[0]);
        assert_gac(rng, &domains, solutions, post, &format!("seed {seed}"));
    }
}

#[test]
fn every_term_of_a_long_sum_may_be_open() {
    // The ways to pay 4 in coins of 1, 2 and 3, with 30 purses of each.
    let mut model = Model::new();
    let purses = model.ints(90, 0..=1000);
    let coins = Vec::from_iter((0..90).map(|at| 1 + at % 3));
    model.post(constraint!(dot(&coins, &purses) == 4)).unwrap();
    let expected = 40_920 + 465 * 30 + 465 + 30 * 30;
    assert_eq!(model.search().count().stats().solutions, expected);
    let count = Configurator::new(&model).unwrap().count().unwrap();
    assert_eq!(count, u128::from(expected));
}

#[test]
fn a_configurator_sees_that_a_long_sum_is_entailed() {
    let mut model = Model::new();
    let (options, rich) = (model.bools(100), model.bool());
    let prices = Vec::from_iter((0..100).map(|at| 1_i64 << (at / 2)));
    let budget = constraint!(dot(&prices, &options) <= (1_i64 << 60) * rich);
    model.post([budget, constraint!(rich)]).unwrap();
    let count = Configurator::new(&model).unwrap().count().unwrap();
    assert_eq!(count.to_string(), (1_u128 << 100).to_string());
}

#[test]
fn a_comparison_too_long_for_a_formula_means_the_same() {
    let mut model = Model::new();
    let (mut x, y) = (model.ints(12_000, [1]), model.int(0..=9));
    x.extend(model.ints(2, 0..=3));
    let total: Expr = x.iter().sum();
    model
        .post((total * 2).compare(Relation::Lt, Expr::from(y) + 23_995))
        .unwrap();
    // Twice the sum of the last two, plus 5, is less than `y`.
    assert_eq!(model.solutions().count(), 4 + 2 * 2);
}
