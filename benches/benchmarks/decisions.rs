//! Decision tables at two sizes: opening, checking and comparing them, and looking a case up.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;
use smart_table_core::decide::{Datum, DecisionTable};

use crate::Failure;

const COLUMNS: usize = 6;
const VALUES: Range<i64> = 0..100_000;

type Row = [Range<i64>; COLUMNS];

/// Ranges at random, which overlap and leave gaps.
fn scattered(rows: usize, rng: &mut Rng) -> Vec<Row> {
    let mut range = |_| {
        let (width, start) = (rng.i64(10_000..40_000), rng.i64(-10_000..90_000));
        start.max(0)..(start + width + 10_000).min(VALUES.end)
    };
    (0..rows).map(|_| std::array::from_fn(&mut range)).collect()
}

/// Every case exactly once, by cutting rows in two. Only a whole search proves that.
fn complete(rows: usize, rng: &mut Rng) -> Vec<Row> {
    let mut all = vec![[VALUES; COLUMNS]];
    while all.len() < rows {
        let (row, column) = (rng.usize(..all.len()), rng.usize(..COLUMNS));
        let Range { start, end } = all[row][column];
        if end - start > 1 {
            let (cut, mut upper) = (rng.i64(start + 1..end), all[row].clone());
            (all[row][column].end, upper[column].start) = (cut, cut);
            all.push(upper);
        }
    }
    rng.shuffle(&mut all);
    all
}

fn open(policy: &str, rows: &[Row]) -> Result<DecisionTable, Failure> {
    let mut text = format!("hit: {policy}\n");
    text.extend((0..COLUMNS).map(|column| format!("c{column}: 0..{},", VALUES.end - 1)));
    text += "out row\n";
    for (number, row) in rows.iter().enumerate() {
        text.extend(
            row.iter()
                .map(|range| format!("{}..{},", range.start, range.end - 1)),
        );
        text += &format!("{number}\n");
    }
    let path =
        std::env::temp_dir().join(format!("smart-table-benchmark-{}.csv", std::process::id()));
    std::fs::write(&path, text)?;
    let table = DecisionTable::open(&path);
    std::fs::remove_file(path)?;
    Ok(table?)
}

/// The median of five runs, in milliseconds.
pub fn timed<T>(work: impl Fn() -> T) -> f64 {
    let mut times = [(); 5].map(|()| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    });
    times.sort();
    1e3 * times[2].as_secs_f64()
}

pub fn run() -> Result<(), Failure> {
    println!("| Table | Rows | Open, ms | Check, ms | Diff of one cell, ms | A case, ns |");
    println!("|---|--:|--:|--:|--:|--:|");
    let kinds = [
        ("scattered", "first", scattered as fn(_, &mut _) -> _),
        ("complete", "unique", complete),
    ];
    for ((name, policy, make), size) in kinds
        .into_iter()
        .flat_map(|kind| [(kind, 1_000), (kind, 10_000)])
    {
        let mut rng = Rng::with_seed(1);
        let mut rows = make(size, &mut rng);
        let (table, opening) = (open(policy, &rows)?, timed(|| open(policy, &rows)));
        rows[size / 2][0].end = rows[size / 2][0].start + 1;
        let edited = open(policy, &rows)?;
        assert!(table.check().is_finished && table.diff(&edited).is_finished);
        let cases: Vec<[Datum<'_>; COLUMNS]> = (0..10_000)
            .map(|_| [(); COLUMNS].map(|()| rng.i64(VALUES).into()))
            .collect();
        let lookups = timed(|| {
            cases
                .iter()
                .filter_map(|case| table.decide(case).ok()?.row())
                .sum::<usize>()
        });
        let (checking, comparing) = (timed(|| table.check()), timed(|| table.diff(&edited)));
        println!(
            "| {name} | {size} | {opening:.0} | {checking:.0} | {comparing:.0} | {:.0} |",
            1e6 * lookups / cases.len() as f64
        );
    }
    Ok(())
}
