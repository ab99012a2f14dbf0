//! A bad file gets an error with its place, and never a panic.

use std::time::Duration;

use fastrand::Rng;
use smart_table_core::Model;
use smart_table_formats::flatzinc::{Error, ErrorKind, Instance};

use super::meanings::{CONDITIONS, OTHERS};
use crate::common::seeds;

const DECLARATIONS: &str = "var 0..3: A :: output_var; var {-1, 2}: B; var int: C; var 1..2: D;
    var bool: P; var bool: Q; var bool: R = P; array [1..2] of var int: x :: output_array([1..2]) = [A, 1];";

#[rustfmt::skip]
const PIECES: [&str; 24] = [
    "", "0", "-1", "3", "1000000", "9223372036854775807", "-9223372036854775808", "99999999999999999999", "1.5", "1..0",
    "-9223372036854775808..9223372036854775807", "{}", "[]", "x", "x[2]", "x[0]", "A", "C", "P", "true", ",", "::", "\"", "é",
];

fn load(file: &str) -> Result<Model, Error> {
    let mut model = Model::new();
    Instance::read(file.as_bytes())?.post(&mut model)?;
    Ok(model)
}

#[test]
fn each_fault_is_named_with_its_place() {
    use ErrorKind::{Malformed, TooLarge, Unsupported};
    let nested = format!("solve :: {}", "a(".repeat(100_000));
    for (item, kind, message) in [
        (
            "",
            Malformed,
            "2:1: expected a declaration, a constraint or the solve item, but the file ends",
        ),
        ("var 1..3: x;", Malformed, "2:11: `x` is declared twice"),
        (
            "var 0.0..1.5: f;",
            Unsupported,
            "2:15: the float variable `f` is not supported",
        ),
        (
            "float: f = 1e-3;",
            Unsupported,
            "2:8: the float parameter `f` is not supported",
        ),
        (
            "var set of 1..3: s;",
            Unsupported,
            "2:18: the set variable `s` is not supported",
        ),
        (
            "constraint float_le(x, x);",
            Unsupported,
            "2:12: the constraint `float_le` on floats is not supported",
        ),
        (
            "constraint gecode_sort(x);",
            Unsupported,
            "2:12: the constraint `gecode_sort` is not supported",
        ),
        (
            "constraint int_le(x, y);",
            Malformed,
            "2:22: `y` is not declared",
        ),
        (
            "constraint int_le(x);",
            Malformed,
            "2:12: `int_le` has 1 arguments, but takes 2",
        ),
        (
            "constraint bool_not(x, true);",
            Malformed,
            "2:12: argument 1 of `bool_not` has to be a Boolean",
        ),
        (
            "constraint int_lin_le([1, 2], [x], 0);",
            Malformed,
            "2:12: the lengths of the arrays of `int_lin_le`",
        ),
        (
            "constraint int_le(x, 99999999999999999999);",
            TooLarge,
            "2:22: `99999999999999999999` passes the limit",
        ),
        (
            "array [1..99999999999] of var bool: p;",
            TooLarge,
            "2:37: the file passes the limit of 10000000 variables",
        ),
        (
            "array [1..2] of int: a = [1];",
            Malformed,
            "2:22: the value of `a` is not of its type",
        ),
        (
            "solve satisfy; solve satisfy;",
            Malformed,
            "2:16: expected nothing after the solve item",
        ),
        (
            &nested,
            TooLarge,
            "2:524: annotations are nested deeper than the limit of 256",
        ),
    ] {
        let error = load(&format!("var 1..3: x;\n{item}")).unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn mutated_files_are_answered_or_refused() {
    let (mut answered, calls) = (0, [CONDITIONS, OTHERS].concat());
    for seed in seeds(10_000) {
        let rng = &mut Rng::with_seed(seed);
        let search = "seq_search([int_search(x, first_fail, indomain_split, complete)])";
        let original = format!(
            "{DECLARATIONS} constraint {}; solve :: {search} minimize D;",
            rng.choice(&calls).unwrap().0
        );
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let tokens = original
            .as_bytes()
            .chunk_by(|a, b| is_in_word(a) && is_in_word(b));
        let mut tokens = Vec::from_iter(tokens.map(|token| str::from_utf8(token).unwrap()));
        // Most damage to a keyword stops at the parser, so most goes to the values of the call.
        let call = tokens
            .iter()
            .position(|&token| token == "constraint")
            .unwrap();
        let is_value =
            |&at: &usize| tokens[at].len() == 1 && tokens[at].as_bytes().iter().all(is_in_word);
        let values = Vec::from_iter((call..tokens.len()).filter(is_value));
        for _ in 0..rng.usize(1..=2) {
            let at = if rng.u8(..4) == 0 {
                rng.usize(..tokens.len())
            } else {
                *rng.choice(&values).unwrap()
            };
            tokens[at] = rng.choice(PIECES).unwrap();
        }
        let file = tokens.concat();
        // Bounds may close in on each other one value at a time, which only a time limit stops.
        let search = |model: Model| {
            drop(
                model
                    .search()
                    .node_limit(50)
                    .time_limit(Duration::from_millis(20))
                    .count(),
            )
        };
        let attempt = std::panic::catch_unwind(|| load(&file).map(search));
        match attempt.unwrap_or_else(|_| panic!("seed {seed}\n{file}")) {
            Ok(()) => answered += 1,
            Err(error) => assert!(error.line().is_some(), "seed {seed}: {error}\n{file}"),
        }
    }
    assert!(answered > 1_000, "{answered} answered");
}
