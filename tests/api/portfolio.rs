//! Each search of the portfolio alone, and all of them together, against brute force.

use crate::mixed_models::{Case, KINDS, LONG_KINDS, seeds};
use smart_table_core::prelude::*;
use smart_table_core::{Algorithm, Conflict, Context, Error, Event, Propagator, Setup, Strategy};

const COMPLETE: [Strategy; 2] = [Strategy::Learning, Strategy::Relaxation];

#[test]
fn the_complete_searches_solve_each_kind_alone() {
    for (kinds, usual) in [(&KINDS[..], 60), (&LONG_KINDS[..], 6)] {
        for (&kind, seed) in kinds.iter().flat_map(|k| seeds(usual).map(move |s| (k, s))) {
            let case = Case::of_kind(kind, seed);
            for strategy in COMPLETE {
                case.assert_solved(|model| model.search().strategy(strategy));
            }
        }
    }
}

#[test]
fn the_complete_searches_solve_mixed_models() {
    for seed in seeds(400) {
        let case = Case::random(seed);
        for strategy in COMPLETE {
            case.assert_solved(|model| model.search().strategy(strategy).seed(seed));
        }
        case.assert_solved(|model| model.search().strategy(Strategy::Learning).threads(2));
    }
}

#[test]
fn tables_keep_their_filters_in_the_searches_that_learn() {
    for seed in seeds(400) {
        let mut case = match seed % 2 {
            0 => Case::random(seed),
            _ => Case::of_kind(KINDS[0], seed),
        };
        for algorithm in [Algorithm::SmartStr2, Algorithm::CompactTable] {
            case.model.set_table_algorithm(algorithm);
            for strategy in COMPLETE {
                case.assert_solved(|model| model.search().strategy(strategy).seed(seed));
            }
            let search = case.model.search().strategy(Strategy::Neighbourhoods);
            case.assert_bracketed(&search.node_limit(300).minimize(case.cost));
        }
    }
}

/// Each link leaves one value in a thousand, so bounds alone would take many nodes to see the clash.
#[test]
fn the_search_that_learns_prunes_holes_in_wide_domains() {
    let mut model = Model::new();
    model.set_table_algorithm(Algorithm::SmartStr2);
    let [x, y, z] = [(); 3].map(|()| model.int(0..1_000_000));
    let multiples = |offset| Vec::from_iter((0..1000).map(|step: i64| [1000 * step + offset]));
    model
        .post(smart_table! { vars: x, y; (y == x + 1), (y == x + 2) })
        .unwrap();
    model
        .post(smart_table! { vars: y, z; (z == y + 1), (z == y + 2) })
        .unwrap();
    model.post(SmartTable::allowed([x], multiples(0))).unwrap();
    model.post(SmartTable::allowed([z], multiples(5))).unwrap();
    let outcome = model.search().strategy(Strategy::Learning).first();
    assert_eq!(
        (outcome.status(), outcome.stats().nodes),
        (Status::Unsatisfiable, 0)
    );
}

#[test]
fn bins_are_bounded_by_more_than_their_total() {
    for counts_loads in [false, true] {
        let mut model = Model::new();
        let sizes = Vec::from_iter((0..41).map(|item| 34 + item % 15));
        let (bins, loads) = (model.ints(41, 0..30), model.ints(30, 0..=100));
        model
            .post(bin_packing(&bins, &sizes, (0..).zip(loads.clone())))
            .unwrap();
        let used = model.int(0..=30);
        match counts_loads {
            true => model.post(constraint!(
                count(for &load in &loads {
                    load > 0
                }) == used
            )),
            false => model.post(n_values(&bins, used)),
        }
        .unwrap();
        let outcome = model.search().node_limit(300_000).minimize(used);
        assert_eq!(
            (outcome.status(), outcome.bound()),
            (Status::Optimal, Some(21))
        );
    }
}

#[test]
fn the_local_searches_claim_only_what_is_true() {
    for (strategy, nodes) in [(Strategy::Neighbourhoods, 3000), (Strategy::Jump, 2)] {
        let (mut solvable, mut reached) = (0, 0);
        for case in seeds(150).map(Case::random) {
            let search = case.model.search().strategy(strategy).node_limit(nodes);
            solvable += usize::from(!case.solutions.is_empty());
            reached += usize::from(case.assert_bracketed(&search.minimize(case.cost)));
        }
        assert!(
            10 * reached >= 8 * solvable,
            "{strategy:?} reaches {reached} of {solvable} optima"
        );
    }
}

#[test]
fn a_stopped_search_brackets_the_optimum() {
    for seed in seeds(200) {
        let (case, nodes) = (Case::random(seed), seed % 12);
        for strategy in [
            Strategy::Portfolio,
            Strategy::Learning,
            Strategy::Relaxation,
        ] {
            let search = case.model.search().strategy(strategy).node_limit(nodes);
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
        for strategy in [Strategy::Portfolio, Strategy::Learning] {
            case.assert_solved(|model| {
                let search = model.search().strategy(strategy).branch_on(&case.vars[2..]);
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
        for strategy in COMPLETE {
            case.assert_solved(|model| model.search().strategy(strategy));
        }
        for (strategy, nodes) in [(Strategy::Neighbourhoods, 500), (Strategy::Jump, 1)] {
            let search = case.model.search().strategy(strategy).node_limit(nodes);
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
        for strategy in COMPLETE {
            let outcome = model.search().strategy(strategy).minimize(length);
            assert_eq!(
                (outcome.status(), outcome.bound()),
                (Status::Optimal, shortest)
            );
        }
    }
}

#[test]
fn a_search_that_is_asked_for_alone_is_the_one_that_runs() {
    for case in seeds(100).map(Case::random) {
        for strategy in COMPLETE {
            let outcome = case.model.search().strategy(strategy).minimize(case.cost);
            let active = outcome
                .contributions()
                .iter()
                .filter(|search| search.work > 0 || search.has_proved);
            let active = Vec::from_iter(active.map(|search| (search.search, search.has_proved)));
            assert_eq!(active, [(strategy, true)], "{}", case.text);
        }
    }
}

#[test]
fn the_strategy_follows_the_order_unless_it_is_set() {
    let case = Case::random(1);
    let is_portfolio =
        |search: smart_table_core::Search<'_>| !search.first().contributions().is_empty();
    let (default, by_input) = (
        || case.model.search(),
        || case.model.search().variable_order(VariableOrder::Input),
    );
    assert!(is_portfolio(default()) && !is_portfolio(default().strategy(Strategy::Tree)));
    assert!(!is_portfolio(by_input()) && is_portfolio(by_input().strategy(Strategy::Portfolio)));
}

#[test]
fn the_tree_stands_in_for_a_search_that_declines() {
    let mut model = Model::new();
    let x = model.ints(2, [0, 5, i64::MAX]);
    model.post(constraint!(x[0] < x[1])).unwrap();
    let outcome = model.search().strategy(Strategy::Learning).maximize(x[0]);
    assert_eq!(
        (outcome.status(), outcome.bound()),
        (Status::Optimal, Some(5))
    );
    assert!(
        outcome
            .contributions()
            .iter()
            .map(|search| search.work > 0)
            .eq([true, false])
    );
}
