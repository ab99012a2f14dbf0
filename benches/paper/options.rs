//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, ValueEnum, value_parser};

/// Measures smartSTR2 against the baselines of "The Smart Table Constraint" (CPAIOR 2015).
///
/// Tables go to standard output as Markdown, and progress to standard error.
#[derive(Parser)]
#[command(name = "paper")]
pub struct Options {
    /// Smaller sizes and limits, for about a minute in all
    #[arg(long)]
    pub quick: bool,
    /// Adds an XCSP3 instance of TAL to Table 1; may be repeated
    #[arg(long, value_name = "FILE")]
    pub tal: Vec<PathBuf>,
    /// Runs only these tables
    #[arg(long, value_name = "TABLES", value_delimiter = ',')]
    only: Vec<Experiment>,
    /// Stops the searches of Tables 1 to 3 after this many nodes [default: set by each table]
    #[arg(long, value_name = "NODES", value_parser = value_parser!(u64).range(1..))]
    node_limit: Option<u64>,
    /// Marks a run that takes longer [default: 30, or 5 with --quick]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_cap: Option<Duration>,
    /// Marks a baseline whose tuples and sparse sets would take more
    #[arg(long, value_name = "MB", default_value_t = 1000)]
    pub memory_cap: u32,
    /// Rewrites the tables of this page, and the plot beside it
    #[arg(long, value_name = "PAGE", conflicts_with = "only")]
    pub update: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Experiment {
    #[value(name = "1")]
    Element,
    #[value(name = "2")]
    Lex,
    #[value(name = "3")]
    Packing,
    #[value(name = "4")]
    Vectors,
    Encodings,
}

impl Experiment {
    pub fn title(self) -> &'static str {
        match self {
            Self::Element => "Table 1: Element",
            Self::Lex => "Table 2: Lex",
            Self::Packing => "Table 3: Diffn",
            Self::Vectors => "Table 4: VectorDiff",
            Self::Encodings => "Encodings",
        }
    }
}

impl Options {
    pub fn experiments(&self) -> impl Iterator<Item = Experiment> {
        let all = Experiment::value_variants().iter().copied();
        all.filter(|experiment| self.only.is_empty() || self.only.contains(experiment))
    }

    pub fn quick_or_full<T>(&self, quick: T, full: T) -> T {
        if self.quick { quick } else { full }
    }

    /// The limit that was asked for, or else one of a table's own.
    pub fn node_limit(&self, quick: u64, full: u64) -> u64 {
        self.node_limit.unwrap_or(self.quick_or_full(quick, full))
    }

    pub fn time_cap(&self) -> Duration {
        (self.time_cap).unwrap_or(Duration::from_secs(self.quick_or_full(5, 30)))
    }

    pub fn fits(&self, bytes: f64) -> bool {
        bytes <= f64::from(self.memory_cap) * 1e6
    }

    /// The arguments that decide what is measured, with files by name alone.
    pub fn arguments(&self) -> String {
        let names = self
            .tal
            .iter()
            .map(|path| path.file_name().unwrap_or_default());
        let files = names.map(|name| format!("--tal {}", name.display()));
        let caps = format!(
            "--time-cap {} --memory-cap {}",
            self.time_cap().as_secs_f64(),
            self.memory_cap
        );
        let arguments = (self.quick.then(|| "--quick".to_owned()).into_iter())
            .chain(files)
            .chain(self.node_limit.map(|limit| format!("--node-limit {limit}")))
            .chain([caps]);
        arguments.collect::<Vec<_>>().join(" ")
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| (0.001..=1e9).contains(seconds));
    (seconds.map(Duration::from_secs_f64)).ok_or("expected a number from 0.001 to 1e9")
}
