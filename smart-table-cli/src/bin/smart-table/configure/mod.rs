//! `smart-table configure`: what some choices leave, or which orders of a file are valid.

mod answer;
mod arguments;
mod columns;
mod json;
mod layout;
mod orders;
mod report;
mod saving;
mod sheet;
mod text;

pub use arguments::Arguments;
pub use text::printable;

use crate::load;
use crate::load::STACK_BYTES;
use crate::output::{self, Output};
use crate::progress::{Progress, REDRAW_INTERVAL};
use answer::{Answer, Question};
use report::{Report, Seconds};
use serde_json::json;
use smart_table_core::catalogue::Variable;
use smart_table_core::decide::Kind;
use smart_table_core::{Catalogue, Configurator, ConfigureError};
use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

/// `check` lists all that reading has come across. Here a few are enough to send the user there.
const MAX_SLIPS_SHOWN: usize = 5;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

pub fn run(arguments: &Arguments) -> io::Result<ExitCode> {
    // With `--check`, 1 means that an order is invalid.
    let failure = 1 + u8::from(arguments.check.is_some());
    let started = Instant::now();
    // Signals are not caught here, so they end even a blocked write.
    if let Some(limit) = arguments.time_limit {
        output::give_up_when(move || started.elapsed() >= limit, failure)?;
    }
    respond(arguments, started).or_else(|error| {
        let message = text::printable(&error.to_string());
        if arguments.json {
            let (mut out, object) = (
                Output::default(),
                json!({"status": "error", "error": message}),
            );
            // The message and the exit status matter more than a closed pipe.
            let _ = writeln!(out, "{object}").and_then(|()| out.flush());
        }
        output::complain(message);
        Ok(failure.into())
    })
}

fn respond(arguments: &Arguments, started: Instant) -> Result<ExitCode> {
    let catalogue = open(arguments, started)?;
    for slip in catalogue.slips().take(MAX_SLIPS_SHOWN) {
        output::tell(format_args!("note: {}", text::printable(&slip.to_string())));
    }
    // Mistakes in the input are reported before the wait for the compiler.
    let question = question(arguments, &catalogue)?;
    let compile = || {
        Ok(Configurator::with_budget(
            catalogue.model(),
            arguments.budget(),
        )?)
    };
    let mut configurator = with_progress("compiling", compile)?;
    let load = started.elapsed();

    let ask = || question.ask(&mut configurator).map_err(advise);
    let (answer, dropped) = with_progress("answering", ask)?;
    if let (Some(path), Answer::Remaining(_)) = (&arguments.save, &answer) {
        saving::write(
            path,
            &catalogue.save(configurator.decisions())?,
            &arguments.file,
        )?;
    }
    let report = Report {
        catalogue: &catalogue,
        configurator: &configurator,
        answer,
        dropped,
        seconds: Seconds {
            load,
            answer: started.elapsed() - load,
        },
    };
    let mut out = Output::default();
    let written = match arguments.json {
        true => json::write(&report, &mut out),
        false => text::write(&report, &mut out),
    };
    let failed = match &report.answer {
        Answer::Remaining(_) => false,
        Answer::Conflict(..) => arguments.check.is_some(),
        Answer::Checked { invalid, .. } => !invalid.is_empty(),
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        // The verdict stands even if nobody reads the reasons.
        _ => Ok(u8::from(failed).into()),
    }
}

fn open(arguments: &Arguments, started: Instant) -> Result<Catalogue> {
    let file = arguments.file.clone();
    let is_late = || (arguments.time_limit).is_some_and(|limit| started.elapsed() >= limit);
    load::until(is_late, &Progress::new(), move || load::catalogue(&file))?.unwrap_or_else(|| {
        let file = arguments.file.display();
        Err(format!("{file}: the time ran out while it was read; --time-limit sets it").into())
    })
}

fn question<'a>(arguments: &Arguments, catalogue: &'a Catalogue) -> Result<Question<'a>> {
    let choices = arguments
        .choices
        .iter()
        .map(|text| catalogue.decision(text));
    let choices = choices.collect::<std::result::Result<_, _>>()?;
    let read = |path| orders::read(path, catalogue, &arguments.ignore_column);
    let (orders, notes) = arguments.check.as_deref().map(read).transpose()?.unzip();
    for note in notes.unwrap_or_default() {
        output::tell(format_args!("note: {}", text::printable(&note)));
    }
    let cheapest = arguments.cheapest.as_deref();
    Ok(Question {
        catalogue,
        choices,
        saved: arguments.restore.as_deref().map(saving::read).transpose()?,
        orders,
        cheapest: cheapest.map(|name| amount(catalogue, name)).transpose()?,
    })
}

fn amount<'a>(catalogue: &'a Catalogue, name: &str) -> Result<&'a Variable> {
    let variable = catalogue.variable(name)?;
    match variable.kind() {
        Kind::Integer | Kind::Decimal | Kind::Date => Ok(variable),
        _ => Err(format!("--cheapest takes a total or another number, and {name} is none").into()),
    }
}

fn with_progress<T: Send>(message: &str, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
        let worker = worker.spawn_scoped(scope, move || {
            let _working = working;
            work()
        })?;
        let progress = Progress::new();
        while done.recv_timeout(REDRAW_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            progress.show(|| message.into());
        }
        worker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn advise(error: ConfigureError) -> Box<dyn Error + Send + Sync> {
    match error {
        ConfigureError::OutOfTime => format!("{error}; --time-limit sets it").into(),
        _ => error.into(),
    }
}
