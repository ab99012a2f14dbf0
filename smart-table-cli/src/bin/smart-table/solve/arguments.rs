//! The command line of `solve`.

use clap::ValueEnum;
use smart_table_core::{Algorithm, VariableOrder};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// An XCSP3 file or a FlatZinc file (`.fzn`), plain or compressed with xz or lzma, or `-` for
    /// XCSP3 on standard input
    pub file: PathBuf,
    /// Count the solutions
    #[arg(long, conflicts_with = "all")]
    pub count: bool,
    /// Print every solution. Where FlatZinc has an objective, print each better one
    #[arg(short, long)]
    pub all: bool,
    /// Which variable to branch on
    #[arg(long, value_enum, default_value = "dom-wdeg")]
    pub order: Order,
    /// Stop after this long, loading included, and print the best that was found
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// The same in milliseconds
    #[arg(
        short = 't',
        value_name = "MILLISECONDS",
        conflicts_with = "time_limit"
    )]
    milliseconds: Option<u64>,
    /// Search on this many threads
    #[arg(short = 'p', long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: u16,
    /// Search only part K of N, with K counted from 0
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<Shard>,
    /// The algorithm that filters tables
    #[arg(long, value_enum, default_value = "auto")]
    pub table: Table,
    /// Try these values first: an earlier output, an XML instantiation or a JSON object
    #[arg(long, value_name = "FILE")]
    pub hint: Option<PathBuf>,
    /// Branch on these variables before the others, as in `x y[0][]`
    #[arg(long, value_name = "VARIABLES")]
    pub branch_on: Vec<String>,
    /// If there is no solution, name a small set of rules that clash
    #[arg(long, conflicts_with = "shard")]
    pub explain: bool,
    /// Seed the random choices of the default search
    #[arg(short = 'r', long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Which searches look for one solution or the best [default: portfolio with the default
    /// order, and tree with any other]
    #[arg(long, value_enum, alias = "method")]
    pub strategy: Option<Strategy>,
    /// Print one JSON object instead of the competition format
    #[arg(long)]
    pub json: bool,
    /// Stop after this many solutions of a file without an objective. 0 means all of them
    #[arg(short = 'n', long, value_name = "N", help_heading = FLATZINC)]
    num_solutions: Option<u64>,
    /// Print each better solution, and not only the last
    #[arg(short, long, help_heading = FLATZINC)]
    pub intermediate: bool,
    /// Look for any solution, and not for the first in the order of the search annotations
    #[arg(short, long, help_heading = FLATZINC)]
    pub free_search: bool,
    /// Print statistics at the end
    #[arg(short, long, help_heading = FLATZINC)]
    pub statistics: bool,
}

const FLATZINC: &str = "Options for FlatZinc";

impl Arguments {
    pub fn time_limit(&self) -> Option<Duration> {
        (self.time_limit).or(self.milliseconds.map(Duration::from_millis))
    }

    /// How many solutions to print of a FlatZinc file that has no objective.
    pub fn most_solutions(&self) -> u64 {
        match (self.num_solutions, self.all) {
            (Some(0), _) | (None, true) => u64::MAX,
            (most, _) => most.unwrap_or(1),
        }
    }

    pub fn is_flatzinc(&self) -> bool {
        let name = self.file.to_string_lossy().to_ascii_lowercase();
        [".fzn", ".fzn.xz", ".fzn.lzma"]
            .iter()
            .any(|ending| name.ends_with(ending))
    }

    /// What is wrong, if an option is not for the file's format, or the file is MiniZinc's to read.
    pub fn misfit(&self) -> Option<String> {
        if self
            .file
            .extension()
            .is_some_and(|own| own.eq_ignore_ascii_case("mzn"))
        {
            let advice = "run `smart-table minizinc install` once, and then `minizinc --solver smart-table` on it";
            return Some(format!(
                "a .mzn file has to be compiled by MiniZinc: {advice}"
            ));
        }
        let (options, format): (&[_], _) = match self.is_flatzinc() {
            true => (
                &[
                    ("--count", self.count),
                    ("--shard", self.shard.is_some()),
                    ("--hint", self.hint.is_some()),
                    ("--branch-on", !self.branch_on.is_empty()),
                    ("--explain", self.explain),
                    ("--json", self.json),
                ],
                "XCSP3, and this file is FlatZinc",
            ),
            false => (
                &[
                    ("-n", self.num_solutions.is_some()),
                    ("-i", self.intermediate),
                    ("-f", self.free_search),
                    ("-s", self.statistics),
                ],
                "FlatZinc, whose files end in .fzn",
            ),
        };
        let (option, _) = options.iter().find(|(_, is_given)| *is_given)?;
        Some(format!("{option} is for {format}"))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Order {
    /// The first one declared, with its least value first and no restarts
    Input,
    /// The one with the fewest values
    Dom,
    /// The one with the fewest values for its number of open constraints
    DomDdeg,
    /// The one with the fewest values for the failures of its constraints
    DomWdeg,
}

impl From<Order> for VariableOrder {
    fn from(order: Order) -> Self {
        match order {
            Order::Input => Self::Input,
            Order::Dom => Self::Dom,
            Order::DomDdeg => Self::DomDdeg,
            Order::DomWdeg => Self::DomWdeg,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Table {
    Auto,
    SmartStr2,
    #[value(name = "compact-table")]
    Compact,
}

impl From<Table> for Algorithm {
    fn from(table: Table) -> Self {
        match table {
            Table::Auto => Self::Auto,
            Table::SmartStr2 => Self::SmartStr2,
            Table::Compact => Self::CompactTable,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Strategy {
    /// Presolve, and let the tree take turns with searches that learn and with local searches
    Portfolio,
    /// Depth-first search alone
    Tree,
    // Each of the rest runs one search of the portfolio, to measure it.
    #[value(hide = true)]
    Learning,
    #[value(hide = true)]
    Relaxation,
    #[value(hide = true)]
    Neighbourhoods,
    #[value(hide = true)]
    Jump,
    #[value(hide = true)]
    Planner,
}

impl From<Strategy> for smart_table_core::Strategy {
    fn from(strategy: Strategy) -> Self {
        match strategy {
            Strategy::Portfolio => Self::Portfolio,
            Strategy::Tree => Self::Tree,
            Strategy::Learning => Self::Learning,
            Strategy::Relaxation => Self::Relaxation,
            Strategy::Neighbourhoods => Self::Neighbourhoods,
            Strategy::Jump => Self::Jump,
            Strategy::Planner => Self::Planner,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    match parts {
        Some((index, count)) if index < count => Ok(Shard { index, count }),
        Some(_) => Err("K counts from 0, so it must be less than N"),
        None => Err("expected two whole numbers, as in 0/4"),
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}
