//! Plans a day of service visits, with skills, time windows, loads, boilers to move and visits that may
//! be missed. Then a van breaks down, and it plans again. Both plans are drawn, with the broken wishes
//! marked.
//!
//! `cargo run --release --example field_service -- [--seconds N]`

mod by_hand;
#[path = "../common/mod.rs"]
mod common;
mod day;

use std::error::Error;

use common::{Options, map};
use day::{BOILER, Day, END_OF_WORK, MISSED_VISIT, OVERTIME_MINUTE, PARTS_IN_A_VAN, STRANGER};
use smart_table_core::prelude::*;
use smart_table_core::{Fleet, Routes, Stop, Vehicle};

const VISITS: usize = 120;
const ENGINEERS: usize = 12;

/// What it costs to hand a visit to another engineer after all.
const HANDING_OVER: i64 = 5;

fn main() -> std::process::ExitCode {
    common::run(plan)
}

fn state(day: &Day) -> Result<(Model, Routes), Box<dyn Error>> {
    let places = 0..day.places.len();
    let mut fleet = Fleet::new(
        places
            .clone()
            .map(|from| places.clone().map(|to| day.driving(from, to)).collect())
            .collect(),
    );
    for engineer in &day.engineers {
        let van = Vehicle::at(0)
            .capacity([PARTS_IN_A_VAN])
            .hours(engineer.hours.clone());
        fleet.add_vehicle(van.skills(engineer.skills.clone()));
    }
    for visit in &day.visits {
        let stop = Stop::at(visit.place)
            .named(&visit.name)
            .needs(visit.skill)
            .optional();
        let stop = fleet.add_stop(
            stop.window(visit.window.clone())
                .service(visit.minutes)
                .delivers([visit.parts]),
        );
        if visit.lends_boiler {
            fleet.add_shipment(stop, stop + 1, [BOILER]);
        }
    }
    let mut model = Model::new();
    let routes = model.routes(&fleet)?;
    model.post(penalty(routes.total_distance()).named("driving"))?;
    for (stop, visit) in day.visits.iter().enumerate() {
        model.post(
            routes
                .is_visited(stop)
                .named("missed visits")
                .soft(MISSED_VISIT),
        )?;
        if let Some(usual) = visit.usual_engineer {
            let (engineer, nobody) = (routes.vehicle(stop), day.engineers.len());
            let unease = cost_table! {
                | engineer           | out cost |
                |--------------------|----------|
                | in [usual, nobody] | 0        |
                | *                  | STRANGER |
            };
            model.post(penalty(unease).named("strangers"))?;
        }
    }
    for van in 0..day.engineers.len() {
        let overtime = expr!((routes.finish(van) - END_OF_WORK).max(0));
        model.post(penalty(overtime * OVERTIME_MINUTE).named("overtime"))?;
    }
    Ok((model, routes))
}

fn plan(options: &Options) -> Result<(), Box<dyn Error>> {
    let day = Day::made_up(VISITS, ENGINEERS);
    let (model, routes) = state(&day)?;
    let first = options
        .search(&model)
        .best()
        .into_solution()
        .ok_or("no plan was found in time")?;
    let (old, score) = (first.routes(&routes), model.score(&first));
    let title = format!(
        "The day costs {}. Call by call it would cost {}.",
        score.at(0),
        by_hand::greedy(&day)
    );
    println!("{title}\n{score}");
    draw("field_service.svg", &title, &day, &old)?;

    // From 10:00 until 15:00 the busiest van is in the garage. What has begun by then stays.
    let (now, repaired) = (120, 420);
    let van = (0..ENGINEERS)
        .max_by_key(|&van| old[van].len())
        .unwrap_or(0);
    let begun = Vec::from_iter(
        (0..VISITS)
            .map(|stop| old.concat().contains(&stop) && first.value(routes.arrival(stop)) < now),
    );
    let (mut model, routes) = state(&day)?;
    for (stop, has_begun) in begun.into_iter().enumerate() {
        let (engineer, arrival) = (routes.vehicle(stop), routes.arrival(stop));
        if has_begun {
            model.post(same_as(&first, [engineer, arrival]))?;
        } else {
            model.post(smart_table! {
                | engineer  | arrival     |
                |-----------|-------------|
                | != van    | >= now      |
                | *         | >= repaired |
                | ENGINEERS | *           |
            })?;
            model.post(
                same_as(&first, [engineer])
                    .named("handed over")
                    .soft(HANDING_OVER),
            )?;
        }
    }
    let second = options.search(&model).start_from(&first).best();
    let second = second.solution().ok_or("no new plan was found in time")?;
    let (score, delayed) = (
        model.score(second),
        by_hand::delayed(&day, &old, van, (now, repaired)),
    );
    let title = format!(
        "After the breakdown it costs {}. By delaying it would cost {delayed}.",
        score.at(0)
    );
    println!("{title}\n{score}");
    Ok(draw(
        "field_service_replanned.svg",
        &title,
        &day,
        &second.routes(&routes),
    )?)
}

fn draw(path: &str, title: &str, day: &Day, rounds: &[Vec<usize>]) -> Result<(), String> {
    let pin = |name: &str, place: usize, fault: Option<&str>| map::Pin {
        name: name.into(),
        east: day.places[place].0,
        north: day.places[place].1,
        note: String::new(),
        fault: fault.map(Into::into),
    };
    let mut pins = vec![pin("depot", 0, None)];
    for (stop, visit) in day.visits.iter().enumerate() {
        let fault = match rounds.iter().position(|round| round.contains(&stop)) {
            None => Some("missed"),
            Some(engineer) => visit
                .usual_engineer
                .filter(|&usual| usual != engineer)
                .map(|_| "a stranger comes"),
        };
        pins.push(pin(&visit.name, visit.place, fault));
    }
    let rounds = rounds
        .iter()
        .map(|round| Vec::from_iter(round.iter().map(|stop| stop + 1)));
    map::draw(path, title, &pins, &Vec::from_iter(rounds))
}
