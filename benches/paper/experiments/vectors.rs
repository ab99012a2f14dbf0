//! Table 4: VectorDiff at the root of AllDistinctVectors, against ShortSTR2.

use std::sync::Arc;
use std::time::Instant;

use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Propagator, Setup};

use super::{pairs, smart_str2};
use crate::baselines::{ShortStr2, Tuples};
use crate::globals::Global;
use crate::options::Options;
use crate::race::{Time, race, with};
use crate::report::{self, Table};
use crate::{HEAP, Result};

const VECTORS: usize = 40;
const LENGTH: usize = 100;

/// `d`, and the paper's seconds for ShortSTR2 and smartSTR2.
const PAPER: [(usize, f64, f64); 6] = [
    (2, 0.07, 0.07),
    (8, 1.55, 0.18),
    (16, 6.49, 0.18),
    (24, 14.7, 0.19),
    (32, 28.1, 0.20),
    (40, 44.5, 0.21),
];

const FULL: &str = "ShortSTR2";
const LISTS: &str = "ShortSTR2 on literal lists";

#[derive(Clone, Copy)]
enum Encoding {
    FullLength,
    LiteralLists,
    Smart,
}

/// Fails after a deadline, since `Model::propagate` takes no time limit.
#[derive(Clone)]
struct Until<P>(Instant, P);

impl<P: Propagator> Propagator for Until<P> {
    fn attach(&mut self, setup: &mut Setup<'_>) -> std::result::Result<(), Error> {
        self.1.attach(setup)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> std::result::Result<(), Conflict> {
        if Instant::now() > self.0 {
            Err(Conflict)
        } else {
            self.1.propagate(context)
        }
    }
}

/// Builds one table, which all the pairs share, and posts it on each.
fn build(
    base: &Model,
    vectors: &[Vec<Var>],
    d: usize,
    encoding: Encoding,
    deadline: Instant,
) -> Result<Model> {
    let scopes = pairs(vectors).map(|(x, y)| [&x[..], y].concat());
    let short = || Tuples::short(&Global::VectorDiff.rows(LENGTH), &[d; 2 * LENGTH]);
    let tuples = Arc::new(match encoding {
        Encoding::FullLength => short(),
        Encoding::LiteralLists => short().with_literal_lists(),
        Encoding::Smart => {
            let table = smart_str2(vector_diff(&vectors[0], &vectors[1]));
            return with(base, scopes.map(|scope| table.with_scope(scope)));
        }
    });
    with(
        base,
        scopes.map(|scope| Until(deadline, ShortStr2::new(&scope, &tuples))),
    )
}

pub fn run(options: &Options) -> Result<Table> {
    let mut table = Table::new(
        "Milliseconds to build and reach GAC, and the peak of the heap. \"Lists\" is ShortSTR2 on literal lists.",
        "p-a-d | Short tuples | ShortSTR2 | MB | Lists | MB | smartSTR2 | MB | Over ShortSTR2 | Paper | Over lists",
    );
    for &(d, paper_short, paper_smart) in &PAPER[..options.quick_or_full(3, 6)] {
        let name = format!("{VECTORS}-{LENGTH}-{d}");
        let mut base = Model::new();
        let vectors: Vec<_> = (0..VECTORS).map(|_| base.ints(LENGTH, 0..d)).collect();
        let (tuples, _) = Global::VectorDiff.tuple_counts(LENGTH, d);
        let bytes = Tuples::bytes(tuples, 2 * LENGTH, pairs(&vectors).count());
        let if_fits = |encoding| options.fits(bytes).then_some(encoding).ok_or(bytes);
        let contenders = [
            (FULL, if_fits(Encoding::FullLength)),
            (LISTS, if_fits(Encoding::LiteralLists)),
            ("smartSTR2", Ok(Encoding::Smart)),
        ];
        let mut peaks = [0; 3];
        let (times @ [full, lists, ours], _) =
            race(options, &name, &contenders, |at, &encoding| {
                HEAP.reset_peak_usage();
                let (before, start) = (HEAP.current_usage(), Instant::now());
                let model = build(&base, &vectors, d, encoding, start + options.time_cap())?;
                let (domains, time) = (model.propagate(), start.elapsed());
                peaks[at] = HEAP.peak_usage() - before;
                Ok((time < options.time_cap()).then_some((time, domains)))
            })?;
        let costs = times.into_iter().zip(peaks).flat_map(|(time, peak)| {
            let bytes = if let Time::TooLarge(bytes) = time {
                bytes
            } else {
                peak as f64
            };
            [report::millis(time), report::figure(bytes / 1e6)]
        });
        let ratios = [
            table.speed_up(FULL, full, ours),
            table.paper(FULL, paper_short / paper_smart),
            table.speed_up(LISTS, lists, ours),
        ];
        table.row(
            [name, report::count(tuples)]
                .into_iter()
                .chain(costs)
                .chain(ratios),
        );
    }
    Ok(table)
}
