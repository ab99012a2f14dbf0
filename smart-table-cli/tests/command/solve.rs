//! `smart-table solve`, run as a user runs it.

use crate::common::command::*;
use crate::common::file;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read};
use std::process::Command;

const CAR: &str = include_str!("../../samples/car.xml");

fn permutations(size: usize) -> String {
    file(
        &format!("<array id='x' size='[{size}]'>1..{size}</array><var id='free'>5..9</var>"),
        "<allDifferent>x[]</allDifferent>",
    )
}

/// Any permutation is a solution, and proving the best takes for ever.
fn endless_optimisation() -> String {
    let objective = "<objectives><minimize type='sum'><list>x[]</list><coeffs>1..40</coeffs></minimize></objectives></instance>";
    permutations(40).replace("</instance>", objective)
}

#[test]
fn the_sample_is_solved_to_its_optimum() {
    let ran = finish(spawn("samples/car.xml"));
    assert_eq!((ran.code, &*ran.err), (Some(0), ""));
    let costs: Vec<i64> = ran
        .after("o ")
        .iter()
        .map(|cost| cost.parse().unwrap())
        .collect();
    assert!(
        costs.is_sorted_by(|a, b| a < b) && costs.ends_with(&[29]),
        "{costs:?}"
    );
    let lines: Vec<_> = ran.out.lines().skip(costs.len()).collect();
    assert_eq!(lines[0], "s OPTIMUM FOUND");
    assert!(lines[1].starts_with("v <instantiation type=\"optimum\" cost=\"29\"> <list> series pack computer body roof </list> <values> 5 2 2 "));
    assert_eq!(lines[2], format!("d SOLUTIONS {}", costs.len()));
    assert!(lines[3].starts_with("d FAILURES "));
    assert_eq!(
        lines[4]
            .strip_prefix("d SEARCH_SECONDS ")
            .unwrap()
            .split_once('.')
            .unwrap()
            .1
            .len(),
        6
    );
}

#[test]
fn input_order_finds_the_least_solution_first() {
    let ran = solve("--order input", &permutations(3));
    assert_eq!(ran.after("s "), ["SATISFIABLE"]);
    assert_eq!(
        ran.after("v "),
        [
            "<instantiation type=\"solution\"> <list> x[0] x[1] x[2] free </list> <values> 1 2 3 5 </values> </instantiation>"
        ]
    );
}

#[test]
fn a_count_leaves_out_unconstrained_variables_and_says_so() {
    for options in [
        "",
        "--order dom",
        "--order dom-ddeg",
        "--threads 2",
        "--table smart-str2",
        "--table compact-table",
    ] {
        let ran = solve(&format!("--count {options}"), &permutations(5));
        assert_eq!(ran.after("d SOLUTIONS "), ["120"], "{options}");
        assert_eq!(
            ran.after("c "),
            ["the count leaves out 1 variable that occurs in no constraint: free"]
        );
    }
}

#[test]
fn all_prints_each_solution_once() {
    for options in ["--all", "--all --threads 2"] {
        let ran = solve(options, &permutations(4));
        assert_eq!(ran.after("v ").len(), 24);
        assert_eq!(
            ran.after("v ")
                .iter()
                .collect::<std::collections::HashSet<_>>()
                .len(),
            24
        );
    }
}

#[test]
fn no_solution_is_an_answer_too() {
    let xml = file("<var id='x'>0 1</var>", "<intension>gt(x,1)</intension>");
    let ran = solve("", &xml);
    assert_eq!(
        (ran.code, ran.after("s "), ran.after("v ")),
        (Some(0), vec!["UNSATISFIABLE"], vec![])
    );
    let json = solve("--all --json", &xml).json();
    assert_eq!(
        (&json["status"], &json["all"]),
        (&json!("unsatisfiable"), &json!([]))
    );
}

#[test]
fn json_is_one_object() {
    let best = solve("--json --order input", CAR).json();
    assert_eq!(
        (&best["status"], &best["cost"], &best["complete"]),
        (&json!("optimum"), &json!(29), &json!(true))
    );
    assert_eq!(
        best["solution"],
        json!({"series": 5, "pack": 2, "computer": 2, "body": "red", "roof": "black"})
    );
    let all = solve("--json --all", CAR).json();
    assert_eq!(
        (all["all"].as_array().unwrap().len(), &all["solutions"]),
        (120, &json!(120))
    );
    assert_eq!(all["notes"], json!(["the objective of line 28 is ignored"]));
}

#[test]
fn shards_add_up_and_claim_nothing_about_the_whole() {
    let mut total = 0;
    for index in 0..3 {
        let ran = solve(&format!("--count --shard {index}/3"), &permutations(6));
        assert!(ran.out.contains(&format!(
            "c shard {index}/3: this answer covers only its part"
        )));
        total += ran.after("d SOLUTIONS ")[0].parse::<u64>().unwrap();
        let status = &solve(&format!("--json --shard {index}/3"), CAR).json()["status"];
        assert!(status == "satisfiable" || status == "unknown", "{status}");
    }
    assert_eq!(total, 720);
}

