//! Sheets of the kinds that offices keep: a chain with formulas, postcodes, a price list and a ladder.
//!
//! `zen_chain.py` times zen-engine on the same chains.

use std::hint::black_box;

use fastrand::Rng;
use smart_table_core::decide::{Datum, DecisionChain, DecisionTable};

use crate::Failure;
use crate::decisions::timed;

const CASES: usize = 10_000;

/// A country has one of some zones, a zone and a weight have a rate, and formulas add to that.
fn parcels(countries: usize, zones: usize, bands: usize) -> Result<DecisionChain, Failure> {
    let countries = String::from_iter((0..countries).map(|at| format!("C{at},Z{}\n", at % zones)));
    let rate = |at: usize| match (at / bands, at % bands + 1) {
        (zone, band) if band < bands => format!("Z{zone},<= {band},{}.50\n", zone + band),
        (zone, _) => format!("Z{zone},*,{zone} + 1.25 * weight\n"),
    };
    Ok(DecisionChain::from_files([
        (
            "zones.csv",
            format!("hit: first\ncountry,out zone\n{countries}"),
        ),
        (
            "rates.csv",
            format!(
                "hit: first\nzone,weight,out base\n{}",
                String::from_iter((0..zones * bands).map(rate))
            ),
        ),
        (
            "total.csv",
            "hit: first\nexpress,out price\nfalse,= base\ntrue,\"round(base * 1.5 + 2, 2)\"\n"
                .into(),
        ),
    ])?)
}

fn nanoseconds<C>(cases: &[C], decide: impl Fn(&C) -> bool) -> f64 {
    1e6 * timed(|| assert!(cases.iter().all(|case| decide(black_box(case))))) / cases.len() as f64
}

fn sheet(top: &str, rows: usize, row: impl Fn(usize) -> String) -> Result<DecisionTable, Failure> {
    Ok(DecisionTable::from_bytes(
        "t.csv",
        format!(
            "{top}\n{}",
            String::from_iter((0..rows).map(|at| row(at) + "\n"))
        ),
    )?)
}

fn lookups() -> Result<(), Failure> {
    let mut rng = Rng::with_seed(1);
    println!("| A case of | ns |\n|---|--:|");
    for (countries, zones, bands) in [(3, 2, 2), (200, 10, 20), (1000, 50, 20)] {
        let chain = parcels(countries, zones, bands)?;
        let case = |_| {
            [
                format!("C{}", rng.usize(..countries)).into(),
                rng.usize(1..=bands * 3 / 2).into(),
                rng.bool().into(),
            ]
        };
        let cases: Vec<[Datum<'_>; 3]> = (0..CASES).map(case).collect();
        let time = nanoseconds(&cases, |case| {
            chain
                .decide(case)
                .is_ok_and(|answer| answer.values().next_back().flatten().is_some())
        });
        println!(
            "| a chain of {countries}, {} and 2 rows | {time:.0} |",
            zones * bands
        );
    }
    // Districts of three to five characters, such as `AB1` and `QZ123`.
    let district = |at: usize| {
        format!(
            "{}{}{}",
            char::from(b'A' + (at % 26) as u8),
            char::from(b'A' + (at / 26 % 2) as u8),
            at / 52
        )
    };
    let postcodes = sheet("hit: first\npostcode,out zone", 10_000, |at| {
        format!("{}*,{}", district(9_999 - at), at % 9)
    })?;
    let numbers = sheet("hit: first\nnumber,out zone", 10_000, |at| {
        format!("{}..{},{}", 10 * at, 10 * at + 9, at % 9)
    })?;
    let texts =
        Vec::from_iter((0..CASES).map(|_| [Datum::from(district(rng.usize(..10_000)) + " 4AB")]));
    let values = Vec::from_iter((0..CASES).map(|_| [Datum::from(rng.u32(..100_000))]));
    for (name, table, cases) in [
        ("10,000 postcode prefixes", postcodes, texts),
        ("10,000 ranges of numbers", numbers, values),
    ] {
        println!(
            "| {name} | {:.0} |",
            nanoseconds(&cases, |case| table
                .decide(case)
                .is_ok_and(|answer| answer.row().is_some()))
        );
    }
    Ok(())
}

/// The input cells of a row.
type Tests = fn(usize) -> String;

fn growth() -> Result<(), Failure> {
    println!("\n| Table | Rows | Check, ms | Diff of one price, ms |\n|---|--:|--:|--:|");
    let kinds: [(&str, &str, Tests); 5] = [
        ("price list", "article,out price", |at| format!("A{at}")),
        (
            "prices by quantity",
            "article,quantity: 0..=99,out price",
            |at| format!("A{},{}..{}", at / 10, at % 10 * 10, at % 10 * 10 + 9),
        ),
        (
            "articles of one zone each",
            "article,zone,out price",
            |at| format!("A{at},Z{}", at % 7),
        ),
        ("ladder", "hit: first\nweight,out price", |at| {
            format!("<= {at}")
        }),
        (
            "a ladder for each zone",
            "hit: first\nzone,weight,out price",
            |at| format!("Z{},<= {}", at % 10, at / 10),
        ),
    ];
    for ((name, top, tests), rows) in kinds
        .into_iter()
        .flat_map(|kind| [1_000, 10_000, 100_000].map(|rows| (kind, rows)))
    {
        let [old, new] = [rows, rows / 2].map(|changed| {
            sheet(top, rows, |at| {
                format!("{},{}", tests(at), at + usize::from(at == changed))
            })
        });
        let (old, new) = (old?, new?);
        assert!(old.check().is_finished && old.diff(&new).changes.len() == 1);
        println!(
            "| {name} | {rows} | {:.1} | {:.1} |",
            timed(|| old.check()),
            timed(|| old.diff(&new))
        );
    }
    Ok(())
}

pub fn run() -> Result<(), Failure> {
    lookups()?;
    growth()
}
