//! The command line of `solve`.

use clap::ValueEnum;
use smart_table_core::{Algorithm, VariableOrder};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// An XCSP3 file, plain or compressed with xz or lzma, or `-` for standard input
    pub file: PathBuf,
    /// Count the solutions
    #[arg(long, conflicts_with = "all")]
    pub count: bool,
    /// Print every solution
    #[arg(long)]
    pub all: bool,
    /// Which variable to branch on
    #[arg(long, value_enum, default_value = "dom-wdeg")]
    pub order: Order,
    /// Stop after this long, loading included, and print the best that was found
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Search on this many threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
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
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Which searches look for one solution or the best [default: portfolio with the default
    /// order, and tree with any other]
    #[arg(long, value_enum, alias = "method")]
    pub strategy: Option<Strategy>,
    /// Print one JSON object instead of the competition format
    #[arg(long)]
    pub json: bool,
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
