//! Each baseline against brute force, at every call of whole searches.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use smart_table_core::Relation::{Eq, Ge, Gt, Le, Lt, Ne};
use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup};

use super::*;
use crate::rows::{Atom, Row, holds};

const SEEDS: u64 = 400;

type Predicate = Arc<dyn Fn(&[i64]) -> bool + Send + Sync>;

/// GAC by trying every tuple.
#[derive(Clone)]
struct BruteForce {
    scope: Vec<Var>,
    accepts: Predicate,
}

impl BruteForce {
    fn domains(&self, context: &Context<'_>) -> Vec<BTreeSet<i64>> {
        (self
            .scope
            .iter()
            .map(|&var| context.domain(var).values().collect()))
        .collect()
    }

    fn closure(&self, context: &Context<'_>) -> Option<Vec<BTreeSet<i64>>> {
        let domains: Vec<_> = self
            .domains(context)
            .into_iter()
            .map(Vec::from_iter)
            .collect();
        let (mut closure, mut tuple) =
            (vec![BTreeSet::new(); domains.len()], vec![0; domains.len()]);
        for mut code in 0..domains.iter().map(Vec::len).product() {
            for (cell, values) in tuple.iter_mut().zip(&domains) {
                (*cell, code) = (values[code % values.len()], code / values.len());
            }
            if (self.accepts)(&tuple) {
                (closure.iter_mut().zip(&tuple)).for_each(|(set, &value)| set.extend([value]));
            }
        }
        (!closure[0].is_empty()).then_some(closure)
    }
}

impl Propagator for BruteForce {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        (self.scope.iter()).try_for_each(|&var| setup.watch(var, Event::Any))
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let closure = self.closure(context).ok_or(Conflict)?;
        (self.scope.iter().zip(closure))
            .try_for_each(|(&var, set)| context.retain(var, |v| set.contains(&v)))
    }
}

/// Asserts that each call leaves exactly the GAC closure.
#[derive(Clone)]
struct Audited<P>(P, BruteForce);

impl<P: Propagator> Propagator for Audited<P> {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        self.0.attach(setup)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let (closure, result) = (self.1.closure(context), self.0.propagate(context));
        assert_eq!(result.ok().map(|()| self.1.domains(context)), closure);
        result
    }
}

/// Variables with a few of the values of `pools`, and side constraints that fail and punch holes.
fn random_model(rng: &mut Rng, pools: &[Vec<i64>]) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let mut order = Vec::from_iter(0..pools.len());
    rng.shuffle(&mut order);
    let mut scope = vec![None; pools.len()];
    for column in order {
        let count = rng.usize(1..=6).min(4);
        scope[column] = Some(model.int(rng.choose_multiple(pools[column].iter().copied(), count)));
    }
    let scope: Vec<Var> = scope.into_iter().flatten().collect();
    let open: Vec<_> = (scope.iter().copied())
        .filter(|&var| model.declared_values(var).unwrap().size() > 1)
        .collect();
    for _ in 0..rng.usize(..=open.len()) {
        let salt = rng.u64(..);
        let accepts = move |pair: &[i64]| {
            Rng::with_seed(pair.iter().fold(salt, |seed, &v| {
                seed.wrapping_mul(1009).wrapping_add(v as u64)
            }))
            .u8(..4)
                > 0
        };
        let side = BruteForce {
            scope: rng.choose_multiple(open.iter().copied(), 2),
            accepts: Arc::new(accepts),
        };
        model.post(side).unwrap();
    }
    (model, scope)
}

/// Audits every call, and compares whole trees, which also shows a missed wake-up or a wrong sleep.
fn check(
    base: &Model,
    scope: &[Var],
    baseline: impl Propagator,
    accepts: impl Fn(&[i64]) -> bool + Send + Sync + 'static,
) {
    let oracle = BruteForce {
        scope: scope.to_vec(),
        accepts: Arc::new(accepts),
    };
    let (mut tested, mut expected) = (base.clone(), base.clone());
    tested.post(Audited(baseline, oracle.clone())).unwrap();
    expected.post(oracle).unwrap();
    assert_eq!(tested.propagate(), expected.propagate());
    for (variables, values) in [
        (VariableOrder::Input, ValueOrder::Max),
        (VariableOrder::DomDdeg, ValueOrder::Min),
    ] {
        let walk = |model: &Model| {
            let mut solutions = Vec::new();
            let search = model.search().variable_order(variables).value_order(values);
            let stats = search
                .all(|solution| solutions.push(solution.values(scope)))
                .stats();
            (stats.nodes, stats.failures, solutions)
        };
        assert_eq!(walk(&tested), walk(&expected));
    }
}

fn for_each_seed(test: impl Fn(&mut Rng)) {
    for seed in 0..SEEDS {
        println!("seed {seed}");
        test(&mut Rng::with_seed(seed));
    }
}

