//! Runs each planner on seeded models. In tests, the tally and the tabu search compare what they keep
//! by increments with a fresh evaluation after every move, and here the evaluator checks each best plan.

use smart_table_rules::Random;
use smart_table_rules::Relation::{Eq, Ge, Le, Ne};

use super::structure::Structure;
use crate::model::{Expr, Fleet, Model, SmartTable, Stock, Stop, Vehicle, no_overlap, spread};
use crate::var::Var;

fn number(random: &mut Random, count: usize) -> i64 {
    random.below(count) as i64
}

/// Side rules and side costs of many forms, on random pairs of the variables.
fn side_costs(model: &mut Model, vars: &[Var], random: &mut Random) -> Expr {
    let mut cost = Expr::from(0);
    for kind in 0..6 {
        let [x, y] = [(); 2].map(|()| vars[random.below(vars.len())]);
        let (a, b, loose) = (Expr::from(x), Expr::from(y), model.int(0..4));
        cost = cost
            + match kind {
                0 => (a - b).abs(),
                1 => a * b % 7,
                2 => Expr::lookup(a % 3, [b, 2.into(), loose.into()]),
                3 => Expr::if_else(a.compare(Le, b), loose, 3),
                4 => Expr::<bool>::from(SmartTable::allowed(
                    [x, y],
                    (0..90).map(|row| [row / 9, row % 7]),
                ))
                .as_int(),
                _ => model
                    .post(a.compare(Ne, b).or(Expr::from(loose).compare(Eq, 3)))
                    .map(|()| loose.into())
                    .unwrap(),
            };
    }
    cost
}

fn check(make: fn(&mut Model, &mut Random) -> Expr) {
    for seed in 0..12 {
        let mut model = Model::new();
        let cost = make(&mut model, &mut Random::new(seed));
        let cost: Var = model.define(cost).unwrap();
        let structure =
            Structure::of(&model, Some((cost.id, 1)), &|| false).expect("a planner suits it");
        let (mut planning, mut best) = (structure.planning(&[], seed, &|| false).unwrap(), None);
        let mut work = 0;
        while work < 1_500_000 {
            work += planning.step();
            if planning.best_cost() != best {
                let values = planning.best_values();
                best = planning.best_cost();
                assert!(model.accepts(&values, &[]), "seed {seed}");
                assert_eq!(best, Some(values[cost.id as usize]), "seed {seed}");
            }
        }
        assert!(best.is_some(), "seed {seed}");
    }
}

#[test]
fn routes() {
    check(|model, random| {
        let mut fleet = Fleet::new(
            (0..16)
                .map(|_| (0..16).map(|_| number(random, 20)).collect())
                .collect(),
        );
        for depot in 0..4 {
            fleet.add_vehicle(Vehicle::at(depot).capacity([12, 9]).hours(0..=300));
        }
        for place in 0..16 {
            let (opens, stop) = (
                number(random, 100),
                Stop::at(place).delivers([number(random, 4), 1]),
            );
            fleet.add_stop(if place % 4 == 3 {
                stop.optional()
            } else {
                stop.window(opens..=opens + 120)
            });
        }
        fleet.add_shipment(0, 5, [3, 1]);
        fleet.add_shipment(7, 3, [2, 2]);
        let routes = model.routes(&fleet).unwrap();
        let vars = (0..16).flat_map(|stop| {
            [
                routes.vehicle(stop),
                routes.position(stop),
                routes.arrival(stop),
            ]
        });
        let missed = Expr::count((0..16).map(|stop| !routes.is_visited(stop)));
        side_costs(model, &Vec::from_iter(vars), random) + missed * 20 + routes.total_distance()
    });
}

/// Without side rules, the tabu search has it.
fn shop(model: &mut Model, random: &mut Random, has_side_rules: bool) -> Expr {
    let mut operation = |step: usize| {
        model.operation(
            0..900,
            (step % 3..step % 3 + 2).map(|machine| (machine, 1 + number(random, 9))),
        )
    };
    let steps = Vec::from_iter((0..20).map(|step| operation(step).unwrap()));
    for pair in steps.chunks(4).flat_map(|job| job.windows(2)) {
        model
            .post((pair[0].end() + number(random, 4) - 2).compare(Le, pair[1].start()))
            .unwrap();
    }
    for machine in 0..4 {
        let tasks = Vec::from_iter(steps.iter().filter_map(|step| step.on(machine)));
        let (kinds, setups) = (
            (0..tasks.len()).map(|task| task % 3),
            (0..9).map(|pair| (pair / 3, pair % 3, number(random, 5))),
        );
        let breaks = [10..14, 30..31].into_iter().filter(|_| has_side_rules);
        model
            .post(no_overlap(&tasks).setups(kinds, setups).breaks(breaks))
            .unwrap();
    }
    let finish = Expr::maximum(steps.iter().map(|step| step.end()));
    if !has_side_rules {
        return finish;
    }
    for job in steps.chunks(4) {
        model
            .post((job[1].end() + 6).compare(Ge, job[2].start()))
            .unwrap();
    }
    let mut stock = Stock::new(1).capacity(4);
    for job in steps.chunks(4) {
        stock.fill(job[0].task(), 2);
        stock.draw(job[2].task(), 2);
    }
    model.post(stock).unwrap();
    side_costs(
        model,
        &Vec::from_iter(steps.iter().flat_map(|step| [step.start(), step.machine()])),
        random,
    ) + finish
}

#[test]
fn shops() {
    check(|model, random| shop(model, random, false));
    check(|model, random| shop(model, random, true));
}

#[test]
fn rows() {
    check(|model, random| {
        let rows = Vec::from_iter((0..6).map(|_| model.ints(14, 0..3)));
        let among =
            |vars: &[Var], shifts: &[i64]| Expr::among(vars, shifts.iter().copied().collect());
        for row in &rows {
            row.windows(2)
                .for_each(|pair| model.post(SmartTable::forbidden(pair, [[2, 1]])).unwrap());
            row.windows(4)
                .for_each(|run| model.post(among(run, &[0]).compare(Ne, 0)).unwrap());
            model
                .post(among(row, &[1, 2]).is_in((7..=9).collect()))
                .unwrap();
        }
        let cover = (0..14).map(|day| {
            (among(&Vec::from_iter(rows.iter().map(|row| row[day])), &[1]) - 3).abs() * 5
        });
        side_costs(model, &rows.concat(), random)
            + cover.sum::<Expr>()
            + spread(rows.iter().map(|row| among(row, &[2])))
    });
}
