//! Plans a week of a paint factory, with alternative machines, set-ups, breaks and a stock. Then a
//! mill breaks down, and it plans again. Both plans are drawn, with the late orders marked.
//!
//! `cargo run --release --example factory_week -- [--seconds N]`

mod by_hand;
#[path = "../common/mod.rs"]
mod common;
mod week;

use std::error::Error;

use common::{Options, gantt};
use smart_table_core::prelude::*;
use smart_table_core::{Operation, Stock};
use week::{COLOURS, DAILY_RESIN, DAY, FIRST_RESIN, HORIZON, Timetable, Week, cleaning};

const ORDERS: usize = 150;

/// What it costs to tell the floor that a step has another machine after all.
const MOVING_A_STEP: i64 = 20;

/// Those of one order.
type Steps = Vec<Operation>;

fn main() -> std::process::ExitCode {
    common::run(plan)
}

fn state(week: &Week) -> Result<(Model, Vec<Steps>), Box<dyn Error>> {
    let (mut model, mut orders) = (Model::new(), Vec::new());
    let mut resin = Stock::new(FIRST_RESIN);
    for morning in (DAY..HORIZON).step_by(DAY as usize) {
        resin.fill(Task::new(morning, 0), DAILY_RESIN);
    }
    for order in &week.orders {
        let mut steps = Vec::<Operation>::new();
        for (alternatives, stage) in order.steps.iter().zip(week::STAGES) {
            let step = model.operation(0..HORIZON, alternatives.clone())?;
            model.name(
                step.start(),
                format!("start of {} at the {stage}", order.name),
            );
            model.name(step.machine(), format!("{stage} of {}", order.name));
            match steps.last() {
                Some(before) => model.post(constraint!(before.end() <= step.start()))?,
                None => resin.draw(step.task(), order.resin),
            }
            steps.push(step);
        }
        let end = steps[steps.len() - 1].end();
        model.post(penalty(expr!(order.fine * (end - order.due).max(0))).named("fines"))?;
        orders.push(steps);
    }
    model.post(resin.named("resin"))?;
    let cleaning = COLOURS
        .map(|before| COLOURS.map(|after| (before, after, cleaning(before, after))))
        .concat();
    for (machine, breaks) in week.breaks.iter().enumerate() {
        let steps = week
            .orders
            .iter()
            .zip(&orders)
            .flat_map(|(order, steps)| steps.iter().map(|step| (order.colour, step)));
        let (colours, tasks): (Vec<_>, Vec<_>) = steps
            .filter_map(|(colour, step)| Some((colour, step.on(machine)?)))
            .unzip();
        model.post(
            no_overlap(tasks)
                .setups(colours, cleaning.clone())
                .breaks(breaks.clone()),
        )?;
    }
    Ok((model, orders))
}

fn plan(options: &Options) -> Result<(), Box<dyn Error>> {
    let mut week = Week::made_up(ORDERS);
    let (model, orders) = state(&week)?;
    let first = options
        .search(&model)
        .best()
        .into_solution()
        .ok_or("no plan was found in time")?;
    let old = timetable(&week, &orders, &first);
    let (fines, greedy) = (
        model.score(&first).of("fines"),
        week.fines(&by_hand::greedy(&week)),
    );
    report(
        "factory_week.svg",
        &format!("The fines are {fines}. By due times they would be {greedy}."),
        &week,
        &old,
    )?;

    // On Tuesday at noon a mill fails for two days. What has begun by then is finished as planned.
    let (now, mill) = (DAY + 360, week::MACHINES_IN_A_STAGE);
    week.breaks[mill].push(now..now + 2 * DAY);
    let (mut model, orders) = state(&week)?;
    for (step, (_, times)) in orders.iter().flatten().zip(old.iter().flatten()) {
        if times.start < now {
            model.post(same_as(&first, [step.start(), step.machine()]))?;
        } else {
            model.post(constraint!(step.start() >= now))?;
        }
    }
    let machines = orders.iter().flatten().map(Operation::machine);
    model.post(
        same_as(&first, machines)
            .named("moved steps")
            .soft(MOVING_A_STEP),
    )?;
    let second = options.search(&model).start_from(&first).best();
    let second = second.solution().ok_or("no new plan was found in time")?;
    let (score, delayed) = (
        model.score(second),
        week.fines(&by_hand::delayed(&week, &old)),
    );
    let (fines, moved) = (score.of("fines"), score.of("moved steps") / MOVING_A_STEP);
    let title = format!(
        "After the breakdown they are {fines}, with {moved} steps moved. By delaying they would be {delayed}."
    );
    Ok(report(
        "factory_week_replanned.svg",
        &title,
        &week,
        &timetable(&week, &orders, second),
    )?)
}

fn timetable(week: &Week, orders: &[Steps], plan: &Solution) -> Timetable {
    let step = |(step, alternatives): (&Operation, &Vec<(usize, i64)>)| {
        let (machine, start) = (
            plan.value(step.machine()) as usize,
            plan.value(step.start()),
        );
        let minutes = alternatives
            .iter()
            .find(|way| way.0 == machine)
            .map_or(0, |way| way.1);
        (machine, start..start + minutes)
    };
    (orders.iter().zip(&week.orders))
        .map(|(steps, order)| steps.iter().zip(&order.steps).map(step).collect())
        .collect()
}

fn report(path: &str, title: &str, week: &Week, timetable: &Timetable) -> Result<(), String> {
    println!("{title}");
    let mut bars = Vec::new();
    for (machine, breaks) in week.breaks.iter().enumerate() {
        bars.extend(breaks.iter().cloned().map(|times| gantt::Bar {
            machine,
            job: None,
            times,
            fault: None,
        }));
    }
    for (job, (steps, order)) in timetable.iter().zip(&week.orders).enumerate() {
        for (machine, times) in steps.iter().cloned() {
            let fault =
                (times.end > order.due).then(|| format!("{} minutes late", times.end - order.due));
            bars.push(gantt::Bar {
                machine,
                job: Some(job),
                times,
                fault,
            });
        }
    }
    let names = Vec::from_iter(week.orders.iter().map(|order| order.name.clone()));
    gantt::draw(path, title, &week.machines, &names, &bars)
}
