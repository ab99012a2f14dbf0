//! `why_unsatisfiable` names rules that clash, and none that is not needed.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use smart_table_core::prelude::*;
use smart_table_core::{Diagnosis, Shortage};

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

#[test]
fn items_and_empty_variables_are_named() {
    let mut model = Model::new();
    let x = model.int(0..9);
    let buses = || {
        vec![
            constraint!(x > 5).named("UART"),
            constraint!(x != 4).named("I2C"),
            constraint!(x < 3).named("SPI"),
        ]
    };
    let unnamed = model.search().assume(buses()).why_unsatisfiable().unwrap();
    assert_eq!(unnamed.rules(), ["UART", "SPI"]);
    model.post(buses().named("buses")).unwrap();
    let clash = model.why_unsatisfiable().unwrap();
    assert_eq!(clash.rules(), ["buses"]);
    assert_eq!(
        clash.to_string(),
        "these 2 rules cannot all hold:\n  buses: UART\n  buses: SPI"
    );
    let items = clash.culprits().iter().map(|own| (own.name(), own.item()));
    assert!(items.eq([("UART".into(), 0), ("SPI".into(), 2)]));

    let host = model.int(Vec::<i64>::new());
    model.name(host, "host");
    assert_eq!(
        model.search().diagnose().to_string(),
        "the variable host has no values"
    );
}

#[test]
fn a_diagnosis_tells_its_four_answers_apart() {
    let (mut model, stop) = (Model::new(), AtomicBool::new(true));
    let (x, foreign) = (model.int(0..9), Model::new().int(0..9));
    model.post(constraint!(x > 5)).unwrap();
    assert!(matches!(model.search().diagnose(), Diagnosis::Solvable(own) if own.value(x) > 5));
    assert_eq!(
        model.search().stop_when(&stop).diagnose(),
        Diagnosis::Stopped
    );
    let invalid = model.search().assume(constraint!(foreign > 5)).diagnose();
    assert!(matches!(invalid, Diagnosis::Invalid(_)));
    let unblamed = model
        .search()
        .assume(constraint!(x < 5))
        .diagnose_among(|_| false);
    assert_eq!(
        unblamed.to_string(),
        "the rules that are not to be blamed cannot all hold"
    );
}

#[test]
fn a_long_chain_of_dependencies_gives_a_short_clash_on_every_run() {
    let (mut model, mut rng) = (Model::new(), fastrand::Rng::with_seed(1));
    let version = model.ints(60, 0..=15);
    for p in 0..59 {
        for q in [p + 1, rng.usize(p + 1..60)] {
            for v in 1..=15 {
                let newest = (v + rng.i64(1..3)).min(15);
                model
                    .post(
                        constraint!(version[p] == v => version[q] in (newest - 2).max(1)..=newest),
                    )
                    .unwrap();
            }
        }
    }
    let why = || {
        model
            .search()
            .assume(constraint!(version[0] == 15 && version[59] == 1))
            .why_unsatisfiable()
            .unwrap()
    };
    let clash = why();
    assert!(clash.is_minimal() && clash.rules().len() < 20, "{clash}");
    assert_eq!(clash, why());
}

fn shortage(model: &Model) -> Shortage {
    let clash = model.why_unsatisfiable().unwrap();
    clash.shortage().unwrap().clone()
}

#[test]
fn the_signals_that_contest_too_few_pins_are_named() {
    for is_pairwise in [false, true] {
        let mut model = Model::new();
        let names = Vec::from_iter((0..30).map(|pin| format!("P{pin}")));
        let signals = Vec::from_iter((0..18).map(|_| model.symbols(&names)));
        for (number, &signal) in (0_i64..).zip(&signals) {
            model.name(signal, format!("s{number}"));
            let (first, next) = (number / 2 % 8, (number / 2 + 1) % 8);
            match number % 2 {
                0 => model
                    .post(constraint!(signal == first || signal == next))
                    .unwrap(),
                _ => model.post(constraint!(signal >= number - 1)).unwrap(),
            }
        }
        let pairs = (0..18).flat_map(|a| (0..a).map(move |b| (a, b)));
        match is_pairwise {
            true => model
                .post(Vec::from_iter(
                    pairs.map(|(a, b)| constraint!(signals[a] != signals[b])),
                ))
                .unwrap(),
            false => model.post(all_different(&signals)).unwrap(),
        }
        let shortage = shortage(&model);
        assert_eq!((shortage.needed(), shortage.available()), (9, 8));
        assert_eq!(
            shortage.contenders(),
            Vec::from_iter((0..9).map(|own| format!("s{}", 2 * own)))
        );
        assert_eq!(shortage.places(), &names[..8]);
    }
}

