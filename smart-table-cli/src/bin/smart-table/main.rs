//! The `smart-table` command. Each subcommand is a module with its `Arguments` and its `run`.

mod compress;
mod configure;
mod decisions;
mod load;
mod minizinc;
mod output;
mod precision;
mod price;
mod progress;
mod serve;
mod solve;

use clap::{Parser, Subcommand};
use std::io::ErrorKind;
use std::process::ExitCode;

/// Solves constraint models written in XCSP3 or FlatZinc, and checks and runs decision tables.
#[derive(Parser)]
#[command(name = "smart-table", version)]
struct Command {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Find a solution, the best one, or all of them
    Solve(solve::Arguments),
    /// Show what some choices leave possible, or check a file of orders
    Configure(configure::Arguments),
    /// Show a catalogue or a model as a web page, with a JSON API
    Serve(serve::Arguments),
    /// Find the gaps, overlaps and dead rows of decision tables, or the mistakes in a catalogue
    Check(decisions::check::Arguments),
    /// Look up one case, or a file of cases, in a decision table or a chain of them
    Decide(decisions::decide::Arguments),
    /// Show the cases that two versions of a decision table decide differently
    Diff(decisions::diff::Arguments),
    /// Print a case for each row of a decision table and each side of each boundary, with its outputs
    Cases(decisions::cases::Arguments),
    /// Run a file of cases that has the outputs to expect
    Test(decisions::test::Arguments),
    /// Print a sheet that says the same as a table in fewer rows
    Compress(compress::Arguments),
    /// Set this program up as a solver for MiniZinc
    Minizinc(minizinc::Arguments),
}

fn main() -> ExitCode {
    let result = match Command::parse().action {
        Action::Solve(arguments) => solve::run(&arguments),
        Action::Configure(arguments) => configure::run(&arguments),
        Action::Compress(arguments) => compress::run(&arguments),
        Action::Minizinc(arguments) => minizinc::run(&arguments),
        Action::Serve(arguments) => serve::run(&arguments),
        Action::Check(arguments) => return decisions::status(decisions::check::run(&arguments)),
        Action::Decide(arguments) => return decisions::status(decisions::decide::run(&arguments)),
        Action::Diff(arguments) => return decisions::status(decisions::diff::run(&arguments)),
        Action::Cases(arguments) => return decisions::status(decisions::cases::run(&arguments)),
        Action::Test(arguments) => return decisions::status(decisions::test::run(&arguments)),
    };
    match result {
        Ok(code) => code,
        // Whoever was reading has seen enough.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            output::complain(error);
            ExitCode::FAILURE
        }
    }
}
