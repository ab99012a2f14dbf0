//! What a global constraint costs to post and to hold, on n items and on ten times as many.
//!
//! Each variable has about as many values as there are items, so a condition for each pair of
//! items, or for each item and value, would cost a hundred times as much.

use std::time::{Duration, Instant};

use peak_alloc::PeakAlloc;
use smart_table_core::Error;
use smart_table_core::prelude::*;

use crate::{Failure, ROUNDS};

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const ITEMS: usize = 2_000;

/// Posts a constraint on the variables, whose values are their positions.
type Poster = fn(&mut Model, &[Var]) -> Result<(), Error>;

const CONSTRAINTS: [(&str, Poster); 16] = [
    ("`no_overlap`", |model, x| {
        model.post(no_overlap(tasks(x, 1)))
    }),
    ("`no_overlap`, two axes", |model, x| {
        let y = model.ints(x.len(), 0..x.len());
        let boxes = tasks(x, 3).into_iter().zip(tasks(&y, 5));
        model.post(no_overlap(boxes.map(<[Task; 2]>::from)))
    }),
    ("`cumulative`", |model, x| {
        model.post(cumulative(&tasks(x, 3), &sizes(x), 20))
    }),
    ("`all_different`", |model, x| model.post(all_different(x))),
    ("`circuit`", |model, x| model.post(circuit(x))),
    ("`cardinality`", |model, x| {
        model.post(cardinality(x, positions(x).map(|value| (value, ..=2))))
    }),
    ("`bin_packing`", |model, x| {
        model.post(bin_packing(
            x,
            &sizes(x),
            positions(x).map(|bin| (bin, ..=10)),
        ))
    }),
    ("`n_values`", |model, x| model.post(n_values(x, 10..=20))),
    ("`channel`", |model, x| {
        let y = model.ints(x.len(), 0..x.len());
        model.post(channel(x, &y))
    }),
    ("`one_hot`", |model, x| {
        let flags = model.bools(x.len());
        model.post(one_hot(&flags, x[0]))
    }),
    ("`precedence`", |model, x| {
        model.post(precedence(x, positions(x)))
    }),
    ("`regular`, 10 states", |model, x| {
        let steps = (0..100).map(|step| (step / 10, step % 10, (step / 10 + step) % 10));
        model.post(regular(x, steps, 0, [0]))
    }),
    ("`maximum_arg`", |model, x| {
        model.post(maximum_arg(&x[1..], x[0]))
    }),
    ("`knapsack`", |model, x| {
        model.post(knapsack(x, &sizes(x), ..=100_000, &sizes(x), 5_000..))
    }),
    ("`flow`", |model, x| {
        let arcs = Vec::from_iter(positions(x).map(|arc| (arc / 4, arc / 4 + 1 + arc % 4)));
        model.post(flow(x, &arcs, [(0, 5), (arcs[x.len() - 1].1, -5)]))
    }),
    ("`clause`", |model, x| {
        let literals = model.bools(x.len());
        model.post(clause(&literals, &[]))
    }),
];

fn positions(x: &[Var]) -> std::ops::Range<i64> {
    0..x.len() as i64
}

fn sizes(x: &[Var]) -> Vec<i64> {
    positions(x).map(|at| 1 + at % 7).collect()
}

fn tasks(starts: &[Var], length: i64) -> Vec<Task> {
    starts
        .iter()
        .map(|start| Task::new(start, length))
        .collect()
}

/// The median time to post, choose the filters and prune once, and the most bytes held meanwhile.
fn measure(post: Poster, items: usize) -> Result<(Duration, usize), Failure> {
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        MEMORY.reset_peak_usage();
        let (before, started) = (MEMORY.current_usage(), Instant::now());
        let mut model = Model::new();
        let x = model.ints(items, 0..items);
        post(&mut model, &x)?;
        model.propagate().ok_or("a model has no solution")?;
        rounds.push((started.elapsed(), MEMORY.peak_usage() - before));
    }
    rounds.sort();
    Ok(rounds[ROUNDS / 2])
}

pub fn run() -> Result<(), Failure> {
    let (few, many) = (ITEMS, 10 * ITEMS);
    println!("| Constraint | ms for {few} | ms for {many} | MB for {few} | MB for {many} |");
    println!("|---|--:|--:|--:|--:|");
    for (name, post) in CONSTRAINTS {
        let both = [measure(post, few)?, measure(post, many)?];
        let [short, long] = both.map(|(time, _)| 1e3 * time.as_secs_f64());
        let [small, large] = both.map(|(_, bytes)| bytes as f64 / 1e6);
        println!("| {name} | {short:.1} | {long:.1} | {small:.1} | {large:.1} |");
    }
    Ok(())
}
