//! Checks a fleet, makes its variables, and gives the user handles on them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use smart_table_rules::{Relation, Span, ValueSet};

use super::fleet::{Fleet, Stop, Vehicle};
use super::routing::{Matrix, Routing, StopData, VehicleData};
use crate::error::Error;
use crate::model::data::Model;
use crate::model::expr::Expr;
use crate::model::items::Marks;
use crate::var::{Var, VarId};

const NAME: &str = "routes";

/// With no greater number and no more nodes than these, no sum along the routes overflows.
const MAX_NUMBER: i64 = 1 << 42;
const MAX_NODES: usize = 1 << 18;

/// A vehicle without hours may work at least until then, so that other rules can make it wait.
const LEAST_HORIZON: i64 = 1_000_000;

/// The variables of a [`Fleet`]'s routes: see [`Model::routes`].
///
/// A method panics, like indexing, if there is no such stop or vehicle.
#[derive(Clone, Debug)]
pub struct Routes {
    /// The vehicle, the position and the arrival of each stop.
    stops: Vec<[Var; 3]>,
    /// The count of stops, the distance and the finish of each vehicle.
    vehicles: Vec<[Var; 3]>,
    total_distance: Var,
}

impl Routes {
    /// The vehicle that visits a stop. For one that is left out, it is the number of vehicles.
    pub fn vehicle(&self, stop: usize) -> Var {
        self.stops[stop][0]
    }

    /// How many stops come before this one on its route. It is 0 for one that is left out.
    pub fn position(&self, stop: usize) -> Var {
        self.stops[stop][1]
    }

    /// When the service at a stop begins, after any waiting. For one that is left out, it is the
    /// start of its window.
    pub fn arrival(&self, stop: usize) -> Var {
        self.stops[stop][2]
    }

    /// Whether some vehicle visits a stop.
    pub fn is_visited(&self, stop: usize) -> Expr<bool> {
        Expr::from(self.vehicle(stop)).compare(Relation::Lt, self.vehicles.len() as i64)
    }

    /// How many stops a vehicle makes.
    pub fn stop_count(&self, vehicle: usize) -> Var {
        self.vehicles[vehicle][0]
    }

    /// How far a vehicle travels.
    pub fn distance(&self, vehicle: usize) -> Var {
        self.vehicles[vehicle][1]
    }

    /// When a vehicle reaches the end of its route. Without a stop, it is the start of its hours.
    pub fn finish(&self, vehicle: usize) -> Var {
        self.vehicles[vehicle][2]
    }

    /// How far all the vehicles travel.
    pub fn total_distance(&self) -> Var {
        self.total_distance
    }

    /// The stops of each vehicle in order, for these values of the variables.
    pub(crate) fn in_order(&self, value: &dyn Fn(Var) -> i64) -> Vec<Vec<usize>> {
        let places = |&[count, ..]: &[Var; 3]| vec![0; value(count) as usize];
        let mut routes = Vec::from_iter(self.vehicles.iter().map(places));
        for (stop, &[vehicle, position, _]) in self.stops.iter().enumerate() {
            if let Some(route) = routes.get_mut(value(vehicle) as usize) {
                route[value(position) as usize] = stop;
            }
        }
        routes
    }
}

impl Model {
    /// Posts that the vehicles of a fleet visit its stops, and gives the variables of their routes.
    ///
    /// Any other rule or cost may name those variables. It adds no cost by itself.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    /// use smart_table_core::{Fleet, Stop, Vehicle};
    ///
    /// // The depot and three shops lie on one road, at these milestones.
    /// let miles = [0_i64, 2, 5, 9];
    /// let mut fleet = Fleet::new(miles.map(|a| miles.map(|b| (a - b).abs()).to_vec()).to_vec());
    /// for _ in 0..2 {
    ///     fleet.add_vehicle(Vehicle::at(0).capacity([10]));
    /// }
    /// let shops = [1, 2, 3].map(|place| fleet.add_stop(Stop::at(place).delivers([4])));
    ///
    /// let mut model = Model::new();
    /// let routes = model.routes(&fleet)?;
    /// model.post(constraint!(routes.arrival(shops[2]) < routes.arrival(shops[1])))?;
    /// let plan = model.search().minimize(routes.total_distance()).into_solution().unwrap();
    /// assert_eq!(plan.value(routes.total_distance()), 22);
    /// assert!(plan.routes(&routes).contains(&vec![shops[2], shops[1]]));
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no vehicle, a matrix is not square, a place or a stop does not exist, or loads
    /// have unequal numbers of measures. Also if a distance, a duration or a load is negative, if a
    /// window ends before it starts, or if a number is beyond 2⁴².
    #[track_caller]
    pub fn routes(&mut self, fleet: &Fleet) -> Result<Routes, Error> {
        let mut routes = None;
        self.as_one_rule(None, |model| {
            model.as_item(Marks::NONE, &mut |model| {
                let routing = Checker::new(fleet)?.routing(model)?;
                let vars = |ids: [VarId; 3]| ids.map(|id| model.var(id));
                let (stops, vehicles) = (routing.stops.iter(), routing.vehicles.iter());
                routes = Some(Routes {
                    stops: (stops.map(|own| vars([own.vehicle, own.position, own.arrival])))
                        .collect(),
                    vehicles: (vehicles
                        .map(|own| vars([own.stop_count, own.distance, own.finish])))
                    .collect(),
                    total_distance: model.var(routing.total_distance),
                });
                model.add_global(routing);
                Ok(())
            })
        })?;
        Ok(routes.expect("the item was posted"))
    }
}

