//! The project's own benchmarks, as Markdown tables.
//!
//! `cargo run --release -p smart-table-benches --bin benchmarks -- [SECTION]...`, with the
//! names in `SECTIONS`.
//!
//! `shards` takes a quarter of an hour, and runs only if it is named.

mod chains;
mod compression;
mod decisions;
mod forests;
mod long_lists;
#[path = "../../examples/workloads/models.rs"]
mod models;
mod random_tables;
mod scaling;
mod sizes;
mod sums;
mod totals;

use std::process::ExitCode;

use smart_table_core::Stats;
use smart_table_core::prelude::*;

type Failure = Box<dyn std::error::Error>;
type Section = fn() -> Result<(), Failure>;

const SECTIONS: [(&str, Section); 12] = [
    ("speed", speed),
    ("forests", forests::run),
    ("threads", threads),
    ("shards", shards),
    ("scaling", scaling::run),
    ("sums", sums::run),
    ("long-lists", long_lists::run),
    ("decisions", decisions::run),
    ("chains", chains::run),
    ("totals", totals::run),
    ("sizes", sizes::run),
    ("compression", compression::run),
];

const WORKLOADS: [&str; 4] = [
    "packing-12-22-29",
    "bibd-7-35-15-3-5",
    "commuting-8",
    "vectors-9-2-3",
];
const ROUNDS: usize = 5;

fn in_order(model: &Model) -> smart_table_core::Search<'_> {
    model.search().variable_order(VariableOrder::Input)
}

/// The median run of each contender. They take turns, so that a slow spell falls on all alike.
fn race<const N: usize>(contenders: [&dyn Fn() -> Outcome; N]) -> [Stats; N] {
    let rounds = [(); ROUNDS].map(|()| contenders.map(|run| run().stats()));
    let medians = std::array::from_fn(|contender| {
        let mut runs = rounds.map(|round| round[contender]);
        runs.sort_by_key(|stats| stats.elapsed);
        runs[ROUNDS / 2]
    });
    let tree = |stats: &Stats| (stats.solutions, stats.failures);
    assert!(
        medians
            .iter()
            .all(|stats| tree(stats) == tree(&rounds[0][0])),
        "the trees differ"
    );
    medians
}

fn speed() -> Result<(), Failure> {
    println!("| Model | Solutions | Failures | Seconds | ns a node | smartSTR2 forced |");
    println!("|---|--:|--:|--:|--:|--:|");
    let print = |name: &str, stats: Stats, forced: String| {
        let seconds = stats.elapsed.as_secs_f64();
        let each = 1e9 * seconds / stats.nodes as f64;
        let Stats {
            solutions,
            failures,
            ..
        } = stats;
        println!("| {name} | {solutions} | {failures} | {seconds:.3} | {each:.0} | {forced} |");
    };
    for name in WORKLOADS {
        let model = models::by_name(name)?;
        print(name, race([&|| in_order(&model).count()])[0], String::new());
    }
    for (name, build) in random_tables::FAMILIES {
        let (auto, forced) = (build(Algorithm::Auto)?, build(Algorithm::SmartStr2)?);
        let [auto, forced] = race([&|| in_order(&auto).count(), &|| in_order(&forced).count()]);
        let ratio = forced.elapsed.div_duration_f64(auto.elapsed);
        print(name, auto, format!("{ratio:.1} times as long"));
    }
    Ok(())
}

fn threads() -> Result<(), Failure> {
    let cores = std::thread::available_parallelism()?.get();
    println!("| Model | Speed-up on {cores} threads |\n|---|--:|");
    for name in WORKLOADS {
        let model = models::by_name(name)?;
        let count = |threads| in_order(&model).threads(threads).count();
        let [one, all] = race([&|| count(1), &|| count(cores)]);
        println!(
            "| {name} | {:.2} |",
            one.elapsed.div_duration_f64(all.elapsed)
        );
    }
    Ok(())
}

fn shards() -> Result<(), Failure> {
    println!("| Model | 8 shards | 64 shards | 1,024 shards |\n|---|--:|--:|--:|");
    for name in WORKLOADS {
        let model = models::by_name(name)?;
        let whole = in_order(&model).count().stats();
        print!("| {name} |");
        for n in [8, 64, 1024] {
            let parts: Vec<_> = (0..n)
                .map(|k| in_order(&model).shard(k, n).count().stats())
                .collect();
            let total = |count: fn(&Stats) -> u64| parts.iter().map(count).sum::<u64>();
            assert_eq!(
                (total(|s| s.solutions), total(|s| s.nodes)),
                (whole.solutions, whole.nodes)
            );
            let largest = parts.iter().map(|part| part.nodes).max().unwrap_or(0);
            let share = largest as f64 / whole.nodes as f64;
            print!(
                " {:.2}% ({:.1} times even) |",
                100.0 * share,
                share * n as f64
            );
        }
        println!();
    }
    Ok(())
}

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if !wanted
        .iter()
        .all(|name| SECTIONS.iter().any(|(known, _)| known == name))
    {
        let names = SECTIONS.map(|(name, _)| name).join("|");
        eprintln!("usage: benchmarks [{names}]...");
        return ExitCode::from(2);
    }
    for (name, section) in SECTIONS {
        if (wanted.is_empty() && name != "shards") || wanted.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            if let Err(error) = section() {
                eprintln!("{error}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