#[test]
fn a_count_cut_short_is_a_lower_bound() {
    let ran = solve("--count --time-limit 0.2", &permutations(30));
    assert_eq!(ran.code, Some(0));
    assert!(
        ran.after("c ")
            .iter()
            .any(|note| note.contains("lower bound")),
        "{}",
        ran.out
    );
}

#[test]
fn the_time_limit_holds_while_the_input_stalls() {
    let mut child = spawn("- --time-limit 0.1");
    let _open = child.stdin.take();
    let ran = finish(child);
    assert_eq!((ran.code, ran.after("s ")), (Some(0), vec!["UNKNOWN"]));
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_so_far() {
    for signal in ["INT", "TERM"] {
        let mut child = start("", &endless_optimisation());
        let mut reader = BufReader::new(child.stdout.take().unwrap());
        let mut out = String::new();
        reader.read_line(&mut out).unwrap();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        reader.read_to_string(&mut out).unwrap();
        let ran = Ran {
            out,
            ..finish(child)
        };
        assert_eq!((ran.code, ran.after("s ")), (Some(0), vec!["SATISFIABLE"]));
        assert!(
            ran.after("v ")[0].contains(&format!("cost=\"{}\"", ran.after("o ").last().unwrap()))
        );
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = start("--all", &permutations(30));
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let ran = finish(child);
    assert_eq!((ran.code, &*ran.err), (Some(0), ""));
}

#[test]
fn bad_files_exit_with_1() {
    let ran = solve("", &CAR.replace("in(body,", "in(bodi,"));
    assert_eq!(
        (ran.code, &*ran.out, &*ran.err),
        (
            Some(1),
            "",
            "error: <stdin>:20:32: unknown variable `bodi`\n"
        )
    );

    let tree = CAR.replace("intension", "tree");
    let ran = solve("", &tree);
    assert_eq!((ran.code, ran.after("s ")), (Some(1), vec!["UNSUPPORTED"]));
    assert_eq!(ran.err, "error: <stdin>:20:5: <tree> is not supported\n");
    let json = solve("--json", &tree).json();
    assert_eq!(
        (&json["status"], &json["line"]),
        (&json!("unsupported"), &json!(20))
    );

    let ran = finish(spawn("missing.xml"));
    assert!(
        ran.code == Some(1) && ran.err.starts_with("error: missing.xml: cannot read"),
        "{}",
        ran.err
    );
}

#[test]
fn bad_usage_exits_with_2() {
    for options in [
        "--count --all",
        "--order best",
        "--time-limit -1",
        "--time-limit nan",
        "--threads 0",
        "--shard 3/3",
        "--shard 1",
    ] {
        assert_eq!(
            finish(spawn(&format!("samples/car.xml {options}"))).code,
            Some(2),
            "{options}"
        );
    }
}

#[test]
fn json_warns_of_numbers_that_javascript_would_round() {
    let warns = |json: &Value| json["notes"].to_string().contains("beyond 2^53");
    let exact = 1_i64 << 53;
    for (value, expected) in [(exact, false), (exact + 1, true), (-exact - 1, true)] {
        let xml = file(&format!("<var id='x'>{value}</var>"), "");
        let (one, all) = (
            solve("--json", &xml).json(),
            solve("--json --all", &xml).json(),
        );
        assert_eq!([&one["solution"]["x"], &all["all"][0]["x"]], [value; 2]);
        assert_eq!([warns(&one), warns(&all)], [expected; 2]);
    }
    let objective =
        format!("<objectives><maximize>add(x,{exact})</maximize></objectives></instance>");
    let xml = file("<var id='x'>0 1</var>", "").replace("</instance>", &objective);
    let best = solve("--json", &xml).json();
    assert!(best["cost"] == exact + 1 && warns(&best), "{best}");
}

#[test]
fn a_lexicographic_objective_has_a_cost_for_each_term() {
    // With the wide domain, no variable can stand for two terms, so each gets a search of its own.
    for domain in ["0..9", "0..9 100000000"] {
        let xml = |objectives: &str| {
            let variables = format!("<array id='x' size='[4]'>{domain}</array>");
            let rules = "<sum><list>x[]</list><condition>(eq,20)</condition></sum>\
                         <allDifferent>x[]</allDifferent>";
            file(&variables, rules).replace("</instance>", &format!("{objectives}</instance>"))
        };
        let least = xml("<objectives><minimize type='lex'>x[]</minimize></objectives>");
        let ran = solve("", &least);
        assert_eq!(ran.after("s "), ["OPTIMUM FOUND"]);
        assert_eq!(ran.after("o ").last(), Some(&"0 3 8 9"));
        assert!(ran.out.contains("cost=\"0 3 8 9\""), "{}", ran.out);
        let of_shard = |shard| {
            let cost = solve(&format!("--json --shard {shard}/3"), &least).json()["cost"].take();
            serde_json::from_value::<Vec<i64>>(cost).ok()
        };
        assert_eq!((0..3).filter_map(of_shard).min(), Some(vec![0, 3, 8, 9]));

        let mixed = xml("<objectives combination='lexico'><maximize>x[0]</maximize>\
                         <minimize>x[1]</minimize><maximize>x[2]</maximize></objectives>");
        let json = solve("--json", &mixed).json();
        assert_eq!(json["status"], "optimum");
        assert_eq!(json["cost"], json!([9, 0, 8]));
    }
}
