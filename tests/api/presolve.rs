//! What presolve merges and eliminates changes no answer, whichever search starts from it.

use fastrand::Rng;
use smart_table_core::Strategy;
use smart_table_core::prelude::*;

use crate::mixed_models::{ALIAS, Case, KINDS, seeds};

const COMPLETE: [Strategy; 3] = [
    Strategy::Portfolio,
    Strategy::Learning,
    Strategy::Relaxation,
];

/// A few aliases among rules of any kind.
fn with_aliases(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let mut case = Case::unconstrained(seed, 6, &mut rng);
    for _ in 0..6 {
        let kind = if rng.bool() {
            ALIAS
        } else {
            rng.choice(KINDS).unwrap()
        };
        let narrowed = case.with_rule(kind, &mut rng);
        if !narrowed.solutions.is_empty() || rng.u8(..20) == 0 {
            case = narrowed;
        }
    }
    case
}

#[test]
fn models_with_aliases_are_solved_and_optimised() {
    for case in seeds(300).map(with_aliases) {
        for strategy in COMPLETE {
            case.assert_solved(|model| model.search().strategy(strategy));
        }
        case.assert_solved(|model| {
            let search = model.search().strategy(Strategy::Portfolio);
            search
                .variable_order(VariableOrder::Input)
                .branch_on(&case.vars[3..])
        });
    }
}

#[test]
fn an_objective_and_a_hint_may_name_eliminated_variables() {
    for mut case in seeds(150).map(with_aliases) {
        let (cost, costs) = (
            case.cost,
            case.solutions.iter().map(|tuple| case.cost_of(tuple)),
        );
        let least = costs.min();
        let gain = case.model.define(expr!(7 - cost)).unwrap();
        for strategy in COMPLETE {
            let outcome = case.model.search().strategy(strategy).maximize(gain);
            let found = outcome
                .solution()
                .map(|best| (best.value(cost), best.value(gain)));
            assert_eq!(
                found,
                least.map(|least| (least, 7 - least)),
                "{}",
                case.text
            );
            assert_eq!(
                outcome.bound(),
                least.map(|least| 7 - least),
                "{}",
                case.text
            );
        }
        if let Some(tuple) = case.solutions.last() {
            let hints = case.vars.iter().zip(tuple);
            let search = hints.fold(case.model.search(), |search, (&x, &value)| {
                search.hint(x, value)
            });
            assert_eq!(
                &search.first().solution().unwrap().values(&case.vars),
                tuple,
                "{}",
                case.text
            );
        }
    }
}

/// On the rules as they were posted, each pass of the two links takes one value off the bounds.
#[test]
fn the_default_searchs_tree_starts_from_the_presolved_model() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..=1_i64 << 40), model.int(0..=1_i64 << 40));
    model
        .post([constraint!(x == y + 1), constraint!(x <= y)])
        .unwrap();
    let outcome = model.search().first();
    assert_eq!(outcome.status(), Status::Unsatisfiable);
    let provers = outcome
        .contributions()
        .iter()
        .filter(|search| search.has_proved);
    assert!(provers.map(|search| search.search).eq([Strategy::Tree]));
}

#[test]
fn a_change_of_the_model_is_seen_by_the_next_search() {
    let mut model = Model::new();
    let start = model.int(0..=9);
    let end = model.define(expr!(start + 3)).unwrap();
    assert_eq!(model.search().maximize(end).bound(), Some(12));
    model
        .post(SmartTable::allowed([end], [[4], [7], [20]]))
        .unwrap();
    assert_eq!(
        model
            .search()
            .maximize(end)
            .solution()
            .unwrap()
            .value(start),
        4
    );
}
