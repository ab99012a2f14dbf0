//! Each predicate, alone and among others, has the solutions that brute force finds.

use std::collections::BTreeSet;

use fastrand::Rng;
use smart_table_core::Model;
use smart_table_formats::flatzinc::{Instance, Objective, Posted};

use super::meanings::{CONDITIONS, Meaning, OTHERS, Values};
use crate::common::{brute_force, joined, random_domains, seeds};

const LETTERS: &str = "ABCDPQR";
const INTEGERS: usize = 4;

/// A predicate with a variable or a constant for each of its letters.
struct Call {
    meaning: Meaning,
    suffix: &'static str,
    operands: [Result<usize, i64>; 7],
    defines: Option<usize>,
}

impl Call {
    /// With `mixes`, a letter may stand for another variable of its type, or for a constant.
    fn new(rng: &mut Rng, (meaning, suffix): (Meaning, &'static str), mixes: bool) -> Self {
        let operands = std::array::from_fn(|own| match (own < INTEGERS, rng.u8(..8)) {
            _ if !mixes => Ok(own),
            (true, 0) => Err(rng.i64(0..=2)),
            (false, 0) => Err(rng.i64(0..=1)),
            (true, 1..=4) => Ok(rng.usize(..INTEGERS)),
            (false, 1..=4) => Ok(rng.usize(INTEGERS..LETTERS.len())),
            _ => Ok(own),
        });
        let named = (0..7)
            .filter(|&at| meaning.0.contains(&LETTERS[at..=at]) || at == 6 && !suffix.is_empty());
        let named = Vec::from_iter(named.filter_map(|at| operands[at].ok()));
        Self {
            meaning,
            suffix,
            operands,
            defines: rng.choice(named).filter(|_| rng.bool()),
        }
    }

    fn holds(&self, tuple: &[i64]) -> bool {
        let values: Values = self
            .operands
            .map(|operand| operand.map_or_else(|value| value, |own| tuple[own]));
        let (holds, flag) = (self.meaning.1(values), values[6] == 1);
        match self.suffix {
            "_reif" => holds == flag,
            "_imp" => holds || !flag,
            _ => holds,
        }
    }

    fn text(&self) -> String {
        let (name, arguments) = self
            .meaning
            .0
            .trim_end_matches(')')
            .split_once('(')
            .unwrap();
        let flag = if self.suffix.is_empty() { "" } else { ", R" };
        let spell = |letter: char| match LETTERS.find(letter).map(|at| (at, self.operands[at])) {
            None => letter.to_string(),
            Some((_, Ok(own))) => format!("x{own}"),
            Some((..INTEGERS, Err(value))) => value.to_string(),
            Some((_, Err(value))) => (value == 1).to_string(),
        };
        let arguments = joined(arguments.chars().chain(flag.chars()).map(spell), "");
        let annotation = joined(
            self.defines.map(|own| format!(" :: defines_var(x{own})")),
            "",
        );
        format!(
            "constraint {name}{}({arguments}){annotation};\n",
            self.suffix
        )
    }
}

fn every_form() -> Vec<(Meaning, &'static str)> {
    let conditions = CONDITIONS
        .iter()
        .flat_map(|&own| ["", "_reif", "_imp"].map(|suffix| (own, suffix)));
    Vec::from_iter(conditions.chain(OTHERS.iter().map(|&own| (own, ""))))
}

/// A file without its solve item. Some integers get their values from a constraint, and not from
/// their declaration.
fn items(rng: &mut Rng, domains: &[Vec<i64>], calls: &[Call]) -> String {
    let (mut declarations, mut constraints) =
        (String::new(), joined(calls.iter().map(Call::text), ""));
    for (at, domain) in domains.iter().enumerate() {
        let values = format!("{{{}}}", joined(domain, ", "));
        let declared = if at >= INTEGERS {
            "bool"
        } else if rng.u8(..6) == 0 {
            constraints += &format!("constraint set_in(x{at}, {values});\n");
            "int"
        } else {
            &values
        };
        declarations += &format!("var {declared}: x{at} :: output_var;\n");
    }
    declarations + &constraints
}

fn load(file: &str) -> (Model, Posted) {
    let mut model = Model::new();
    let posted = Instance::read(file.as_bytes()).and_then(|instance| instance.post(&mut model));
    (
        model,
        posted.unwrap_or_else(|error| panic!("{error}\n{file}")),
    )
}

fn tuple_in(output: &str) -> Vec<i64> {
    let value = |line: &str| match line.trim_end_matches(';').split_once(" = ").unwrap().1 {
        truth @ ("true" | "false") => (truth == "true").into(),
        number => number.parse().unwrap(),
    };
    output.lines().map(value).collect()
}

/// The tree lists the solutions, and the default search finds the best.
fn compare(rng: &mut Rng, mut domains: Vec<Vec<i64>>, calls: &[Call]) {
    domains.resize(LETTERS.len(), vec![0, 1]);
    let expected = brute_force(&domains, |tuple| calls.iter().all(|call| call.holds(tuple)));
    let cost = rng.usize(..INTEGERS);
    let file = items(rng, &domains, calls) + &format!("solve minimize x{cost};");
    let (model, posted) = load(&file);
    let mut found = Vec::from_iter(model.solutions().map(|own| tuple_in(&posted.output(&own))));
    found.sort();
    assert!(
        found == expected,
        "{} solutions, not {}\n{file}",
        found.len(),
        expected.len()
    );
    let Some(Objective::Minimize(var)) = posted.objective() else {
        panic!("no objective\n{file}");
    };
    let best = model
        .search()
        .minimize(var)
        .solution()
        .map(|own| own.value(var));
    assert_eq!(
        best,
        expected.iter().map(|tuple| tuple[cost]).min(),
        "{file}"
    );
}

#[test]
fn each_predicate_alone() {
    for (at, form) in (0..).zip(every_form()) {
        for seed in seeds(6) {
            let rng = &mut Rng::with_seed(1000 * seed + at);
            let domains = match seed {
                0 => vec![vec![0, 1, 2, 3]; INTEGERS],
                _ => random_domains(rng, INTEGERS, 4, -2..=3),
            };
            let call = Call::new(rng, form, seed % 3 == 2);
            compare(rng, domains, &[call]);
        }
    }
}

/// Definitions then lie within each other, compete for a variable, and go round in circles.
#[test]
fn predicates_together() {
    let forms = every_form();
    for seed in seeds(2_000) {
        let rng = &mut Rng::with_seed(seed);
        let mut calls = Vec::new();
        for _ in 0..rng.usize(2..=4) {
            let form = *rng.choice(&forms).unwrap();
            calls.push(Call::new(rng, form, true));
        }
        let domains = random_domains(rng, INTEGERS, 4, -1..=3);
        compare(rng, domains, &calls);
    }
}

#[test]
fn every_predicate_of_the_library_is_tried() {
    let (_, text) = smart_table_formats::flatzinc::library().next().unwrap();
    let declared = text
        .lines()
        .filter_map(|line| line.strip_prefix("predicate ")?.split_once('('));
    for (name, _) in declared {
        let start = format!("{}(", name.trim_end_matches("_reif"));
        assert!(
            every_form()
                .iter()
                .any(|(own, _)| own.0.starts_with(&start)),
            "{name}"
        );
    }
}

#[test]
fn a_clause_on_reified_comparisons_becomes_one_table() {
    let (model, _) = load(
        "var 0..99: x; var 0..99: y; var 0..99: z; var bool: p; var bool: q;
         constraint int_lt_reif(x, y, p); constraint int_eq_reif(z, 3, q);
         constraint bool_clause([p, q], []); solve satisfy;",
    );
    assert!(
        format!("{model:?}").contains("variables: 3, constraints: 1"),
        "{model:?}"
    );
}

/// Such a matrix is too large for its table to be found by trying values.
#[test]
fn a_cell_of_a_large_matrix_is_looked_up_by_one_table() {
    let rng = &mut Rng::with_seed(0);
    let cells = Vec::from_iter((0..70 * 70).map(|_| rng.i64(-5..50)));
    let (model, posted) = load(&format!(
        "var 1..70: i :: output_var; var 1..70: j :: output_var; var -3..40: cell :: output_var; var 1..4900: at;
         constraint int_lin_eq([70, 1, -1], [i, j, at], 70) :: defines_var(at);
         constraint array_int_element(at, [{}], cell); solve satisfy;",
        joined(&cells, ", ")
    ));
    assert!(
        model.describe().contains("Compact-Table"),
        "{}",
        model.describe()
    );
    let found = BTreeSet::from_iter(model.solutions().map(|own| tuple_in(&posted.output(&own))));
    let all = (0..)
        .zip(cells)
        .map(|(at, cell)| vec![at / 70 + 1, at % 70 + 1, cell]);
    assert!(found == all.filter(|tuple| (-3..=40).contains(&tuple[2])).collect());
}

#[test]
fn a_long_chain_of_definitions_needs_no_deep_stack() {
    let declarations = (0..=20_000).map(|at| format!("var bool: p{at};"));
    let calls = (0..20_000)
        .rev()
        .map(|at| format!("constraint bool_not(p{at}, p{});", at + 1));
    let (model, _) = load(&(joined(declarations.chain(calls), "\n") + "solve satisfy;"));
    assert_eq!(model.solutions().count(), 2);
}
