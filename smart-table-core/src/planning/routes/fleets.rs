//! What the planner for routes works out once from the model.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::ValueSet;

use crate::model::{Matrix, Routing, Statement};
use crate::planning::graph::{Graph, NodeId};
use crate::planning::parts::Part;
use crate::tasks::Amount;
use crate::var::VarId;

/// A ruin looks no further from its first stop than this many others.
const NEIGHBOURS: usize = 100;

/// All the routes of a model. There may be several fleets, such as one for each day.
pub(in crate::planning) struct Fleets {
    pub(super) fleets: Vec<Fleet>,
    /// The rules that the tours do not keep by themselves.
    pub(super) checks: Vec<NodeId>,
    pub(super) vars: Vec<VarId>,
}

pub(super) struct Fleet {
    pub routing: Arc<Routing>,
    /// The distances by the place that they lead to, so that those to one place lie together.
    pub distances_to: Arc<Matrix>,
    pub stops: Vec<StopLimits>,
    /// For each vehicle, the first that has the same places, hours and capacity.
    pub twins: Vec<usize>,
    /// What a unit of the total distance adds to the cost directly.
    pub distance_weight: i64,
    /// Whether a load ever grows along a route.
    pub has_pickups: bool,
}

/// What the fleet and the rules on single variables leave to a stop.
pub(super) struct StopLimits {
    pub arrivals: ValueSet,
    pub opens: i64,
    pub closes: i64,
    /// `None` if any may visit it.
    pub vehicles: Option<ValueSet>,
    /// Whether it, or the other end of its shipment, has to be visited.
    pub is_needed: bool,
    /// The nearest first, starting with itself.
    pub neighbours: Vec<u32>,
}

impl Fleets {
    /// A position is left out, since every change before it on its route would move it.
    pub fn parts(&self) -> Vec<Part> {
        let stops = self.fleets.iter().flat_map(|fleet| &fleet.routing.stops);
        Vec::from_iter(stops.map(|stop| Part {
            vars: vec![stop.vehicle, stop.arrival],
            time: Amount::Var(stop.arrival),
            owner: Amount::Var(stop.vehicle),
        }))
    }

    pub fn read(graph: &Graph) -> Option<Self> {
        let (mut fleets, mut checks, mut vars) = (Vec::new(), Vec::new(), Vec::new());
        for &check in &graph.checks {
            match graph.statement(check) {
                Some(Statement::Global(global)) if graph.global::<Routing>(check).is_some() => {
                    let routing = (global.clone() as Arc<dyn Any + Send + Sync>)
                        .downcast()
                        .ok()?;
                    let fleet = Fleet::new(graph, routing);
                    vars.extend(fleet.routing.variables());
                    fleets.push(fleet);
                }
                _ => checks.push(check),
            }
        }
        fleets
            .iter()
            .any(|fleet| !fleet.stops.is_empty())
            .then_some(())?;
        let stops = fleets.iter().flat_map(|fleet| &fleet.routing.stops);
        let kept = FxHashSet::from_iter(stops.flat_map(|stop| [stop.vehicle, stop.arrival]));
        let others = graph
            .restrictions
            .iter()
            .filter(|(var, _)| !kept.contains(var));
        checks.extend(others.map(|&(_, check)| check));
        Some(Self {
            fleets,
            checks,
            vars,
        })
    }
}

impl Fleet {
    fn new(graph: &Graph, routing: Arc<Routing>) -> Self {
        let mut firsts = FxHashMap::default();
        let twins = routing.vehicles.iter().enumerate().map(|(number, own)| {
            let traits = (own.start, own.end, own.leaves, own.is_due, &own.capacity);
            *firsts.entry(traits).or_insert(number)
        });
        let (costs, mut changes) = (
            graph.linear(graph.cost).0,
            routing.stops.iter().flat_map(|stop| &stop.change),
        );
        let weight = costs
            .iter()
            .find(|&&(_, node)| node == routing.total_distance);
        Self {
            distances_to: transposed(&routing.distances),
            stops: (0..routing.stops.len())
                .map(|stop| StopLimits::new(graph, &routing, stop))
                .collect(),
            twins: twins.collect(),
            distance_weight: weight.map_or(0, |&(factor, _)| factor),
            has_pickups: changes.any(|&change| change > 0),
            routing: routing.clone(),
        }
    }

    /// The first stop of a stop's shipment, which stands for both.
    pub fn lead(&self, stop: usize) -> usize {
        self.routing.stops[stop].pickup.unwrap_or(stop)
    }

    pub fn admits(&self, stop: usize, vehicle: usize) -> bool {
        (self.stops[stop].vehicles.as_ref())
            .is_none_or(|vehicles| vehicles.contains(vehicle as i64))
    }
}

impl StopLimits {
    fn new(graph: &Graph, routing: &Routing, number: usize) -> Self {
        let (stop, nobody) = (&routing.stops[number], routing.vehicles.len() as i64);
        let is_needed = |stop: usize| {
            let stop = &routing.stops[stop];
            let may_rest = graph.domain(stop.arrival).contains(stop.opens);
            !(stop.is_optional && may_rest && graph.domain(stop.vehicle).contains(nobody))
        };
        let (vehicles, (opens, closes)) = (graph.domain(stop.vehicle), graph.bounds(stop.arrival));
        let admits_all = ValueSet::between(0, (nobody - 1).into())
            .difference(vehicles)
            .is_empty();
        let by_distance = (0..).zip(&routing.stops).map(|(other, data)| {
            let distance = routing.distances.between(stop.place, data.place);
            (
                if other as usize == number {
                    -1
                } else {
                    distance
                },
                other,
            )
        });
        let mut by_distance = Vec::<(i64, u32)>::from_iter(by_distance);
        if by_distance.len() > NEIGHBOURS {
            by_distance.select_nth_unstable(NEIGHBOURS);
            by_distance.truncate(NEIGHBOURS);
        }
        by_distance.sort_unstable();
        Self {
            arrivals: graph.domain(stop.arrival).clone(),
            opens,
            closes,
            vehicles: (!admits_all).then(|| vehicles.clone()),
            is_needed: is_needed(number) || stop.pickup.or(stop.delivery).is_some_and(is_needed),
            neighbours: by_distance.iter().map(|&(_, other)| other).collect(),
        }
    }
}

fn transposed(matrix: &Arc<Matrix>) -> Arc<Matrix> {
    let places = matrix.places;
    let pairs = (0..places).flat_map(|to| (0..places).map(move |from| (from, to)));
    let entries = pairs.map(|(from, to)| matrix.between(from, to));
    match entries.clone().eq(matrix.entries.iter().copied()) {
        true => matrix.clone(),
        false => Arc::new(Matrix {
            places,
            entries: entries.collect(),
        }),
    }
}
