//! Brute force, and a way to compare it with the solver across decisions and backtracks.

pub mod models;
pub mod tables;

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup};

pub type Sets = Vec<Vec<i64>>;

pub fn tuples(domains: &[Vec<i64>], holds: impl Fn(&[i64]) -> bool) -> Vec<Vec<i64>> {
    optimised_tuples(domains, &holds)
}

/// A generic function would be compiled with its caller, and so without optimisation.
fn optimised_tuples(domains: &[Vec<i64>], holds: &dyn Fn(&[i64]) -> bool) -> Vec<Vec<i64>> {
    let total = domains.iter().map(Vec::len).product();
    let mut tuple = vec![0; domains.len()];
    let mut found = Vec::new();
    for mut number in 0..total {
        for (cell, values) in tuple.iter_mut().zip(domains).rev() {
            *cell = values[number % values.len()];
            number /= values.len();
        }
        if holds(&tuple) {
            found.push(tuple.clone());
        }
    }
    found
}

/// The values that occur in the solutions that lie within `domains`.
pub fn closure(solutions: &[Vec<i64>], domains: &[Vec<i64>]) -> Option<Sets> {
    let mut sets = vec![BTreeSet::new(); domains.len()];
    let within = |tuple: &&Vec<i64>| tuple.iter().zip(domains).all(|(v, d)| d.contains(v));
    let mut any = false;
    for tuple in solutions.iter().filter(within) {
        any = true;
        for (set, &value) in sets.iter_mut().zip(tuple) {
            set.insert(value);
        }
    }
    any.then(|| sets.into_iter().map(Vec::from_iter).collect())
}

pub fn declare(domains: &[Vec<i64>]) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let vars = domains.iter().map(|values| model.int(values)).collect();
    (model, vars)
}

pub fn sorted_solutions(model: &Model, vars: &[Var]) -> Vec<Vec<i64>> {
    let mut found: Vec<_> = model.solutions().map(|s| s.values(vars)).collect();
    found.sort();
    found
}

const DEPTH: usize = 4;
const WAYS: usize = 3;

/// Checks that `post` has exactly these solutions and is GAC, at the root and throughout a tree of
/// random decisions.
pub fn assert_gac(
    rng: &mut Rng,
    domains: &[Vec<i64>],
    solutions: Vec<Vec<i64>>,
    post: impl Fn(&mut Model, &[Var]),
    case: &str,
) {
    optimised_assert_gac(rng, domains, solutions, &post, case);
}

fn optimised_assert_gac(
    rng: &mut Rng,
    domains: &[Vec<i64>],
    solutions: Vec<Vec<i64>>,
    post: &dyn Fn(&mut Model, &[Var]),
    case: &str,
) {
    let (mut model, vars) = declare(domains);
    post(&mut model, &vars);
    let root = model
        .propagate()
        .map(|left| vars.iter().map(|&x| left.values(x).collect()).collect());
    assert_eq!(root, closure(&solutions, domains), "{case}");
    assert_eq!(sorted_solutions(&model, &vars), solutions, "{case}");

    // The search fixes the steps in turn. Each makes the inspector compare the domains with brute
    // force and then remove some values.
    let mut model = Model::new();
    let steps = model.ints(DEPTH + 1, 0..=WAYS);
    let vars: Vec<_> = domains.iter().map(|values| model.int(values)).collect();
    post(&mut model, &vars);
    let mut cut = |_| {
        let keep = [0.3, 0.7, 0.9][rng.usize(..3)];
        let hit: Vec<_> = (0..rng.usize(1..=2))
            .map(|_| rng.usize(..domains.len()))
            .collect();
        let kept = |(at, values): (usize, &Vec<i64>)| {
            let survives = |_: &i64| !hit.contains(&at) || rng.f64() < keep;
            values.iter().copied().filter(survives).collect()
        };
        domains.iter().enumerate().map(kept).collect()
    };
    let script = Arc::new(Script {
        cuts: (0..DEPTH * WAYS).map(&mut cut).collect(),
        domains: domains.to_vec(),
        case: case.to_owned(),
        solutions,
        steps,
        vars,
    });
    for depth in 0..=DEPTH {
        let script = script.clone();
        model.post(Inspector { script, depth }).unwrap();
    }
    let outcome = model.search().variable_order(VariableOrder::Input).count();
    assert_eq!(outcome.status(), Status::Unsatisfiable);
}

struct Script {
    steps: Vec<Var>,
    vars: Vec<Var>,
    domains: Sets,
    solutions: Sets,
    cuts: Vec<Sets>,
    case: String,
}

#[derive(Clone)]
struct Inspector {
    script: Arc<Script>,
    depth: usize,
}

impl Propagator for Inspector {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        setup.idempotent();
        setup.watch(self.script.steps[self.depth], Event::Fixed)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let script = &*self.script;
        let way = |depth: usize| {
            context
                .domain(script.steps[depth])
                .value()
                .map(|v| v as usize)
        };
        let Some(own_way) = way(self.depth) else {
            return Ok(());
        };
        let mut expected = script.domains.clone();
        for depth in 0..self.depth {
            let cut = &script.cuts[depth * WAYS + way(depth).unwrap()];
            for (values, kept) in expected.iter_mut().zip(cut) {
                values.retain(|value| kept.contains(value));
            }
        }
        let left = script
            .vars
            .iter()
            .map(|&x| context.domain(x).values().collect());
        assert_eq!(
            Some(left.collect()),
            closure(&script.solutions, &expected),
            "{}",
            script.case
        );
        if self.depth == DEPTH || own_way == WAYS {
            return Err(Conflict);
        }
        for (&x, kept) in script
            .vars
            .iter()
            .zip(&script.cuts[self.depth * WAYS + own_way])
        {
            match (own_way, context.domain(x).values().collect::<Vec<_>>()) {
                (0, _) => context.retain(x, |value| kept.contains(&value))?,
                (1, _) => context.intersect(x, &kept.iter().copied().collect())?,
                (_, left) => (left.into_iter().filter(|value| !kept.contains(value)))
                    .try_for_each(|value| context.remove(x, value))?,
            }
        }
        Ok(())
    }
}

/// Runs some tests of this binary again, on the code for processors without BMI2.
pub fn rerun_portably(tests: &[&str]) {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command
        .env("SMART_TABLE_PORTABLE", "1")
        .arg("--exact")
        .args(tests);
    let report = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(
        report.contains(&format!("ok. {} passed", tests.len())),
        "{report}"
    );
}