/// Rows of up to `length` links that form a forest, and of a few unary atoms.
fn random_rows(rng: &mut Rng, arity: usize, length: usize, pool: &[i64]) -> Vec<Row> {
    let row = |rng: &mut Rng| {
        let relation = |rng: &mut Rng| [Eq, Eq, Ne, Lt, Le, Gt, Ge][rng.usize(..7)];
        let mut columns = Vec::from_iter(0..arity);
        rng.shuffle(&mut columns);
        columns.truncate(rng.usize(1..=length + 1));
        let mut row = Vec::new();
        for (at, &column) in columns.iter().enumerate() {
            if at > 0 && rng.u8(..4) > 0 {
                let link = Atom::link(column, relation(rng), columns[rng.usize(..at)]);
                row.push(Atom {
                    constant: rng.i64(-2..=2),
                    ..link
                });
            }
            if rng.u8(..3) == 0 || columns.len() == 1 {
                row.push(Atom::compare(
                    column,
                    relation(rng),
                    pool[rng.usize(..pool.len())],
                ));
            }
        }
        rng.shuffle(&mut row);
        row
    };
    (0..rng.usize(..6)).map(|_| row(rng)).collect()
}

fn check_rows(base: &Model, scope: &[Var], baseline: impl Propagator, rows: Vec<Row>) {
    check(base, scope, baseline, move |tuple| {
        holds(&rows, |column| tuple[column])
    });
}

/// For long scopes, in which watches share their bits: fixes all but a few of the variables.
fn fix_most(rng: &mut Rng, pools: &mut [Vec<i64>], value: i64) {
    let open = rng.choose_multiple(0..pools.len(), 5);
    for (_, pool) in pools
        .iter_mut()
        .enumerate()
        .filter(|(at, _)| !open.contains(at))
    {
        *pool = vec![value];
    }
}

#[test]
fn gac_elt_is_gac() {
    for_each_seed(|rng| {
        let length = if rng.u8(..8) == 0 { 70 } else { rng.usize(..5) };
        let values = if rng.bool() {
            vec![-1, 0, 1, 2, 3]
        } else {
            vec![-70, 0, 1, 64, 200]
        };
        let mut pools = vec![values.clone(); length];
        if length > 5 {
            fix_most(rng, &mut pools, 1);
        }
        pools.extend([Vec::from_iter(-1..=length as i64), values]);
        let (model, scope) = random_model(rng, &pools);
        let baseline = GacElt::new(scope[length], &scope[..length], scope[length + 1]);
        check(&model, &scope, baseline, move |t| {
            t[..length].get(t[length] as usize) == Some(&t[length + 1])
        });
    });
}

#[test]
fn gac_lex_is_gac() {
    for_each_seed(|rng| {
        let (m, strict) = (
            if rng.u8(..4) == 0 {
                40
            } else {
                rng.usize(1..5)
            },
            rng.bool(),
        );
        // Neighbouring ranges make pairs that can at best tie.
        let ranges = [vec![0, 1], vec![1, 2], vec![-90, 0, 1], vec![0, 1, 2]];
        let mut pools: Vec<_> = (0..2 * m).map(|_| ranges[rng.usize(..4)].clone()).collect();
        if m > 5 {
            fix_most(rng, &mut pools, 1);
        }
        let (model, scope) = random_model(rng, &pools);
        let baseline = GacLex::new(&scope[..m], &scope[m..], strict);
        check(&model, &scope, baseline, move |t| {
            t[..m] > t[m..] || !strict && t[..m] == t[m..]
        });
    });
}

#[test]
fn gac_valid_is_gac() {
    for_each_seed(|rng| {
        let pool = vec![0, 1, 63, 64, 65, 128, 254];
        let rows = random_rows(rng, 4, 3, &pool);
        let (model, scope) = random_model(rng, &vec![pool; 4]);
        let own = rows.clone();
        let baseline = GacValid::new(std::array::from_fn(|c| scope[c]), move |t: [i64; 4]| {
            holds(&own, |c| t[c])
        });
        check_rows(&model, &scope, baseline, rows);
    });
}

#[test]
fn str2_is_gac() {
    for_each_seed(|rng| {
        let (arity, pool) = (rng.usize(1..=5), Vec::from_iter(0..5));
        let rows = random_rows(rng, arity, 4, &pool);
        let (model, scope) = random_model(rng, &vec![pool; arity]);
        let tuples = Arc::new(Tuples::classical(&rows, &vec![5; arity]));
        check_rows(&model, &scope, Str2::new(&scope, &tuples), rows);
    });
}

#[test]
fn short_str2_is_gac() {
    for_each_seed(|rng| {
        let (arity, length, pool) = match rng.u8(..3) {
            0 => (rng.usize(1..=5), 4, Vec::from_iter(0..5)),
            1 => (3, 1, vec![0, 62, 63, 64, 65, 129]),
            _ => (8, 1, vec![0, 1]),
        };
        let rows = random_rows(rng, arity, length, &pool);
        let sizes = vec![pool[pool.len() - 1] as usize + 1; arity];
        let (model, scope) = random_model(rng, &vec![pool; arity]);
        let short = || Tuples::short(&rows, &sizes);
        for tuples in [short(), short().with_literal_lists()] {
            check_rows(
                &model,
                &scope,
                ShortStr2::new(&scope, &Arc::new(tuples)),
                rows.clone(),
            );
        }
    });
}

#[test]
fn smart_str_is_gac() {
    for_each_seed(|rng| {
        let pool = if rng.bool() {
            Vec::from_iter(0..5)
        } else {
            vec![0, 1, 61, 62, 63]
        };
        let arity = rng.usize(1..=6);
        let rows = random_rows(rng, arity, 5, &pool);
        let (model, scope) = random_model(rng, &vec![pool; arity]);
        check_rows(&model, &scope, SmartStr::new(&scope, &rows), rows);
    });
}
