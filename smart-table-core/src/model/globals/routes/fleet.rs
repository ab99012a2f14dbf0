//! The vehicles and stops as a user describes them.

use std::ops::RangeInclusive;

/// Places, vehicles and the stops that they are to visit: see [`Model::routes`](crate::Model::routes).
///
/// Places, vehicles and stops are each numbered from 0. Several stops may be at one place.
#[derive(Clone, Debug)]
pub struct Fleet {
    pub(super) distances: Vec<Vec<i64>>,
    pub(super) travel_times: Option<Vec<Vec<i64>>>,
    pub(super) vehicles: Vec<Vehicle>,
    pub(super) stops: Vec<Stop>,
    pub(super) shipments: Vec<(usize, usize, Vec<i64>)>,
}

impl Fleet {
    /// `distances[from][to]` is the length of the way between two places. It need not be symmetric.
    pub fn new(distances: Vec<Vec<i64>>) -> Self {
        Self {
            distances,
            travel_times: None,
            vehicles: Vec::new(),
            stops: Vec::new(),
            shipments: Vec::new(),
        }
    }

    /// Sets how long each way takes. Otherwise that is its distance.
    pub fn travel_times(mut self, times: Vec<Vec<i64>>) -> Self {
        self.travel_times = Some(times);
        self
    }

    /// Adds a vehicle, and gives its number.
    pub fn add_vehicle(&mut self, vehicle: Vehicle) -> usize {
        self.vehicles.push(vehicle);
        self.vehicles.len() - 1
    }

    /// Adds a stop, and gives its number.
    pub fn add_stop(&mut self, stop: Stop) -> usize {
        self.stops.push(stop);
        self.stops.len() - 1
    }

    /// Has one vehicle take `load` on board at the stop `pickup`, and leave it later at the stop
    /// `delivery`. If both are optional, it may visit neither. A stop is part of one shipment at most.
    pub fn add_shipment(
        &mut self,
        pickup: usize,
        delivery: usize,
        load: impl IntoIterator<Item = i64>,
    ) {
        (self.shipments).push((pickup, delivery, load.into_iter().collect()));
    }
}

/// A vehicle, or a person, that makes one route. It stays at its depot if it has no stop.
#[derive(Clone, Debug)]
#[must_use = "a vehicle does nothing until it is added to a fleet"]
pub struct Vehicle {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) capacity: Vec<i64>,
    pub(super) hours: Option<RangeInclusive<i64>>,
    pub(super) skills: Vec<String>,
}

impl Vehicle {
    /// One that starts and ends at this place.
    pub fn at(depot: usize) -> Self {
        Self {
            start: depot,
            end: depot,
            capacity: Vec::new(),
            hours: None,
            skills: Vec::new(),
        }
    }

    /// Ends its route at another place.
    pub fn ending_at(self, end: usize) -> Self {
        Self { end, ..self }
    }

    /// The most that it carries at once, with a number for each measure of a load, such as weight
    /// and volume. Without a capacity it carries anything.
    pub fn capacity(self, capacity: impl IntoIterator<Item = i64>) -> Self {
        let capacity = capacity.into_iter().collect();
        Self { capacity, ..self }
    }

    /// It leaves no sooner than the first of these times, and is back by the last. Otherwise it may
    /// leave at 0, and has time to visit every stop, and at least until 1,000,000.
    pub fn hours(self, hours: RangeInclusive<i64>) -> Self {
        let hours = Some(hours);
        Self { hours, ..self }
    }

    /// What it can do, for the stops that [need](Stop::needs) something.
    pub fn skills(self, skills: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let skills = skills.into_iter().map(Into::into).collect();
        Self { skills, ..self }
    }
}

/// A visit that one vehicle makes.
#[derive(Clone, Debug, Default)]
#[must_use = "a stop does nothing until it is added to a fleet"]
pub struct Stop {
    pub(super) place: usize,
    pub(super) name: Option<String>,
    pub(super) delivered: Vec<i64>,
    pub(super) collected: Vec<i64>,
    pub(super) window: Option<RangeInclusive<i64>>,
    pub(super) service: i64,
    pub(super) needs: Vec<String>,
    pub(super) is_optional: bool,
}

impl Stop {
    /// One at this place, which takes no time and has no load.
    pub fn at(place: usize) -> Self {
        Self {
            place,
            ..Self::default()
        }
    }

    /// Names its variables, so that a plan [carries over](crate::Search::start_from) to a model
    /// with other stops.
    pub fn named(self, name: impl Into<String>) -> Self {
        let name = Some(name.into());
        Self { name, ..self }
    }

    /// A load that is on board from the start of the route until this stop.
    pub fn delivers(self, load: impl IntoIterator<Item = i64>) -> Self {
        let delivered = load.into_iter().collect();
        Self { delivered, ..self }
    }

    /// A load that is on board from this stop until the end of the route.
    pub fn collects(self, load: impl IntoIterator<Item = i64>) -> Self {
        let collected = load.into_iter().collect();
        Self { collected, ..self }
    }

    /// When the service may begin. A vehicle that is early waits.
    pub fn window(self, window: RangeInclusive<i64>) -> Self {
        let window = Some(window);
        Self { window, ..self }
    }

    /// How long the vehicle stays once the service has begun.
    pub fn service(self, service: i64) -> Self {
        Self { service, ..self }
    }

    /// Admits only vehicles with this [skill](Vehicle::skills). A stop may need several.
    pub fn needs(mut self, skill: impl Into<String>) -> Self {
        self.needs.push(skill.into());
        self
    }

    /// Lets the stop be left out. To put a price on that, make
    /// [`is_visited`](crate::Routes::is_visited) a soft rule.
    pub fn optional(mut self) -> Self {
        self.is_optional = true;
        self
    }
}
