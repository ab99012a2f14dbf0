//! Seeded small routes, shops and rosters with side rules, soft rules and priorities, against brute
//! force that shares nothing with the solver.

use std::collections::HashSet;

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Fleet, Stock, Stop, Strategy, Vehicle};

use crate::mixed_models::seeds;

/// A model, the variables that decide all its others, and their values in every solution.
struct Case {
    model: Model,
    vars: Vec<Var>,
    solutions: Vec<Vec<i64>>,
}

/// A priority, and the cost of some values.
type Cost = (usize, Box<dyn Fn(&[i64]) -> i64>);

/// Whether a rule holds for two values and its constant.
type Holds = fn(i64, i64, i64) -> bool;

fn tuples(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![Vec::new()], |tuples, values| {
        let longer = |tuple: &Vec<i64>| {
            Vec::from_iter(values.iter().map(|&value| [&tuple[..], &[value]].concat()))
        };
        tuples.iter().flat_map(longer).collect()
    })
}

impl Case {
    /// Adds random rules on pairs of the variables, of which most are soft or penalties.
    fn add_side_rules(&mut self, rng: &mut Rng, costs: &mut Vec<Cost>) {
        for _ in 0..rng.usize(1..=4) {
            let (i, j) = (rng.usize(..self.vars.len()), rng.usize(..self.vars.len()));
            let (x, y, k) = (self.vars[i], self.vars[j], rng.i64(0..=2));
            let (weight, priority) = (rng.i64(1..=5), rng.usize(0..=1));
            let (rule, holds): (Expr<bool>, Holds) = match rng.usize(..4) {
                0 => (constraint!(x + k <= y), |x, y, k| x + k <= y),
                1 => (constraint!(x != y), |x, y, _| x != y),
                2 => (constraint!(x == k || y > k), |x, y, k| x == k || y > k),
                _ => {
                    let cost = cost_table! {
                        | x    | y   | out cost   |
                        | k    | *   | weight     |
                        | *    | > k | 2 * y - x  |
                    };
                    self.model.post(penalty(cost).priority(priority)).unwrap();
                    let cost = move |at: &[i64]| {
                        if at[i] == k {
                            weight
                        } else {
                            i64::from(at[j] > k) * (2 * at[j] - at[i])
                        }
                    };
                    costs.push((priority, Box::new(cost)));
                    continue;
                }
            };
            if rng.usize(..4) == 0 {
                self.model.post(rule).unwrap();
                self.solutions.retain(|at| holds(at[i], at[j], k));
            } else {
                self.model
                    .post(rule.soft(weight).priority(priority))
                    .unwrap();
                costs.push((
                    priority,
                    Box::new(move |at| weight * i64::from(!holds(at[i], at[j], k))),
                ));
            }
        }
    }
}

