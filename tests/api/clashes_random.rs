//! Clashes among rules of every kind, lists, assumptions and rows, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Culprit, Diagnosis};

use crate::mixed_models::{Case, Drawn, seeds};

/// For each item, which tuples keep it. Its key is its position.
struct Items(Vec<Vec<bool>>);

impl Items {
    fn is_solvable(&self, tuples: usize, chosen: impl Iterator<Item = usize> + Clone) -> bool {
        (0..tuples).any(|tuple| chosen.clone().all(|item| self.0[item][tuple]))
    }

    /// One to three more items, of which each has solutions.
    fn draw_list(&mut self, case: &Case, rng: &mut Rng) -> Vec<impl Constraint + use<>> {
        let (mut list, length) = (Vec::new(), rng.usize(1..=3));
        while list.len() < length {
            let (rule, _, holds) = Drawn::new(case, rng);
            let keeps = Vec::from_iter(case.solutions.iter().map(|tuple| holds(tuple)));
            if keeps.contains(&true) || rng.u8(..30) == 0 {
                list.push(rule.keyed(self.0.len()));
                self.0.push(keeps);
            }
        }
        list
    }
}

#[test]
fn a_clash_is_impossible_by_itself_and_minimal() {
    let (mut clashes, mut with_background) = (0, 0);
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::unconstrained(seed, rng.usize(4..=5), rng);
        let (mut items, mut rule_of, tuples) =
            (Items(Vec::new()), Vec::new(), case.solutions.len());
        for rule in 0..rng.usize(..4) {
            let list = items.draw_list(&case, rng);
            case.model.post(list).unwrap();
            rule_of.resize(items.0.len(), rule);
        }
        let posted = items.0.len();
        for _ in 0..3 {
            items.0.truncate(posted);
            rule_of.truncate(posted);
            let mut search = case.model.search();
            for rule in 0..rng.usize(..3) {
                search = search.assume(items.draw_list(&case, rng));
                rule_of.resize(items.0.len(), 10 + rule);
            }
            let mode = rng.u8(..3);
            let may_blame =
                |item: usize| [true, item >= posted, !item.is_multiple_of(3)][usize::from(mode)];
            let background = (0..items.0.len()).filter(|&item| !may_blame(item));
            let is_solvable = |chosen: &[usize]| {
                items.is_solvable(tuples, background.clone().chain(chosen.iter().copied()))
            };
            let clash = match search.diagnose_among(|culprit| may_blame(culprit.key().unwrap())) {
                Diagnosis::Clash(clash) => clash,
                Diagnosis::Solvable(solution) => {
                    let tuple = case
                        .solutions
                        .binary_search(&solution.values(&case.vars))
                        .unwrap();
                    assert!(items.0.iter().all(|keeps| keeps[tuple]), "seed {seed}");
                    continue;
                }
                other => panic!("seed {seed}: {other}"),
            };
            let keys = Vec::from_iter(clash.culprits().iter().filter_map(Culprit::key));
            assert!(clash.is_minimal() && !is_solvable(&keys), "seed {seed}");
            for (culprit, &key) in clash.culprits().iter().zip(&keys) {
                assert_eq!(
                    culprit.assumption(),
                    rule_of[key].checked_sub(10),
                    "seed {seed}"
                );
                assert_eq!(rule_of[key - culprit.item()], rule_of[key], "seed {seed}");
                let others = Vec::from_iter(keys.iter().copied().filter(|&own| own != key));
                assert!(may_blame(key) && is_solvable(&others), "seed {seed}");
            }
            let rules = BTreeSet::from_iter(keys.iter().map(|&key| rule_of[key]));
            assert_eq!(clash.rules().len(), rules.len(), "seed {seed}");
            for &left_out in &rules {
                let is_kept =
                    |&item: &usize| rule_of[item] != left_out && rules.contains(&rule_of[item]);
                assert!(
                    is_solvable(&Vec::from_iter((0..items.0.len()).filter(is_kept))),
                    "seed {seed}"
                );
            }
            clashes += 1;
            with_background += usize::from(mode > 0 && !keys.is_empty());
        }
    }
    assert!(
        clashes > 200 && with_background > 50,
        "{clashes} {with_background}"
    );
}

