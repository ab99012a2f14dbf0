//! The plan of one fleet, and undoing changes to it.

use super::fleets::Fleet;
use crate::planning::graph::{at_or_after, at_or_before};
use crate::planning::tally::Tally;
use crate::var::VarId;

/// Stands for no vehicle, and for the stop of a visit to a depot.
pub(super) const NONE: usize = usize::MAX;

/// The work of bringing one visit up to date.
const VISIT_WORK: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub stop: usize,
    pub place: usize,
    /// The vehicle waits until then, for the sake of a side rule.
    pub not_before: i64,
    /// The distance from the visit before.
    pub leg: i64,
    pub arrival: i64,
    pub departure: i64,
    /// The last arrival with which the rest of the tour is still in time.
    pub latest: i64,
}

impl Visit {
    pub fn to(stop: usize, place: usize) -> Self {
        Self {
            stop,
            place,
            not_before: i64::MIN,
            leg: 0,
            arrival: 0,
            departure: 0,
            latest: 0,
        }
    }
}

/// The route of one vehicle. Its first and last visits are to the depots.
#[derive(Clone, Default)]
pub(super) struct Tour {
    pub visits: Vec<Visit>,
    pub distance: i64,
    pub is_in_time: bool,
}

impl Tour {
    /// The visits without those to the depots.
    pub fn inner(&self) -> &[Visit] {
        &self.visits[1..self.visits.len() - 1]
    }

    pub fn stops(&self) -> impl Iterator<Item = usize> + Clone {
        self.inner().iter().map(|visit| visit.stop)
    }

    /// Works out the distances and the times, after a change of the stops.
    pub fn refresh(&mut self, fleet: &Fleet, vehicle: usize) {
        let (routing, own) = (&*fleet.routing, &fleet.routing.vehicles[vehicle]);
        let visits = &mut self.visits[..];
        let end = visits.len() - 1;
        (visits[0].departure, visits[end].latest, visits[end].leg) = (own.leaves, own.is_due, 0);
        (self.distance, self.is_in_time) = (0, true);
        if end == 1 {
            return;
        }
        for at in 1..=end {
            let (before, visit) = (visits[at - 1], &mut visits[at]);
            visit.leg = routing.distances.between(before.place, visit.place);
            self.distance += visit.leg;
            let reached =
                before.departure + routing.travel_times.between(before.place, visit.place);
            if at == end {
                self.is_in_time &= reached <= own.is_due;
            } else {
                let arrival = at_or_after(
                    &fleet.stops[visit.stop].arrivals,
                    reached.max(visit.not_before),
                );
                self.is_in_time &= arrival.is_some();
                visit.arrival = arrival.unwrap_or(fleet.stops[visit.stop].closes);
                visit.departure = visit.arrival + routing.stops[visit.stop].service;
            }
        }
        for at in (1..end).rev() {
            let (after, visit) = (visits[at + 1], &mut visits[at]);
            let takes = visit.departure - visit.arrival
                + routing.travel_times.between(visit.place, after.place);
            let limits = &fleet.stops[visit.stop];
            visit.latest =
                at_or_before(&limits.arrivals, after.latest - takes).unwrap_or(limits.opens - 1);
        }
    }

    /// Whether it keeps all the rules of the fleet. It must have been refreshed.
    pub fn is_valid(&self, fleet: &Fleet, vehicle: usize) -> bool {
        let has_its_partner = |(at, stop): (usize, usize)| {
            let own = &fleet.routing.stops[stop];
            own.pickup
                .is_none_or(|pickup| self.stops().take(at).any(|stop| stop == pickup))
                && (own.delivery)
                    .is_none_or(|delivery| self.stops().skip(at).any(|stop| stop == delivery))
        };
        self.is_in_time
            && fleet.routing.can_carry(vehicle, self.stops())
            && self.stops().all(|stop| fleet.admits(stop, vehicle))
            && self.stops().enumerate().all(has_its_partner)
    }

    /// Gives `set` the variables of the vehicle and of its stops.
    pub fn describe(&self, fleet: &Fleet, vehicle: usize, set: impl FnMut(VarId, i64)) {
        let visits = self.inner().iter().map(|visit| (visit.stop, visit.arrival));
        fleet.routing.describe_route(vehicle, visits, set);
    }
}

/// Which of a fleet's variables the side rules and the costs read, besides the total distance.
#[derive(Clone, Copy, Default)]
pub(super) struct Reads {
    pub anything: bool,
    /// Then it matters where in a tour a stop is put, beyond the distance.
    pub order: bool,
    pub arrivals: bool,
}

pub(super) struct Tours<'f> {
    pub fleet: &'f Fleet,
    pub reads: Reads,
    pub tours: Vec<Tour>,
    pub vehicle_of: Vec<usize>,
    /// For each vehicle and measure, how much more it could take from the depot.
    pub room: Vec<i64>,
    pub distance: i64,
    /// The leading stops that are needed, and on no tour.
    pub missing: Vec<usize>,
    /// The vehicles whose tours have changed since the last commit.
    pub changed: Vec<usize>,
    /// Those tours as they were, and then some spare ones.
    saved: Vec<Tour>,
    saved_missing: Vec<usize>,
    pub work: usize,
}

