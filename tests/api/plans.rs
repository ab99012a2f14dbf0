//! Plans that are too large to prove, replanning, and what routes and shops refuse. The searches are
//! limited by nodes, so that they do the same on any machine.

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Error, Fleet, Routes, Stock, Stop, Strategy, Vehicle};

/// The best plan after some turns, in which only the planner has searched.
fn planned(search: smart_table_core::Search<'_>, turns: u64) -> Solution {
    let outcome = search.node_limit(turns).best();
    let mut searches = outcome.contributions().iter().filter(|part| part.work > 0);
    assert!(
        searches.all(|part| part.search == Strategy::Planner),
        "{:?}",
        outcome.contributions()
    );
    outcome.into_solution().expect("the planner builds a plan")
}

/// Stops on a ring road of `count` miles, one at each mile but the depot's.
fn ring(count: usize, vans: usize, skipped: Option<usize>) -> (Model, Routes) {
    let way = |a: usize, b: usize| a.abs_diff(b).min(count - a.abs_diff(b)) as i64;
    let mut fleet = Fleet::new(
        (0..count)
            .map(|a| (0..count).map(|b| way(a, b)).collect())
            .collect(),
    );
    for _ in 0..vans {
        fleet.add_vehicle(Vehicle::at(0));
    }
    for mile in (1..count).filter(|&mile| Some(mile) != skipped) {
        fleet.add_stop(Stop::at(mile).named(format!("mile {mile}")));
    }
    let mut model = Model::new();
    let routes = model.routes(&fleet).unwrap();
    model
        .post(penalty(routes.total_distance()).named("way"))
        .unwrap();
    (model, routes)
}

#[test]
fn a_thousand_stops_get_a_good_plan_at_once() {
    let (model, _) = ring(1000, 5, None);
    assert!(model.score(&planned(model.search(), 5)).of("way") < 2500);
}

#[test]
fn routes_keep_side_rules_that_tie_stops_together_and_make_them_wait() {
    let (mut model, routes) = ring(80, 4, None);
    for van in 0..4 {
        model
            .post(constraint!(routes.stop_count(van) <= 25))
            .unwrap();
    }
    model
        .post(constraint!(routes.vehicle(5) == routes.vehicle(70)))
        .unwrap();
    model
        .post(constraint!(routes.vehicle(20) != routes.vehicle(21)))
        .unwrap();
    model
        .post(constraint!(routes.arrival(3) >= routes.arrival(40) + 100))
        .unwrap();
    model
        .post(constraint!(routes.arrival(10) == routes.arrival(60)))
        .unwrap();
    let way = model.score(&planned(model.search(), 150)).of("way");
    assert!(way <= 220, "{way}");
}

#[test]
fn a_variable_that_only_a_table_decides_follows_the_routes() {
    let (mut model, routes) = ring(60, 3, None);
    for stop in [10, 30, 50] {
        let toll = model.int(0..=9);
        model
            .post(SmartTable::allowed(
                [routes.vehicle(stop), toll],
                [[0, 9], [1, 5], [2, 1]],
            ))
            .unwrap();
        model.post(penalty(toll).named("tolls")).unwrap();
    }
    let score = model.score(&planned(model.search(), 100));
    assert_eq!((score.of("way"), score.of("tolls")), (60, 3));
}

#[test]
fn routes_carry_over_by_name_to_a_model_with_other_stops() {
    let (mut model, routes) = ring(70, 3, Some(9));
    model
        .post(Vec::from_iter(
            (0..68).map(|stop| constraint!(routes.vehicle(stop) == 2)),
        ))
        .unwrap();
    let old = planned(model.search(), 40);

    // Mile 9 is new, mile 50 is gone, and the old plan breaks a new rule at mile 1.
    let (mut model, routes) = ring(70, 3, Some(50));
    let vans = Vec::from_iter((0..68).map(|stop| routes.vehicle(stop)));
    model.post(constraint!(vans[0] != 2)).unwrap();
    model
        .post(same_as(&old, &vans).named("changes").soft(10))
        .unwrap();
    let score = model.score(&planned(model.search().start_from(&old), 40));
    assert_eq!((score.of("changes"), score.of("way")), (10, 72));
}

