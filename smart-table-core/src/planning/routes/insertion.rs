//! Where a stop is put.
//!
//! While a stop waits to be put back, the tally still has its old values. So a place is judged
//! against the whole of the plan before the move, and no rule is broken by the stop's absence alone.

use smart_table_rules::sort;

use super::tours::{Tour, Tours, Visit};
use crate::model::Routing;
use crate::planning::graph::at_or_after;
use crate::planning::tally::Score;
use crate::planning::walk::Walk;

/// A place that would be the best so far is overlooked this often, which varies the result.
const BLINK_CHANCE: f64 = 0.01;

/// The tally judges up to this many places while each breaks more rules than the old plan.
const MAX_JUDGED_PLACES: usize = 150;

/// Before which visit of a tour a stop would go, and its delivery if it has one.
#[derive(Clone, Copy)]
struct Place {
    detour: i64,
    vehicle: usize,
    index: usize,
    delivery_index: usize,
}

/// How hard the tally is asked.
#[derive(Clone, Copy)]
pub(super) enum Care {
    /// The least detour wins, and an optional stop is visited if it fits.
    None,
    /// This many places are judged, or fewer once the detour alone rules out a gain.
    Quick(usize),
    Thorough(usize),
}

/// Keeps the room that inserting needs.
#[derive(Default)]
pub(super) struct Inserter {
    places: Vec<Place>,
    /// Only a place with a detour below this is of use.
    limit: i64,
    /// The detours of a delivery by itself, for each place in one tour.
    delivery_detours: Vec<Option<i64>>,
    has_seen_twin: Vec<bool>,
    trial: Tour,
}

/// Which of the places that fit are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Best,
    BestOfEachTour,
    All,
}

impl Inserter {
    /// Puts a leading stop on a tour, or else leaves it out. The tally is told either way.
    pub fn insert(&mut self, stop: usize, care: Care, tours: &mut Tours<'_>, walk: &mut Walk<'_>) {
        let wanted = match care {
            _ if !tours.reads.anything => Wanted::Best,
            Care::None => Wanted::Best,
            _ if tours.reads.order => Wanted::All,
            _ => Wanted::BestOfEachTour,
        };
        self.list_places(stop, wanted, tours, walk);
        let place = match wanted {
            Wanted::Best => self.places.pop(),
            _ => self.judge_places(stop, care, tours, walk),
        };
        let fleet = tours.fleet;
        match place {
            Some(place) => {
                tours.edit(place.vehicle, |visits| {
                    put(stop, place, &fleet.routing, visits)
                });
                tours.publish(place.vehicle, &mut walk.tally);
            }
            None => {
                tours
                    .missing
                    .extend(fleet.stops[stop].is_needed.then_some(stop));
                publish_absence(stop, tours, walk);
            }
        }
    }

    fn list_places(
        &mut self,
        stop: usize,
        wanted: Wanted,
        tours: &mut Tours<'_>,
        walk: &mut Walk<'_>,
    ) {
        let (fleet, vehicles) = (tours.fleet, tours.tours.len());
        let (own, measures) = (&fleet.routing.stops[stop], fleet.routing.measures);
        self.places.clear();
        self.limit = i64::MAX;
        self.has_seen_twin.clear();
        self.has_seen_twin.resize(vehicles, false);
        let first = walk.random.below(vehicles);
        for vehicle in (first..vehicles).chain(0..first) {
            let room = &tours.room[vehicle * measures..][..measures];
            if room
                .iter()
                .zip(&own.from_depot)
                .any(|(room, load)| room < load)
            {
                continue;
            }
            let tour = &tours.tours[vehicle];
            // Idle vehicles that are alike are one choice, unless a side rule may tell them apart.
            let twin =
                (tour.visits.len() == 2 && wanted == Wanted::Best).then(|| fleet.twins[vehicle]);
            if twin.is_some_and(|twin| self.has_seen_twin[twin])
                || !fleet.admits(stop, vehicle)
                || own
                    .delivery
                    .is_some_and(|delivery| !fleet.admits(delivery, vehicle))
            {
                continue;
            }
            twin.into_iter()
                .for_each(|twin| self.has_seen_twin[twin] = true);
            if wanted != Wanted::Best {
                self.limit = i64::MAX;
            }
            match own.delivery {
                None => self.list_for_stop(stop, vehicle, wanted, tours, walk),
                Some(delivery) => {
                    self.list_for_shipment([stop, delivery], vehicle, wanted, tours, walk)
                }
            }
        }
        walk.add_work(vehicles);
    }

