//! Random sheets mean the same after compression, case by case.

use std::collections::BTreeSet;

use fastrand::Rng;
use smart_table_core::{Catalogue, DecisionTable};

use super::compress;
use crate::common::folder::Folder;
use crate::common::{brute_force, joined, seeds};

/// The values of a column as a case gives them, and further tests that its cells may have.
struct Kind {
    declaration: &'static str,
    values: [&'static str; 4],
    tests: &'static [&'static str],
}

#[rustfmt::skip]
const KINDS: [Kind; 9] = [
    Kind { declaration: ": -2..1", values: ["-2", "-1", "0", "1"], tests: &["< 0", ">= -1", "!= 0"] },
    Kind { declaration: ": 10..40 step 10", values: ["10", "20", "30", "40"], tests: &["<= 20", "20..30"] },
    Kind { declaration: ": 0.5, 1.0, 1.5, 2.25", values: ["0.5", "1.0", "1.5", "2.25"], tests: &["> 1.0", "< 2.25"] },
    Kind { declaration: ": 2026-01-30..2026-02-02", values: ["2026-01-30", "2026-01-31", "2026-02-01", "2026-02-02"], tests: &["< 2026-02-01"] },
    Kind { declaration: ": bool", values: ["true", "false", "true", "false"], tests: &[] },
    Kind { declaration: ": Red, Gold, Dark blue, c1", values: ["Red", "Gold", "Dark blue", "c1"], tests: &["not(Red)", "Red, Gold"] },
    Kind { declaration: ": text", values: ["\"007\"", "\"=1+1\"", "\"a, \"\"b\"\"\"", "\"1-5\""], tests: &[] },
    Kind { declaration: ": text", values: ["\"All\"", "\"IV*\"", "\"not Red\"", "\"-\""], tests: &[] },
    Kind { declaration: ": text", values: ["\"true\"", "\"May 5\"", "\"text\"", "\"< 3\""], tests: &[] },
];

fn csv_line(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoted = cells
        .into_iter()
        .map(|cell| format!("\"{}\"", cell.as_ref().replace('"', "\"\"")));
    joined(quoted, ",") + "\n"
}

/// Neighbours are often of one kind, so that they can be linked.
fn random_kinds(rng: &mut Rng) -> Vec<&'static Kind> {
    let mut kinds = vec![rng.choice(&KINDS).unwrap()];
    for _ in 0..rng.usize(1..=2) {
        kinds.push(if rng.bool() {
            kinds[kinds.len() - 1]
        } else {
            rng.choice(&KINDS).unwrap()
        });
    }
    kinds
}

fn headings(kinds: &[&Kind], declares: bool) -> Vec<String> {
    let heading = |(at, kind): (usize, &&Kind)| {
        format!("c{at}{}", if declares { kind.declaration } else { "" })
    };
    kinds.iter().enumerate().map(heading).collect()
}

fn all_cases(kinds: &[&Kind]) -> Vec<Vec<i64>> {
    let positions = |kind: &&Kind| Vec::from_iter(0..BTreeSet::from(kind.values).len() as i64);
    brute_force(&Vec::from_iter(kinds.iter().map(positions)), |_| true)
}

fn cells(kinds: &[&Kind], case: &[i64]) -> Vec<String> {
    (kinds.iter().zip(case))
        .map(|(kind, &at)| kind.values[at as usize].into())
        .collect()
}

/// A row for most cases, whose last cell follows a simple rule with a few exceptions.
fn export(rng: &mut Rng, kinds: &[&Kind], last: Option<&str>) -> String {
    let (rule, mut header) = (rng.usize(..4), headings(kinds, rng.bool()));
    header.extend(last.map(String::from));
    let mut sheet = csv_line(header);
    for (at, case) in all_cases(kinds).iter().enumerate() {
        let is_usual = [
            case[0] == case[1],
            case[0] != case[1],
            case[0] < case[1],
            case[1] > 1,
        ][rule];
        let is_usual = is_usual != (rng.u8(..20) == 0);
        if at == 0 || is_usual || last.is_some() && rng.u8(..10) > 0 {
            let given = last.map(|_| if is_usual { "1.50" } else { "-2" }.into());
            sheet += &csv_line(cells(kinds, case).into_iter().chain(given));
        }
    }
    sheet
}

