//! The moves on routes.

use rustc_hash::FxHashMap;
use smart_table_rules::sort;

use super::fleets::Fleets;
use super::insertion::{Care, Inserter};
use super::tours::{NONE, Tour, Tours, Visit};
use crate::lower::MustStop;
use crate::planning::annealing::{Annealing, Cooling};
use crate::planning::graph::Graph;
use crate::planning::walk::{Hints, Planner, Verdict, Walk};
use crate::var::VarId;

const COOLING: Cooling = Cooling {
    hot: 0.5,
    cold: 0.02,
};
/// The usual loss counts as at least this many of the plan's mean legs.
const LEGS_IN_A_LOSS: f64 = 2.5;
const FIRST_CYCLE_PER_STOP: u64 = 40_000;

/// How many stops a ruin takes out on average, and from one tour at most, as in the paper.
const MEAN_RUINED_STOPS: f64 = 10.0;
const MAX_STRING: f64 = 10.0;
/// A string has a gap of stops that stay this often. With each stop, the gap ends by the next chance.
const GAP_CHANCE: f64 = 0.5;
const GAP_END_CHANCE: f64 = 0.02;
/// How many stops that are on no tour a move tries to put on one.
const MAX_RETRIED_STOPS: usize = 6;

/// The share of the moves that reconnect tours, and the nearest stops that they choose among.
const RECONNECT_CHANCE: f64 = 0.3;
const RECONNECT_NEIGHBOURS: usize = 12;

/// How often a move starts at a stop that a broken rule or a side cost points to.
const BLAME_CHANCE: f64 = 0.3;
/// How often the first stop goes back with no regard for side rules. Stops that a rule ties together
/// could otherwise never leave their tour, nor a remote group of optional ones be visited.
const CARELESS_CHANCE: f64 = 0.25;
const THOROUGH_CHANCE: f64 = 0.25;
const JUDGED_PLACES: usize = 10;
/// How often a move tries whether a stop gains by waiting, while no rule is broken.
const WAIT_CHANCE: f64 = 0.05;

/// A stop that is missing counts for more than any side rule that is broken.
const MISSING_STOP: i64 = 1 << 36;

pub(in crate::planning) struct RoutePlanner<'g> {
    walk: Walk<'g>,
    fleets: Vec<Tours<'g>>,
    /// The fleet and the stop that a variable is of.
    owners: FxHashMap<VarId, (usize, usize)>,
    /// Each stop, with its fleet.
    stops: Vec<(usize, usize)>,
    inserter: Inserter,
    /// The leading stops that are to be put back.
    pending: Vec<usize>,
}

impl<'g> RoutePlanner<'g> {
    pub fn new(graph: &'g Graph, fleets: &'g Fleets, seed: u64) -> Self {
        let (mut owners, mut stops) = (FxHashMap::default(), Vec::new());
        for (fleet, own) in fleets.fleets.iter().enumerate() {
            for (stop, own) in own.routing.stops.iter().enumerate() {
                owners.extend(
                    [own.vehicle, own.position, own.arrival].map(|var| (var, (fleet, stop))),
                );
                stops.push((fleet, stop));
            }
        }
        let annealing = Annealing::new(COOLING, FIRST_CYCLE_PER_STOP * stops.len() as u64);
        let walk = Walk::new(graph, &fleets.vars, &fleets.checks, annealing, seed);
        Self {
            fleets: (fleets
                .fleets
                .iter()
                .map(|fleet| Tours::new(fleet, &walk.tally)))
            .collect(),
            walk,
            owners,
            stops,
            inserter: Inserter::default(),
            pending: Vec::new(),
        }
    }

    fn violation(&self) -> i64 {
        MISSING_STOP
            * self
                .fleets
                .iter()
                .map(|tours| tours.missing.len() as i64)
                .sum::<i64>()
    }

    fn conclude(&mut self, verdict: Verdict) {
        for tours in &mut self.fleets {
            match verdict {
                Verdict::Rejected => tours.undo(),
                Verdict::Accepted => tours.commit(),
                Verdict::Best => {
                    tours.commit();
                    tours.describe(|var, value| self.walk.best_values[var as usize] = value);
                    tours.work += 2 * tours.vehicle_of.len();
                }
            }
            self.walk.add_work(std::mem::take(&mut tours.work));
        }
    }

