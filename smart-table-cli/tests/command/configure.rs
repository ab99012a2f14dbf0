//! `smart-table configure`, run as a user runs it.

use crate::common::file;
use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

const ORDERS: &str = include_str!("../../samples/orders.csv");
const VERDICT: &str = "\
line 4: series=5, pack=0 and roof=black cannot go together, because of the rules trim and bright
line 5: series=7 is never possible, because of the rule budget
line 7: `glod` is not a value of body; did you mean `gold`?
6 orders checked, 3 invalid
";

#[derive(Debug, PartialEq)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Ran {
    /// Without the times, once they are known to be there.
    fn json(&self) -> Value {
        let mut json: Value = serde_json::from_str(&self.out).unwrap();
        let seconds = json.as_object_mut().unwrap().remove("seconds").unwrap();
        assert!(seconds["load"].is_f64() && seconds["answer"].is_f64());
        json
    }
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    let mut child = Command::new(env!("CARGO_BIN_EXE_smart-table"))
        .arg("configure")
        .args(arguments.split_whitespace())
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The command may refuse its arguments before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    Ran {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn car(arguments: &str) -> Ran {
    run(&format!("samples/car.xml {arguments}"), "")
}

fn check(orders: impl AsRef<[u8]>) -> Ran {
    run("samples/car.xml --check -", orders)
}

#[test]
fn what_remains_as_a_table_and_as_json() {
    let choices = "series=5 pack=0 roof!=gold";
    let table = "\
variable  left    values
series    1 of 3  5 (chosen)
pack      1 of 4  0 (chosen)
computer  2 of 3  1 2
body      1 of 4  red
roof      1 of 4  red

2 configurations remain
";
    assert_eq!(car(choices).out, table);
    let values =
        json!({"series": [5], "pack": [0], "computer": [1, 2], "body": ["red"], "roof": ["red"]});
    assert_eq!(
        car(&format!("{choices} --json")).json(),
        json!({"status": "ok", "values": values, "count": "2"})
    );
    assert_eq!(
        car(&format!("{choices} --json --memory 0")).json(),
        json!({"status": "ok", "values": values, "count": null})
    );
    assert!(car("--memory 0").out.contains("the count is unavailable"));
}

#[test]
fn a_conflict_names_only_what_it_needs() {
    let choices = "roof=red series=5 computer=1 pack=3";
    let ran = car(choices);
    let sentence = "conflict: series=5 and pack=3 cannot go together, because of the rule budget\n";
    assert_eq!((ran.code, &*ran.out), (0, sentence));
    assert_eq!(
        car(&format!("--json {choices}")).json(),
        json!({"status": "conflict", "choices": ["series=5", "pack=3"], "rules": ["budget"]})
    );
    assert_eq!(
        car("pack=0 pack=1").out,
        "conflict: pack=0 and pack=1 cannot go together\n"
    );

    let never = file(
        r#"<var id="x"> 0 1 </var>"#,
        r#"<intension id="big"> gt(x,1) </intension>"#,
    );
    assert_eq!(
        run("- x=0 --json", never).json(),
        json!({"status": "conflict", "choices": [], "rules": ["big"]})
    );
}

#[test]
fn free_and_wide_variables_count() {
    let model = file(
        r#"<var id="free"> 0..999999999 </var> <array id="x" size="[2]"> -1..1 </array>"#,
        "<intension> lt(x[0],x[1]) </intension>",
    );
    let wide = json!([{"min": 0, "max": 4}, {"min": 6, "max": 999_999_999}]);
    assert_eq!(
        run("- x[0]=-1 free!=5 --json", &model).json(),
        json!({"status": "ok", "values": {"free": wide, "x[0]": [-1], "x[1]": [0, 1]}, "count": "1999999998"})
    );
    assert!(
        run("-", &model)
            .out
            .ends_with("\n3,000,000,000 configurations remain\n")
    );
}

#[test]
fn a_mistake_suggests_the_nearest() {
    for (choice, message) in [
        (
            "serie=5",
            "there is no variable `serie`; did you mean `series`?",
        ),
        (
            "Roof=red",
            "there is no variable `Roof`; did you mean `roof`?",
        ),
        (
            "series=8",
            "`8` is not a value of series; did you mean `7`?",
        ),
        (
            "series=1e99",
            "`1e99` is not a value of series; did you mean `7`?",
        ),
        (
            "body=whit",
            "`whit` is not a value of body; did you mean `white`?",
        ),
        ("body", "expected NAME=VALUE or NAME!=VALUE, found `body`"),
        (
            "body=red\x1b",
            r"`red\u{1b}` is not a value of body; did you mean `red`?",
        ),
    ] {
        let ran = car(choice);
        assert_eq!(
            (ran.code, &*ran.out, ran.err),
            (1, "", format!("error: {message}\n"))
        );
        let json: Value = serde_json::from_str(&car(&format!("{choice} --json")).out).unwrap();
        assert_eq!(json, json!({"status": "error", "error": message}));
    }
}

#[test]
fn each_invalid_order_has_its_line_and_reason() {
    let ran = car("--check samples/orders.csv");
    assert_eq!((ran.code, &*ran.out), (1, VERDICT));
    let json = car("--check samples/orders.csv --json").json();
    assert_eq!(
        (&json["status"], &json["orders"]),
        (&json!("invalid"), &json!(6))
    );
    assert_eq!(
        json["invalid"][1],
        json!({"line": 5, "choices": ["series=7"], "rules": ["budget"]})
    );

    let ran = check("series\n3\n5\n");
    assert_eq!((ran.code, &*ran.out), (0, "2 orders checked, all valid\n"));
    let ran = run("samples/car.xml pack=3 --check -", "series\n3\n5\n");
    assert!(
        ran.out.starts_with("line 3: pack=3 and series=5 cannot"),
        "{ran:?}"
    );
}

#[test]
fn orders_as_spreadsheets_save_them() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, tabs) = (format!("\u{FEFF}{ORDERS}"), ORDERS.replace(',', "\t"));
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\", \""));
    let padded = ORDERS
        .bytes()
        .flat_map(|byte| [byte, 0xA0].into_iter().take(1 + usize::from(byte == b',')));
    let forms: [Vec<u8>; 13] = [
        marked.clone().into(),
        utf16(&marked, u16::to_be_bytes),
        utf16(&format!("\u{FEFF}{tabs}"), u16::to_le_bytes),
        utf16(ORDERS, u16::to_le_bytes),
        padded.collect(),
        tabs.into(),
        ORDERS.replace(',', " ; ").replace('2', "2,0").into(),
        ORDERS.replace('\n', "\r\n").into(),
        ORDERS.replace('\n', "\r").into(),
        ORDERS.replace('\n', ",,\n").into(),
        ORDERS.lines().map(quoted).collect::<String>().into(),
        ORDERS.to_uppercase().replace("GLOD", "glod").into(),
        format!("{ORDERS}\n,,,,\n \n\x1A").into(),
    ];
    for form in forms {
        assert_eq!(
            check(&form).out,
            VERDICT,
            "{}",
            String::from_utf8_lossy(&form)
        );
    }
}