/// Rows with stars, tests and links, which may overlap.
fn rules(rng: &mut Rng, kinds: &[&Kind], mut header: Vec<String>, last: Option<&str>) -> String {
    header.extend(last.map(String::from));
    let mut sheet = csv_line(header);
    for _ in 0..rng.usize(2..12) {
        let mut cells = Vec::new();
        for (at, &kind) in kinds.iter().enumerate() {
            let may_link = at > 0 && std::ptr::eq(kind, kinds[at - 1]) && !kind.tests.is_empty();
            cells.push(match rng.u8(..8) {
                0 | 1 => "*".into(),
                2 if may_link => format!(
                    "{} c{}",
                    rng.choice(["same as", "<", ">="]).unwrap(),
                    at - 1
                ),
                2..=4 if !kind.tests.is_empty() => rng.choice(kind.tests).unwrap().to_string(),
                _ => rng.choice(kind.values).unwrap().into(),
            });
        }
        sheet += &csv_line(
            cells
                .into_iter()
                .chain(last.map(|_| rng.u8(1..=3).to_string())),
        );
    }
    sheet
}

/// Each product as the text of its values, totals included.
fn products(sheet: &str) -> Option<BTreeSet<Vec<String>>> {
    let shop = Catalogue::from_bytes([("sheet.csv", sheet)]).ok()?;
    let spell = |solution: smart_table_core::Solution| {
        let variables = shop.variables().iter();
        variables
            .map(|own| own.spell(solution.value(own.var())))
            .collect()
    };
    Some(shop.model().solutions().map(spell).collect())
}

/// `None` where a case is refused or no row matches. The order counts only if the policy has one.
fn answers(sheet: &str, kinds: &[&Kind], is_unordered: bool) -> Vec<Option<Vec<String>>> {
    let table = DecisionTable::from_bytes("sheet.csv", sheet)
        .unwrap_or_else(|error| panic!("{error}\n{sheet}"));
    let answer = |case: &Vec<i64>| {
        let unquoted = |cell: String| match cell.strip_prefix('"') {
            Some(rest) => rest[..rest.len() - 1].replace("\"\"", "\""),
            None => cell,
        };
        let texts = Vec::from_iter(cells(kinds, case).into_iter().map(unquoted));
        let values = table
            .inputs()
            .iter()
            .zip(&texts)
            .map(|(input, text)| input.parse_value(text).ok());
        let answer = table.decide(&values.collect::<Option<Vec<_>>>()?).ok()?;
        let mut results = Vec::from_iter(answer.results().map(|outputs| format!("{outputs:?}")));
        if is_unordered {
            results.sort();
        }
        (!results.is_empty()).then_some(results)
    };
    all_cases(kinds).iter().map(answer).collect()
}

#[test]
fn catalogues_keep_their_products() {
    let (folder, mut lines) = (Folder::new("compress-catalogues", &[]), [0, 0]);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (kinds, last) = (random_kinds(rng), rng.bool().then_some("sum price"));
        let flat = match seed % 3 {
            0 => format!(
                "hit: first\n{}",
                rules(rng, &kinds, headings(&kinds, true), last)
            ),
            _ => export(rng, &kinds, last),
        };
        if let Some(expected) = products(&flat).filter(|products| !products.is_empty()) {
            let short = compress(&folder, &flat);
            assert_eq!(products(&short), Some(expected), "{flat}\n{short}");
            lines = [
                lines[0] + flat.lines().count(),
                lines[1] + short.lines().count(),
            ];
        }
    }
    assert!(lines[0] > 2 * lines[1], "{lines:?}");
}

#[test]
fn decision_tables_keep_their_answers() {
    let folder = Folder::new("compress-decisions", &[]);
    let policies = [
        "unique",
        "first",
        "priority",
        "collect",
        "rule order",
        "output order",
        "sum",
        "min",
        "count",
    ];
    for seed in seeds(270) {
        let rng = &mut Rng::with_seed(seed);
        let (kinds, policy) = (random_kinds(rng), policies[seed as usize % policies.len()]);
        let body = match policy {
            "unique" => {
                let last = rng.choice(["out price", "out price default 7"]);
                export(rng, &kinds, last)
            }
            _ => {
                let header = headings(&kinds, rng.u8(..4) > 0);
                rules(rng, &kinds, header, Some("out level: 2, 3, 1"))
            }
        };
        let flat = format!("hit: {policy}\n{body}");
        if DecisionTable::from_bytes("flat.csv", &flat).is_ok() {
            let (short, is_unordered) = (compress(&folder, &flat), policy == "collect");
            assert_eq!(
                answers(&short, &kinds, is_unordered),
                answers(&flat, &kinds, is_unordered),
                "{flat}\n{short}"
            );
        }
    }
}
