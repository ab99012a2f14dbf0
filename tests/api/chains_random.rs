//! Seeded random chains with patterns and formulas, against a plain evaluation row by row.

use std::collections::BTreeMap;
use std::rc::Rc;

use fastrand::Rng;
use smart_table_core::decide::{Datum, Decimal, DecisionChain};

use crate::mixed_models::seeds;

/// Every class of text that the patterns below tell apart has a member here.
const CODES: [&str; 13] = [
    "z", "ab", "az", "abz", "zb", "zba", "azb", "azba", "abzb", "abzba", "b", "a", "aba",
];
const WORDS: [&str; 3] = ["Low", "Mid", "High"];

/// Numbers count in hundredths.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Number(i64),
    Text(&'static str),
}

type Case = BTreeMap<String, Value>;
type Test = Rc<dyn Fn(Value) -> bool>;
type Output = Rc<dyn Fn(&Case) -> Option<Value>>;

/// Its tests and its output, each as a cell and as a function.
type Row = (Vec<(String, Test)>, String, Output);

struct Table {
    is_first: bool,
    inputs: Vec<String>,
    output: String,
    rows: Vec<Row>,
}

fn number(case: &Case, name: &str) -> Option<i64> {
    match case.get(name)? {
        Value::Number(number) => Some(*number),
        Value::Text(_) => None,
    }
}

fn test(input: &str, needs_pattern: bool, may_guard: bool, rng: &mut Rng) -> (String, Test) {
    let on_text = |cell: &str, test: fn(&str) -> bool| -> (String, Test) {
        (
            cell.into(),
            Rc::new(move |value| matches!(value, Value::Text(text) if test(text))),
        )
    };
    let (bound, word) = (rng.i64(0..5), WORDS[rng.usize(..3)]);
    let on_number = |cell: String, test: fn(i64, i64) -> bool| -> (String, Test) {
        (
            cell,
            Rc::new(move |value| matches!(value, Value::Number(own) if test(own, 100 * bound))),
        )
    };
    match (&input[..1], rng.u8(..6)) {
        ("c", 0) => on_text("a*", |text| text.starts_with('a')),
        ("c", 1) => on_text("*b", |text| text.ends_with('b')),
        ("c", 2) => on_text("not(ab*, *ba)", |text| {
            !text.starts_with("ab") && !text.ends_with("ba")
        }),
        ("c", 3) if may_guard && !needs_pattern => on_text("*bz*", |text| text.contains("bz")),
        ("c", 3) => on_text("ends with \"ba\", ab", |text| {
            text.ends_with("ba") || text == "ab"
        }),
        ("c", _) if needs_pattern => on_text("ab*", |text| text.starts_with("ab")),
        (_, 4..) => ("*".into(), Rc::new(|_| true)),
        ("w", 0) => (
            format!("!= {word}"),
            Rc::new(move |value| value != Value::Text(word)),
        ),
        ("w", _) => (
            word.into(),
            Rc::new(move |value| value == Value::Text(word)),
        ),
        (_, 0) => on_number(format!("up to {bound}"), |own, bound| own <= bound),
        (_, 1) => on_number(format!("> {bound}"), |own, bound| own > bound),
        (_, 2) => on_number(format!("{bound}-{}", bound + 1), |own, bound| {
            (bound..=bound + 100).contains(&own)
        }),
        _ => on_number(format!("{bound} or more"), |own, bound| own >= bound),
    }
}

fn output(name: &str, numbers: &[String], computes: bool, rng: &mut Rng) -> (String, Output) {
    let (constant, word) = (rng.i64(0..5), WORDS[rng.usize(..3)]);
    let operand = rng
        .choice(numbers)
        .filter(|_| computes && rng.bool())
        .cloned();
    match (operand, rng.u8(..3)) {
        _ if name.starts_with('w') => (word.into(), Rc::new(move |_| Some(Value::Text(word)))),
        (None, _) => (
            constant.to_string(),
            Rc::new(move |_| Some(Value::Number(100 * constant))),
        ),
        (Some(own), 0) => (
            format!("round({own} / 3, 2)"),
            Rc::new(move |case| Some(Value::Number((2 * number(case, &own)? + 3) / 6))),
        ),
        (Some(own), 1) => (
            format!("max({own} * 2 - {constant}, 0)"),
            Rc::new(move |case| {
                Some(Value::Number(
                    (2 * number(case, &own)? - 100 * constant).max(0),
                ))
            }),
        ),
        (Some(own), _) => (
            format!("if {own} > 2 then {own} - 1 else {constant}"),
            Rc::new(move |case| {
                Some(Value::Number(number(case, &own).map(|own| {
                    if own > 200 { own - 100 } else { 100 * constant }
                })?))
            }),
        ),
    }
}

