//! The flags and the output that MiniZinc expects of a solver.

use crate::common::command::Ran;
use crate::common::folder::Folder;
use crate::common::joined;

const PAIRS: &str =
    "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);";

fn solve(name: &str, file: &str, flags: &str) -> Ran {
    let folder = Folder::new(
        &format!("flatzinc-{name}"),
        &[("model.fzn", file.as_bytes())],
    );
    folder.run(format!("solve model.fzn {flags}").trim_end())
}

fn solutions(ran: &Ran) -> usize {
    ran.out.lines().filter(|&line| line == "----------").count()
}

#[test]
fn a_solution_has_every_output_and_no_other() {
    let file = "% A remark.
        predicate unused(array [int] of var int: x);
        array [1..2] of int: weights = [0x10, -0o7];
        set of int: few = {1, 3};
        var 2..2: hidden :: var_is_introduced;
        var -4..-4: x :: output_var :: mzn_path(\"a;\\\"b\");
        var bool: p :: output_var = true;
        array [1..4] of var int: grid :: output_array([0..1, 1..2]) = [x, 5, hidden, x];
        array [1..0] of var bool: none :: output_array([1..0]) = [];
        constraint int_lin_le(weights, [x, hidden], 0) :: domain;
        solve satisfy;";
    assert_eq!(
        solve("outputs", file, "").out,
        "x = -4;\np = true;\ngrid = array2d(0..1, 1..2, [-4, 5, 2, -4]);\nnone = array1d(1..0, []);\n----------\n"
    );
}

#[test]
fn solutions_are_listed_as_far_as_asked() {
    let file = format!("{PAIRS} solve satisfy;");
    for (flags, count, is_complete) in [
        ("", 1, false),
        ("-f -p 2 -r 7 -t 60000", 1, false),
        ("-a", 3, true),
        ("-a -p 2", 3, true),
        ("-n 2", 2, false),
        ("-a -n 2", 2, false),
        ("-n 9", 3, true),
        ("-n 0", 3, true),
    ] {
        let ran = solve("listed", &file, flags);
        let found = (ran.code, solutions(&ran), ran.out.ends_with("==========\n"));
        assert_eq!(found, (Some(0), count, is_complete), "{flags}");
    }
}

#[test]
fn solutions_that_look_the_same_are_printed_once() {
    let ran = solve(
        "hidden",
        &format!("var 1..5: hidden; {PAIRS} solve satisfy;"),
        "-a",
    );
    assert_eq!(solutions(&ran), 3);
}

#[test]
fn better_solutions_are_printed_only_if_asked_for() {
    let file = format!(
        "{PAIRS} solve :: int_search([x, y], input_order, indomain_min, complete) maximize x;"
    );
    assert_eq!(
        solve("best", &file, "").out,
        "x = 2;\ny = 3;\n----------\n==========\n"
    );
    for flag in ["-a", "-i"] {
        let ran = solve("best", &file, flag);
        assert_eq!(ran.after("x = "), ["1;", "2;"]);
        assert!(ran.out.ends_with("----------\n==========\n"));
    }
    let statistics = solve("best", &file, "-s");
    assert_eq!(statistics.after("%%%mzn-stat: objective="), ["2"]);
    assert!(statistics.out.ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn no_solution_is_told_from_no_time() {
    for goal in ["satisfy", "minimize x"] {
        let file = format!("{PAIRS} constraint int_lt(y, x); solve {goal};");
        assert_eq!(solve("none", &file, "-a").out, "=====UNSATISFIABLE=====\n");
        let late = solve("none", &file, "-t 0");
        assert_eq!((late.code, &*late.out), (Some(0), "=====UNKNOWN=====\n"));
    }
    let empty = solve("none", "var 1..0: x :: output_var; solve satisfy;", "");
    assert_eq!(empty.out, "=====UNSATISFIABLE=====\n");
}

#[test]
fn values_are_tried_in_the_order_of_the_annotation() {
    for (choice, order) in [
        ("indomain_min", "1 2 3 7 9"),
        ("indomain_max", "9 7 3 2 1"),
        ("indomain_median", "3 2 7 1 9"),
        ("indomain_middle", "3 7 2 1 9"),
        ("indomain_split", "1 2 3 7 9"),
        ("indomain_reverse_split", "9 7 3 2 1"),
        ("indomain_interval", "1 2 3 7 9"),
        ("outdomain_min", "9 7 3 2 1"),
        ("outdomain_max", "1 2 3 7 9"),
    ] {
        let search = format!("int_search([x], input_order, {choice}, complete)");
        let file = format!("var {{1, 2, 3, 7, 9}}: x :: output_var; solve :: {search} satisfy;");
        let ran = solve("values", &file, "-a");
        assert_eq!(
            joined(ran.after("x = "), " ").replace(';', ""),
            order,
            "{choice}"
        );
    }
}

/// Only one variable may have its greatest value, and the one that is chosen first gets it.
#[test]
fn variables_are_chosen_as_the_annotation_says() {
    let items = "var 3..5: a :: output_var; var 4..5: b :: output_var; var 2..7: c :: output_var;
        var {0, 1, 6}: d :: output_var; var {3, 8, 9}: e :: output_var;
        var bool: pa; var bool: pb; var bool: pc; var bool: pd; var bool: pe;
        constraint int_eq_reif(a, 5, pa); constraint int_eq_reif(b, 5, pb); constraint int_eq_reif(c, 7, pc);
        constraint int_eq_reif(d, 6, pd); constraint int_eq_reif(e, 9, pe);
        constraint bool_lin_le([1, 1, 1, 1, 1], [pa, pb, pc, pd, pe], 1);";
    let phase = |vars: &str, choice: &str| {
        format!("int_search([{vars}], {choice}, indomain_max, complete)")
    };
    let of_all = |choice| phase("a, b, c, d, e", choice);
    for (search, line) in [
        (of_all("input_order"), "a = 5;"),
        (of_all("first_fail"), "b = 5;"),
        (of_all("most_constrained"), "b = 5;"),
        (of_all("anti_first_fail"), "c = 7;"),
        (of_all("smallest"), "d = 6;"),
        (of_all("largest"), "e = 9;"),
        (of_all("max_regret"), "e = 9;"),
        (
            format!(
                "seq_search([{}, {}])",
                phase("d", "input_order"),
                of_all("first_fail")
            ),
            "d = 6;",
        ),
        (
            "bool_search([pc], input_order, indomain_max, complete)".into(),
            "c = 7;",
        ),
    ] {
        let ran = solve(
            "variables",
            &format!("{items} solve :: {search} satisfy;"),
            "",
        );
        assert!(
            ran.out.lines().any(|own| own == line),
            "{search}\n{}{}",
            ran.out,
            ran.err
        );
    }
}

#[test]
fn random_choices_lose_no_solution() {
    for search in [
        "random_order, indomain_random",
        "dom_w_deg, outdomain_random",
        "occurrence, outdomain_median",
    ] {
        let file = format!("{PAIRS} solve :: int_search([x, y], {search}, complete) satisfy;");
        let ran = solve("random", &file, "-a -r 3");
        assert_eq!((solutions(&ran), &*ran.err), (3, ""), "{search}");
    }
}

#[test]
fn what_is_assumed_or_ignored_gets_a_warning() {
    let file =
        "var int: x :: output_var; solve :: restart_luby(50) :: warm_start([x], [41]) satisfy;";
    let ran = solve("warnings", file, "");
    assert_eq!(ran.out, "x = 41;\n----------\n");
    assert_eq!(
        ran.err,
        "warning: the annotation `restart_luby` is ignored\n\
         warning: `x` has no bounds, so the search and its proofs keep to -2147483647..2147483647\n"
    );
}

#[test]
fn a_bad_file_or_flag_is_an_error() {
    let ran = solve("bad", "var 1..3: x;\nvar float: speed;\nsolve satisfy;", "");
    assert_eq!((ran.code, &*ran.out), (Some(1), "=====ERROR=====\n"));
    assert_eq!(
        ran.err,
        "error: model.fzn:2:12: the float variable `speed` is not supported\n"
    );
    let ran = solve("bad", "solve satisfy;", "--count");
    assert_eq!(
        (ran.code, &*ran.err),
        (
            Some(2),
            "error: --count is for XCSP3, and this file is FlatZinc\n"
        )
    );
}
