//! Linear constraints and `all_different`, against brute force.

use crate::oracle::tables::{self, RELATIONS};
use crate::oracle::{assert_gac, declare, sorted_solutions, tuples};
use fastrand::Rng;
use smart_table_core::prelude::*;

#[test]
fn linear_constraints_are_exact() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..=4);
        let domains = tables::domains(rng, 5)[..count].to_vec();
        let largest = [1, 3, 1 << 40][rng.usize(..3)];
        let terms: Vec<_> = (0..rng.usize(0..6))
            .map(|_| (rng.i128(-largest..=largest), rng.usize(..count)))
            .collect();
        let sum = |tuple: &[i64]| {
            terms
                .iter()
                .map(|&(a, x)| a * i128::from(tuple[x]))
                .sum::<i128>()
        };
        let some: Vec<_> = domains.iter().map(|d| d[rng.usize(..d.len())]).collect();
        let constant = match rng.u8(..20) {
            0 => i128::MIN,
            1 => i128::MAX,
            _ => sum(&some) + rng.i128(-2..=2) / 2,
        };
        let relation = RELATIONS[rng.usize(..6)];
        let (mut model, vars) = declare(&domains);
        let linear = Linear::new(terms.iter().map(|&(a, x)| (a, vars[x])), relation, constant);
        model.post(linear).unwrap();
        let expected = tuples(&domains, |tuple| relation.holds(sum(tuple), constant));
        assert_eq!(sorted_solutions(&model, &vars), expected, "seed {seed}");
    }
}

#[test]
fn inequalities_are_gac() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let domains = tables::domains(rng, 4);
        let weights = [(); 4].map(|()| rng.i128(-3..=3));
        let sum = |t: &[i64]| {
            t.iter()
                .zip(weights)
                .map(|(&v, a)| a * i128::from(v))
                .sum::<i128>()
        };
        let constant = sum(&domains.iter().map(|d| d[d.len() / 2]).collect::<Vec<_>>());
        let relation = RELATIONS[rng.usize(1..6)];
        let solutions = tuples(&domains, |tuple| relation.holds(sum(tuple), constant));
        let post = |model: &mut Model, vars: &[Var]| {
            let linear = Linear::new(weights.into_iter().zip(vars), relation, constant);
            model.post(linear).unwrap();
        };
        assert_gac(rng, &domains, solutions, post, &format!("seed {seed}"));
    }
}

#[test]
fn sums_of_two_valued_variables_are_gac() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let bases: Vec<_> = (0..rng.usize(3..9)).map(|_| rng.i64(-2..2)).collect();
        let domains: Vec<_> = bases.iter().map(|&base| vec![base, base + 1]).collect();
        let constant = bases.iter().sum::<i64>() + rng.i64(-1..=bases.len() as i64 + 1);
        let (relation, sign) = (tables::relation(rng), [1, -1][rng.usize(..2)]);
        let holds = |t: &[i64]| relation.holds(sign * t.iter().sum::<i64>(), sign * constant);
        let post = |model: &mut Model, vars: &[Var]| {
            let terms = vars.iter().map(|x| (sign, x));
            model
                .post(Linear::new(terms, relation, sign * constant))
                .unwrap();
        };
        assert_gac(
            rng,
            &domains,
            tuples(&domains, holds),
            post,
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn a_sum_of_more_than_64_bits_counts_right() {
    let mut model = Model::new();
    let bits = model.ints(150, 0..=1);
    model
        .post(Linear::new(bits.iter().map(|x| (1, x)), Relation::Eq, 2))
        .unwrap();
    let stats = model.search().count().stats();
    assert_eq!((stats.solutions, stats.failures), (150 * 149 / 2, 0));
}

fn distinct(tuple: &[i64]) -> bool {
    (1..tuple.len()).all(|at| !tuple[..at].contains(&tuple[at]))
}

#[test]
fn all_different_is_gac_within_a_word() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (count, step) = (rng.i64(1..7), [1, 9][rng.usize(..2)]);
        let domain = |_| {
            let sure = rng.i64(0..=count);
            let values = (0..=count).filter(|&v| v == sure || rng.u8(..5) < 2);
            values.map(|v| v * step - 7).collect()
        };
        let domains: Vec<Vec<_>> = (0..count).map(domain).collect();
        let post = |model: &mut Model, vars: &[Var]| model.post(all_different(vars)).unwrap();
        assert_gac(
            rng,
            &domains,
            tuples(&domains, distinct),
            post,
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn all_different_is_exact_on_any_domains() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let domains = vec![tables::domains(rng, 5).concat()[..4].to_vec(); 4];
        let domains: Vec<Vec<_>> = (domains.into_iter())
            .map(|all| {
                all.into_iter()
                    .filter(|_| rng.u8(..4) > 0)
                    .collect::<ValueSet>()
                    .values()
                    .collect()
            })
            .collect();
        let (mut model, vars) = declare(&domains);
        model.post(all_different(&vars)).unwrap();
        assert_eq!(
            sorted_solutions(&model, &vars),
            tuples(&domains, distinct),
            "seed {seed}"
        );
    }
}

#[test]
fn all_different_sees_too_many_pigeons_and_repeated_variables() {
    for (pigeons, holes) in [(20, 19), (100, 99)] {
        let mut model = Model::new();
        let vars = model.ints(pigeons, 0..holes);
        model.post(all_different(&vars)).unwrap();
        assert!(model.propagate().is_none());
    }
    let mut model = Model::new();
    let vars = model.ints(100, 0..100);
    model.post(all_different(&vars)).unwrap();
    assert!(distinct(&model.solve().unwrap().values(&vars)));
    model
        .post(all_different([vars[0], vars[1], vars[0]]))
        .unwrap();
    assert!(model.solve().is_none());
}

#[test]
fn the_portable_code_prunes_alike() {
    crate::oracle::rerun_portably(&["arithmetic::all_different_is_gac_within_a_word"]);
}
