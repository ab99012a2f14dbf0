//! `why_unsatisfiable` names rules that clash, and none that is not needed.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use smart_table_core::prelude::*;

type Test = Box<dyn Fn(&[i64; 4]) -> bool>;

const AMPLE: Duration = Duration::from_secs(600);

#[test]
fn random_clashes_are_real_and_minimal() {
    let tuples: Vec<[i64; 4]> = (0..256)
        .map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3))
        .collect();
    let mut clashes = 0;
    for seed in 0..300 {
        let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(seed));
        let x = model.ints(4, 0..=3);
        let mut rules: Vec<Test> = Vec::new();
        for number in 0..rng.usize(4..16) {
            let ([a, b, c], k) = ([(); 3].map(|()| rng.usize(..4)), rng.i64(1..4));
            let (u, v, w) = (x[a], x[b], x[c]);
            let name = number.to_string();
            match rng.u8(..3) {
                0 => {
                    model.post(constraint!(u + k <= v + w).named(name)).unwrap();
                    rules.push(Box::new(move |t| t[a] + k <= t[b] + t[c]));
                }
                1 => {
                    model
                        .post(constraint!(u == k || v < w).named(name))
                        .unwrap();
                    rules.push(Box::new(move |t| t[a] == k || t[b] < t[c]));
                }
                _ => {
                    let product = model.define(expr!(u * v)).unwrap();
                    model.post(constraint!(product <= k).named(name)).unwrap();
                    rules.push(Box::new(move |t| t[a] * t[b] <= k));
                }
            }
        }
        let is_solvable =
            |chosen: &[usize]| (tuples.iter()).any(|t| chosen.iter().all(|&rule| rules[rule](t)));
        let Some(clash) = model.search().time_limit(AMPLE).why_unsatisfiable() else {
            assert!(is_solvable(&Vec::from_iter(0..rules.len())), "seed {seed}");
            continue;
        };
        let named: Vec<usize> = clash.rules().iter().map(|n| n.parse().unwrap()).collect();
        assert!(clash.is_minimal() && !is_solvable(&named), "seed {seed}");
        for left_out in 0..named.len() {
            let rest = [&named[..left_out], &named[left_out + 1..]].concat();
            assert!(is_solvable(&rest), "seed {seed}");
        }
        clashes += 1;
    }
    assert!(clashes > 50, "{clashes}");
}

/// It needs 14 shifts on each of 14 days, and 12 nurses work 8 days and 10 work 9.
fn overdemanded_roster() -> Model {
    let mut model = Model::new();
    let shifts: Vec<_> = (0..22).map(|_| model.ints(14, 0..=2)).collect();
    for (nurse, row) in shifts.iter().enumerate() {
        let most = if nurse < 12 { 8 } else { 9 };
        let contract = constraint!(
            count(for &s in row {
                s != 0
            }) <= most
        );
        model.post(contract.named("contract")).unwrap();
        for pair in row.windows(2) {
            let rest = constraint!(pair[0] != 2 || pair[1] != 1);
            model.post(rest.named("rest")).unwrap();
        }
    }
    for day in 0..14 {
        for shift in 1..=2 {
            let cover = constraint!(
                count(for row in &shifts {
                    row[day] == shift
                }) >= 7
            );
            model.post(cover.named("cover")).unwrap();
        }
    }
    model
}

#[test]
fn a_roster_that_demands_too_much_blames_contracts_and_cover() {
    let model = overdemanded_roster();
    let clash = model
        .search()
        .time_limit(AMPLE)
        .why_unsatisfiable()
        .unwrap();
    assert!(clash.is_minimal());
    let count = |name: &str| clash.rules().iter().filter(|rule| *rule == name).count();
    let (contracts, covers) = (count("contract"), count("cover"));
    assert_eq!(
        clash.to_string(),
        format!(
            "these {} rules cannot all hold:\n  contract ({contracts} times)\n  cover ({covers} times)",
            contracts + covers
        )
    );
}

#[test]
fn a_clash_says_when_a_limit_cut_it_short() {
    let model = overdemanded_roster();
    let proof = model.search().first().stats().nodes;
    let clash = model
        .search()
        .node_limit(proof + 1)
        .why_unsatisfiable()
        .unwrap();
    assert!(!clash.is_minimal());
    assert!(clash.to_string().contains("may not be minimal"));
    let stop = AtomicBool::new(true);
    assert_eq!(model.search().stop_when(&stop).why_unsatisfiable(), None);
}

#[test]
fn a_rule_without_a_name_is_known_by_its_line() {
    let mut model = Model::new();
    let x = model.ints(3, 0..=1);
    assert_eq!(model.why_unsatisfiable(), None);
    model.post(all_different(&x)).unwrap();
    let place = format!("{}:{}", file!(), line!() - 1);
    assert_eq!(model.why_unsatisfiable().unwrap().rules(), [place]);

    model.int(Vec::<i64>::new());
    let clash = model
        .search()
        .time_limit(AMPLE)
        .why_unsatisfiable()
        .unwrap();
    assert_eq!(clash.to_string(), "a variable has no values");
}