    fn keep(&mut self, place: Place, wanted: Wanted) {
        if wanted != Wanted::All && std::mem::replace(&mut self.limit, place.detour) != i64::MAX {
            self.places.pop();
        }
        self.places.push(place);
    }

    #[inline]
    fn list_for_stop(
        &mut self,
        stop: usize,
        vehicle: usize,
        wanted: Wanted,
        tours: &Tours<'_>,
        walk: &mut Walk<'_>,
    ) {
        let (fleet, tour) = (tours.fleet, &tours.tours[vehicle]);
        let (own, limits) = (&fleet.routing.stops[stop], &fleet.stops[stop]);
        let (ways_in, ways_out) = (
            fleet.distances_to.row(own.place),
            fleet.routing.distances.row(own.place),
        );
        let (first_departure, mut scanned) = (limits.opens + own.service, 0);
        for (pair, index) in tour.visits.windows(2).zip(1..) {
            scanned += 1;
            if pair[0].departure > limits.closes {
                break;
            } else if pair[1].latest < first_departure {
                continue;
            }
            let detour = ways_in[pair[0].place] + ways_out[pair[1].place] - pair[1].leg;
            if detour >= self.limit || !is_in_time(stop, pair, tours) {
                continue;
            }
            let stops = tour
                .stops()
                .take(index - 1)
                .chain([stop])
                .chain(tour.stops().skip(index - 1));
            if (!fleet.has_pickups || fleet.routing.can_carry(vehicle, stops)) && !self.blinks(walk)
            {
                let delivery_index = index;
                self.keep(
                    Place {
                        detour,
                        vehicle,
                        index,
                        delivery_index,
                    },
                    wanted,
                );
            }
        }
        walk.add_work(2 + scanned * 2 / 3);
    }

    /// The only place is never overlooked.
    fn blinks(&self, walk: &mut Walk<'_>) -> bool {
        !self.places.is_empty() && walk.happens(BLINK_CHANCE)
    }

    /// Each end is first tried by itself, since it hardly fits with the other where it does not alone.
    fn list_for_shipment(
        &mut self,
        ends: [usize; 2],
        vehicle: usize,
        wanted: Wanted,
        tours: &Tours<'_>,
        walk: &mut Walk<'_>,
    ) {
        let (fleet, tour) = (tours.fleet, &tours.tours[vehicle]);
        let [from, to] = ends.map(|stop| fleet.routing.stops[stop].place);
        let way = |from, to| fleet.routing.distances.between(from, to);
        let detour = |pair: &[Visit], place| {
            way(pair[0].place, place) + way(place, pair[1].place) - pair[1].leg
        };
        self.delivery_detours.clear();
        let alone = |pair| is_in_time(ends[1], pair, tours).then(|| detour(pair, to));
        self.delivery_detours
            .extend(tour.visits.windows(2).map(alone));
        // A shipment has too many places to judge them all.
        let wanted = if wanted == Wanted::All {
            Wanted::BestOfEachTour
        } else {
            wanted
        };
        for (pair, index) in tour.visits.windows(2).zip(1..) {
            let first = detour(pair, from);
            if first >= self.limit || !is_in_time(ends[0], pair, tours) {
                continue;
            }
            let together =
                way(pair[0].place, from) + way(from, to) + way(to, pair[1].place) - pair[1].leg;
            for delivery_index in index..tour.visits.len() {
                let detour = match delivery_index == index {
                    true => Some(together),
                    false => self.delivery_detours[delivery_index - 1].map(|second| first + second),
                };
                let Some(detour) = detour.filter(|&detour| detour < self.limit) else {
                    continue;
                };
                let place = Place {
                    detour,
                    vehicle,
                    index,
                    delivery_index,
                };
                self.try_out(ends[0], place, tours, walk);
                if self.trial.is_in_time
                    && fleet.routing.can_carry(vehicle, self.trial.stops())
                    && !self.blinks(walk)
                {
                    self.keep(place, wanted);
                }
            }
            walk.add_work(tour.visits.len() / 2);
        }
        walk.add_work(4 * tour.visits.len());
    }