    /// The fleet and the stop around which the next move is made.
    fn choose_seed(&mut self) -> (usize, usize) {
        let any = self.stops[self.walk.random.below(self.stops.len())];
        let tours = &self.fleets[any.0];
        if !tours.missing.is_empty() && self.walk.happens(BLAME_CHANCE) {
            return (
                any.0,
                tours.missing[self.walk.random.below(tours.missing.len())],
            );
        } else if tours.reads.anything && self.walk.happens(BLAME_CHANCE) {
            return self.blamed_stop().unwrap_or(any);
        }
        any
    }

    fn blamed_stop(&mut self) -> Option<(usize, usize)> {
        self.owners.get(&self.walk.culprit()?).copied()
    }

    fn ruin(&mut self, fleet: usize, seed: usize) {
        let (tours, random) = (&mut self.fleets[fleet], &mut self.walk.random);
        let (data, used) = (
            tours.fleet,
            tours
                .tours
                .iter()
                .filter(|tour| tour.visits.len() > 2)
                .count(),
        );
        let max_string = (data.stops.len() as f64 / used.max(1) as f64).min(MAX_STRING);
        let max_strings = 4.0 * MEAN_RUINED_STOPS / (1.0 + max_string) - 1.0;
        let strings = 1 + (random.fraction() * max_strings) as usize;
        let (mut cut, mut retried) = (0, 0);
        for stop in data.stops[seed]
            .neighbours
            .iter()
            .map(|&stop| stop as usize)
        {
            let vehicle = tours.vehicle_of[stop];
            if cut == strings {
                break;
            } else if vehicle == NONE {
                let lead = data.lead(stop);
                if retried < MAX_RETRIED_STOPS
                    && !data.stops[lead].is_needed
                    && !self.pending.contains(&lead)
                {
                    self.pending.push(lead);
                    retried += 1;
                }
                continue;
            } else if tours.changed.contains(&vehicle) && used >= strings {
                continue;
            }
            let (count, at) = (tours.tours[vehicle].inner().len(), tours.index_of(stop) - 1);
            let length = 1 + (random.fraction() * max_string.min(count as f64)) as usize;
            let mut gap =
                usize::from((2..count).contains(&length) && random.fraction() < GAP_CHANCE);
            while gap > 0 && length + gap < count && random.fraction() > GAP_END_CHANCE {
                gap += 1;
            }
            let (lowest, highest) = (
                (at + 1).saturating_sub(length + gap),
                at.min(count - length - gap),
            );
            let first = lowest + random.below(highest - lowest + 1);
            let gap_start = first + 1 + random.below(length.max(2) - 1);
            let taken = (first..first + length + gap)
                .filter(|at| !(gap_start..gap_start + gap).contains(at));
            let known = self.pending.len();
            for lead in taken.map(|at| data.lead(tours.tours[vehicle].inner()[at].stop)) {
                if !self.pending[known..].contains(&lead) {
                    self.pending.push(lead);
                }
            }
            let stays = |visit: &Visit| {
                visit.stop == NONE || !self.pending[known..].contains(&data.lead(visit.stop))
            };
            // What a stop has waited for may be gone with this move.
            let stops_waiting = tours.reads.arrivals && random.fraction() < 0.5;
            tours.edit(vehicle, |visits| {
                visits.retain(stays);
                (visits.iter_mut().filter(|_| stops_waiting))
                    .for_each(|visit| visit.not_before = i64::MIN);
            });
            tours.publish(vehicle, &mut self.walk.tally);
            cut += 1;
        }
        random.shuffle(&mut tours.missing);
        let left = tours.missing.len().saturating_sub(MAX_RETRIED_STOPS);
        self.pending.extend(tours.missing.drain(left..));
        tours.work += tours.tours.len() / 2 + 50 * cut;
    }

