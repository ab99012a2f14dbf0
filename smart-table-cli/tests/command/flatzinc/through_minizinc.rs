//! Models that MiniZinc compiles with our library. Without MiniZinc these tests say so and pass,
//! unless `SMART_TABLE_REQUIRE_MINIZINC` is set.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use crate::common::command::Ran;
use crate::common::folder::Folder;
use crate::common::joined;
use crate::common::programs::{program, skip};

/// A model declares those that its constraint names. Their index sets start at several numbers.
const VARIABLES: [(&str, &str); 12] = [
    ("X", "array[1..3] of var -1..3"),
    ("Y", "array[0..2] of var 0..2"),
    ("N", "array[2..5] of var 2..5"),
    ("L", "array[1..3] of var 0..2"),
    ("E", "array[1..3] of var 0..1"),
    ("P", "array[1..3] of var bool"),
    ("Q", "array[1..3] of var bool"),
    ("O", "array[1..3] of var opt 0..2"),
    ("M", "array[1..2, 1..2] of var 0..1"),
    ("W", "array[1..2, 1..2] of var 0..2"),
    ("K", "var -1..3"),
    ("R", "var bool"),
];

/// Each with the predicate that it should reach the solver as.
#[rustfmt::skip]
const GLOBALS: [(&str, &str); 42] = [
    ("all_different(X)", "all_different"),
    ("all_different_except(X, {0, 1})", "all_different"),
    ("all_different_except_0(X)", "all_different"),
    ("K = arg_max(Y)", "maximum_arg"),
    ("K = arg_min(X)", "minimum_arg"),
    ("K = arg_max(P)", "maximum_arg"),
    ("K = arg_min(P)", "minimum_arg"),
    ("bin_packing(3, X, [2, 2, 1])", "bin_packing"),
    ("bin_packing_capa([2, 3], X, [2, 2, 1])", "bin_packing"),
    ("bin_packing_load(Y, X, [1, 0, 2])", "bin_packing"),
    ("circuit(N)", "circuit"),
    ("subcircuit(N)", "subcircuit"),
    ("cumulative(E, L, [1, 2, 1], K)", "cumulative"),
    ("cumulative(O, [1, 2, 1], L, 2)", "cumulative"),
    ("diffn(E, [0, 1, 1], L, [1, 0, 2])", "no_overlap"),
    ("diffn_nonstrict(E, [0, 1, 1], L, [2, 1, 2])", "no_overlap"),
    ("diffn_k(M, W)", "no_overlap"),
    ("diffn_nonstrict_k(M, W)", "no_overlap"),
    ("disjunctive(E, L)", "no_overlap"),
    ("disjunctive_strict(E, L)", "no_overlap"),
    ("disjunctive(O, L)", "no_overlap"),
    ("disjunctive_strict(O, L)", "no_overlap"),
    ("global_cardinality(X, [1, 1, 0], L)", "cardinality"),
    ("global_cardinality(X, [1, 2], [0, 1], [1, 2])", "cardinality_between"),
    ("inverse(X, array1d(0..2, [K, L[1], L[2]]))", "inverse"),
    ("lex_less(L, Y)", "lex_less"),
    ("lex_lesseq(Y, [K, 1])", "lex_less_eq"),
    ("lex_less(P, Q)", "lex_less"),
    ("lex_lesseq(P, Q)", "lex_less_eq"),
    ("mdd([K, X[1]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {0, 2}, {1, 2}, {-1}], [2, 3, 0, 0])", "mdd"),
    ("mdd_nondet([K, L[1]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {1, 2}, {1, 2}, {2}], [2, 3, 0, 0])", "mdd"),
    ("nvalue(K, X)", "n_values"),
    ("regular(X, 2, 2, [|1, 2|0, 1|], 1, {1})", "regular"),
    ("regular(X, 2, 0..1, array2d(1..2, 0..1, [1, 2, 0, 1]), 1, {1})", "regular"),
    ("regular_nfa(X, 2, 2, [|{1, 2}, {}|{2}, {1}|], 1, {2})", "regular_nfa"),
    ("seq_precede_chain(X)", "precedence"),
    ("value_precede(2, 1, X)", "precedence"),
    ("value_precede_chain([2, 0, 1], X)", "precedence"),
    ("table(X, [|1, 2, 3|0, 0, 9|1, 1, 1|])", "table"),
    ("table(P, [|true, false, true|false, false, true|])", "table"),
    ("R <-> table(L, [|1, 2, 0|1, 1, 1|])", "table_reif"),
    ("K = if R then L[1] elseif P[1] then 3 else E[1] endif", "if_then_else"),
];

struct MiniZinc {
    program: PathBuf,
    folder: Folder,
}

impl MiniZinc {
    /// With our solver installed in a folder of this name. `None` if there is no MiniZinc.
    fn new(name: &str) -> Option<Self> {
        let Some(program) = program("MINIZINC", &["minizinc"]) else {
            skip(
                "SMART_TABLE_REQUIRE_MINIZINC",
                "minizinc is not on the PATH",
            );
            return None;
        };
        let folder = Folder::new(&format!("minizinc-{name}"), &[]);
        assert_eq!(folder.run("minizinc install solvers").code, Some(0));
        Some(Self { program, folder })
    }

