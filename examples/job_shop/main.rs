//! Schedules the jobs of a workshop to finish soonest, and draws the plan in `job_shop.svg`.
//!
//! `cargo run --release --example job_shop -- [FILE] [--seconds N] [--json]`, where the file is a
//! `.jsp`, an `.fjs` with alternative machines, or has lines like those of `jobs::JOBS`.

#[path = "../common/mod.rs"]
mod common;
mod jobs;

use common::{Options, gantt};
use smart_table_core::Operation;
use smart_table_core::prelude::*;

fn main() -> std::process::ExitCode {
    common::run(plan)
}

fn plan(options: &Options) -> Result<(), Box<dyn std::error::Error>> {
    let shop = match &options.file {
        Some((file, text)) => jobs::parse(file, text)?,
        None => jobs::parse("", jobs::JOBS)?,
    };

    let mut model = Model::new();
    let slowest = |step: &jobs::Step| step.iter().map(|&(_, minutes)| minutes).max();
    let horizon: i64 = shop.jobs.iter().flatten().filter_map(slowest).sum();
    let mut jobs: Vec<Vec<Operation>> = Vec::new();
    for steps in &shop.jobs {
        let job = steps
            .iter()
            .map(|step| model.operation(0..=horizon, step.clone()));
        let job = job.collect::<Result<Vec<_>, _>>()?;
        for pair in job.windows(2) {
            model.post(constraint!(pair[0].end() <= pair[1].start()))?;
        }
        jobs.push(job);
    }
    for machine in 0..shop.machines.len() {
        model.post(no_overlap(
            jobs.iter().flatten().filter_map(|step| step.on(machine)),
        ))?;
    }
    let finish = model.define(Expr::maximum(
        jobs.iter().filter_map(|job| Some(job.last()?.end())),
    ))?;

    let outcome = options.search(&model).minimize(finish);
    let best = outcome.solution().ok_or("no plan was found in time")?;
    let visit = |step: &Operation| [best.value(step.machine()), best.value(step.start())];
    let plan = Vec::from_iter(jobs.iter().map(|job| Vec::from_iter(job.iter().map(visit))));
    if options.json {
        println!("{{\"plan\": {plan:?}}}");
        return Ok(());
    }
    let mut bars = Vec::new();
    for (job, visits) in plan.iter().enumerate() {
        let words = visits
            .iter()
            .map(|&[machine, start]| format!("{} at {start}", shop.machines[machine as usize]));
        println!("{}: {}", shop.names[job], Vec::from_iter(words).join(", "));
        for (&[machine, start], step) in visits.iter().zip(&shop.jobs[job]) {
            let chosen = step.iter().filter(|way| way.0 == machine as usize);
            bars.extend(chosen.map(|&(machine, minutes)| gantt::Bar {
                machine,
                job: Some(job),
                times: start..start + minutes,
                fault: None,
            }));
        }
    }
    let finish = best.value(finish);
    let verdict = match outcome.bound().filter(|&bound| bound < finish) {
        Some(bound) => format!("Done after {finish} minutes. No plan takes less than {bound}."),
        None if outcome.status() == Status::Optimal => {
            format!("Done after {finish} minutes, and no plan is quicker.")
        }
        None => format!("Done after {finish} minutes."),
    };
    println!("{verdict}");
    Ok(gantt::draw(
        "job_shop.svg",
        &verdict,
        &shop.machines,
        &shop.names,
        &bars,
    )?)
}
