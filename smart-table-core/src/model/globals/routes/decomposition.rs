//! Routes as one circuit, and lookups along it.
//!
//! Laid end to end, the routes are one round trip, in which the start of each vehicle is also the end
//! of the one before it. One more node ends the last. Whatever adds up along a route, such as the time
//! or the load, is looked up at the previous node. So this takes room that grows as the square of the
//! stops, and only the searches that prove ask for it.

use smart_table_rules::Relation::{Eq, Ge, Le, Lt};

use super::routing::{Matrix, Routing, StopData};
use crate::error::Error;
use crate::formula::{Spelling, counted};
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::model::globals::circuit::circuit;
use crate::var::{Var, VarId};

impl Global for Routing {
    fn vars(&self) -> Vec<VarId> {
        self.variables()
    }

    fn violation(&self, values: &[i64]) -> u64 {
        self.faults(values)
    }

    fn title(&self, _: &dyn Spelling) -> String {
        let (vehicles, stops) = (self.vehicles.len(), self.stops.len());
        let (vehicles, stops) = (counted(vehicles, "vehicle"), counted(stops, "stop"));
        format!("the routes of {vehicles} to {stops}")
    }

    fn size(&self) -> u64 {
        4 * ((self.stops.len() + self.vehicles.len()) as u64).pow(2)
    }

    fn decompose(&self, model: &mut Model) -> Result<(), Error> {
        let mut writer = Writer {
            routing: self,
            model,
        };
        writer.post_order()?;
        writer.post_distances()?;
        writer.post_times()?;
        (0..self.measures).try_for_each(|measure| writer.post_loads(measure))
    }
}

struct Writer<'a> {
    routing: &'a Routing,
    model: &'a mut Model,
}