/// Counts, loads, differences and tasks on few values, so that room is often short.
#[test]
fn a_shortage_is_counted_only_where_there_is_no_solution() {
    let mut shortages = 0;
    for seed in seeds(1000) {
        let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
        let domain = |rng: &mut Rng| Vec::from_iter((0..3).map(|_| rng.i64(0..4)));
        let x = Vec::from_iter((0..6).map(|_| model.int(domain(&mut rng))));
        let mut rules = Vec::<Box<dyn Fn(&mut Model)>>::new();
        for key in 0..rng.usize(2..7) {
            let some = rng.choose_multiple(x.iter().copied(), 3 + key % 4);
            let sizes = Vec::from_iter(some.iter().map(|_| rng.i64(1..4)));
            let (value, limit, kind) = (rng.i64(0..4), rng.i64(1..4), rng.u8(..9));
            rules.push(Box::new(move |model| {
                let tasks = Vec::from_iter(
                    some.iter()
                        .zip(&sizes)
                        .map(|(&start, &size)| Task::new(start, 1 + size / 3)),
                );
                let pairs = (0..some.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
                match kind {
                    0 => model.post(all_different_except(&some, &[value + 2]).keyed(key)),
                    1 => model.post(
                        constraint!(
                            count(for &v in &some {
                                v == value
                            }) <= limit - 1
                        )
                        .keyed(key),
                    ),
                    2 => model.post(
                        constraint!(
                            count(for &v in &some {
                                v >= value
                            }) >= limit
                        )
                        .keyed(key),
                    ),
                    3 => model.post(
                        bin_packing(&some, &sizes, (0..4).map(|bin| (bin, ..=limit + 1)))
                            .keyed(key),
                    ),
                    4 => model.post(cumulative(&tasks, &sizes, limit + 1).keyed(key)),
                    5 => model.post(
                        Vec::from_iter(pairs.map(|(a, b)| constraint!(some[a] != some[b])))
                            .keyed(key),
                    ),
                    6 => model.post(constraint!(some[0] == value || some[1] == value).keyed(key)),
                    7 => model.post(
                        constraint!(
                            count(for &v in &some {
                                v < 2
                            }) == limit
                        )
                        .keyed(key),
                    ),
                    _ => model.post(constraint!(some[0] < some[1]).keyed(key)),
                }
                .unwrap();
            }));
        }
        let with = |keys: &[usize]| {
            let mut part = model.clone();
            keys.iter().for_each(|&key| rules[key](&mut part));
            part
        };
        let is_solvable = |part: &Model| part.solutions().next().is_some();
        let whole = with(&Vec::from_iter(0..rules.len()));
        let Some(clash) = whole.why_unsatisfiable() else {
            assert!(is_solvable(&whole), "seed {seed}");
            continue;
        };
        let keys = Vec::from_iter(BTreeSet::from_iter(
            clash.culprits().iter().filter_map(Culprit::key),
        ));
        assert!(
            clash.is_minimal() && !is_solvable(&with(&keys)),
            "seed {seed}"
        );
        if let Some(shortage) = clash.shortage() {
            assert!(
                shortage.needed() > shortage.available() && !shortage.contenders().is_empty(),
                "seed {seed}"
            );
            shortages += 1;
        }
    }
    assert!(shortages > 100, "{shortages}");
}

#[test]
fn the_forbidden_rows_that_are_blamed_clash_and_each_is_needed() {
    let mut narrowed = 0;
    for seed in seeds(200) {
        let (mut model, mut rng) = (Model::new(), Rng::with_seed(seed));
        let x = model.ints(3, 0..=1);
        let mut tables = Vec::new();
        for key in 0..2 {
            let row = |rng: &mut Rng| [(); 3].map(|()| (rng.u8(..3) > 0).then(|| rng.i64(0..2)));
            let rows = Vec::from_iter((0..5).map(|_| row(&mut rng)));
            let names = (0..rows.len()).map(|row| row.to_string());
            model
                .post(
                    SmartTable::forbidden(&x, &rows)
                        .named_rows(names)
                        .keyed(key),
                )
                .unwrap();
            tables.push(rows);
        }
        let Some(clash) = model.why_unsatisfiable() else {
            continue;
        };
        let mut rows = Vec::new();
        for culprit in clash.culprits() {
            let table = &tables[culprit.key().unwrap()];
            assert!(
                culprit
                    .rows()
                    .iter()
                    .all(|(row, name)| row.to_string() == *name)
            );
            match culprit.rows() {
                [] => rows.extend(table),
                some => rows.extend(some.iter().map(|own| &table[own.0])),
            }
            narrowed += usize::from(!culprit.rows().is_empty());
        }
        let forbids = |row: &[Option<i64>; 3], code: i64| {
            (0..3).all(|at| row[at].is_none_or(|value| value == code >> at & 1))
        };
        let clashes = |left_out| {
            (0..8).all(|code| (0..rows.len()).any(|at| at != left_out && forbids(rows[at], code)))
        };
        assert!(
            clashes(usize::MAX) && !(0..rows.len()).any(clashes),
            "seed {seed}"
        );
    }
    assert!(narrowed > 50, "{narrowed}");
}
