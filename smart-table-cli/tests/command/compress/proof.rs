//! The command prints only what it has proved, so the proof must notice every difference.

use fastrand::Rng;
use smart_table_core::Relation::{Eq, Ge, Gt, Le, Lt, Ne};
use smart_table_core::compress::{Column, Linking, are_equivalent};
use smart_table_rules::{Entry, RowWriter, ValueSet};

use crate::common::{brute_force, seeds};

#[test]
fn the_proof_of_equivalence_agrees_with_brute_force() {
    let mut verdicts = [0, 0];
    for seed in seeds(2_000) {
        let rng = &mut Rng::with_seed(seed);
        let domains = vec![Vec::from_iter(0..3); 3];
        let mut entry = |column: usize| {
            let (relation, other) = (
                rng.choice([Eq, Ne, Lt, Le, Gt, Ge]).unwrap(),
                rng.usize(..4),
            );
            match other < column {
                true => Entry::link(column, relation, other, rng.i64(-1..=1)),
                false => Entry::compare(column, relation, rng.i64(0..3)),
            }
        };
        let all = Vec::from_iter((0..6).map(|_| [0, 1, 2].map(&mut entry)));
        let [old, new] = [&all[..5], &all[seed as usize % 2..]].map(|rows| {
            let mut writer = RowWriter::default();
            rows.iter().for_each(|row| writer.push(row.clone()));
            writer.finish()
        });
        let column = Column {
            values: ValueSet::from_iter([0..=2]),
            linking: Linking::Never,
        };
        let is_same =
            brute_force(&domains, |tuple| old.holds(tuple) != new.holds(tuple)).is_empty();
        assert_eq!(
            are_equivalent(&vec![column; 3], &old, &new, u64::MAX),
            is_same,
            "seed {seed}"
        );
        verdicts[usize::from(is_same)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}