    fn try_out(&mut self, stop: usize, place: Place, tours: &Tours<'_>, walk: &mut Walk<'_>) {
        self.trial
            .visits
            .clone_from(&tours.tours[place.vehicle].visits);
        put(stop, place, &tours.fleet.routing, &mut self.trial.visits);
        self.trial.refresh(tours.fleet, place.vehicle);
        walk.add_work(4 * self.trial.visits.len());
    }

    /// The place with the best score, or `None` if it is better to leave the stop out.
    fn judge_places(
        &mut self,
        stop: usize,
        care: Care,
        tours: &Tours<'_>,
        walk: &mut Walk<'_>,
    ) -> Option<Place> {
        let (fleet, mark, before) = (tours.fleet, walk.tally.mark(), walk.tally.score());
        let mut best = (Score::WORST, None);
        if !fleet.stops[stop].is_needed {
            publish_absence(stop, tours, walk);
            best.0 = walk.tally.score();
            walk.tally.undo(mark);
        }
        sort::by_key(&mut self.places, |place| sort::signed(place.detour));
        walk.add_work(8 * self.places.len());
        let (Care::Quick(usual) | Care::Thorough(usual)) = care else {
            unreachable!("without care, nothing is judged")
        };
        // The least that all but the detour has come to.
        let mut floor = before.cost;
        for rank in 0..self.places.len().min(MAX_JUDGED_PLACES) {
            let place = self.places[rank];
            let of_detour = fleet.distance_weight.wrapping_mul(place.detour);
            let is_hopeless = matches!(care, Care::Quick(_))
                && best.0.violation == 0
                && floor.saturating_add(of_detour) >= best.0.cost;
            if rank >= usual && best.0.violation <= before.violation || rank > 0 && is_hopeless {
                break;
            }
            self.try_out(stop, place, tours, walk);
            self.trial.describe(fleet, place.vehicle, |var, value| {
                walk.tally.set(var, value)
            });
            walk.tally
                .set(fleet.routing.total_distance, tours.distance + place.detour);
            let score = walk.tally.score();
            walk.tally.undo(mark);
            floor = floor.min(score.cost.saturating_sub(of_detour));
            if score < best.0 {
                best = (score, Some(place));
            }
        }
        best.1
    }
}

/// Whether a stop fits in time between two visits.
#[inline]
fn is_in_time(stop: usize, pair: &[Visit], tours: &Tours<'_>) -> bool {
    let (own, times) = (
        &tours.fleet.routing.stops[stop],
        &tours.fleet.routing.travel_times,
    );
    let reached = pair[0].departure + times.between(pair[0].place, own.place);
    at_or_after(&tours.fleet.stops[stop].arrivals, reached).is_some_and(|arrival| {
        arrival + own.service + times.between(own.place, pair[1].place) <= pair[1].latest
    })
}

fn put(stop: usize, place: Place, routing: &Routing, visits: &mut Vec<Visit>) {
    let visit = |stop: usize| Visit::to(stop, routing.stops[stop].place);
    if let Some(delivery) = routing.stops[stop].delivery {
        visits.insert(place.delivery_index, visit(delivery));
    }
    visits.insert(place.index, visit(stop));
}

fn publish_absence(stop: usize, tours: &Tours<'_>, walk: &mut Walk<'_>) {
    let routing = &tours.fleet.routing;
    for stop in [stop].into_iter().chain(routing.stops[stop].delivery) {
        routing.describe_absence(stop, |var, value| walk.tally.set(var, value));
    }
}