    /// Puts the pending stops back, in one of several orders.
    fn recreate(&mut self, fleet: usize, may_be_careless: bool, must_stop: &MustStop<'_>) {
        let (tours, walk) = (&mut self.fleets[fleet], &mut self.walk);
        let (routing, limits) = (&tours.fleet.routing, &tours.fleet.stops);
        walk.random.shuffle(&mut self.pending);
        let depot = routing.vehicles[walk.random.below(routing.vehicles.len())].start;
        let remoteness = |stop: usize| routing.distances.between(depot, routing.stops[stop].place);
        let order = walk.random.below(13);
        sort::by_key(&mut self.pending, |&stop| {
            sort::signed(match order {
                0..4 => -routing.stops[stop]
                    .change
                    .first()
                    .map_or(0, |change| change.abs()),
                4..6 => -remoteness(stop),
                6 => remoteness(stop),
                7 => limits[stop].closes - limits[stop].opens,
                8 => limits[stop].opens,
                _ => 0,
            })
        });
        let usual = match walk.happens(THOROUGH_CHANCE) || !may_be_careless {
            true => Care::Thorough(2 * JUDGED_PLACES),
            false => Care::Quick(JUDGED_PLACES),
        };
        let mut is_careless = may_be_careless && walk.happens(CARELESS_CHANCE);
        for stop in self.pending.drain(..).take_while(|_| !must_stop()) {
            let care = if std::mem::take(&mut is_careless) {
                Care::None
            } else {
                usual
            };
            self.inserter.insert(stop, care, tours, walk);
        }
    }

    /// Makes a near stop the next after the seed, by reversing a part of their tour or by exchanging
    /// the tails of their tours. Where vehicles differ, it may instead give the whole tour to another.
    fn reconnect(&mut self, fleet: usize, seed: usize) {
        let (tours, random) = (&mut self.fleets[fleet], &mut self.walk.random);
        let near = &tours.fleet.stops[seed].neighbours;
        let other = near[random.below(near.len().min(RECONNECT_NEIGHBOURS))] as usize;
        let (own, mut theirs) = (tours.vehicle_of[seed], tours.vehicle_of[other]);
        if own == NONE || theirs == NONE {
            return;
        }
        let (mut cut, mut their_cut) = (tours.index_of(seed) + 1, tours.index_of(other));
        if other == seed {
            (theirs, cut, their_cut) = (random.below(tours.tours.len()), 1, 1);
        }
        if own == theirs {
            let part = if cut <= their_cut {
                cut..their_cut + 1
            } else {
                their_cut..cut - 1
            };
            tours.edit(own, |visits| visits[part].reverse());
        } else {
            let tail = |tour: &Tour, cut: usize| tour.inner()[cut - 1..].to_vec();
            let tails = [
                tail(&tours.tours[theirs], their_cut),
                tail(&tours.tours[own], cut),
            ];
            for ((vehicle, cut), tail) in [(own, cut), (theirs, their_cut)].into_iter().zip(tails) {
                tours.edit(vehicle, |visits| {
                    drop(visits.splice(cut..visits.len() - 1, tail))
                });
            }
        }
        tours.publish(own, &mut self.walk.tally);
        tours.publish(theirs, &mut self.walk.tally);
    }

    /// Lets a stop wait, if that scores better.
    fn try_waiting(&mut self, (fleet, stop): (usize, usize)) {
        let (tours, tally) = (&mut self.fleets[fleet], &mut self.walk.tally);
        let (vehicle, arrival) = (
            tours.vehicle_of[stop],
            tours.fleet.routing.stops[stop].arrival,
        );
        if vehicle == NONE || !tally.reads(arrival) {
            return;
        }
        let index = tours.index_of(stop);
        let visit = tours.tours[vehicle].visits[index];
        let time = tally.best_value(arrival, visit.arrival, visit.latest);
        if time > visit.arrival {
            tours.edit(vehicle, |visits| visits[index].not_before = time);
            tours.publish(vehicle, tally);
        }
    }

    /// Tries waiting at stops that a rule which the move has broken points to.
    fn wait_for_rules(&mut self, fleet: usize) {
        for _ in 0..MAX_RETRIED_STOPS {
            if !self.fleets[fleet].reads.arrivals || self.walk.tally.score().violation == 0 {
                break;
            } else if let Some(stop) = self.blamed_stop() {
                self.try_waiting(stop);
            }
        }
    }

