//! Reads the orders, from a list of places or from a file in the VRPLIB format.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::common::number;

const VANS: usize = 3;
const CRATES_IN_A_VAN: i64 = 20;

/// A name, kilometres east and north, and the crates that it has ordered. The first is the depot.
pub const PLACES: &str = "\
Depot, 30, 22, 0
Bakery, 8, 36, 4
Rose & Crown, 19, 42, 6
School, 27, 33, 3
Hospital, 44, 41, 7
Station, 56, 33, 4
Harbour, 60, 14, 5
Market, 45, 21, 3
Hotel, 47, 4, 6
Camp site, 29, 2, 2
Mill, 14, 8, 5
Farm shop, 2, 18, 4
Café, 16, 23, 3";

pub struct Orders {
    /// The first is the depot.
    pub places: Vec<Place>,
    pub distances: Vec<Vec<i64>>,
    pub vans: usize,
    pub crates_in_a_van: i64,
    /// How long each stop takes.
    pub service: i64,
}

pub struct Place {
    pub name: String,
    pub east: f64,
    pub north: f64,
    pub crates: i64,
    pub window: Option<RangeInclusive<i64>>,
}

pub fn parse(text: &str) -> Result<Orders, String> {
    let orders = match text.contains("NODE_COORD_SECTION") {
        true => vrplib(text)?,
        false => list(text)?,
    };
    let ordered: i64 = orders.places.iter().skip(1).map(|stop| stop.crates).sum();
    let (vans, crates) = (orders.vans, orders.crates_in_a_van);
    if orders.places.len() < 2 {
        return Err("the file needs a depot and at least one stop".into());
    } else if ordered > (vans as i64).saturating_mul(crates) {
        return Err(format!(
            "{ordered} crates do not fit {vans} vans of {crates}"
        ));
    }
    Ok(orders)
}

/// In straight lines, made whole by `round`.
fn distances(places: &[Place], round: fn(f64) -> f64) -> Vec<Vec<i64>> {
    let way = |from: &Place, to: &Place| {
        ((to.east - from.east).powi(2) + (to.north - from.north).powi(2)).sqrt()
    };
    let ways = |from| {
        places
            .iter()
            .map(|to| round(way(from, to)) as i64)
            .collect()
    };
    places.iter().map(ways).collect()
}

fn list(text: &str) -> Result<Orders, String> {
    fn place(line: &str) -> Option<Place> {
        let mut fields = line.rsplitn(4, ',').map(str::trim);
        let mut number = || fields.next()?.parse::<i32>().ok();
        Some(Place {
            crates: number().filter(|&crates| crates >= 0)?.into(),
            north: number()?.into(),
            east: number()?.into(),
            name: fields.next()?.into(),
            window: None,
        })
    }
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty());
    let places = lines.map(|(number, line)| {
        place(line).ok_or(format!(
            "line {number}: expected a place such as `Mill, 14, 8, 5`"
        ))
    });
    let places: Vec<_> = places.collect::<Result<_, _>>()?;
    Ok(Orders {
        distances: distances(&places, f64::round),
        places,
        vans: VANS,
        crates_in_a_van: CRATES_IN_A_VAN,
        service: 0,
    })
}

/// With time windows, distances and times are in tenths and rounded down, as is the custom.
fn vrplib(text: &str) -> Result<Orders, String> {
    let (mut keys, mut sections, mut section) = (HashMap::new(), HashMap::<_, Vec<_>>::new(), "");
    for (line, at) in text.lines().map(str::trim).zip(1..) {
        if let Some((key, value)) = line.split_once(':') {
            keys.insert(key.trim(), value);
        } else if line.starts_with(char::is_alphabetic) {
            section = line;
        } else if !line.is_empty() {
            let row: Result<Vec<f64>, _> = line.split_whitespace().skip(1).map(number).collect();
            sections
                .entry(section)
                .or_default()
                .push(row.map_err(|cause| format!("line {at}: {cause}"))?);
        }
    }
    let key = |name: &str| keys.get(name).map(|value| number::<u32>(value)).transpose();
    let cell = |section: &str, place: usize, column: usize| {
        let cell = sections
            .get(section)
            .and_then(|rows| rows.get(place)?.get(column));
        let cell = cell.copied().filter(|cell| cell.abs() < 1e9);
        cell.ok_or(format!(
            "{section} lacks a number below 10^9 for node {}",
            place + 1
        ))
    };
    let has_windows = sections.contains_key("TIME_WINDOW_SECTION");
    let mut places = Vec::new();
    for at in 0..sections.get("NODE_COORD_SECTION").map_or(0, Vec::len) {
        let time =
            |column| cell("TIME_WINDOW_SECTION", at, column).map(|time| (10.0 * time) as i64);
        places.push(Place {
            name: at.to_string(),
            east: cell("NODE_COORD_SECTION", at, 0)?,
            north: cell("NODE_COORD_SECTION", at, 1)?,
            crates: cell("DEMAND_SECTION", at, 0)? as i64,
            window: if has_windows {
                Some(time(0)?..=time(1)?)
            } else {
                None
            },
        });
    }
    Ok(Orders {
        distances: distances(
            &places,
            if has_windows {
                |way| (10.0 * way).floor()
            } else {
                f64::round
            },
        ),
        // Without a limit, each stop may have a van to itself.
        vans: key("VEHICLES")?
            .map_or(usize::MAX, |vans| vans as usize)
            .min(places.len()),
        crates_in_a_van: key("CAPACITY")?.ok_or("the file has no CAPACITY")?.into(),
        service: 10 * i64::from(key("SERVICE_TIME")?.unwrap_or(0)),
        places,
    })
}
