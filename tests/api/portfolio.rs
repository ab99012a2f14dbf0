//! Each search of the portfolio alone, and all of them together, against brute force.

use crate::mixed_models::{Case, KINDS, LONG_KINDS, seeds};
use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Method, Propagator, Setup};

const COMPLETE: [Method; 2] = [Method::Learning, Method::Relaxation];

#[test]
fn the_complete_searches_solve_each_kind_alone() {
    for (kinds, usual) in [(&KINDS[..], 60), (&LONG_KINDS[..], 6)] {
        for (&kind, seed) in kinds.iter().flat_map(|k| seeds(usual).map(move |s| (k, s))) {
            let case = Case::of_kind(kind, seed);
            for method in COMPLETE {
                case.assert_solved(|model| model.search().method(method));
            }
        }
    }
}

#[test]
fn the_complete_searches_solve_mixed_models() {
    for seed in seeds(400) {
        let case = Case::random(seed);
        for method in COMPLETE {
            case.assert_solved(|model| model.search().method(method).seed(seed));
        }
        case.assert_solved(|model| model.search().method(Method::Learning).threads(2));
    }
}

#[test]
fn the_local_searches_claim_only_what_is_true() {
    for (method, nodes) in [(Method::Neighbourhoods, 3000), (Method::Jump, 2)] {
        let (mut solvable, mut reached) = (0, 0);
        for case in seeds(150).map(Case::random) {
            let search = case.model.search().method(method).node_limit(nodes);
            solvable += usize::from(!case.solutions.is_empty());
            reached += usize::from(case.assert_bracketed(&search.minimize(case.cost)));
        }
        assert!(
            10 * reached >= 8 * solvable,
            "{method:?} reaches {reached} of {solvable} optima"
        );
    }
}

#[test]
fn a_stopped_search_brackets_the_optimum() {
    for seed in seeds(200) {
        let (case, nodes) = (Case::random(seed), seed % 12);
        for method in [Method::Portfolio, Method::Learning, Method::Relaxation] {
            let search = case.model.search().method(method).node_limit(nodes);
            let outcome = search.minimize(case.cost);
            case.assert_bracketed(&outcome);
            assert!(outcome.stats().nodes <= nodes, "{}", case.text);
        }
    }
}

#[test]
fn steering_changes_no_answer() {
    for seed in seeds(150) {
        let (case, mut rng) = (Case::random(seed), fastrand::Rng::with_seed(seed));
        let hints: Vec<_> = case.vars.iter().map(|&x| (x, rng.i64(-1..5))).collect();
        for method in [Method::Portfolio, Method::Learning] {
            case.assert_solved(|model| {
                let search = model.search().method(method).branch_on(&case.vars[2..]);
                (hints.iter()).fold(search, |search, &(x, value)| search.hint(x, value))
            });
        }
        if let Some(tuple) = rng.choice(&case.solutions) {
            let hints = case.vars.iter().zip(tuple);
            let search = hints.fold(case.model.search(), |s, (&x, &value)| s.hint(x, value));
            let found = search.first().into_solution().unwrap();
            assert_eq!(&found.values(&case.vars), tuple, "{}", case.text);
        }
    }
}

/// The sum of its variables is a multiple of 3. It prunes only once a single one is open.
#[derive(Clone)]
struct MultipleOfThree(Vec<Var>);

impl Propagator for MultipleOfThree {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        (self.0.iter()).try_for_each(|&x| setup.watch(x, Event::Fixed))
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let (fixed, open): (Vec<Var>, Vec<Var>) =
            (self.0.iter()).partition(|&&x| context.domain(x).size() == 1);
        let sum: i64 = fixed.iter().map(|&x| context.domain(x).min()).sum();
        match open[..] {
            [] if sum % 3 != 0 => Err(Conflict),
            [last] => context.retain(last, |value| (sum + value) % 3 == 0),
            _ => Ok(()),
        }
    }
}

