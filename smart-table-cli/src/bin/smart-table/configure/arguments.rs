//! The command line of `configure`.

use smart_table_core::Budget;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of sheets, a workbook or one sheet. Or an XCSP3 file, plain or compressed with xz or
    /// lzma, or `-` for standard input
    pub file: PathBuf,
    /// Choices. `NAME!=VALUE` excludes a value, and `NAME<=VALUE` and `NAME>=VALUE` are bounds
    #[arg(value_name = "NAME=VALUE")]
    pub choices: Vec<String>,
    /// Also show a whole product in which this total, or any other number, is least
    #[arg(long, value_name = "TOTAL", conflicts_with = "check")]
    pub cheapest: Option<String>,
    /// Write the choices to a JSON file, unless they conflict
    #[arg(long, value_name = "FILE", conflicts_with = "check")]
    pub save: Option<PathBuf>,
    /// Add the saved choices that still hold, and say which do not
    #[arg(long, value_name = "FILE")]
    pub restore: Option<PathBuf>,
    /// Judge each row of a CSV file as a set of choices, and exit with 1 if any is invalid
    #[arg(long, value_name = "ORDERS.csv")]
    pub check: Option<PathBuf>,
    /// A column of the CSV file that is no variable, such as an order number. May be repeated
    #[arg(long, value_name = "NAME", requires = "check")]
    pub ignore_column: Vec<String>,
    /// The memory for compiling. Past it, answers take a search and there is no count [default: 256]
    #[arg(long, value_name = "MIB")]
    pub memory: Option<usize>,
    /// The time for reading the file, for each search [default: 60], and for compiling in place of its limit on work
    #[arg(long, value_name = "SECONDS", value_parser = crate::solve::seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}

impl Arguments {
    pub fn budget(&self) -> Budget {
        let mut budget = Budget::default();
        if let Some(mebibytes) = self.memory {
            budget = budget.memory(mebibytes.saturating_mul(1 << 20));
        }
        if let Some(limit) = self.time_limit {
            budget = budget.compile_time(limit).search_time(limit);
        }
        budget
    }
}