impl<'f> Tours<'f> {
    /// No vehicle has a stop.
    pub fn new(fleet: &'f Fleet, tally: &Tally<'_>) -> Self {
        let (stops, vehicles) = (&fleet.routing.stops, &fleet.routing.vehicles);
        let arrivals = stops.iter().any(|stop| tally.reads(stop.arrival));
        let mut vars = fleet.routing.variables().into_iter();
        let reads = Reads {
            anything: vars.any(|var| var != fleet.routing.total_distance && tally.reads(var))
                || fleet.stops.iter().any(|stop| !stop.is_needed),
            order: arrivals
                || stops.iter().any(|stop| tally.reads(stop.position))
                || vehicles.iter().any(|vehicle| tally.reads(vehicle.finish)),
            arrivals,
        };
        let tours = vehicles.iter().enumerate().map(|(number, vehicle)| {
            let mut tour = Tour::default();
            tour.visits
                .extend([vehicle.start, vehicle.end].map(|place| Visit::to(NONE, place)));
            tour.refresh(fleet, number);
            tour
        });
        Self {
            fleet,
            reads,
            tours: tours.collect(),
            vehicle_of: vec![NONE; stops.len()],
            room: vehicles
                .iter()
                .flat_map(|vehicle| vehicle.capacity.clone())
                .collect(),
            distance: 0,
            missing: Vec::new(),
            changed: Vec::new(),
            saved: Vec::new(),
            saved_missing: Vec::new(),
            work: 0,
        }
    }

    /// Where a stop is among the visits of its tour.
    pub fn index_of(&self, stop: usize) -> usize {
        let visits = &self.tours[self.vehicle_of[stop]].visits;
        (visits.iter().position(|visit| visit.stop == stop))
            .expect("a stop is on its vehicle's tour")
    }

    /// Changes the visits of a tour, in a way that can be undone.
    pub fn edit(&mut self, vehicle: usize, change: impl FnOnce(&mut Vec<Visit>)) {
        if !self.changed.contains(&vehicle) {
            if self.saved.len() == self.changed.len() {
                self.saved.push(Tour::default());
            }
            let (copy, tour) = (&mut self.saved[self.changed.len()], &self.tours[vehicle]);
            copy.visits.clone_from(&tour.visits);
            (copy.distance, copy.is_in_time) = (tour.distance, tour.is_in_time);
            self.changed.push(vehicle);
        }
        self.leave(vehicle);
        change(&mut self.tours[vehicle].visits);
        self.tours[vehicle].refresh(self.fleet, vehicle);
        self.enter(vehicle);
    }

    /// Takes a tour out of the totals. A stop that has already moved to another stays there.
    fn leave(&mut self, vehicle: usize) {
        self.distance -= self.tours[vehicle].distance;
        for stop in self.tours[vehicle].stops() {
            if self.vehicle_of[stop] == vehicle {
                self.vehicle_of[stop] = NONE;
            }
        }
    }

    fn enter(&mut self, vehicle: usize) {
        let (tour, routing) = (&self.tours[vehicle], &*self.fleet.routing);
        self.distance += tour.distance;
        tour.stops()
            .for_each(|stop| self.vehicle_of[stop] = vehicle);
        for (measure, capacity) in routing.vehicles[vehicle].capacity.iter().enumerate() {
            let load: i64 = tour
                .stops()
                .map(|stop| routing.stops[stop].from_depot[measure])
                .sum();
            self.room[vehicle * routing.measures + measure] = capacity - load;
        }
        self.work += VISIT_WORK * tour.visits.len();
    }

    /// Tells the tally of a tour's variables, and of the total distance.
    pub fn publish(&self, vehicle: usize, tally: &mut Tally<'_>) {
        if self.reads.anything {
            self.tours[vehicle].describe(self.fleet, vehicle, |var, value| tally.set(var, value));
        }
        tally.set(self.fleet.routing.total_distance, self.distance);
    }

    /// Gives `set` all the fleet's variables.
    pub fn describe(&self, mut set: impl FnMut(VarId, i64)) {
        for (vehicle, tour) in self.tours.iter().enumerate() {
            tour.describe(self.fleet, vehicle, &mut set);
        }
        for stop in (0..self.vehicle_of.len()).filter(|&stop| self.vehicle_of[stop] == NONE) {
            self.fleet.routing.describe_absence(stop, &mut set);
        }
        set(self.fleet.routing.total_distance, self.distance);
    }

    pub fn commit(&mut self) {
        self.changed.clear();
        self.saved_missing.clone_from(&self.missing);
    }

    pub fn undo(&mut self) {
        while let Some(vehicle) = self.changed.pop() {
            self.leave(vehicle);
            std::mem::swap(
                &mut self.tours[vehicle],
                &mut self.saved[self.changed.len()],
            );
            self.enter(vehicle);
        }
        self.missing.clone_from(&self.saved_missing);
    }
}