#[test]
fn a_symbol_carries_over_as_itself() {
    let made = |drivers: &[&str]| {
        let mut model = Model::new();
        let driver = model.symbols(drivers.iter().copied());
        (model.name(driver, "driver"), model)
    };
    let (driver, model) = made(&["Ann", "Bob", "Cy"]);
    let old = model.search().maximize(driver).into_solution().unwrap();
    let (driver, model) = made(&["Dee", "Cy", "Ann"]);
    let new = model
        .search()
        .start_from(&old)
        .first()
        .into_solution()
        .unwrap();
    assert_eq!(new.value(driver), 1);
}

#[test]
fn a_solution_with_nothing_in_common_is_refused() {
    let (mut one, mut other) = (Model::new(), Model::new());
    let (_, y) = (one.int(0..3), other.int(0..3));
    let old = one.solve().unwrap();
    assert!(
        other
            .post(same_as(&old, [y]))
            .unwrap_err()
            .to_string()
            .contains("another model")
    );
    assert_eq!(
        other.search().start_from(&old).first().status(),
        Status::Invalid
    );
}

/// Each job visits each machine once, for 1 to 20 minutes. It gives the greatest load too.
fn job_shop(jobs: usize, machines: usize) -> (Model, Vec<Vec<Task>>, i64) {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
    let (mut on_machine, mut loads, mut all) =
        (vec![Vec::new(); machines], vec![0; machines], Vec::new());
    for _ in 0..jobs {
        let (mut order, mut tasks) = (Vec::from_iter(0..machines), Vec::<Task>::new());
        rng.shuffle(&mut order);
        for machine in order {
            let length = rng.i64(1..=20);
            let task = Task::new(model.int(0..100_000), length);
            if let Some(before) = tasks.last() {
                model
                    .post(constraint!(before.end() <= task.start()))
                    .unwrap();
            }
            loads[machine] += length;
            on_machine[machine].push(task.clone());
            tasks.push(task);
        }
        all.push(tasks);
    }
    on_machine
        .into_iter()
        .for_each(|tasks| model.post(no_overlap(tasks)).unwrap());
    (model, all, loads.into_iter().max().unwrap())
}

#[test]
fn two_thousand_tasks_come_near_the_load_of_the_busiest_machine() {
    let (mut model, jobs, load) = job_shop(200, 10);
    // The end is a variable of its own, as XCSP3 models have it.
    let finish = model.int(0..100_000);
    for job in &jobs {
        model.post(constraint!(job[9].end() <= finish)).unwrap();
    }
    model.post(penalty(finish)).unwrap();
    assert!(planned(model.search(), 30).value(finish) <= load + load / 50);
}

#[test]
fn tasks_wait_where_being_early_costs() {
    let (mut model, jobs, _) = job_shop(100, 2);
    for (job, due) in jobs.iter().zip((100..).step_by(50)) {
        model
            .post(penalty(expr!((job[1].end() - due).abs())))
            .unwrap();
    }
    assert_eq!(model.score(&planned(model.search(), 100)).at(0), 0);
}

#[test]
fn steps_that_may_not_wait_get_a_plan_at_once() {
    let (mut model, jobs, _) = job_shop(60, 5);
    for job in &jobs {
        model.post(constraint!(job[0].start() % 100 < 50)).unwrap();
        for pair in job.windows(2) {
            model
                .post(constraint!(pair[1].start() <= pair[0].end()))
                .unwrap();
        }
    }
    let plan = planned(model.search(), 1);
    assert!(model.score(&plan).broken().is_empty());
}

#[test]
fn alternatives_may_be_booleans_of_which_one_is_true() {
    let (mut model, mut machines, mut ends) = (Model::new(), vec![Vec::new(); 3], Vec::new());
    for _ in 0..110 {
        let (start, uses) = (model.int(0..10_000), model.bools(3));
        model.post(constraint!(sum(&uses) == 1)).unwrap();
        for (machine, length) in [2, 4, 6].into_iter().enumerate() {
            machines[machine].push(Task::new(start, length).present_if(uses[machine]));
        }
        ends.push(expr!(start + 2 * uses[0] + 4 * uses[1] + 6 * uses[2]));
    }
    machines
        .into_iter()
        .for_each(|tasks| model.post(no_overlap(tasks)).unwrap());
    model.post(penalty(Expr::maximum(ends))).unwrap();
    assert_eq!(model.score(&planned(model.search(), 10)).at(0), 120);
}

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Shift {
    Off,
    Day,
    Night,
}
use Shift::*;