impl Writer<'_> {
    fn var(&self, var: VarId) -> Expr {
        self.model.var::<i64>(var).into()
    }

    /// An expression for each node.
    fn by_node(
        &self,
        of_stop: impl Fn(usize, &StopData) -> Expr,
        of_start: impl Fn(usize) -> i64,
    ) -> Vec<Expr> {
        let of_stops = (self.routing.stops.iter().enumerate()).map(|(at, stop)| of_stop(at, stop));
        let of_starts = (0..self.routing.vehicles.len()).map(|vehicle| of_start(vehicle).into());
        of_stops.chain(of_starts).collect()
    }

    /// The item of the node before a stop, or `if_absent`.
    fn before(&self, stop: usize, items: &[Expr], if_absent: i64) -> Expr {
        let mut items = items.to_vec();
        items[stop] = if_absent.into();
        Expr::lookup(self.var(self.routing.stops[stop].previous), items)
    }

    /// The item of a vehicle's last node.
    fn at_last(&self, vehicle: usize, items: &[Expr]) -> Expr {
        Expr::lookup(
            self.var(self.routing.vehicles[vehicle].last),
            items.to_vec(),
        )
    }

    fn equate(&mut self, var: VarId, value: Expr) -> Result<(), Error> {
        self.model.post(self.var(var).compare(Eq, value))
    }

    /// The way from each node to a stop.
    fn ways_to(&self, matrix: &Matrix, stop: &StopData) -> Vec<Expr> {
        self.by_node(
            |_, from| matrix.between(from.place, stop.place).into(),
            |vehicle| matrix.between(self.routing.vehicles[vehicle].start, stop.place),
        )
    }

    /// The way from each node to a vehicle's end, which one without a stop does not take.
    fn ways_home(&self, matrix: &Matrix, vehicle: usize) -> Vec<Expr> {
        let end = self.routing.vehicles[vehicle].end;
        self.by_node(|_, from| matrix.between(from.place, end).into(), |_| 0)
    }

    fn post_order(&mut self) -> Result<(), Error> {
        let Routing {
            stops, vehicles, ..
        } = self.routing;
        let closing = self.model.int([stops.len() + vehicles.len()]).id;
        let previous = (stops.iter().map(|stop| stop.previous).chain([closing]))
            .chain(vehicles.iter().map(|vehicle| vehicle.last));
        let previous: Vec<Var> = previous.map(|var| self.model.var(var)).collect();
        self.model.post(circuit(&previous))?;
        let drivers = self.by_node(|_, stop| self.var(stop.vehicle), |vehicle| vehicle as i64);
        let positions = self.by_node(|_, stop| self.var(stop.position), |_| -1);
        for (number, stop) in stops.iter().enumerate() {
            let driver = self.before(number, &drivers, vehicles.len() as i64);
            self.equate(stop.vehicle, driver)?;
            self.equate(stop.position, self.before(number, &positions, -1) + 1)?;
            if let Some(delivery) = stop.delivery.map(|delivery| &stops[delivery]) {
                self.equate(stop.vehicle, self.var(delivery.vehicle))?;
                let is_absent = self.var(stop.vehicle).compare(Eq, vehicles.len() as i64);
                let is_first = (self.var(stop.position)).compare(Lt, self.var(delivery.position));
                self.model.post(is_absent.or(is_first))?;
            }
        }
        for (number, vehicle) in vehicles.iter().enumerate() {
            let is_own = self.at_last(number, &drivers).compare(Eq, number as i64);
            self.model.post(is_own)?;
            self.equate(vehicle.stop_count, self.at_last(number, &positions) + 1)?;
        }
        Ok(())
    }

    fn post_distances(&mut self) -> Result<(), Error> {
        let (routing, mut legs) = (self.routing, Vec::<Var>::new());
        for (number, stop) in routing.stops.iter().enumerate() {
            let leg = self.before(number, &self.ways_to(&routing.distances, stop), 0);
            legs.push(self.model.define(leg)?);
        }
        for (number, vehicle) in routing.vehicles.iter().enumerate() {
            let home = self.at_last(number, &self.ways_home(&routing.distances, number));
            let home: Var = self.model.define(home)?;
            let own_legs = routing.stops.iter().zip(&legs).map(|(stop, leg)| {
                Expr::if_else(self.var(stop.vehicle).compare(Eq, number as i64), leg, 0)
            });
            self.equate(vehicle.distance, own_legs.sum::<Expr>() + home)?;
            legs.push(home);
        }
        self.equate(routing.total_distance, legs.into_iter().sum())
    }

    fn post_times(&mut self) -> Result<(), Error> {
        let routing = self.routing;
        let departures = self.by_node(
            |_, stop| self.var(stop.arrival) + stop.service,
            |vehicle| routing.vehicles[vehicle].leaves,
        );
        let after = |ways: Vec<Expr>| {
            Vec::from_iter((departures.iter().zip(ways)).map(|(leaves, way)| leaves.clone() + way))
        };
        for (number, stop) in routing.stops.iter().enumerate() {
            let arrivals = after(self.ways_to(&routing.travel_times, stop));
            let soonest = self.before(number, &arrivals, stop.opens);
            self.model
                .post(self.var(stop.arrival).compare(Ge, soonest))?;
            if stop.is_optional {
                let is_absent = self.var(stop.previous).compare(Eq, number as i64);
                let is_at_rest = self.var(stop.arrival).compare(Eq, stop.opens);
                self.model.post(is_absent.implies(is_at_rest))?;
            }
        }
        for (number, vehicle) in routing.vehicles.iter().enumerate() {
            let finishes = after(self.ways_home(&routing.travel_times, number));
            self.equate(vehicle.finish, self.at_last(number, &finishes))?;
        }
        Ok(())
    }

    /// For each node, the sum of the `amounts` of the stops on its route up to it, which is within
    /// `range`. It is 0 for a stop that is left out.
    fn running_sums(
        &mut self,
        amount: impl Fn(&StopData) -> i64,
        range: std::ops::RangeInclusive<i64>,
    ) -> Result<Vec<Expr>, Error> {
        let vars = self.model.ints(self.routing.stops.len(), range);
        let sums = self.by_node(|number, _| vars[number].into(), |_| 0);
        for (number, amount) in self.routing.stops.iter().map(amount).enumerate() {
            self.equate(
                vars[number].id,
                self.before(number, &sums, -amount) + amount,
            )?;
        }
        Ok(sums)
    }

    fn post_loads(&mut self, measure: usize) -> Result<(), Error> {
        let Routing {
            stops, vehicles, ..
        } = self.routing;
        let capacities = Vec::from_iter(vehicles.iter().map(|vehicle| vehicle.capacity[measure]));
        let most = capacities.iter().copied().max().unwrap_or(0);
        let delivered = self.running_sums(|stop| stop.from_depot[measure], 0..=most)?;
        let mut room = Vec::<Var>::new();
        for (vehicle, &capacity) in capacities.iter().enumerate() {
            let left = Expr::from(capacity) - self.at_last(vehicle, &delivered);
            room.push(self.model.define(left)?);
            self.model.post(Expr::from(room[vehicle]).compare(Ge, 0))?;
        }
        if stops.iter().all(|stop| stop.change[measure] <= 0) {
            return Ok(());
        }
        let gained = self.running_sums(|stop| stop.change[measure], -most..=most)?;
        for (stop, gained) in stops.iter().zip(gained) {
            let rooms = room.iter().map(Expr::from).chain([0.into()]);
            let room = Expr::lookup(self.var(stop.vehicle), rooms);
            self.model.post(gained.compare(Le, room))?;
        }
        Ok(())
    }
}