#[test]
fn gym_hours_are_counted_however_they_are_stated() {
    for form in 0..4 {
        let (mut model, mut gym) = (Model::new(), Vec::new());
        for _ in 0..25 {
            let lessons = model.ints(8, 0..35);
            model.post(all_different(&lessons)).unwrap();
            gym.extend_from_slice(&lessons[..3]);
        }
        let tasks = Vec::from_iter(gym.iter().map(|&start| Task::new(start, 1)));
        let in_slot = |slot: i64| {
            constraint!(
                count(for &own in &gym {
                    own == slot
                }) <= 2
            )
        };
        match form {
            0 => model.post(Vec::from_iter((0..35).map(in_slot))),
            1 => model.post(cardinality(&gym, (0..35).map(|slot| (slot, ..=2)))),
            2 => model.post(bin_packing(
                &gym,
                &[1; 75],
                (0..35).map(|slot| (slot, ..=2)),
            )),
            _ => model.post(cumulative(&tasks, &[1; 75], 2)),
        }
        .unwrap();
        let shortage = shortage(&model);
        assert_eq!(
            (
                shortage.needed(),
                shortage.available(),
                shortage.places().len()
            ),
            (75, 70, 35)
        );
    }
    let roster = shortage(&overdemanded_roster());
    assert_eq!(
        (roster.needed(), roster.available()),
        (14 * 14, 12 * 8 + 10 * 9)
    );
}

#[test]
fn an_overloaded_window_of_a_machine_is_a_shortage() {
    let mut model = Model::new();
    let starts = model.ints(12, 0..500);
    for (number, &start) in starts.iter().enumerate().take(9) {
        model.name(start, format!("job {number}"));
        model
            .post(constraint!(start >= 100 && start + 12 <= 200))
            .unwrap();
    }
    let machine = no_overlap(starts.iter().map(|&start| Task::new(start, 12)));
    model.post(machine.breaks([140..145, 300..400])).unwrap();
    let shortage = shortage(&model);
    assert_eq!((shortage.needed(), shortage.available()), (108, 95));
    assert_eq!(
        (shortage.contenders().len(), shortage.places()),
        (9, &["100..200".to_owned()][..])
    );
}

#[test]
fn rows_need_a_name_each_and_keep_them() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..4), model.int(0..4));
    let table = SmartTable::allowed([x, y], [[0, 0], [1, 0], [2, 3], [3, 3]]);
    let error = model.post(table.clone().named_rows(["a"])).unwrap_err();
    assert!(
        error.to_string().contains("the names of the rows"),
        "{error}"
    );
    model
        .post(table.named_rows(["a", "b", "c", "d"]).compress())
        .unwrap();
    let clash = model
        .search()
        .assume(constraint!(x >= 2 && y < 3))
        .why_unsatisfiable()
        .unwrap();
    assert_eq!(
        clash.culprits()[0].rows(),
        [(2, "c".to_owned()), (3, "d".to_owned())]
    );
}

#[test]
fn an_assumption_that_always_holds_is_not_blamed_for_one_that_never_does() {
    let mut model = Model::new();
    let x = model.int(0..9);
    let wishes = [
        constraint!(x < 99).named("always"),
        constraint!(x > 99).named("never"),
    ];
    let diagnosis = model
        .search()
        .assume(wishes)
        .diagnose_among(|own| own.assumption().is_some());
    assert_eq!(diagnosis.into_clash().unwrap().rules(), ["never"]);

    model.post(constraint!(x < 5)).unwrap();
    let wishes = [constraint!(x < 7), constraint!(x == 6)].named("wishes");
    let diagnosis = model
        .search()
        .assume(wishes)
        .diagnose_among(|own| own.assumption().is_some());
    assert_eq!(
        diagnosis.to_string(),
        "given the other rules, this one cannot hold:\n  wishes, item 1"
    );
}