#[test]
fn a_large_roster_is_covered_fairly_and_repaired_with_few_changes() {
    let (nurses, days, mut model) = (90, 28, Model::new());
    let roster = Vec::from_iter((0..nurses).map(|_| model.choices::<Shift>(days)));
    for (day, (shift, needed)) in (0..days).flat_map(|day| [(day, (Day, 36)), (day, (Night, 18))]) {
        let cover = constraint!(
            count(for row in &roster {
                row[day] == shift
            }) >= needed
        );
        model
            .post(cover.named("cover").soft(1).priority(1))
            .unwrap();
    }
    for row in &roster {
        model
            .post(constraint!(
                count(for &s in row {
                    s != Off
                }) <= 18
            ))
            .unwrap();
        model
            .post(constraint!(all(for run in row.windows(5) {
                any(for &s in run {
                    s == Off
                })
            })))
            .unwrap();
        for pair in row.windows(2) {
            let (yesterday, today) = (pair[0], pair[1]);
            let strain = cost_table! {
                | yesterday | today | out cost |
                | Night     | Day   | 10       |
            };
            model.post(penalty(strain).named("rest")).unwrap();
        }
    }
    let old = planned(model.search(), 100);
    assert_eq!(
        (model.score(&old).of("cover"), model.score(&old).of("rest")),
        (0, 0)
    );

    let worked = (0..days)
        .filter(|&day| old.value(roster[0][day]) != Off)
        .take(3);
    model
        .post(Vec::from_iter(
            worked.map(|day| constraint!(roster[0][day] == Off)),
        ))
        .unwrap();
    model
        .post(same_as(&old, roster.concat()).named("changes").soft(1))
        .unwrap();
    let score = model.score(&planned(model.search().start_from(&old), 100));
    assert!(
        score.of("cover") == 0 && (3..=9).contains(&score.of("changes")),
        "{score}"
    );
}

#[test]
fn the_first_row_that_holds_gives_the_cost_in_a_long_table_too() {
    let mut model = Model::new();
    let x = model.int(0..=20);
    let cost = cost_table! {
        | x     | out cost |
        | 19    | -7       |
        | 0 | 0 || 1 | 1 || 2 | 2 || 3 | 3 || 4 | 4 || 5 | 5 || 6 | 6 || 7 | 7 |
        | 8 | 8 || 9 | 9 || 10 | 10 || 11 | 11 || 12 | 12 || 13 | 13 || 14 | 14 |
        | < 20  | 2 * x    |
    };
    let cost = model.define(cost).unwrap();
    let expected = Vec::from_iter((0..15).chain([30, 32, 34, 36, -7, 0]).enumerate());
    let mut found = Vec::from_iter(
        model
            .solutions()
            .map(|at| (at.value(x) as usize, at.value(cost))),
    );
    found.sort();
    assert_eq!(found, expected);
}

#[test]
fn a_variable_of_another_model_in_a_cost_table_is_an_error_of_post() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..3), model.int(0..3));
    let other = Model::new().int(0..3);
    let cost = cost_table! {
        | x   | other | out cost |
        | 1   | *     | y        |
    };
    assert!(matches!(
        model.post(penalty(cost)),
        Err(Error::ForeignVariable { .. })
    ));
}