    /// Gives each vehicle its hinted stops, as far as they fit. The others are left pending.
    fn follow_hints(&mut self, fleet: usize, hints: &Hints<'_>) {
        let data = self.fleets[fleet].fleet;
        let mut tours = Tours::new(data, &self.walk.tally);
        for (vehicle, route) in data.routing.routes(hints).into_iter().enumerate() {
            let visit = |&stop: &usize| Visit::to(stop, data.routing.stops[stop].place);
            let mut fits = |inner: &[Visit]| {
                tours.edit(vehicle, |visits| {
                    drop(visits.splice(1..visits.len() - 1, inner.iter().copied()))
                });
                tours.tours[vehicle].is_valid(data, vehicle)
            };
            let mut inner = Vec::from_iter(route.iter().map(visit));
            if !fits(&inner) {
                let mut leads = Vec::new();
                let of_leads = |leads: &[usize]| {
                    Vec::from_iter(
                        route
                            .iter()
                            .filter(|&&stop| leads.contains(&data.lead(stop)))
                            .map(visit),
                    )
                };
                for &lead in route.iter().filter(|&&stop| data.lead(stop) == stop) {
                    leads.push(lead);
                    leads.truncate(leads.len() - usize::from(!fits(&of_leads(&leads))));
                }
                inner = of_leads(&leads);
                fits(&inner);
            }
            for index in 1..=inner.len() {
                let visit = tours.tours[vehicle].visits[index];
                let arrival = data.routing.stops[visit.stop].arrival;
                let waits = |&time: &i64| {
                    self.walk.tally.reads(arrival) && visit.arrival < time && time <= visit.latest
                };
                if let Some(time) = hints(arrival).filter(waits) {
                    tours.edit(vehicle, |visits| visits[index].not_before = time);
                }
            }
            tours.commit();
        }
        let is_to_rest =
            |stop: usize| hints(data.routing.stops[stop].vehicle) == Some(tours.tours.len() as i64);
        self.pending.extend((0..data.stops.len()).filter(|&stop| {
            tours.vehicle_of[stop] == NONE
                && data.lead(stop) == stop
                && (data.stops[stop].is_needed || !is_to_rest(stop))
        }));
        tours.describe(|var, value| self.walk.tally.set(var, value));
        self.fleets[fleet] = tours;
    }

    /// A shorter way round may be slower, so even taking a stop out can make a tour late.
    fn are_changes_valid(&self, fleet: usize) -> bool {
        let tours = &self.fleets[fleet];
        (tours.changed.iter()).all(|&vehicle| tours.tours[vehicle].is_valid(tours.fleet, vehicle))
    }
}

impl<'g> Planner<'g> for RoutePlanner<'g> {
    fn walk(&mut self) -> &mut Walk<'g> {
        &mut self.walk
    }

    fn start_from(&mut self, hints: &Hints<'_>, must_stop: &MustStop<'_>) -> Option<()> {
        self.walk.hint_loose_vars(hints);
        for fleet in 0..self.fleets.len() {
            self.follow_hints(fleet, hints);
            self.recreate(fleet, false, must_stop);
            (!must_stop()).then_some(())?;
            self.wait_for_rules(fleet);
        }
        // Where routes are long, most losses are far smaller than those that lead anywhere.
        let driving = self
            .fleets
            .iter()
            .map(|tours| tours.fleet.distance_weight as f64 * tours.distance as f64);
        self.walk.annealing.least_scale =
            LEGS_IN_A_LOSS * driving.sum::<f64>() / self.stops.len() as f64;
        let verdict = self.walk.impose(self.violation());
        self.conclude(verdict);
        Some(())
    }

    fn step(&mut self) {
        if self.walk.stir_loose_var() && self.walk.happens(0.5) {
            let verdict = self.walk.judge_loose_vars();
            return self.conclude(verdict);
        }
        let (fleet, seed) = self.choose_seed();
        if self.fleets[fleet].reads.arrivals && self.walk.happens(WAIT_CHANCE) {
            self.try_waiting((fleet, seed));
        } else if self.walk.happens(RECONNECT_CHANCE) {
            self.reconnect(fleet, seed);
        } else {
            self.ruin(fleet, seed);
            self.recreate(fleet, true, &|| false);
        }
        let verdict = if self.are_changes_valid(fleet) {
            self.wait_for_rules(fleet);
            self.walk.judge(self.violation())
        } else {
            self.walk.reject()
        };
        self.conclude(verdict);
    }
}