/// Compares the count and `best()` with brute force. The planner alone must give true solutions, and
/// the best for `share` of the models that have one.
fn compare(cases: u64, share: f64, make: fn(&mut Rng, &mut Vec<Cost>) -> Case) {
    let (mut solvable, mut planned, mut reached) = (0, 0, 0);
    for seed in seeds(cases) {
        let (rng, mut costs) = (&mut Rng::with_seed(seed), Vec::new());
        let mut case = make(rng, &mut costs);
        case.add_side_rules(rng, &mut costs);
        let Case {
            model,
            vars,
            solutions,
        } = &case;
        let cost = |at: &[i64]| {
            [1, 0].map(|level| {
                costs
                    .iter()
                    .filter(|cost| cost.0 == level)
                    .map(|cost| cost.1(at))
                    .sum::<i64>()
            })
        };
        let checked_cost = |found: &Solution| {
            let (at, score) = (found.values(vars), model.score(found));
            assert!(
                solutions.contains(&at),
                "seed {seed}: {at:?} is no solution"
            );
            assert_eq!([score.at(1), score.at(0)], cost(&at), "seed {seed}");
            cost(&at)
        };
        let (least, outcome) = (
            solutions.iter().map(|at| cost(at)).min(),
            model.search().best(),
        );
        assert_eq!(
            model.search().count().stats().solutions,
            solutions.len() as u64,
            "seed {seed}"
        );
        assert!(
            matches!(outcome.status(), Status::Optimal | Status::Unsatisfiable),
            "seed {seed}"
        );
        assert_eq!(outcome.solution().map(checked_cost), least, "seed {seed}");

        // Half of the time it starts from values that break rules.
        let mut search = model.search().strategy(Strategy::Planner).node_limit(4);
        for &var in vars.iter().filter(|_| seed % 2 == 0) {
            search = search.hint(var, rng.i64(-1..=4));
        }
        let alone = search.best();
        let has_planned = (alone.contributions().iter())
            .any(|part| part.search == Strategy::Planner && part.work > 0);
        solvable += u32::from(least.is_some());
        planned += u32::from(least.is_some() && has_planned);
        reached += u32::from(
            alone
                .solution()
                .map(checked_cost)
                .is_some_and(|cost| has_planned && Some(cost) == least),
        );
    }
    assert!(
        u64::from(solvable) > seeds(cases).end / 3 && planned > solvable * 3 / 4,
        "{planned} of {solvable}"
    );
    assert!(
        f64::from(reached) >= share * f64::from(planned),
        "{reached} of {planned}"
    );
}

struct Visit {
    place: usize,
    service: i64,
    delivered: i64,
    collected: i64,
}