#[test]
fn malformed_plans_are_refused_with_the_place() {
    let fleet = |vehicle: Vehicle, stop: Stop| {
        let mut fleet = Fleet::new(vec![vec![0, 1], vec![1, 0]]);
        fleet.add_vehicle(vehicle);
        fleet.add_stop(stop);
        fleet
    };
    let (van, stop) = (|| Vehicle::at(0), || Stop::at(1));
    let mut twice = fleet(van(), stop());
    twice.add_shipment(0, 0, [1]);
    let (late, early, mut model) = (5, 4, Model::new());
    let fleets = [
        (Fleet::new(Vec::new()), "the fleet has no vehicle"),
        (fleet(Vehicle::at(2), stop()), "vehicle 0 is at place 2"),
        (
            fleet(van(), stop().service(-1)),
            "stop 0 has the service -1",
        ),
        (
            fleet(van(), stop().window(late..=early)),
            "stop 0 has the times 5..=4",
        ),
        (
            fleet(van().hours(0..=i64::MAX), stop()),
            "reach beyond 2^42",
        ),
        (
            fleet(van().capacity([1, 2]), stop().delivers([1])),
            "the load of stop 0",
        ),
        (
            fleet(van(), stop()).travel_times(vec![vec![0, 1], vec![1]]),
            "row 1 of the travel times",
        ),
        (
            fleet(van(), stop()).travel_times(vec![vec![0, -3], vec![1, 0]]),
            "from place 0 to 1",
        ),
        (twice, "shipment 0 names stop 0, which is already"),
    ];
    let mut errors =
        Vec::from_iter(fleets.map(|(fleet, words)| (model.routes(&fleet).err(), words)));
    let (task, mut stock) = (Task::new(0, 1), Stock::new(0));
    stock.draw(task.clone(), -1);
    errors.extend([
        (model.operation(0..9, []).err(), "has no machine"),
        (
            model.operation(0..9, [(1, 2), (1, 3)]).err(),
            "machine 1 twice",
        ),
        (model.operation(0..9, [(0, -2)]).err(), "negative length -2"),
        (
            model.post(no_overlap([&task]).setups([1, 2], [])).err(),
            "the kinds of the tasks",
        ),
        (
            model
                .post(no_overlap([&task]).setups([1], [(1, 1, -4)]))
                .err(),
            "set-up time -4",
        ),
        (
            model
                .post(no_overlap([[task.clone(), task]]).breaks([0..1, 3..4]))
                .err(),
            "has boxes",
        ),
        (model.post(Stock::new(5).capacity(4)).err(), "starts at 5"),
        (model.post(stock).err(), "negative amount -1"),
    ]);
    for (error, words) in errors {
        let message = error.expect(words).to_string();
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(model.solutions().count(), 1);
}

#[test]
fn a_stop_that_no_one_can_make_leaves_no_solution() {
    let mut fleet = Fleet::new(vec![vec![0]]);
    fleet.add_vehicle(Vehicle::at(0));
    fleet.add_stop(Stop::at(0).needs("gas"));
    let mut model = Model::new();
    model.routes(&fleet).unwrap();
    assert_eq!(model.search().first().status(), Status::Unsatisfiable);
}

#[test]
fn two_thousand_boxes_are_packed_with_little_waste() {
    let (mut model, mut rng, mut area) = (Model::new(), Rng::with_seed(1), 0);
    let boxes = Vec::from_iter((0..2000).map(|_| {
        let (width, height) = (rng.i64(1..=20), rng.i64(1..=20));
        area += width * height;
        [
            Task::new(model.int(0..=400 - width), width),
            Task::new(model.int(0..10_000), height),
        ]
    }));
    model.post(no_overlap(&boxes)).unwrap();
    model
        .post(penalty(Expr::maximum(
            boxes.iter().map(|axes| axes[1].end()),
        )))
        .unwrap();
    assert!(400 * model.score(&planned(model.search(), 5)).at(0) < area + area / 10);
}

#[test]
fn a_permutation_of_twenty_thousand_keeps_its_side_rules() {
    let mut model = Model::new();
    let places = model.ints(20_000, 0..20_000);
    model.post(all_different(&places)).unwrap();
    model.post(constraint!(places[7] == 3)).unwrap();
    for pair in places.chunks(2).take(50) {
        model.post(constraint!(pair[0] > pair[1] + 5)).unwrap();
    }
    assert_eq!(planned(model.search(), 20).value(places[7]), 3);
}

#[test]
fn a_circuit_with_loads_is_planned_as_routes() {
    // Three copies of the depot, and 96 stops at the miles of a straight road, of which a van takes 32.
    let (nodes, mut model) = (99_usize, Model::new());
    let mile = |node: usize| node.saturating_sub(2) as i64;
    let (next, load) = (model.ints(nodes, 0..nodes), model.ints(nodes, 0..=32));
    model.post(circuit(&next)).unwrap();
    for node in 0..nodes {
        let leg = model.int(0..100);
        let ways = (0..nodes).map(|to| [to as i64, (mile(to) - mile(node)).abs()]);
        model
            .post(SmartTable::allowed([next[node], leg], ways))
            .unwrap();
        model.post(penalty(leg)).unwrap();
        model.post(constraint!(next[node] != node)).unwrap();
        if node >= 3 {
            model
                .post(constraint!(load[next[node]] >= load[node] + 1))
                .unwrap();
        }
    }
    assert_eq!(
        model.score(&planned(model.search(), 60)).at(0),
        2 * (32 + 64 + 96)
    );
}
