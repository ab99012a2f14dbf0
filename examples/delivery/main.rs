//! Plans the shortest rounds for some vans, and draws them in `delivery.svg`.
//!
//! `cargo run --release --example delivery -- [FILE] [--seconds N] [--json]`, where the file is in
//! the VRPLIB format or has lines like those of `orders::PLACES`.

#[path = "../common/mod.rs"]
mod common;
mod orders;

use common::{Options, map};
use smart_table_core::prelude::*;
use smart_table_core::{Fleet, Stop, Vehicle};

/// With more places than this, a proof that no plan is shorter is out of reach.
const MAX_PROVED_PLACES: usize = 20;

fn main() -> std::process::ExitCode {
    common::run(plan)
}

fn plan(options: &Options) -> Result<(), Box<dyn std::error::Error>> {
    let orders = orders::parse(
        options
            .file
            .as_ref()
            .map_or(orders::PLACES, |(_, text)| text),
    )?;
    let places = orders.places;

    let mut fleet = Fleet::new(orders.distances);
    let mut van = Vehicle::at(0).capacity([orders.crates_in_a_van]);
    if let Some(hours) = &places[0].window {
        van = van.hours(hours.clone());
    }
    for _ in 0..orders.vans {
        fleet.add_vehicle(van.clone());
    }
    for (at, place) in places.iter().enumerate().skip(1) {
        let stop = Stop::at(at)
            .delivers([place.crates])
            .service(orders.service);
        fleet.add_stop(match &place.window {
            Some(window) => stop.window(window.clone()),
            None => stop,
        });
    }
    let mut model = Model::new();
    let routes = model.routes(&fleet)?;
    if places.len() <= MAX_PROVED_PLACES {
        // These rules only speed up the proof. The vans are alike, so they are used in their order,
        // and one has to leave unless those before it can carry everything.
        let vans = Vec::from_iter((0..places.len() - 1).map(|stop| routes.vehicle(stop)));
        model.post(precedence(&vans, 0..orders.vans))?;
        let ordered: i64 = places[1..].iter().map(|stop| stop.crates).sum();
        for van in (0..orders.vans).filter(|&van| van as i64 * orders.crates_in_a_van < ordered) {
            model.post(constraint!(routes.stop_count(van) >= 1))?;
        }
    }

    let outcome = options.search(&model).minimize(routes.total_distance());
    let best = outcome.solution().ok_or(match outcome.status() {
        Status::Unsatisfiable => "the orders cannot be shared among the vans",
        _ => "no plan was found in time",
    })?;
    let rounds = best
        .routes(&routes)
        .into_iter()
        .filter(|stops| !stops.is_empty());
    let rounds =
        Vec::from_iter(rounds.map(|stops| Vec::from_iter(stops.iter().map(|stop| stop + 1))));
    if options.json {
        println!("{{\"plan\": {rounds:?}}}");
        return Ok(());
    }
    for (round, van) in rounds.iter().zip(1..) {
        let crates: i64 = round.iter().map(|&at| places[at].crates).sum();
        let names = Vec::from_iter(round.iter().map(|&at| &*places[at].name));
        println!("Van {van}, with {crates} crates: {}", names.join(", "));
    }
    let total = best.value(routes.total_distance());
    let verdict = match outcome.bound().filter(|&bound| 0 < bound && bound < total) {
        Some(bound) => format!("{total} km in all. No plan takes less than {bound}."),
        None if outcome.status() == Status::Optimal => {
            format!("{total} km in all, and no plan is shorter.")
        }
        None => format!("{total} km in all."),
    };
    println!("{verdict}");
    let pins = places.into_iter().map(|place| map::Pin {
        name: place.name,
        east: place.east,
        north: place.north,
        note: place.crates.to_string(),
        fault: None,
    });
    Ok(map::draw(
        "delivery.svg",
        &verdict,
        &Vec::from_iter(pins),
        &rounds,
    )?)
}