/// The variables are each stop's vehicle, position and arrival, then each vehicle's count, distance
/// and finish, and last the total distance.
fn routes(rng: &mut Rng, costs: &mut Vec<Cost>) -> Case {
    let (stops, vans) = (rng.usize(1..=3), rng.usize(1..=2));
    let mut matrix =
        |most| Vec::from_iter((0..4).map(|_| Vec::from_iter((0..4).map(|_| rng.i64(0..=most)))));
    let (distances, times) = (matrix(6), matrix(2));
    let mut fleet = Fleet::new(distances.clone()).travel_times(times.clone());
    let fleet_data = Vec::from_iter((0..vans).map(|van| {
        let (start, end, capacity, hours) = (
            rng.usize(..4),
            rng.usize(..4),
            rng.i64(2..=5),
            rng.i64(0..=1)..=rng.i64(5..=9),
        );
        let vehicle = Vehicle::at(start)
            .ending_at(end)
            .capacity([capacity])
            .hours(hours.clone());
        fleet.add_vehicle(vehicle.skills((van == 0).then_some("gas")));
        (start, end, capacity, hours)
    }));
    let (mut visits, mut domains) = (Vec::new(), Vec::new());
    for _ in 0..stops {
        let visit = Visit {
            place: rng.usize(..4),
            service: rng.i64(0..=1),
            delivered: rng.i64(0..=2),
            collected: rng.i64(0..=1),
        };
        let (opens, is_optional, needs_gas) = (rng.i64(0..=4), rng.bool(), rng.usize(..4) == 0);
        let mut stop = Stop::at(visit.place)
            .service(visit.service)
            .window(opens..=opens + 2);
        stop = if is_optional { stop.optional() } else { stop };
        stop = if needs_gas { stop.needs("gas") } else { stop };
        fleet.add_stop(stop.delivers([visit.delivered]).collects([visit.collected]));
        let able =
            (0..if needs_gas { 1 } else { vans as i64 }).chain(is_optional.then_some(vans as i64));
        domains.extend([
            able.collect(),
            (0..stops as i64).collect(),
            Vec::from_iter(opens..=opens + 2),
        ]);
        visits.push(visit);
    }
    let shipped = if stops > 1 && rng.bool() {
        rng.i64(1..=2)
    } else {
        0
    };
    if shipped > 0 {
        fleet.add_shipment(1, 0, [shipped]);
    }
    let completed = |mut at: Vec<i64>| {
        let is_absent = |stop: usize| at[3 * stop] == vans as i64;
        (0..stops)
            .all(|stop| {
                !is_absent(stop) || at[3 * stop + 1..][..2] == [0, domains[3 * stop + 2][0]]
            })
            .then_some(())?;
        (shipped == 0 || at[0] == at[3] && (is_absent(0) || at[4] < at[1])).then_some(())?;
        let mut total = 0;
        for (van, (start, end, capacity, hours)) in fleet_data.iter().enumerate() {
            let mut route = Vec::from_iter((0..stops).filter(|stop| at[3 * stop] == van as i64));
            route.sort_by_key(|stop| at[3 * stop + 1]);
            let (mut place, mut time, mut way) = (*start, *hours.start(), 0);
            let mut load: i64 = route.iter().map(|&stop| visits[stop].delivered).sum();
            for (&stop, position) in route.iter().zip(0..) {
                let (visit, arrival) = (&visits[stop], at[3 * stop + 2]);
                let after = load + visit.collected - visit.delivered + [-shipped, shipped, 0][stop];
                (at[3 * stop + 1] == position
                    && arrival >= time + times[place][visit.place]
                    && load.max(after) <= *capacity)
                    .then_some(())?;
                (way, place, time, load) = (
                    way + distances[place][visit.place],
                    visit.place,
                    arrival + visit.service,
                    after,
                );
            }
            if !route.is_empty() {
                (way, time) = (way + distances[place][*end], time + times[place][*end]);
            }
            hours.contains(&time).then_some(())?;
            at.extend([route.len() as i64, way, time]);
            total += way;
        }
        at.push(total);
        Some(at)
    };
    let solutions = tuples(&domains).into_iter().filter_map(completed).collect();
    let mut model = Model::new();
    let routes = model.routes(&fleet).unwrap();
    let of_stops = (0..stops).flat_map(|stop| {
        [
            routes.vehicle(stop),
            routes.position(stop),
            routes.arrival(stop),
        ]
    });
    let of_vans = (0..vans).flat_map(|van| {
        [
            routes.stop_count(van),
            routes.distance(van),
            routes.finish(van),
        ]
    });
    let vars = Vec::from_iter(of_stops.chain(of_vans).chain([routes.total_distance()]));
    model.post(penalty(routes.total_distance())).unwrap();
    model
        .post(Vec::from_iter((0..stops).map(|stop| routes.is_visited(stop))).soft(6))
        .unwrap();
    let missed = move |at: &[i64]| {
        (0..stops)
            .filter(|stop| at[3 * stop] == vans as i64)
            .count() as i64
    };
    costs.push((0, Box::new(move |at| at[at.len() - 1] + 6 * missed(at))));
    Case {
        model,
        vars,
        solutions,
    }
}

/// Posts a rule, which is soft if there are `costs` to add it to.
fn demand(
    model: &mut Model,
    rule: impl Constraint,
    solutions: &mut Vec<Vec<i64>>,
    costs: Option<&mut Vec<Cost>>,
    holds: impl Fn(&[i64]) -> bool,
) {
    let Some(costs) = costs else {
        model.post(rule).unwrap();
        return solutions.retain(|at| holds(at));
    };
    model.post(rule.soft(3)).unwrap();
    let broken: HashSet<_> = solutions.iter().filter(|at| !holds(at)).cloned().collect();
    costs.push((0, Box::new(move |at| 3 * i64::from(broken.contains(at)))));
}

