//! Clicks under a budget, in shops whose parts have prices in cents.

use std::time::{Duration, Instant};

use fastrand::Rng;
use smart_table_core::prelude::*;

use crate::Failure;
use With::{Discount, RoundPrices, Watts};

#[derive(Clone, Copy, PartialEq)]
enum With {
    /// The last part must supply the watts of the others.
    Watts,
    /// Most totals cannot be met.
    RoundPrices,
    /// Two steps of it, each from some list price on.
    Discount,
}

impl With {
    fn name(self) -> &'static str {
        match self {
            Watts => "watts",
            RoundPrices => "round prices",
            Discount => "discount",
        }
    }
}

/// Parts, the options of each, and what else there is.
const SHOPS: [(usize, i64, &[With]); 13] = [
    (5, 80, &[]),
    (5, 80, &[Watts]),
    (5, 80, &[Watts, RoundPrices]),
    (5, 80, &[Watts, Discount]),
    (10, 80, &[]),
    (10, 80, &[Watts]),
    (10, 80, &[Watts, Discount]),
    (5, 800, &[]),
    (5, 800, &[Watts]),
    (10, 800, &[]),
    (10, 800, &[Watts]),
    (10, 800, &[Watts, RoundPrices]),
    (10, 800, &[Watts, Discount]),
];
const CUSTOMERS: u64 = 7;

struct Shop {
    model: Model,
    parts: Vec<Var>,
    price: Var,
}

/// The first two parts share a socket, and the second must fit into the third.
fn shop(parts: usize, options: i64, with: &[With]) -> Result<Shop, Failure> {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
    let parts = model.ints(parts, 0..options);
    let mut column = |model: &mut Model, part: Var, values: std::ops::Range<i64>, unit: i64| {
        let cells = Vec::from_iter((0..options).map(|_| unit * rng.i64(values.clone())));
        model.define(expr!(cells[part]))
    };
    let sockets = [
        column(&mut model, parts[0], 0..4, 1)?,
        column(&mut model, parts[1], 0..4, 1)?,
    ];
    let (length, room) = (
        column(&mut model, parts[1], 17..34, 10)?,
        column(&mut model, parts[2], 20..40, 10)?,
    );
    model.post(constraint!(sockets[0] == sockets[1] && length <= room))?;
    if let (true, [others @ .., last]) = (with.contains(&Watts), &parts[..]) {
        let watts = others
            .iter()
            .map(|&part| column(&mut model, part, 5..250, 1))
            .collect::<Result<Vec<_>, _>>()?;
        let needed = others.len() as i64 * 125 / 50;
        let supply = column(&mut model, *last, needed - 4..needed + 6, 50)?;
        model.post(constraint!(sum(&watts) <= supply))?;
    }
    let mut prices = Vec::new();
    for &part in &parts {
        let mut price = || match with.contains(&RoundPrices) {
            true => 100 * rng.i64(50..650) + [0, 50, 90, 99][rng.usize(..4)],
            false => rng.i64(5_000..65_000),
        };
        let cells = Vec::from_iter((0..options).map(|_| price()));
        prices.push(model.define(expr!(cells[part]))?);
    }
    let mut price = model.define(expr!(sum(&prices)))?;
    if with.contains(&Discount) {
        let (list, step) = (price, 15_000 * parts.len() as i64);
        price = model.define(expr!(
            list - 10_000 * (list >= 2 * step) - 15_000 * (list >= 3 * step)
        ))?;
    }
    Ok(Shop {
        model,
        parts,
        price,
    })
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let (start, result) = (Instant::now(), work());
    times.push(start.elapsed());
    result
}

/// The median and the worst, in milliseconds.
fn summary(mut times: Vec<Duration>) -> String {
    times.sort();
    let at = |place: usize| {
        times
            .get(place)
            .map_or(0.0, |time| time.as_secs_f64() * 1e3)
    };
    format!(
        "{:.1}, {:.1}",
        at(times.len() / 2),
        at(times.len().saturating_sub(1))
    )
}

pub fn run() -> Result<(), Failure> {
    println!(
        "| Parts × options | With | Compile, ms | Click | Count | Counts given | Why-not and repair |\n|---|---|--:|--:|--:|--:|--:|"
    );
    for (parts, options, with) in SHOPS {
        let Shop {
            model,
            parts,
            price,
        } = shop(parts, options, with)?;
        let (start, shared) = (Instant::now(), Configurator::new(&model)?);
        let (compiling, range) = (
            start.elapsed(),
            shared.range(price)?.ok_or("the shop has no product")?,
        );
        let (mut clicks, mut counts, mut reasons, mut given) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for customer in 1..=CUSTOMERS {
            let (mut own, mut rng) = (shared.clone(), Rng::with_seed(customer));
            let budget = range.start()
                + (range.end() - range.start()) * customer as i64 / (CUSTOMERS as i64 + 1);
            let (mut next, mut open) = (Decision::at_most(price, budget), parts.clone());
            rng.shuffle(&mut open);
            for part in open {
                let valid = timed(&mut clicks, || {
                    own.decide([next])?;
                    own.range(price)?;
                    own.valid_values()
                })?;
                given += usize::from(timed(&mut counts, || own.count()).is_ok());
                let values: Vec<_> = valid.values(part).collect();
                if let Some(gone) = (0..options).find(|value| !values.contains(value)) {
                    timed(&mut reasons, || {
                        own.why_not(part, gone).and(own.repair(part, gone))
                    })?;
                }
                next = Decision::is(part, *rng.choice(&values).ok_or("a dead end")?);
            }
        }
        let (size, asked) = (format!("{} × {options}", parts.len()), counts.len());
        let [clicks, counts, reasons] = [clicks, counts, reasons].map(summary);
        let with = Vec::from_iter(with.iter().map(|own| own.name())).join(", ");
        println!(
            "| {size} | {with} | {} | {clicks} | {counts} | {given} of {asked} | {reasons} |",
            compiling.as_millis()
        );
    }
    Ok(())
}
