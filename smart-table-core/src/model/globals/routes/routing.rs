//! Checked routes as plain data, and what they ask of their variables.
//!
//! A *node* is a stop, or else the start of a vehicle: that of vehicle `v` comes `v` after the last
//! stop. A stop that is left out has the number of vehicles as its vehicle, the position 0, the start
//! of its window as its arrival, and itself as its previous node.

use std::sync::Arc;

use smart_table_rules::sort;

use crate::var::VarId;

/// A number for each pair of places.
pub(crate) struct Matrix {
    pub places: usize,
    pub entries: Vec<i64>,
}

impl Matrix {
    #[inline]
    pub fn between(&self, from: usize, to: usize) -> i64 {
        self.entries[from * self.places + to]
    }

    #[inline]
    pub fn row(&self, from: usize) -> &[i64] {
        &self.entries[from * self.places..][..self.places]
    }
}

pub(crate) struct Routing {
    pub distances: Arc<Matrix>,
    pub travel_times: Arc<Matrix>,
    pub stops: Vec<StopData>,
    pub vehicles: Vec<VehicleData>,
    /// How many numbers each load and each capacity has.
    pub measures: usize,
    pub total_distance: VarId,
}

pub(crate) struct StopData {
    pub place: usize,
    pub service: i64,
    /// The start of its window. The window and the skills are in the domains of its variables.
    pub opens: i64,
    /// What is on board for it from the start of the route.
    pub from_depot: Vec<i64>,
    /// What the load gains here, which is negative where something is left.
    pub change: Vec<i64>,
    pub is_optional: bool,
    /// The stop before it and the stop after it in its shipment. It has one of them at most.
    pub pickup: Option<usize>,
    pub delivery: Option<usize>,
    pub vehicle: VarId,
    pub position: VarId,
    pub arrival: VarId,
    pub previous: VarId,
}

pub(crate) struct VehicleData {
    pub start: usize,
    pub end: usize,
    pub capacity: Vec<i64>,
    pub leaves: i64,
    pub is_due: i64,
    /// The last node before its end.
    pub last: VarId,
    pub stop_count: VarId,
    pub distance: VarId,
    pub finish: VarId,
}

impl Routing {
    pub fn variables(&self) -> Vec<VarId> {
        let of_stops = (self.stops.iter())
            .flat_map(|own| [own.vehicle, own.position, own.arrival, own.previous]);
        let of_vehicles = (self.vehicles.iter())
            .flat_map(|own| [own.last, own.stop_count, own.distance, own.finish]);
        (of_stops.chain(of_vehicles).chain([self.total_distance])).collect()
    }

    /// The stops of each vehicle by their positions. `value` may know only some of the variables.
    pub fn routes(&self, value: &dyn Fn(VarId) -> Option<i64>) -> Vec<Vec<usize>> {
        let mut routes = vec![Vec::new(); self.vehicles.len()];
        for (number, stop) in self.stops.iter().enumerate() {
            let vehicle = value(stop.vehicle).and_then(|vehicle| usize::try_from(vehicle).ok());
            if let Some(route) = vehicle.and_then(|vehicle| routes.get_mut(vehicle)) {
                route.push(number);
            }
        }
        let position = |&stop: &usize| value(self.stops[stop].position).unwrap_or(i64::MAX);
        for route in &mut routes {
            sort::by_key(route, |stop| sort::signed(position(stop)));
        }
        routes
    }

    /// Gives `set` the value of each variable that follows from a vehicle's stops and their arrivals,
    /// and returns the vehicle's distance.
    #[inline]
    pub fn describe_route(
        &self,
        vehicle: usize,
        visits: impl Iterator<Item = (usize, i64)>,
        mut set: impl FnMut(VarId, i64),
    ) -> i64 {
        let own = &self.vehicles[vehicle];
        let (mut node, mut place) = (self.stops.len() + vehicle, own.start);
        let (mut count, mut distance, mut finish) = (0, 0, own.leaves);
        for (number, arrival) in visits {
            let stop = &self.stops[number];
            set(stop.vehicle, vehicle as i64);
            set(stop.position, count);
            set(stop.arrival, arrival);
            set(stop.previous, node as i64);
            distance += self.distances.between(place, stop.place);
            (node, place, count, finish) = (number, stop.place, count + 1, arrival + stop.service);
        }
        if count > 0 {
            distance += self.distances.between(place, own.end);
            finish += self.travel_times.between(place, own.end);
        }
        set(own.last, node as i64);
        set(own.stop_count, count);
        set(own.distance, distance);
        set(own.finish, finish);
        distance
    }

    /// Gives `set` the values of a stop that is left out.
    pub fn describe_absence(&self, number: usize, mut set: impl FnMut(VarId, i64)) {
        let stop = &self.stops[number];
        set(stop.vehicle, self.vehicles.len() as i64);
        set(stop.position, 0);
        set(stop.arrival, stop.opens);
        set(stop.previous, number as i64);
    }

    /// Whether a vehicle that makes these stops is never overloaded.
    pub fn can_carry(&self, vehicle: usize, route: impl Iterator<Item = usize> + Clone) -> bool {
        (0..self.measures).all(|measure| {
            let (mut at_start, mut gained, mut most_gained) = (0, 0, 0);
            for stop in route.clone().map(|stop| &self.stops[stop]) {
                at_start += stop.from_depot[measure];
                gained += stop.change[measure];
                most_gained = gained.max(most_gained);
            }
            at_start + most_gained <= self.vehicles[vehicle].capacity[measure]
        })
    }

    /// How many arrivals are too soon, vehicles overloaded, shipments broken and values wrong.
    pub fn faults(&self, values: &[i64]) -> u64 {
        let value = |var: VarId| values[var as usize];
        let (mut wrong_values, mut faults, mut total) = (0, 0, 0);
        let mut expect = |var, expected| wrong_values += u64::from(value(var) != expected);
        for (vehicle, route) in self.routes(&|var| Some(value(var))).iter().enumerate() {
            let visits = (route.iter()).map(|&stop| (stop, value(self.stops[stop].arrival)));
            total += self.describe_route(vehicle, visits, &mut expect);
            faults += u64::from(!self.can_carry(vehicle, route.iter().copied()));
            let (mut place, mut time) =
                (self.vehicles[vehicle].start, self.vehicles[vehicle].leaves);
            for stop in route.iter().map(|&stop| &self.stops[stop]) {
                time += self.travel_times.between(place, stop.place);
                faults += u64::from(value(stop.arrival) < time);
                (place, time) = (stop.place, value(stop.arrival) + stop.service);
            }
        }
        expect(self.total_distance, total);
        for (number, stop) in self.stops.iter().enumerate() {
            let is_absent = value(stop.vehicle) == self.vehicles.len() as i64;
            if is_absent {
                self.describe_absence(number, &mut expect);
                faults += u64::from(!stop.is_optional);
            }
            if let Some(delivery) = stop.delivery.map(|delivery| &self.stops[delivery]) {
                let is_ordered = is_absent || value(stop.position) < value(delivery.position);
                faults += u64::from(value(stop.vehicle) != value(delivery.vehicle) || !is_ordered);
            }
        }
        faults + wrong_values
    }
}