#[test]
fn lines_count_titles_and_empty_rows() {
    let ran = check(b"sep=;\r\nCommandes d'\xE9t\xE9, series\r\n\r\nbody;series\r\n\r\n;\r\n\"red\r\n\";7\r\n\r\n\r\nros\xE9\r\n;;1");
    assert_eq!(
        ran.out,
        "line 7: series=7 is never possible, because of the rule budget\n\
         line 11: `rosé` is not a value of body; did you mean `red`?\n\
         line 12: `1` is in column 3, which has no name\n\
         3 orders checked, 3 invalid\n"
    );
}

#[test]
fn formatted_numbers_are_read_unless_ambiguous() {
    let directory = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let path = directory.join("configure-numbers.csv");
    let good = "−2\n(2)\n2-\n1.25000E+04\n'1\n+1.00\n12 500\n12'500\n1,250,000\n1.250.000,00\n\"=\"\"1\"\"\"\n";
    std::fs::write(
        &path,
        format!("n;\n{good}12.500\n1,000\n1.5\n1 2500\n1.25E+06\n"),
    )
    .unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_smart-table"));
    let model = directory.join("configure-numbers.xml");
    std::fs::write(
        &model,
        file(r#"<var id="n"> -2 1 12500 1250000 </var>"#, ""),
    )
    .unwrap();
    let output = child
        .arg("configure")
        .arg(model)
        .args(["--json", "--check"])
        .arg(path)
        .output()
        .unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    let invalid = json["invalid"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(invalid.iter().map(|order| &order["line"])),
        [13, 14, 15, 16, 17]
    );
    assert!(
        invalid[0]["error"]
            .as_str()
            .unwrap()
            .contains("decimals or for thousands")
    );
}

#[test]
fn a_file_that_cannot_be_judged_exits_with_2() {
    for (orders, message) in [
        (&b"\n\n"[..], "the file is empty"),
        (
            b"Orders\nseries,bodi\n3,red\n",
            ":2: there is no variable `bodi`; did you mean `body`?",
        ),
        (
            b"Orders\nserie;bodi\n3;red\n",
            ":2: there is no variable `serie`; did you mean `series`?",
        ),
        (b"PK\x03\x04", "save its sheet as CSV"),
        (b"series\n3\0\n5\n", "not text"),
    ] {
        let ran = check(orders);
        assert!(
            ran.code == 2 && ran.out.is_empty() && ran.err.contains(message),
            "{ran:?}"
        );
    }
    assert_eq!(car("--check missing.csv").code, 2);
    let ran = run(
        "samples/car.xml --check - --ignore-column order",
        "Order,series\nA-17,3\n",
    );
    assert_eq!((ran.code, &*ran.out), (0, "1 order checked, all valid\n"));
}

#[test]
fn json_warns_of_numbers_that_javascript_would_round() {
    let large = (1_i64 << 53) + 1;
    for (domain, values) in [
        (format!("0 {large}"), json!([0, large])),
        (format!("-{large}..0"), json!([{"min": -large, "max": 0}])),
    ] {
        let model = file(&format!("<var id='x'>{domain}</var>"), "");
        let json = run("- --json", &model).json();
        assert_eq!(json["values"]["x"], values);
        assert!(json["notes"][0].as_str().unwrap().contains("beyond 2^53"));
        assert_eq!(run("- x=0 --json", &model).json().get("notes"), None);
    }
}

#[test]
fn full_width_characters_are_read() {
    let widen = |character: char| match character.is_ascii_alphanumeric() {
        true => char::from_u32(u32::from(character) + 0xFEE0).unwrap(),
        false => character,
    };
    let wide: String = ORDERS.chars().map(widen).collect();
    assert_eq!(check(wide.replace("ｇｌｏｄ", "glod")).out, VERDICT);
    assert_eq!(
        check("series\n＋５．０\n－３\n").out,
        "line 3: `－３` is not a value of series; did you mean `3`?\n2 orders checked, 1 invalid\n"
    );
}

fn check_with_notes(orders: &str) -> Ran {
    run("samples/car.xml --check - --ignore-column note", orders)
}

#[test]
fn a_layout_that_hides_an_order_is_refused() {
    let (open, runs_on) = ("a quote opens a cell", "a quoted cell runs on to line");
    let (differs, above) = (
        "this header differs from that of line 1",
        "this looks like an order",
    );
    for (orders, line, cause) in [
        (
            "series,pack,note\n5,1,\"19 inch wheels\n7,0,ok\n5,3,ok\n",
            2,
            open,
        ),
        ("series,note\n\n5,\"a \"\"b\"\"\n7,ok\n3,\"c\"\n", 3, open),
        ("note,series\n\"a\nb\",\"5\n", 3, open),
        ("note,series\n\"rush,7", 2, open),
        ("note,series,pack\n\"rush,7,\"0\"\n", 2, open),
        ("series,\"note\n7,ok\n", 1, open),
        ("series,note\n5,\"19 inch\n7,ok\n3,20\"\n", 2, runs_on),
        ("note;series\n\"19 inch;7\n20\";5\n", 2, runs_on),
        (
            "series,pack\n7,0\n5,3\nseries,pack,roof\n5,1,red\n",
            4,
            differs,
        ),
        ("series,pack\n3,0\npack,series\n3,3\n", 3, differs),
        ("series,note\n3,ok\n,pack\n,9\n", 3, differs),
        ("series;pack\n7;0\nseries,pack,roof\n5,1,red\n", 3, differs),
        ("body\nglod\nseries,pack\n5,1\n", 3, differs),
        ("roof,bodi\nred,white\nseries,pack\n5,1\n", 3, differs),
        ("7,0\nseries,pack\n5,1\n", 1, above),
        ("\"Orders\n7,0\nMay\"\nseries,pack\n5,1\n", 2, above),
    ] {
        let ran = check_with_notes(orders);
        let message = format!("error: -:{line}: {cause}");
        assert!(
            ran.code == 2 && ran.err.starts_with(&message),
            "{orders}: {ran:?}"
        );
    }
    let ran = check_with_notes("note,series\nok,3\nok;7\n");
    assert!(
        ran.out
            .starts_with("line 3: `ok;7` does not have the separator"),
        "{ran:?}"
    );
}

#[test]
fn notes_titles_and_repeated_headers_hide_nothing() {
    for orders in [
        "series,note,pack\n5,\"call first,\nthen ship, \"\"fast\"\", please\",1\n3,19\" wheels,0\n",
        "note,series\n\"two\nlines\",5\n\"19\" wheels,3",
        "series,pack\n5,1\n\u{FEFF}Series, PACK,\n3,0\n",
    ] {
        let ran = check_with_notes(orders);
        assert_eq!(
            (&*ran.out, &*ran.err),
            ("2 orders checked, all valid\n", "")
        );
    }
    let ran = check("series,roof\n3,\"black\nmore\"\n");
    assert!(
        ran.out.starts_with(r"line 2: `black\nmore` is not a value"),
        "{ran:?}"
    );
    let ran = check("Week,3\n\nseries,pack,roof\n5,1,red\n");
    let note = "note: -:3: this is the header, and the lines above it are skipped\n";
    assert_eq!((ran.code, &*ran.err), (0, note));
}

#[test]
fn an_order_that_is_spelt_like_the_header_is_judged() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("configure-namesake.xml");
    let model = file(
        "<var id='sport' type='symbolic'>sport plain</var>",
        "<intension>eq(sport,plain)</intension>",
    );
    std::fs::write(&path, model).unwrap();
    let orders = path.with_extension("csv");
    std::fs::write(&orders, "sport\nplain\nsport\n").unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_smart-table"))
        .arg("configure")
        .args([&path, &"--check".into(), &orders])
        .output()
        .unwrap();
    assert!(
        output
            .stdout
            .starts_with(b"line 3: sport=sport is never possible")
    );
}

#[test]
fn a_file_of_one_column_is_not_split_at_a_sign_in_its_values() {
    let ran = check("body\nred|white\nred|gold\n");
    let fault = "line 2: `red|white` is not a value of body";
    assert!(ran.out.starts_with(fault), "{ran:?}");
}

#[test]
fn a_guessed_encoding_is_noted() {
    assert!(
        check(b"body\nros\xE9\n")
            .err
            .contains("read as Windows-1252")
    );
    assert_eq!(check("body\nrosé\n").err, "");
}
