//! Clicks under a budget, for a product that is made to measure: the sample blind, and harder kinds of it.

use std::fs;
use std::time::{Duration, Instant};

use fastrand::Rng;
use smart_table_core::prelude::*;

use crate::Failure;

const SAMPLE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../smart-table-cli/samples/blind"
);
const CUSTOMERS: u64 = 20;

/// Each kind has a name, a text of the sample with what replaces it, and one more sheet.
const KINDS: [(&str, [&str; 2], &str); 5] = [
    ("the sample", ["", ""], ""),
    (
        "the area in tenths of a square metre",
        [
            "width * drop / 1000000",
            "ceiling(width * drop / 100000) / 10",
        ],
        "",
    ),
    (
        "an extra by width",
        ["Cassette,B-201,49.00", "Cassette,B-201,0.03 * width"],
        "",
    ),
    (
        "a rail by width",
        ["", ""],
        "rail,sum parts\nWhite,0.012 * width\nSteel,0.02 * width",
    ),
    (
        "a motor from 3 m² on",
        ["", ""],
        "sum area\nwidth * drop / 1000000\n---\narea,extras\n< 3,*\n*,Motor",
    ),
];

fn open([old, new]: [&str; 2], more: &str) -> Result<Catalogue, Failure> {
    let mut files = Vec::new();
    for entry in fs::read_dir(SAMPLE)? {
        let path = entry?.path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        files.push((name, fs::read_to_string(path)?.replace(old, new)));
    }
    let more = more.split("\n---\n").filter(|own| !own.is_empty()).zip(6..);
    files.extend(more.map(|(text, number)| (format!("{number}.csv"), text.into())));
    Ok(Catalogue::from_bytes(files)?)
}

/// The times of one customer's clicks. They set a budget, and then choose all else in a random order.
fn clicks(
    shop: &Catalogue,
    mut own: Configurator,
    rng: &mut Rng,
) -> Result<Vec<Duration>, Failure> {
    let (totals, mut open): (Vec<_>, Vec<_>) =
        shop.variables().iter().partition(|own| own.is_total());
    rng.shuffle(&mut open);
    let (mut choice, mut times) = (
        Decision::at_most(shop.var("price")?, 100 * rng.i64(80..900)),
        Vec::new(),
    );
    loop {
        let started = Instant::now();
        own.decide([choice])?;
        let valid = own.valid_values()?;
        for total in &totals {
            own.range(total.var())?;
        }
        times.push(started.elapsed());
        let Some(next) = open.pop() else {
            return Ok(times);
        };
        // People order round sizes, whose prices are the least evenly spread.
        let mut values = Vec::from_iter(valid.values(next.var()));
        if values.len() > 100 && rng.bool() {
            values.retain(|value| value % 50 == 0);
        }
        choice = Decision::is(next.var(), rng.choice(values).ok_or("no value is left")?);
    }
}

pub fn run() -> Result<(), Failure> {
    println!(
        "| Blinds | Load, ms | Click: median | 99th percentile | Worst |\n|---|--:|--:|--:|--:|"
    );
    for (name, change, more) in KINDS {
        let started = Instant::now();
        let shop = open(change, more)?;
        let shared = Configurator::new(shop.model())?;
        let (load, mut times) = (started.elapsed(), Vec::new());
        for seed in 0..CUSTOMERS {
            times.extend(clicks(&shop, shared.clone(), &mut Rng::with_seed(seed))?);
        }
        times.sort();
        let share = |percent: usize| times[(times.len() - 1) * percent / 100];
        let figures = [load, share(50), share(99), share(100)]
            .map(|time| format!("{:.1}", time.as_secs_f64() * 1e3));
        println!("| {name} | {} |", figures.join(" | "));
    }
    Ok(())
}