fn tables(computes: bool, rng: &mut Rng) -> Vec<Table> {
    let (mut names, mut tables) = (
        Vec::from(["x", "y", "code"].map(String::from)),
        Vec::<Table>::new(),
    );
    for at in 0..rng.usize(2..5) {
        let mut inputs = Vec::from_iter(
            (0..rng.usize(1..4))
                .map(|_| names[rng.usize(..names.len()).max(rng.usize(..names.len()))].clone()),
        );
        inputs.sort();
        inputs.dedup();
        let name = format!("{}{at}", ["word", "number"][rng.usize(..2)]);
        let is_known = |own: &&String| {
            inputs.contains(own) || tables.iter().any(|table| table.output == **own)
        };
        let numbers = Vec::from_iter(
            names
                .iter()
                .filter(|own| !own.starts_with(['c', 'w']))
                .filter(is_known)
                .cloned(),
        );
        let count = rng.usize(1..7);
        let row = |row| {
            let tests = inputs
                .iter()
                .map(|input| test(input, row == 0, computes, rng))
                .collect();
            let (cell, output) = output(&name, &numbers, computes, rng);
            (tests, cell, output)
        };
        let rows = (0..count).map(row).collect();
        tables.push(Table {
            is_first: !rng.u8(..5).is_multiple_of(5),
            inputs,
            output: name.clone(),
            rows,
        });
        names.push(name);
    }
    tables
}

impl Table {
    fn sheet(&self) -> String {
        let heading =
            |input: &String| format!("{input}{}\t", if input.len() == 1 { ": 0..=6" } else { "" });
        let header = String::from_iter(self.inputs.iter().map(heading));
        let rows = self.rows.iter().map(|(tests, cell, _)| {
            String::from_iter(tests.iter().map(|(cell, _)| format!("{cell}\t"))) + cell + "\n"
        });
        format!(
            "hit: {}\n{header}out {}\n{}",
            if self.is_first { "first" } else { "unique" },
            self.output,
            String::from_iter(rows)
        )
    }

    /// `None` if a table before it has given no value.
    fn matching(&self, case: &Case) -> Option<Vec<usize>> {
        let values = self.inputs.iter().map(|input| case.get(input).copied());
        let values = values.collect::<Option<Vec<_>>>()?;
        let matches = |&row: &usize| {
            self.rows[row]
                .0
                .iter()
                .zip(&values)
                .all(|((_, test), &value)| test(value))
        };
        Some((0..self.rows.len()).filter(matches).collect())
    }
}

fn datum(value: Value) -> Datum<'static> {
    match value {
        Value::Text(text) => text.into(),
        Value::Number(hundredths) => format!("{hundredths}e-2")
            .parse::<Decimal>()
            .unwrap()
            .into(),
    }
}

#[test]
fn answers_and_gaps_agree_with_brute_force() {
    let (mut proved, mut found) = (0, 0);
    for seed in seeds(400) {
        let (computes, mut rng) = (seed % 3 == 0, Rng::with_seed(seed));
        let tables = tables(computes, &mut rng);
        let files = Vec::from_iter(
            tables
                .iter()
                .map(|table| (format!("{}.csv", table.output), table.sheet())),
        );
        let shown = String::from_iter(files.iter().map(|(_, sheet)| format!("\n{sheet}")));
        let chain = DecisionChain::from_files(files)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}{shown}"));
        let (mut has_gap, mut has_conflict) = (vec![false; tables.len()], false);
        for (x, y, code) in
            (0..7 * 7 * CODES.len()).map(|at| (at as i64 % 7, at as i64 / 7 % 7, CODES[at / 49]))
        {
            let mut case = Case::from([
                ("x".into(), Value::Number(100 * x)),
                ("y".into(), Value::Number(100 * y)),
                ("code".into(), Value::Text(code)),
            ]);
            let given =
                Vec::from_iter(chain.inputs().iter().map(|input| datum(case[input.name()])));
            let mut conflicts = false;
            for (at, table) in tables.iter().enumerate() {
                let Some(rows) = table.matching(&case) else {
                    continue;
                };
                conflicts |= rows.len() > 1 && !table.is_first;
                has_gap[at] |= rows.is_empty();
                let value = rows.first().and_then(|&row| table.rows[row].2(&case));
                case.extend(value.map(|value| (table.output.clone(), value)));
            }
            has_conflict |= conflicts;
            let answer = chain.decide(&given);
            assert_eq!(
                answer.is_err(),
                conflicts,
                "seed {seed}, {given:?}: {answer:?}{shown}"
            );
            for (answer, table) in answer
                .iter()
                .flat_map(|answer| tables.iter().map(move |table| (answer, table)))
            {
                assert_eq!(
                    answer.get(&table.output),
                    case.get(&table.output).copied().map(datum),
                    "seed {seed}, {given:?}{shown}"
                );
            }
        }
        for (name, report) in chain.check().iter().filter(|_| !has_conflict) {
            let has_gap = has_gap[tables
                .iter()
                .position(|table| table.output == *name)
                .unwrap()];
            let is_clear = report.gaps.is_empty() && report.unproved.is_empty();
            // Behind a formula or a guard, a gap may be reported that no case reaches.
            assert!(
                is_clear != has_gap || computes && !has_gap,
                "seed {seed}, {name}: {:?}{shown}",
                report.gaps
            );
            *(if has_gap { &mut found } else { &mut proved }) += 1;
        }
    }
    assert!(proved > 100 && found > 100, "{proved} {found}");
}
