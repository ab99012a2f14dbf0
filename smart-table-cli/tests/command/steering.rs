//! `--hint`, `--branch-on`, the bound and `--explain`, run as a user runs them.

use crate::common::command::{Ran, solve};
use crate::common::file;
use serde_json::json;
use std::sync::atomic::{AtomicUsize, Ordering};

const CAR: &str = include_str!("../../samples/car.xml");
const SEATS: &str = "<array id='x' size='[4]'><domain for='x[0] x[2..3]'>1..9</domain></array>\
                     <array id='s' size='[2]' type='symbolic'>red 4x4 gold</array>\
                     <var id='free'>0 1</var>";

fn seats() -> String {
    let constraints = "<allDifferent>x[]</allDifferent><allEqual>s[]</allEqual>";
    file(SEATS, constraints)
}

fn hinted(options: &str, input: &str, hint: impl AsRef<[u8]>) -> Ran {
    static FILES: AtomicUsize = AtomicUsize::new(0);
    let number = FILES.fetch_add(1, Ordering::Relaxed);
    let name = format!("hint-{}-{number}", std::process::id());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name);
    std::fs::write(&path, hint).unwrap();
    let ran = solve(&format!("{options} --hint {}", path.display()), input);
    std::fs::remove_file(path).unwrap();
    ran
}

fn instantiation(list: &str, values: &str) -> String {
    format!("<instantiation><list>{list}</list><values>{values}</values></instantiation>")
}

