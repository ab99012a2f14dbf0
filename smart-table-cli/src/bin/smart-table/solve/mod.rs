//! `smart-table solve`: load, search, report. This file does so for XCSP3.

mod answer;
mod arguments;
mod explanation;
mod flatzinc;
mod loaded;
mod overtime;
mod report;
mod run;
mod ties;

pub use arguments::{Arguments, seconds};

use crate::output;
use answer::{Answer, Verdict, about_the_file};
use explanation::Explanation;
use loaded::{Loaded, Refusal};
use report::Report;
use run::{Run, status_line};
use smart_table_cli::{Objective, Posted};
use smart_table_core::{Model, Outcome, Solution, Stats};
use std::cell::{Cell, RefCell};
use std::io;
use std::process::ExitCode;
use std::sync::atomic::Ordering;

pub fn run(arguments: &Arguments) -> io::Result<ExitCode> {
    if let Some(complaint) = arguments.misfit() {
        output::complain(complaint);
        return Ok(ExitCode::from(2));
    }
    let run = Run::start(arguments)?;
    if arguments.is_flatzinc() {
        return flatzinc::solve(run);
    }
    let mut report = Report::new(arguments);
    let loaded = match run.load(Loaded::new)? {
        Some(Ok(loaded)) => loaded,
        Some(Err(Refusal::Usage(complaint))) => {
            drop(run);
            output::complain(complaint);
            return Ok(ExitCode::from(2));
        }
        Some(Err(Refusal::File(error))) => {
            drop(run);
            // The message and the exit status matter more than a closed pipe.
            let _ = report.refusal(&error);
            output::complain(error);
            return Ok(ExitCode::FAILURE);
        }
        None => {
            drop(run);
            report.answer(&Answer::stopped_while_loading(arguments), None)?;
            return Ok(ExitCode::SUCCESS);
        }
    };
    let Loaded { model, posted, .. } = &loaded;
    for note in posted.notes().iter().chain(&left_out(posted, arguments)) {
        report.note(note)?;
    }
    run.progress.above(|| report.flush())?;
    let outcome = run.search(model, &loaded, None, &mut report)?;
    let later = ties::break_ties(model, posted, &outcome, |model, tie_break| {
        run.search(model, &loaded, Some(tie_break), &mut report)
    })?;
    if let Some(error) = outcome.error() {
        return Err(io::Error::other(error.clone()));
    }
    let mut answer = Answer::of(&outcome, &later, posted, arguments);
    if arguments.explain && answer.verdict == Verdict::Unsatisfiable {
        answer.explanation = run.explain(&loaded);
        let excuse = || "stopped before it could tell which rules clash".into();
        answer
            .notes
            .extend(answer.explanation.is_none().then(excuse));
    }
    drop(run);
    report.answer(&answer, Some(posted))?;
    Ok(ExitCode::SUCCESS)
}

fn left_out(posted: &Posted, arguments: &Arguments) -> Option<String> {
    let mut free = posted
        .variables()
        .filter(|variable| variable.var().is_none());
    let first = free
        .next()
        .filter(|_| arguments.count || arguments.all)?
        .name();
    Some(match free.count() {
        0 => format!("the count leaves out 1 variable that occurs in no constraint: {first}"),
        more => format!(
            "the count leaves out {} variables that occur in no constraint: {first} and {more} more",
            more + 1
        ),
    })
}

impl Run<'_> {
    fn explain<'l>(&self, loaded: &'l Loaded) -> Option<Explanation<'l>> {
        let find = || self.limited(&loaded.model).why_unsatisfiable();
        let clash = self
            .progress
            .during("looking for the rules that clash", find)?;
        Some(Explanation::of(&clash, &loaded.posted))
    }

    fn search(
        &self,
        model: &Model,
        loaded: &Loaded,
        tie_break: Option<Objective>,
        report: &mut Report<'_>,
    ) -> io::Result<Outcome> {
        let (arguments, posted) = (self.arguments, &loaded.posted);
        let (report, failure, best) = (RefCell::new(report), Cell::new(None), Cell::new(None));
        let print = |write: &dyn Fn(&mut Report<'_>) -> io::Result<()>| {
            if let Err(error) = self.progress.above(|| write(&mut report.borrow_mut())) {
                failure.set(Some(error));
                self.stop.store(true, Ordering::Relaxed);
            }
        };
        let mut search = loaded
            .steer(self.limited(model))
            .variable_order(arguments.order.into())
            .on_progress(|stats: &Stats| {
                print(&|report| report.flush());
                let stats = about_the_file(*stats, posted, arguments);
                self.progress.show(|| status_line(&stats, best.get()));
            });
        if let Some(strategy) = arguments.strategy {
            search = search.strategy(strategy.into());
        }
        // A tie-break changes the tree, so its parts would not be those of the first search.
        if let Some(shard) = arguments.shard.filter(|_| tie_break.is_none()) {
            search = search.shard(shard.index, shard.count);
        }
        let outcome = match tie_break.or(posted.objective()) {
            Some(objective) => {
                let search = search.on_improvement(|solution: &Solution| {
                    best.set(Some(solution.value(posted.costs()[0])));
                    print(&|report| report.improvement(posted, solution));
                });
                match objective {
                    Objective::Maximize(cost) => search.maximize(cost),
                    _ => search.minimize(objective.var()),
                }
            }
            None if arguments.count => search.count(),
            None if arguments.all => {
                search.all(|solution: &Solution| print(&|report| report.another(posted, solution)))
            }
            None => search.first(),
        };
        failure.take().map_or(Ok(outcome), Err)
    }
}
