//! The cost of a node on the way to a first solution of one long sum or count, as it grows.

use fastrand::Rng;
use smart_table_core::prelude::*;

use crate::{Failure, in_order, race};

const LENGTHS: [usize; 3] = [1_000, 10_000, 100_000];

type Build = fn(&mut Model, usize) -> Expr<bool>;

const FAMILIES: [(&str, Build); 5] = [
    ("a sum equal to a constant", |model, n| {
        let x = model.ints(n, 0..=5);
        constraint!(sum(&x) == 2 * n + 1)
    }),
    ("a weighted sum equal to a variable", |model, n| {
        let (x, cost) = (model.bools(n), model.int(0..=1_000 * n));
        let mut rng = Rng::with_seed(1);
        let weights = Vec::from_iter((0..n).map(|_| rng.u16(1..=1_000)));
        constraint!(dot(&weights, &x) == cost)
    }),
    ("a sum that differs from a constant", |model, n| {
        let x = model.ints(n, 0..=5);
        constraint!(sum(&x) != 0)
    }),
    ("a sum of Booleans", |model, n| {
        let x = model.bools(n);
        constraint!(sum(&x) == n / 2)
    }),
    ("a count", |model, n| {
        let x = model.ints(n, 0..=5);
        Expr::among(&x, [5].into_iter().collect()).compare(Relation::Eq, n as i64 / 2)
    }),
];

pub fn run() -> Result<(), Failure> {
    println!("| ns a node | 1,000 terms | 10,000 | 100,000 |\n|---|--:|--:|--:|");
    for (name, build) in FAMILIES {
        print!("| {name} |");
        for length in LENGTHS {
            let mut model = Model::new();
            let constraint = build(&mut model, length);
            model.post(constraint)?;
            let [run] = race([&|| in_order(&model).first()]);
            let each = 1e9 * run.elapsed.as_secs_f64() / run.nodes as f64;
            print!(" {each:.0} |");
        }
        println!();
    }
    Ok(())
}
