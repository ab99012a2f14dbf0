//! Every kind of constraint against brute force, alone and mixed with the others.

use crate::mixed_models::{Case, KINDS, Kind, LONG_KINDS, seeds};
use smart_table_core::prelude::*;

/// Listing all solutions takes each filter through many backtracks, and the orders through others.
fn assert_listed_in_any_order(case: &Case) {
    case.assert_listed(case.model.search());
    let backwards = case.model.search().value_order(ValueOrder::Max);
    case.assert_listed(backwards.variable_order(VariableOrder::Input));
}

fn check_alone(kinds: &[Kind], usual: u64) {
    for &kind in kinds {
        let mut solvable = 0;
        for seed in seeds(usual) {
            let case = Case::of_kind(kind, seed);
            assert_listed_in_any_order(&case);
            solvable += u64::from(!case.solutions.is_empty());
        }
        assert!(5 * solvable >= usual, "too few {} have a solution", kind.0);
    }
}

#[test]
fn each_kind_alone() {
    check_alone(&KINDS, 300);
}

#[test]
fn each_form_for_long_lists_alone() {
    check_alone(&LONG_KINDS, 40);
}

#[test]
fn mixed_models_are_counted_solved_and_optimised() {
    for seed in seeds(400) {
        let case = Case::random(seed);
        assert_listed_in_any_order(&case);
        case.assert_solved(Model::search);
    }
}

#[test]
fn the_configurator_counts_mixed_models() {
    for seed in seeds(150) {
        let case = Case::random(seed);
        let count = Configurator::new(&case.model).unwrap().count().unwrap();
        assert_eq!(
            count.to_string(),
            case.solutions.len().to_string(),
            "{}",
            case.text
        );
    }
}