struct Checker<'a> {
    fleet: &'a Fleet,
    distances: Arc<Matrix>,
    travel_times: Arc<Matrix>,
    measures: usize,
}

fn refusal(subject: &str, complaint: String) -> Error {
    Error::invalid_argument(NAME, format!("{subject} {complaint}"))
}

fn amount(subject: &str, what: &str, amount: i64) -> Result<i64, Error> {
    match amount {
        0..=MAX_NUMBER => Ok(amount),
        _ => Err(refusal(
            subject,
            format!("has the {what} {amount}, outside 0 to 2^42"),
        )),
    }
}

fn period(subject: &str, times: &RangeInclusive<i64>) -> Result<(i64, i64), Error> {
    let (start, end) = (*times.start(), *times.end());
    let complaint = match () {
        () if end < start => "end before they start",
        () if start < -MAX_NUMBER || end > MAX_NUMBER => "reach beyond 2^42",
        () => return Ok((start, end)),
    };
    Err(refusal(
        subject,
        format!("has the times {start}..={end}, which {complaint}"),
    ))
}

fn matrix(what: &str, rows: &[Vec<i64>], places: usize) -> Result<Arc<Matrix>, Error> {
    Error::unless_equally_long(&format!("the {what}s of {NAME}"), places, rows.len())?;
    for (from, row) in rows.iter().enumerate() {
        let subject = format!("row {from} of the {what}s of {NAME}");
        Error::unless_equally_long(&subject, places, row.len())?;
        if let Some(to) = row
            .iter()
            .position(|entry| !(0..=MAX_NUMBER).contains(entry))
        {
            amount(&format!("the way from place {from} to {to}"), what, row[to])?;
        }
    }
    let entries = rows.concat();
    Ok(Arc::new(Matrix { places, entries }))
}

impl<'a> Checker<'a> {
    fn new(fleet: &'a Fleet) -> Result<Self, Error> {
        if fleet.vehicles.is_empty() {
            return Err(refusal("the fleet", "has no vehicle".into()));
        } else if fleet.vehicles.len() + fleet.stops.len() > MAX_NODES {
            let complaint = format!("has more than {MAX_NODES} stops and vehicles");
            return Err(refusal("the fleet", complaint));
        }
        let distances = matrix("distance", &fleet.distances, fleet.distances.len())?;
        let travel_times = match &fleet.travel_times {
            Some(times) => matrix("travel time", times, distances.places)?,
            None => distances.clone(),
        };
        let loads = (fleet.vehicles.iter().map(|vehicle| &vehicle.capacity))
            .chain((fleet.stops.iter()).flat_map(|stop| [&stop.delivered, &stop.collected]))
            .chain(fleet.shipments.iter().map(|(.., load)| load));
        Ok(Self {
            fleet,
            distances,
            travel_times,
            measures: loads.map(Vec::len).max().unwrap_or(0),
        })
    }

    fn place(&self, subject: &str, place: usize) -> Result<usize, Error> {
        let places = self.distances.places;
        let complaint = || format!("is at place {place}, but the distances have {places} places");
        (place < places)
            .then_some(place)
            .ok_or_else(|| refusal(subject, complaint()))
    }

    /// One that was not given is `unstated` in each measure.
    fn load(&self, subject: &str, load: &[i64], unstated: &[i64]) -> Result<Vec<i64>, Error> {
        if load.is_empty() {
            return Ok(unstated.to_vec());
        }
        let place = format!("the load of {subject} of {NAME}");
        Error::unless_equally_long(&place, self.measures, load.len())?;
        load.iter()
            .map(|&part| amount(subject, "load", part))
            .collect()
    }

    /// The sum over the stops, and over the vehicles that can have one, of the longest way to each.
    fn longest(&self, matrix: &Matrix) -> i64 {
        let legs = self.fleet.stops.len() + self.fleet.vehicles.len().min(self.fleet.stops.len());
        matrix.entries.iter().copied().max().unwrap_or(0) * legs as i64
    }

    /// The hours of each vehicle.
    fn hours(&self) -> Result<Vec<(i64, i64)>, Error> {
        let (mut latest, mut services) = (0, 0);
        for (number, stop) in self.fleet.stops.iter().enumerate() {
            let subject = format!("stop {number}");
            services += amount(&subject, "service", stop.service)?;
            if let Some(window) = &stop.window {
                latest = period(&subject, window)?.1.max(latest);
            }
        }
        let horizon = (latest + services + self.longest(&self.travel_times)).max(LEAST_HORIZON);
        let hours = |(number, vehicle): (usize, &Vehicle)| match &vehicle.hours {
            Some(hours) => period(&format!("vehicle {number}"), hours),
            None => Ok((0, horizon)),
        };
        self.fleet.vehicles.iter().enumerate().map(hours).collect()
    }