#[test]
fn the_commands_own_output_is_a_hint() {
    for options in ["", "--json"] {
        let output = solve(options, CAR).out;
        assert_eq!(hinted("", CAR, &output).after("o "), ["29"]);
        let saved = format!("\u{feff}{}", output.replace('\n', "\r\n"));
        let utf16 = Vec::from_iter(saved.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(hinted("", CAR, utf16).after("o "), ["29"]);
    }
    let all = solve("--all --json", CAR);
    let again = hinted("--count --json", CAR, &all.out).json();
    assert_eq!(again["solutions"], 120);
}

#[test]
fn a_hint_may_be_written_in_several_ways() {
    let whole = instantiation("x[] s[]", "7 3 5 gold gold");
    for hint in [
        whole.clone(),
        format!("\u{1b}[92mv\t{whole}\u{1b}[0m"),
        instantiation("x[] s[] free", "7 * 3 5 goldx2 1"),
        instantiation("s x", "gold * 7 3 5"),
        format!("<?xml version='1.0' encoding='ISO-8859-1'?><!-- é -->{whole}"),
        format!(
            "c é\nv {}\no 1\nv {}",
            instantiation("x", "1 2 3"),
            whole.replace("><", ">\nv <")
        ),
        r#"{"x": [7, null, 3.0, 5], "s[1]": "gold", "s[0]": "gold"}"#.into(),
    ] {
        let ran = hinted("--json", &seats(), &hint);
        let expected =
            json!({"x[0]": 7, "x[2]": 3, "x[3]": 5, "s[0]": "gold", "s[1]": "gold", "free": 0});
        assert_eq!(ran.json()["solution"], expected, "{hint}");
    }
    let partial = hinted("--json", &seats(), instantiation("x[2] s", "8 4x4 *")).json();
    assert_eq!(partial["solution"]["x[2]"], 8);
    assert_eq!(partial["solution"]["s[1]"], "4x4");
}

#[test]
fn a_wrong_hint_changes_no_answer() {
    let ran = hinted("", CAR, instantiation("series pack computer", "7 3 0"));
    assert_eq!(ran.after("s "), ["OPTIMUM FOUND"]);
    assert_eq!(ran.after("o ").last(), Some(&"29"));
    let note = "the hint computer = 0 is outside the variable's domain, and is ignored";
    assert_eq!(ran.after("c "), [note]);
}

#[test]
fn a_bad_hint_is_refused_with_its_place() {
    let xml = |list, values| format!("c\nv {}", instantiation(list, values));
    for (hint, message) in [
        (xml("y", "1"), ":2:24: unknown variable `y`"),
        (
            xml("x[4]", "1"),
            ":2:26: the index 4 of `x` is out of range",
        ),
        (
            xml("x", "1 2"),
            ":2:3: <instantiation> needs 3 values, but has 2",
        ),
        (
            xml("x", "1x99999999999999"),
            ":2:3: <instantiation> needs 3 values",
        ),
        (xml("s", "red rde"), ":2:44: `s[1]` has no symbol `rde`"),
        (
            xml("x[0]", "1.5"),
            ":2:43: `x[0]` takes an integer of 64 bits, not `1.5`",
        ),
        (seats(), ":1:1: <instance> is not <instantiation>"),
        ("{\n\"x[0]\" 1}".into(), ":2:8: bad JSON: expected `:`"),
        (r#"{"x": 1}"#.into(), ": `x` needs 3 values, but has 1"),
        (r#"{"y": 1}"#.into(), ": unknown variable `y`"),
        (
            r#"{"status": "unknown", "solution": null}"#.into(),
            ": holds no solution",
        ),
        ("s UNKNOWN\n".into(), ": holds no solution"),
        (String::new(), ": holds no solution"),
    ] {
        let ran = hinted("", &seats(), &hint);
        assert_eq!((ran.code, &*ran.out), (Some(1), ""), "{hint}");
        assert!(
            ran.err.contains("hint-") && ran.err.contains(message),
            "{}",
            ran.err
        );
    }
    assert_eq!(solve("--hint -", "").code, Some(2));
}

#[test]
fn it_branches_on_the_named_variables_first() {
    let first = |options: &str| {
        let json = solve(&format!("--json --order input {options}"), &seats()).json();
        ["x[0]", "x[2]", "x[3]"].map(|name| json["solution"][name].clone())
    };
    assert_eq!(first("--branch-on x"), [1, 2, 3]);
    assert_eq!(first("--branch-on x[3],free,x[1..2]"), [3, 2, 1]);
    assert_eq!(first("--branch-on x[2] --branch-on x[]"), [2, 1, 3]);
    let count = solve("--count --branch-on s", &seats());
    assert_eq!(count.after("d SOLUTIONS "), ["1512"]);
    for (list, message) in [
        ("y", "unknown variable `y`"),
        ("x[1]", "the list has no variable"),
    ] {
        let ran = solve(&format!("--branch-on {list}"), &seats());
        assert_eq!(ran.code, Some(2));
        assert_eq!(ran.err, format!("error: --branch-on: {message}\n"));
    }
}

#[test]
fn the_bound_is_on_the_files_own_cost() {
    let standing = |options: &str, input: &str| {
        let json = solve(&format!("--json {options}"), input).json();
        json!([json["bound"], json["gap"]])
    };
    assert_eq!(standing("", CAR), json!([29, 0.0]));
    let objective = "<maximize> add(mul(5,series),pack,computer) </maximize>";
    let ranked = CAR.replace(objective, "<maximize type='lex'>series pack</maximize>");
    for (options, input) in [
        ("--shard 0/2", CAR),
        ("--count", CAR),
        ("", &ranked),
        ("", &seats()),
    ] {
        assert_eq!(standing(options, input), json!([null, null]), "{options}");
    }
}

#[test]
fn a_stopped_search_gives_its_bound_and_gap() {
    let ruler = file(
        "<array id='x' size='[40]'>0..99</array>",
        "<allDifferent>x[]</allDifferent>",
    );
    let objective = "<objectives><minimize type='sum'>x[]</minimize></objectives></instance>";
    let ran = solve(
        "--order input --time-limit 1",
        &ruler.replace("</instance>", objective),
    );
    let last = |prefix| {
        ran.after(prefix)
            .last()
            .map(|text| text.parse::<f64>().unwrap())
    };
    // A busy machine may be stopped before it has a solution.
    if let Some(best) = last("o ") {
        let (bound, gap) = (last("d BOUND ").unwrap(), last("d GAP ").unwrap());
        assert!(bound <= 780.0 && (gap - (best - bound) / best).abs() < 1e-6);
    }
}

const CLASHING: &str = "<block note='in order &amp;\n  apart'><slide><list>x[]</list><intension>lt(%0,%1)</intension></slide></block>
<group id='cap' note='R & D'><intension>le(%0,%1)</intension>
<args>x[3] 9</args>
<args>x[2] 3</args></group>
<intension note='spare'>ne(x[3],7)</intension><intension note='needed'>ge(x[0],2)</intension>";

#[test]
fn an_explanation_names_the_rules_as_the_file_does() {
    let xml = file("<array id='x' size='[4]'>0..9</array>", CLASHING);
    let ran = solve("--explain --time-limit 600", &xml);
    assert_eq!(
        (ran.code, ran.after("s ")),
        (Some(0), vec!["UNSATISFIABLE"])
    );
    assert_eq!(
        ran.after("c "),
        [
            "these 4 rules cannot all hold:",
            "  line 5: intension in window 0 (in order & apart)",
            "  line 5: intension in window 1 (in order & apart)",
            "  line 8: intension cap[1] (R & D)",
            "  line 9: intension (needed)",
        ]
    );
    let explanation = &solve("--explain --json --time-limit 600", &xml).json()["explanation"];
    assert_eq!(explanation["minimal"], true);
    assert_eq!(
        explanation["rules"][2],
        json!({"line": 8, "element": "intension", "id": "cap[1]", "note": "R & D", "window": null})
    );
}

#[test]
fn an_explanation_may_blame_no_constraint() {
    let best = solve("--explain --json", CAR).json();
    assert_eq!(
        (&best["cost"], best.get("explanation")),
        (&json!(29), Some(&json!(null)))
    );
    let empty = file(
        "<var id='a'>0 1</var><var id='b'/>",
        "<intension>eq(a,0)</intension>",
    );
    assert_eq!(
        solve("--explain", &empty).after("c "),
        ["the variable b has no values"]
    );
    let undefined = file("<var id='a'>0</var>", "<intension>eq(a,0)</intension>").replace(
        "</instance>",
        "<objectives><minimize>div(1,a)</minimize></objectives></instance>",
    );
    assert_eq!(
        solve("--explain --time-limit 600", &undefined).after("c "),
        ["this rule cannot hold:", "  line 6: minimize"]
    );
}