/// The variables are each operation's start and machine.
fn shop(rng: &mut Rng, costs: &mut Vec<Cost>, is_soft: bool) -> Case {
    let (count, mut model) = (rng.usize(2..=4), Model::new());
    let (mut steps, mut lengths, mut domains) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..count {
        let (machines, own) = (
            rng.choice([0..1, 1..2, 0..2]).unwrap(),
            [rng.i64(0..=2), rng.i64(1..=3)],
        );
        steps.push(
            model
                .operation(
                    0..8,
                    machines.clone().map(|machine| (machine, own[machine])),
                )
                .unwrap(),
        );
        domains.extend([
            Vec::from_iter(0..8),
            machines.map(|machine| machine as i64).collect(),
        ]);
        lengths.push(own);
    }
    let times = |at: &[i64], step: usize| {
        (
            at[2 * step],
            at[2 * step] + lengths[step][at[2 * step + 1] as usize],
        )
    };
    let mut solutions = tuples(&domains);
    if rng.bool() {
        model
            .post(constraint!(steps[1].end() <= steps[0].start()))
            .unwrap();
        solutions.retain(|at| times(at, 1).1 <= times(at, 0).0);
    }
    let (kinds, is_plain) = (
        Vec::from_iter((0..count).map(|_| rng.usize(..3))),
        rng.usize(..3) == 0,
    );
    for machine in 0..2 {
        let setups: [[i64; 3]; 3] =
            [(); 3].map(|()| [(); 3].map(|()| rng.choice([0, 0, 1, 4]).unwrap()));
        let breaks = Vec::from_iter(
            (0..rng.usize(..3))
                .filter(|_| !is_plain)
                .map(|_| rng.i64(0..8))
                .map(|start| start..start + 2),
        );
        let users = (0..count).filter_map(|step| Some((kinds[step], steps[step].on(machine)?)));
        let (own_kinds, tasks): (Vec<_>, Vec<_>) = users.unzip();
        let table = (0..9).map(|pair| (pair / 3, pair % 3, setups[pair / 3][pair % 3]));
        let rule = no_overlap(tasks)
            .setups(own_kinds, table)
            .breaks(breaks.clone());
        demand(
            &mut model,
            rule,
            &mut solutions,
            is_soft.then_some(&mut *costs),
            |at| {
                let on_it = (0..count)
                    .filter(|step| at[2 * step + 1] == machine as i64)
                    .map(|step| (times(at, step), kinds[step]));
                let mut runs = Vec::from_iter(on_it.filter(|((start, end), _)| start < end));
                runs.sort();
                runs.windows(2)
                    .all(|pair| pair[0].0.1 + setups[pair[0].1][pair[1].1] <= pair[1].0.0)
                    && (runs.iter()).all(|&((start, end), _)| {
                        breaks
                            .iter()
                            .all(|closed| end <= closed.start || closed.end <= start)
                    })
            },
        );
    }
    if !is_plain && rng.bool() {
        let (initial, amounts) = (
            rng.i64(0..=2),
            Vec::from_iter((0..count).map(|_| rng.i64(-2..=2))),
        );
        let mut stock = Stock::new(initial).capacity(3);
        for (step, &amount) in steps.iter().zip(&amounts) {
            if amount < 0 {
                stock.draw(step.task(), -amount)
            } else {
                stock.fill(step.task(), amount)
            }
        }
        demand(
            &mut model,
            stock,
            &mut solutions,
            is_soft.then_some(&mut *costs),
            |at| {
                let is_past = |step: usize, now| {
                    now >= if amounts[step] < 0 {
                        times(at, step).0
                    } else {
                        times(at, step).1
                    }
                };
                let level = |now| {
                    initial
                        + (0..count)
                            .filter(|&step| is_past(step, now))
                            .map(|step| amounts[step])
                            .sum::<i64>()
                };
                (0..12).all(|now| (0..=3).contains(&level(now)))
            },
        );
    } else if !is_plain {
        let tasks = Vec::from_iter(steps.iter().map(|step| step.task()));
        model
            .post(cumulative(&tasks, &[1, 2, 1, 2][..count], 3))
            .unwrap();
        let load = |at: &[i64], now| {
            (0..count)
                .filter(|&step| (times(at, step).0..times(at, step).1).contains(&now))
                .map(|step| 1 + step % 2)
                .sum::<usize>()
        };
        solutions.retain(|at| (0..12).all(|now| load(at, now) <= 3));
    }
    model
        .post(penalty(Expr::maximum(steps.iter().map(|step| step.end()))))
        .unwrap();
    let end =
        move |at: &[i64], step: usize| at[2 * step] + lengths[step][at[2 * step + 1] as usize];
    costs.push((
        0,
        Box::new(move |at| (0..count).map(|step| end(at, step)).max().unwrap()),
    ));
    let vars = steps
        .iter()
        .flat_map(|step| [step.start(), step.machine()])
        .collect();
    Case {
        model,
        vars,
        solutions,
    }
}