    fn routing(self, model: &mut Model) -> Result<Routing, Error> {
        let (fleet, hours) = (self.fleet, self.hours()?);
        let join = |all: (i64, i64), own: &(i64, i64)| (all.0.min(own.0), all.1.max(own.1));
        let all_hours = hours.iter().fold(hours[0], join);
        let mut stops = Vec::with_capacity(fleet.stops.len());
        for (number, stop) in fleet.stops.iter().enumerate() {
            stops.push(self.stop(model, number, stop, all_hours)?);
        }
        self.add_shipments(&mut stops)?;
        let all_loads = Vec::from_iter((0..self.measures).map(|measure| {
            let most = |stop: &StopData| stop.from_depot[measure] + stop.change[measure].max(0);
            stops.iter().map(most).sum()
        }));
        let (count, longest) = (stops.len() as i64, self.longest(&self.distances));
        let mut vehicles = Vec::with_capacity(hours.len());
        for (number, (vehicle, (leaves, is_due))) in fleet.vehicles.iter().zip(hours).enumerate() {
            let (subject, own_start) = (format!("vehicle {number}"), count + number as i64);
            let lasts = [
                Span::clipped(0, (count - 1).into()),
                Span::clipped(own_start.into(), own_start.into()),
            ];
            vehicles.push(VehicleData {
                start: self.place(&subject, vehicle.start)?,
                end: self.place(&subject, vehicle.end)?,
                capacity: self.load(&subject, &vehicle.capacity, &all_loads)?,
                leaves,
                is_due,
                last: model
                    .declare::<i64>(ValueSet::from_spans(lasts.into_iter().flatten()))
                    .id,
                stop_count: model.int(0..=count).id,
                distance: model.int(0..=longest).id,
                finish: model.int(leaves..=is_due).id,
            });
        }
        Ok(Routing {
            total_distance: model.int(0..=longest).id,
            distances: self.distances,
            travel_times: self.travel_times,
            stops,
            vehicles,
            measures: self.measures,
        })
    }

    fn stop(
        &self,
        model: &mut Model,
        number: usize,
        stop: &Stop,
        all_hours: (i64, i64),
    ) -> Result<StopData, Error> {
        let (subject, nothing) = (format!("stop {number}"), vec![0; self.measures]);
        let (vehicles, stops) = (&self.fleet.vehicles, self.fleet.stops.len());
        let from_depot = self.load(&subject, &stop.delivered, &nothing)?;
        let collected = self.load(&subject, &stop.collected, &nothing)?;
        let window = stop.window.clone().unwrap_or(all_hours.0..=all_hours.1);
        let is_able = |&vehicle: &usize| {
            (stop.needs.iter()).all(|skill| vehicles[vehicle].skills.contains(skill))
        };
        let mut able = Vec::from_iter((0..vehicles.len()).filter(is_able));
        // A stop that no vehicle is able to make gets this value too, and then has no solution.
        able.extend((stop.is_optional || able.is_empty()).then_some(vehicles.len()));
        let mut previous = ValueSet::between(0, (stops + vehicles.len()) as i128 - 1);
        if !stop.is_optional {
            previous = previous.difference(&ValueSet::between(number as i128, number as i128));
        }
        let vars = [
            model.int(able),
            model.int(0..stops),
            model.int(window.clone()),
        ];
        if let Some(name) = &stop.name {
            for (var, what) in vars.into_iter().zip(["vehicle", "position", "arrival"]) {
                model.name(var, format!("{what} of {name}"));
            }
        }
        Ok(StopData {
            place: self.place(&subject, stop.place)?,
            service: stop.service,
            opens: *window.start(),
            change: (collected.iter().zip(&from_depot).map(|(on, off)| on - off)).collect(),
            from_depot,
            is_optional: stop.is_optional,
            pickup: None,
            delivery: None,
            vehicle: vars[0].id,
            position: vars[1].id,
            arrival: vars[2].id,
            previous: model.declare::<i64>(previous).id,
        })
    }

    fn add_shipments(&self, stops: &mut [StopData]) -> Result<(), Error> {
        for (number, &(pickup, delivery, ref load)) in self.fleet.shipments.iter().enumerate() {
            let subject = format!("shipment {number}");
            let load = self.load(&subject, load, &vec![0; self.measures])?;
            for (end, sign) in [(pickup, 1), (delivery, -1)] {
                let refuse =
                    |why: &str| refusal(&subject, format!("names stop {end}, which {why}"));
                let stop = stops.get_mut(end).ok_or_else(|| refuse("does not exist"))?;
                if stop.pickup.or(stop.delivery).is_some() {
                    return Err(refuse("is already an end of a shipment"));
                }
                match sign {
                    1 => stop.delivery = Some(delivery),
                    _ => stop.pickup = Some(pickup),
                }
                (stop.change.iter_mut().zip(&load))
                    .for_each(|(change, load)| *change += sign * load);
            }
        }
        Ok(())
    }
}
