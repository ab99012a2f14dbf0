//! Routes that a model states as a textbook does, with a `circuit` and lookups.
//!
//! There each node has a variable `next`, a vehicle is a copy of the depot, and a load or a time is a
//! *dimension*: a variable for each node, with a rule such as `load[next[i]] >= load[i] + demand[i]`.
//! The depots are the nodes at which dimensions start afresh. If that is all that the model says, it is
//! restated as a [`Fleet`], and the plans of that are translated back.

use super::graph::{Graph, NodeId, Op};
use crate::model::{AllDifferent, Circuit, Fleet, Model, Routes, Stop, Vehicle};
use crate::var::VarId;

/// With fewer nodes, the relaxation proves the best tour soon enough.
const MIN_NODES: usize = 30;

struct Dimension {
    /// The variable of each node.
    vars: Vec<NodeId>,
    /// For each node with a rule, whether its own variable counts, and what is added by its successor.
    rules: Vec<Option<(bool, Vec<i64>)>>,
}

impl Dimension {
    fn is_carried(&self, node: usize) -> bool {
        self.rules[node].as_ref().is_some_and(|rule| rule.0)
    }

    fn added(&self, node: usize, next: usize) -> i64 {
        self.rules[node].as_ref().map_or(0, |rule| rule.1[next])
    }
}

/// The way back from the plans of the fleet.
pub(super) struct Translation {
    graph: Graph,
    next: Vec<VarId>,
    dimensions: Vec<Dimension>,
    depots: Vec<usize>,
    stops: Vec<usize>,
    pub routes: Routes,
    /// What the cost has besides the distance.
    pub constant: i64,
}

struct Reader<'g> {
    graph: &'g Graph,
    next: &'g [VarId],
    values: Vec<i64>,
}

impl Reader<'_> {
    /// Adds to `row` the value of a term for each successor of a node, if it depends on that alone.
    fn add_to_row(
        &mut self,
        (factor, term): (i64, NodeId),
        node: usize,
        row: &mut [i64],
    ) -> Option<()> {
        let mut cone = self
            .graph
            .cone([term], 1)
            .filter(|cone| cone.vars.iter().all(|&var| var == self.next[node]))?;
        cone.nodes
            .retain(|&node| !matches!(self.graph.op(node), Op::Constant(_)));
        for (successor, entry) in row
            .iter_mut()
            .enumerate()
            .filter(|&(successor, _)| successor != node)
        {
            self.values[self.next[node] as usize] = successor as i64;
            self.graph.evaluate_all(&cone.nodes, &mut self.values);
            *entry = entry.checked_add(factor.checked_mul(self.values[term as usize])?)?;
        }
        Some(())
    }

    fn node_of(&self, var: NodeId) -> Option<usize> {
        self.next.iter().position(|&next| next == var)
    }

    fn add_rule(&mut self, check: NodeId, dimensions: &mut Vec<Dimension>) -> Option<()> {
        let (graph, nodes) = (self.graph, self.next.len());
        (graph.op(check) == Op::Excess).then_some(())?;
        let (mut terms, constant) = graph.linear(graph.operands(check)[0].1);
        let at = terms
            .iter()
            .position(|&(factor, term)| factor == -1 && graph.op(term) == Op::Lookup)?;
        let (index, items) = graph.operands(terms.swap_remove(at).1).split_first()?;
        let (node, vars) = (
            self.node_of(index.1)?,
            Vec::from_iter(items.iter().map(|item| item.1)),
        );
        (vars.len() == nodes && vars.iter().all(|&var| graph.op(var) == Op::Free)).then_some(())?;
        let own = terms
            .iter()
            .position(|&term| term == (1, vars[node]))
            .map(|at| terms.swap_remove(at));
        let mut row = vec![constant; nodes];
        terms
            .into_iter()
            .try_for_each(|term| self.add_to_row(term, node, &mut row))?;
        let known = dimensions
            .iter()
            .position(|known| known.vars == vars)
            .unwrap_or_else(|| {
                dimensions.push(Dimension {
                    vars,
                    rules: vec![None; nodes],
                });
                dimensions.len() - 1
            });
        dimensions[known].rules[node]
            .replace((own.is_some(), row))
            .is_none()
            .then_some(())
    }

    /// The demands and the capacity, if the dimension is a load.
    fn as_load(
        &self,
        dimension: &Dimension,
        stops: &[usize],
        depots: &[usize],
    ) -> Option<(Vec<i64>, i64)> {
        let bounds = self.graph.bounds(dimension.vars[0]);
        let demand = |&node: &usize| {
            let mut added = (0..self.next.len())
                .filter(|&next| next != node)
                .map(|next| dimension.added(node, next));
            added
                .next()
                .filter(|&first| added.all(|other| other == first))
        };
        (dimension
            .vars
            .iter()
            .all(|&var| self.graph.bounds(var) == bounds))
        .then_some(())?;
        depots
            .iter()
            .all(|depot| demand(depot).is_some_and(|added| added <= bounds.0))
            .then_some(())?;
        Some((
            stops.iter().map(demand).collect::<Option<_>>()?,
            bounds.1 - bounds.0,
        ))
    }
}

