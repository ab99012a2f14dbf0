//! Solves a FlatZinc file, with the flags and the output that MiniZinc expects of a solver.

use std::cell::RefCell;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashSet;
use smart_table_core::{Model, Outcome, Search, Solution, Stats, Status, Strategy};
use smart_table_formats::flatzinc::{Error, Instance, Objective, Posted};

use super::arguments::Arguments;
use super::overtime;
use super::run::{Run, status_line};
use crate::output::{self, Output};

const END_OF_SOLUTION: &str = "----------";
const SEARCH_COMPLETE: &str = "==========";
const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
const UNKNOWN: &str = "=====UNKNOWN=====";
const ERROR: &str = "=====ERROR=====";

/// Writes solutions as they are found, and stops the search when it has enough.
struct Printer<'r> {
    run: &'r Run<'r>,
    posted: &'r Posted,
    output: Output,
    printed: u64,
    /// What has been printed, if different solutions may look the same.
    seen: Option<FxHashSet<Box<str>>>,
    failure: Option<io::Error>,
}

fn load(arguments: &Arguments) -> Result<(Model, Posted), Error> {
    let mut model = Model::new();
    model.set_table_algorithm(arguments.table.into());
    let posted = Instance::open(&arguments.file)?.post(&mut model)?;
    // This compiles the constraints, which a signal or the time limit must be able to cut short.
    drop(model.search());
    Ok((model, posted))
}

pub fn solve(run: Run<'_>) -> io::Result<ExitCode> {
    let mut output = Output::default();
    let (model, posted) = match run.load(load)? {
        Some(Ok(loaded)) => loaded,
        Some(Err(error)) => {
            drop(run);
            // The message and the exit status matter more than a closed pipe.
            let _ = writeln!(output, "{ERROR}").and_then(|()| output.flush());
            return Err(io::Error::other(error));
        }
        None => {
            drop(run);
            writeln!(output, "{UNKNOWN}")?;
            return output.flush().map(|()| ExitCode::SUCCESS);
        }
    };
    for note in posted.notes() {
        run.progress
            .above(|| output::tell(format_args!("warning: {note}")));
    }
    let (arguments, loading) = (run.arguments, run.started.elapsed());
    let is_listing = posted.objective().is_none() && arguments.most_solutions() > 1;
    let printer = RefCell::new(Printer {
        run: &run,
        posted: &posted,
        output,
        printed: 0,
        seen: (is_listing && posted.has_hidden_choices()).then(FxHashSet::default),
        failure: None,
    });
    let outcome = search(&run, &model, &posted, &printer);
    let mut printer = printer.into_inner();
    if let Some(error) = outcome.error() {
        return Err(io::Error::other(error.clone()));
    }
    if let (Some(solution), 0) = (outcome.solution(), printer.printed) {
        printer.solution(solution);
    }
    let Printer {
        mut output,
        printed,
        failure,
        ..
    } = printer;
    drop(run);
    failure.map_or(Ok(()), Err)?;
    match outcome.status() {
        Status::Unsatisfiable => writeln!(output, "{UNSATISFIABLE}")?,
        Status::Optimal => writeln!(output, "{SEARCH_COMPLETE}")?,
        // Once enough are printed the search may still find some, which nobody has seen.
        Status::Complete if printed < arguments.most_solutions() => {
            writeln!(output, "{SEARCH_COMPLETE}")?
        }
        _ if printed == 0 => writeln!(output, "{UNKNOWN}")?,
        _ => {}
    }
    if arguments.statistics {
        write_statistics(&mut output, &outcome.stats(), loading)?;
    }
    output.flush()?;
    // Freeing a large model would only keep MiniZinc waiting.
    std::mem::forget(model);
    Ok(ExitCode::SUCCESS)
}

fn search(
    run: &Run<'_>,
    model: &Model,
    posted: &Posted,
    printer: &RefCell<Printer<'_>>,
) -> Outcome {
    let arguments = run.arguments;
    let mut search: Search<'_> = (posted.steer(run.limited(model)))
        .variable_order(arguments.order.into())
        .on_progress(|stats: &Stats| {
            printer.borrow_mut().write(Output::flush);
            run.progress.show(|| status_line(stats, stats.best));
        });
    // The annotations say which solution comes first, but have no say in what is best.
    let is_order_binding =
        posted.has_search_order() && posted.objective().is_none() && !arguments.free_search;
    if let Some(strategy) =
        (arguments.strategy.map(Strategy::from)).or(is_order_binding.then_some(Strategy::Tree))
    {
        search = search.strategy(strategy);
    }
    let Some(objective) = posted.objective() else {
        return match arguments.most_solutions() {
            1 => search.first(),
            _ => search.all(|solution: &Solution| printer.borrow_mut().listed(solution)),
        };
    };
    let optimise = |search: Search<'_>| match objective {
        Objective::Maximize(cost) => search.maximize(cost),
        _ => search.minimize(objective.var()),
    };
    if arguments.all || arguments.intermediate {
        return optimise(search.on_improvement(|solution: &Solution| {
            let mut printer = printer.borrow_mut();
            printer.solution(solution);
            printer.write(Output::flush);
        }));
    }
    let best = Mutex::new(None);
    let best = || best.lock().unwrap_or_else(PoisonError::into_inner);
    let rescue = || {
        if let Some(solution) = &*best() {
            let (mut output, text) = (Output::default(), posted.output(solution));
            let written = writeln!(output, "{text}{END_OF_SOLUTION}").and_then(|()| output.flush());
            std::process::exit(written.is_err().into());
        }
    };
    let keep = |solution: &Solution| *best() = Some(solution.clone());
    overtime::watch(run, rescue, || optimise(search.on_improvement(keep)))
}

impl Printer<'_> {
    fn write(&mut self, write: impl FnOnce(&mut Output) -> io::Result<()>) {
        if let Err(error) = self.run.progress.above(|| write(&mut self.output)) {
            self.failure = Some(error);
            self.run.stop.store(true, Ordering::Relaxed);
        }
    }

    fn solution(&mut self, solution: &Solution) {
        let text = self.posted.output(solution);
        if (self.seen.as_mut()).is_none_or(|seen| seen.insert(text.as_str().into())) {
            self.printed += 1;
            self.write(|output| writeln!(output, "{text}{END_OF_SOLUTION}"));
        }
    }

    fn listed(&mut self, solution: &Solution) {
        let most = self.run.arguments.most_solutions();
        if self.printed < most {
            self.solution(solution);
        }
        if self.printed == most {
            self.run.stop.store(true, Ordering::Relaxed);
        }
    }
}

fn write_statistics(output: &mut Output, stats: &Stats, loading: Duration) -> io::Result<()> {
    let seconds = |time: Duration| Some(format!("{:.3}", time.as_secs_f64()));
    let statistics = [
        ("initTime", seconds(loading)),
        ("solveTime", seconds(stats.elapsed)),
        ("solutions", Some(stats.solutions.to_string())),
        ("nodes", Some(stats.nodes.to_string())),
        ("failures", Some(stats.failures.to_string())),
        ("objective", stats.best.map(|best| best.to_string())),
        ("objectiveBound", stats.bound.map(|bound| bound.to_string())),
    ];
    for (name, value) in statistics {
        if let Some(value) = value {
            writeln!(output, "%%%mzn-stat: {name}={value}")?;
        }
    }
    writeln!(output, "%%%mzn-stat-end")
}