    fn run(&self, model: &str, flags: &str) -> Ran {
        self.folder.write("model.mzn", model);
        let mut command = Command::new(&self.program);
        command.env("MZN_SOLVER_PATH", self.folder.0.join("solvers"));
        // A solver of the same name may be installed for the user, so the file is named.
        let arguments = format!("--solver solvers/smart-table.msc {flags} model.mzn");
        self.folder.run_other(&mut command, &arguments)
    }

    fn solutions(&self, model: &str, flags: &str) -> BTreeSet<String> {
        let ran = self.run(model, flags);
        let listed = ran.out.strip_suffix("==========\n");
        let listed = listed.unwrap_or_else(|| panic!("{model}\n{}{}", ran.out, ran.err));
        listed
            .split_terminator("----------\n")
            .map(String::from)
            .collect()
    }
}

#[test]
fn whole_globals_mean_what_minizincs_decompositions_do() {
    let Some(minizinc) = MiniZinc::new("globals") else {
        return;
    };
    for (constraint, predicate) in GLOBALS {
        let used = VARIABLES
            .iter()
            .filter(|(name, _)| constraint.contains(name));
        let declarations = joined(
            used.map(|(name, kind)| format!("{kind}: {name} :: add_to_output;")),
            "\n",
        );
        let model = format!(
            "include \"globals.mzn\"; include \"nosets.mzn\";\n{declarations}\nconstraint {constraint};"
        );
        let whole = minizinc.solutions(&model, "-a --fzn whole.fzn");
        assert_eq!(
            whole,
            minizinc.solutions(&model, "-a -G std"),
            "{constraint}"
        );
        let flat = std::fs::read_to_string(minizinc.folder.0.join("whole.fzn")).unwrap();
        assert!(
            flat.contains(&format!("constraint smart_table_{predicate}(")),
            "{constraint}\n{flat}"
        );
    }
}

#[test]
fn an_alternative_means_what_minizincs_decomposition_does() {
    let Some(minizinc) = MiniZinc::new("alternative") else {
        return;
    };
    let model =
        "include \"globals.mzn\"; array[0..2] of var opt 0..1: s; array[0..2] of var 0..1: d;
        constraint alternative(s[0], d[0], [s[1], s[2]], [d[1], d[2]]);";
    assert_eq!(
        minizinc.solutions(model, "-a"),
        minizinc.solutions(model, "-a -G std")
    );
}

#[test]
fn set_variables_become_booleans() {
    let Some(minizinc) = MiniZinc::new("sets") else {
        return;
    };
    let model = "var set of 1..3: s; var set of 2..4: t;
        constraint card(s) = 2 /\\ s union t = 1..4 /\\ s intersect t = {};
        solve :: set_search([s], input_order, indomain_min, complete) satisfy;
        output [\"\\([i | i in fix(s)]) \\([i | i in fix(t)])\\n\"];";
    let expected = ["[1, 2] [3, 4]\n", "[1, 3] [2, 4]\n"].map(String::from);
    assert_eq!(minizinc.solutions(model, "-a"), expected.into());
}

#[test]
fn the_standard_flags_reach_the_solver() {
    let Some(minizinc) = MiniZinc::new("flags") else {
        return;
    };
    let items = "var 0..9: x; var 0..9: y; constraint 3 * x + 5 * y <= 31 /\\ x < y;";
    let best = minizinc.run(
        &format!("{items} solve maximize 2 * x + y;"),
        "-f -i -p 2 -r 5 -s -t 600000",
    );
    assert!(
        best.out.contains("x = 3;\ny = 4;\n") && best.out.contains("==========\n"),
        "{}{}",
        best.out,
        best.err
    );
    assert_eq!(best.after("%%%mzn-stat: objective="), ["10"]);
    assert_eq!(
        minizinc
            .run(items, "-n 3 --strategy tree")
            .after("x = ")
            .len(),
        3
    );
}

#[test]
fn a_float_is_refused_by_name() {
    let Some(minizinc) = MiniZinc::new("floats") else {
        return;
    };
    let ran = minizinc.run("var 0.0..2.0: speed; solve maximize speed;", "-a");
    assert!(
        ran.err
            .contains("the float variable `speed` is not supported"),
        "{}",
        ran.err
    );
}

#[test]
fn installing_again_drops_only_our_own_old_files() {
    let folder = Folder::new("minizinc-install", &[]);
    assert_eq!(folder.run("minizinc install solvers").code, Some(0));
    let read = |name: &str| std::fs::read_to_string(folder.0.join("solvers").join(name));
    let old = read("smart-table-library/fzn_circuit.mzn").unwrap();
    folder.write("solvers/smart-table-library/old.mzn", old);
    folder.write("solvers/smart-table-library/mine.mzn", "% Mine.");
    assert_eq!(folder.run("minizinc install solvers").code, Some(0));
    assert!(
        read("smart-table-library/old.mzn").is_err()
            && read("smart-table-library/mine.mzn").is_ok()
    );
    let configuration: serde_json::Value =
        serde_json::from_str(&read("smart-table.msc").unwrap()).unwrap();
    assert_eq!(configuration["executable"][1], "solve");
}
