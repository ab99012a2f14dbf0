//! The experiments of Mairy, Deville and Lecoutre, "The Smart Table Constraint", CPAIOR 2015.
//!
//! `cargo run --release -p smart-table-benches --bin paper -- --quick`.
//! `docs/paper.md` has the method.

mod baselines;
mod experiments;
mod globals;
mod options;
mod page;
mod plot;
mod race;
mod report;
mod rows;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use experiments::{Tal, element, encodings, lex, packing, vectors};
use options::{Experiment, Options};
use page::Page;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<()> {
    // Files are read first, so that a mistake shows before minutes of measuring.
    let files = options.tal.iter().map(|path| Tal::open(path));
    let files = files.collect::<Result<Vec<_>>>()?;
    let page = options.update.as_deref().map(Page::open).transpose()?;
    if cfg!(debug_assertions) {
        eprintln!("warning: these times mean little without --release");
    }
    let mut tables = Vec::new();
    for experiment in options.experiments() {
        eprintln!("{}", experiment.title());
        let table = match experiment {
            Experiment::Element => element::run(options, &files),
            Experiment::Lex => lex::run(options),
            Experiment::Packing => packing::run(options),
            Experiment::Vectors => vectors::run(options),
            Experiment::Encodings => encodings::run(options),
        }?;
        writeln!(std::io::stdout(), "## {}\n\n{table}", experiment.title())?;
        tables.push((experiment, table));
    }
    writeln!(
        std::io::stdout(),
        "A speed-up is the baseline's time divided by smartSTR2's."
    )?;
    page.map_or(Ok(()), |page| page.update(options, &tables))
}