/// A model with one fleet, whose total distance is the graph's cost but for a constant.
pub(super) fn restate(graph: Graph) -> Option<(Model, Translation)> {
    let Circuit(next) = graph.checks.iter().find_map(|&check| graph.global(check))?;
    let nodes = next.len();
    let is_open = |(node, &var): (usize, &VarId)| {
        let (domain, (low, high)) = (graph.domain(var), graph.bounds(var));
        graph.op(var) == Op::Free
            && domain.size() == nodes as u64 - 1
            && !domain.contains(node as i64)
            && low >= 0
            && high < nodes as i64
    };
    (nodes >= MIN_NODES && next.iter().enumerate().all(is_open)).then_some(())?;
    let (mut reader, mut dimensions) = (
        Reader {
            graph: &graph,
            next,
            values: graph.completed(&graph.least_values()),
        },
        Vec::new(),
    );
    for &check in &graph.checks {
        let is_of_next = |vars: &[VarId]| vars == next;
        let says_nothing = graph.global(check).is_some_and(|Circuit(vars)| is_of_next(vars))
            || graph.global(check).is_some_and(|list: &AllDifferent| is_of_next(&list.vars))
            // The domain of a defined variable seldom matters, and the evaluator sees if it does.
            || matches!(graph.op(check), Op::Distance(_)) && (graph.operands(check)[0].1 as usize) < graph.domains.len();
        if !says_nothing {
            reader.add_rule(check, &mut dimensions)?;
        }
    }
    let ((terms, constant), mut distances) =
        (graph.linear(graph.cost), vec![vec![0; nodes]; nodes]);
    for term in terms {
        let node = reader.node_of(*graph.cone([term.1], 1)?.vars.first()?)?;
        reader.add_to_row(term, node, &mut distances[node])?;
    }
    let is_stop = |node: usize| {
        dimensions
            .first()
            .map_or(node > 0, |first| first.is_carried(node))
    };
    dimensions
        .iter()
        .all(|own| (0..nodes).all(|node| own.is_carried(node) == is_stop(node)))
        .then_some(())?;
    let (stops, depots): (Vec<_>, Vec<_>) = (0..nodes).partition(|&node| is_stop(node));
    depots
        .iter()
        .all(|&from| depots.iter().all(|&to| distances[from][to] == 0))
        .then_some(())?;
    let loads = Vec::from_iter(
        dimensions
            .iter()
            .map(|own| reader.as_load(own, &stops, &depots)),
    );
    let mut times = dimensions
        .iter()
        .zip(&loads)
        .filter(|(_, load)| load.is_none())
        .map(|(own, _)| own);
    let (time, loads) = (times.next(), Vec::from_iter(loads.iter().flatten()));
    times.next().is_none().then_some(())?;

    let added = |from: usize, to: usize| time.map_or(0, |time| time.added(from, to));
    let window = |node: usize| time.map(|time| graph.bounds(time.vars[node]));
    let ways = |depot: usize| {
        stops
            .iter()
            .map(move |&stop| (depot, stop))
            .flat_map(|(a, b)| [(a, b), (b, a)])
    };
    let is_like_first = |depot: usize| {
        let measure = |(from, to): (usize, usize)| (distances[from][to], added(from, to));
        ways(depot).map(measure).eq(ways(depots[0]).map(measure))
    };
    let places = Vec::from_iter(depots.iter().map(|&depot| {
        if is_like_first(depot) {
            depots[0]
        } else {
            depot
        }
    }));
    let travel_times = (0..nodes)
        .map(|from| (0..nodes).map(|to| added(from, to)).collect())
        .collect();
    let mut fleet = Fleet::new(distances).travel_times(travel_times);
    for (at, after) in (0..depots.len()).map(|at| (at, (at + 1) % depots.len())) {
        let vehicle = Vehicle::at(places[at])
            .ending_at(places[after])
            .capacity(loads.iter().map(|load| load.1));
        fleet.add_vehicle(
            window(depots[after])
                .into_iter()
                .fold(vehicle, |own, (_, end)| own.hours(0..=end)),
        );
    }
    for (at, &node) in stops.iter().enumerate() {
        let stop = Stop::at(node).delivers(loads.iter().map(|load| load.0[at]));
        fleet.add_stop(
            window(node)
                .into_iter()
                .fold(stop, |own, (start, end)| own.window(start..=end)),
        );
    }
    let (mut model, next) = (Model::new(), next.clone());
    let routes = model.routes(&fleet).ok()?;
    Some((
        model,
        Translation {
            graph,
            next,
            dimensions,
            depots,
            stops,
            routes,
            constant,
        },
    ))
}

impl Translation {
    /// The values of the first model's variables, for those of the fleet's.
    pub fn back(&self, plan: &[i64]) -> Vec<i64> {
        let routes = self.routes.in_order(&|var| plan[var.id as usize]);
        let nodes = (self.depots.iter().zip(&routes)).flat_map(|(&depot, route)| {
            [depot]
                .into_iter()
                .chain(route.iter().map(|&stop| self.stops[stop]))
        });
        let (trip, mut values) = (
            Vec::from_iter(nodes.chain([self.depots[0]])),
            self.graph.least_values(),
        );
        for (node, next) in trip.iter().copied().zip(trip[1..].iter().copied()) {
            values[self.next[node] as usize] = next as i64;
            for dimension in self
                .dimensions
                .iter()
                .filter(|own| own.rules[node].is_some())
            {
                let own = if dimension.is_carried(node) {
                    values[dimension.vars[node] as usize]
                } else {
                    0
                };
                let value = &mut values[dimension.vars[next] as usize];
                *value = (own + dimension.added(node, next)).max(*value);
            }
        }
        let mut values = self.graph.completed(&values);
        values.truncate(self.graph.domains.len());
        values
    }
}
