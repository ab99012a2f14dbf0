//! Whether compressing classical tables before a search pays for itself.

use std::time::{Duration, Instant};

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Error, Strategy};

use crate::Failure;

const COLUMNS: usize = 5;
const VALUES: i64 = 7;
const TIME_LIMIT: Duration = Duration::from_secs(10);

type Tuples = Vec<[i64; COLUMNS]>;

/// A name, the tuples of its one table, and how many variables and scopes its model has.
type Family = (&'static str, fn(&mut Rng) -> Tuples, usize, usize);

const FAMILIES: [Family; 5] = [
    ("10 rules, small", |rng| export(rng, 10), 12, 10),
    ("10 rules, large", |rng| export(rng, 10), 40, 36),
    ("40 rules, large", |rng| export(rng, 40), 26, 46),
    (
        "a sum modulo 3",
        |_| tuples(|tuple| tuple.iter().sum::<i64>() % 3 == 0),
        14,
        10,
    ),
    ("random tuples", |rng| tuples(|_| rng.u8(..3) == 0), 14, 18),
];

fn tuples(mut is_allowed: impl FnMut(&[i64; COLUMNS]) -> bool) -> Tuples {
    let tuple = |number: i64| std::array::from_fn(|at| number / VALUES.pow(at as u32) % VALUES);
    let all = (0..VALUES.pow(COLUMNS as u32)).map(tuple);
    all.filter(|tuple| is_allowed(tuple)).collect()
}

/// The tuples of some rules, each of which compares two columns and has a set for each other one.
fn export(rng: &mut Rng, rules: usize) -> Tuples {
    let mut rule = || {
        let mut columns: [usize; COLUMNS] = std::array::from_fn(|column| column);
        rng.shuffle(&mut columns);
        let relation = [Relation::Eq, Relation::Ne, Relation::Lt][rng.usize(..3)];
        let sets = [(); COLUMNS - 2].map(|()| [(); 3].map(|()| rng.i64(0..VALUES)));
        move |tuple: &[i64; COLUMNS]| {
            let [x, y, others @ ..] = columns.map(|column| tuple[column]);
            relation.holds(x, y) && others.iter().zip(sets).all(|(own, set)| set.contains(own))
        }
    };
    let rules = Vec::from_iter((0..rules).map(|_| rule()));
    tuples(|tuple| rules.iter().any(|rule| rule(tuple)))
}

/// The table on random scopes, and a weighted sum to maximise.
fn network(table: &SmartTable, vars: usize, scopes: usize) -> Result<(Model, Var), Error> {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(2));
    let mut vars = model.ints(vars, 0..VALUES);
    for _ in 0..scopes {
        rng.shuffle(&mut vars);
        model.post(table.with_scope(&vars[..COLUMNS]))?;
    }
    let weights = Vec::from_iter(vars.iter().map(|_| rng.i64(1..10)));
    let gain = model.define(expr!(dot(&weights, &vars)))?;
    Ok((model, gain))
}

pub fn run() -> Result<(), Failure> {
    println!(
        "| Table | Tuples | Rows | Compressing | Default, flat | Default, compressed | Tree, flat | Tree, compressed |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (name, tuples, vars, scopes) in FAMILIES {
        let tuples = tuples(&mut Rng::with_seed(1));
        let flat = SmartTable::allowed(Model::new().ints(COLUMNS, 0..VALUES), &tuples);
        let started = Instant::now();
        let short = flat.compress();
        let (seconds, rows) = (
            started.elapsed().as_secs_f64(),
            short.to_string().lines().count() - 2,
        );
        print!("| {name} | {} | {rows} | {seconds:.2} |", tuples.len());
        for strategy in [Strategy::Portfolio, Strategy::Tree] {
            for table in [&flat, &short] {
                let (model, gain) = network(table, vars, scopes)?;
                let started = Instant::now();
                let search = model.search().strategy(strategy).time_limit(TIME_LIMIT);
                match search.maximize(gain).status() {
                    Status::Optimal | Status::Unsatisfiable => {
                        print!(" {:.2} |", started.elapsed().as_secs_f64())
                    }
                    _ => print!(" over {} |", TIME_LIMIT.as_secs()),
                }
            }
        }
        println!();
    }
    Ok(())
}
