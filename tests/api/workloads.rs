//! With GAC and a fixed order there is only one search tree. These counts are Gecode's too.

#[path = "../../examples/workloads/models.rs"]
mod models;

use smart_table_core::prelude::*;

#[test]
fn the_four_families_walk_the_known_trees() {
    for (name, solutions, failures) in [
        ("packing-11-19-27", 192, 283_226),
        ("bibd-6-50-25-3-10", 1_366, 35_856),
        ("commuting-7", 75_600, 25_980),
        ("vectors-8-2-3", 362_880, 275_850),
    ] {
        let model = models::by_name(name).unwrap();
        let stats = model
            .search()
            .variable_order(VariableOrder::Input)
            .count()
            .stats();
        assert_eq!(
            (stats.solutions, stats.failures),
            (solutions, failures),
            "{name}"
        );
    }
}