#[test]
fn a_users_propagator_is_kept_by_every_search() {
    for mut case in seeds(120).map(Case::random) {
        let rule = MultipleOfThree(case.vars[..3].to_vec());
        case.model.post(rule).unwrap();
        (case.solutions).retain(|tuple| tuple[..3].iter().sum::<i64>() % 3 == 0);
        for method in COMPLETE {
            case.assert_solved(|model| model.search().method(method));
        }
        for (method, nodes) in [(Method::Neighbourhoods, 500), (Method::Jump, 1)] {
            let search = case.model.search().method(method).node_limit(nodes);
            case.assert_bracketed(&search.minimize(case.cost));
        }
    }
}

#[test]
fn a_walk_through_a_matrix_is_shortest_however_it_is_written() {
    for seed in seeds(45) {
        let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(seed));
        let cells: Vec<i64> = (0..121).map(|_| rng.i64(-20..200)).collect();
        let matrix: Vec<_> = cells.chunks(11).map(<[i64]>::to_vec).collect();
        let is_road = |a: usize, b: usize| matrix[a][b] % 9 != 0;
        let (stops, legs) = (model.ints(4, 0..=10), model.ints(3, -20..=199));
        for (pair, &leg) in stops.windows(2).zip(&legs) {
            let (from, to) = (pair[0], pair[1]);
            let roads = (0..121).filter(|at| is_road(at / 11, at % 11));
            let tuples = roads.map(|at| [at as i64 / 11, at as i64 % 11, cells[at]]);
            match seed % 3 {
                0 => model.post(constraint!(leg == matrix[from][to] && leg % 9 != 0)),
                1 => model.post(constraint!(leg == cells[11 * from + to] && leg % 9 != 0)),
                _ => model.post(SmartTable::allowed([from, to, leg], tuples)),
            }
            .unwrap();
        }
        model.post(all_different(&stops)).unwrap();
        let length = model.define(expr!(sum(&legs))).unwrap();
        let walks = (0..14641).map(|code| [1, 11, 121, 1331].map(|unit| code / unit % 11));
        let shortest = walks
            .filter(|walk| (1..4).all(|at| !walk[..at].contains(&walk[at])))
            .filter(|walk| walk.windows(2).all(|leg| is_road(leg[0], leg[1])))
            .map(|walk| walk.windows(2).map(|leg| matrix[leg[0]][leg[1]]).sum())
            .min();
        for method in COMPLETE {
            let outcome = model.search().method(method).minimize(length);
            assert_eq!(
                (outcome.status(), outcome.bound()),
                (Status::Optimal, shortest)
            );
        }
    }
}

/// Too hard for the tree's first turn, so that every search takes part.
fn job_shop() -> (Model, Var) {
    let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(1));
    let (end, mut machines) = (model.int(0..=5000), vec![Vec::new(); 8]);
    for _ in 0..12 {
        let mut route: Vec<_> = (0..machines.len()).collect();
        rng.shuffle(&mut route);
        let mut next = end;
        for machine in route {
            let (start, length) = (model.int(0..=5000), rng.i64(1..100));
            model.post(constraint!(start + length <= next)).unwrap();
            machines[machine].push(Task::new(start, length));
            next = start;
        }
    }
    for tasks in machines {
        model.post(no_overlap(&tasks)).unwrap();
    }
    (model, end)
}

#[test]
fn one_thread_is_deterministic_and_more_agree_with_it() {
    let (model, end) = job_shop();
    let run = |seed, threads| {
        let mut found = Vec::new();
        let search = model.search().seed(seed).threads(threads);
        let outcome = (search.on_improvement(|s| found.push(s.value(end)))).minimize(end);
        assert_eq!(outcome.status(), Status::Optimal);
        assert_eq!(outcome.bound(), found.last().copied());
        assert_eq!(outcome.gap(), Some(0.0));
        assert!(found.is_sorted_by(|a, b| a > b));
        (outcome.bound(), outcome.stats().nodes, found)
    };
    let first = run(0, 1);
    assert_eq!(run(0, 1), first);
    let reseeded = run(1, 1);
    assert_ne!(reseeded, first);
    assert_eq!([reseeded.0, run(0, 2).0, run(0, 5).0], [first.0; 3]);
}