/// Two people, four days and two shifts, made person by person or day by day.
fn roster(rng: &mut Rng, costs: &mut Vec<Cost>) -> Case {
    let (mut model, is_by_day) = (Model::new(), rng.bool());
    let made = model.ints(8, 0..3);
    let vars = Vec::from_iter((0..8).map(|cell| {
        made[if is_by_day {
            cell % 4 * 2 + cell / 4
        } else {
            cell
        }]
    }));
    let mut solutions = tuples(&vec![vec![0, 1, 2]; 8]);
    for (person, row) in vars.chunks(4).enumerate() {
        let (barred, most) = ((rng.i64(0..3), rng.i64(0..3)), rng.i64(1..=3));
        for pair in row.windows(2) {
            model
                .post(SmartTable::forbidden(pair, [[barred.0, barred.1]]))
                .unwrap();
        }
        // The state is how many nights have been worked in a row.
        model
            .post(regular(
                row,
                [
                    (0, 0, 0),
                    (0, 1, 0),
                    (0, 2, 1),
                    (1, 0, 0),
                    (1, 2, 2),
                    (2, 0, 0),
                ],
                0,
                [0, 1, 2],
            ))
            .unwrap();
        model
            .post(constraint!(
                count(for &s in row {
                    s != 0
                }) <= most
            ))
            .unwrap();
        solutions.retain(|at| {
            let row = &at[4 * person..][..4];
            row.windows(2)
                .all(|pair| (pair[0], pair[1]) != barred && pair != [2, 1])
                && row.windows(3).all(|run| run != [2, 2, 2])
                && row.iter().filter(|&&shift| shift != 0).count() as i64 <= most
        });
    }
    for day in 0..4 {
        let (shift, needed, a, b) = (rng.i64(1..3), rng.i64(1..=2), vars[day], vars[4 + day]);
        let people = model
            .define(expr!(count(for s in [a, b] {
                s == shift
            })))
            .unwrap();
        model
            .post(penalty(expr!(4 * (people - needed).abs())))
            .unwrap();
        costs.push((
            0,
            Box::new(move |at| {
                4 * (i64::from(at[day] == shift) + i64::from(at[4 + day] == shift) - needed).abs()
            }),
        ));
    }
    model
        .post(penalty(spread(vars.chunks(4).map(|row| {
            expr!(count(for &s in row {
                s == 2
            }))
        }))))
        .unwrap();
    let nights = |row: &[i64]| row.iter().filter(|&&shift| shift == 2).count() as i64;
    costs.push((
        0,
        Box::new(move |at| (nights(&at[..4]) - nights(&at[4..])).abs()),
    ));
    Case {
        model,
        vars,
        solutions,
    }
}

#[test]
fn routes_agree_with_brute_force() {
    compare(150, 0.9, routes);
}

#[test]
fn shops_agree_with_brute_force() {
    compare(120, 0.8, |rng, costs| shop(rng, costs, false));
}

#[test]
fn soft_machines_and_stocks_agree_with_brute_force() {
    compare(40, 0.5, |rng, costs| shop(rng, costs, true));
}

#[test]
fn rosters_agree_with_brute_force() {
    compare(60, 0.9, roster);
}
