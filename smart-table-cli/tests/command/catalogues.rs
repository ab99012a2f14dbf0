//! `configure` and `check` on catalogues, run as a shop runs them.

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

const PARTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/parts");
const CAR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/car.xml");
/// Users have files like this one, so it must never be changed, and every release must read it.
const FORMAT_1: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/stored/choices-format-1.json"
);

#[derive(Debug)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:?}"))
    }
}

fn run(arguments: &[&str]) -> Ran {
    let output = Command::new(env!("CARGO_BIN_EXE_smart-table"))
        .args(arguments)
        .output()
        .unwrap();
    Ran {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn configure(path: &str, arguments: &[&str]) -> Ran {
    run(&[&["configure", path], arguments].concat())
}

/// The path of a folder with just these files.
fn folder(name: &str, files: &[(&str, &[u8])]) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("catalogues-{name}"));
    let _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(&path).unwrap();
    (files.iter()).for_each(|(name, bytes)| std::fs::write(path.join(name), bytes).unwrap());
    path.to_str().unwrap().into()
}

const SMALL: [(&str, &[u8]); 2] = [
    (
        "cpu.csv",
        b"cpu,socket,wifi,sum price\nHawk 5,AM4,false,99.90\nHawk 7,AM5,true,200",
    ),
    (
        "board.csv",
        b"board,socket,sum price\nAspen,AM4,50.50\nBirch,AM5,60\nBeech,AM5,70",
    ),
];

#[test]
fn what_remains_has_totals_and_the_cheapest_product() {
    let shop = folder("small", &SMALL);
    let arguments = ["price<=265", "--cheapest", "price"];
    let expected = "\
variable  left    values
board     2 of 3  Aspen, Birch
socket    2 of 2  AM4, AM5
cpu       2 of 2  Hawk 5, Hawk 7
wifi      2 of 2  false, true

total  least   greatest
price  150.40  260.00

variable  at the least price
board     Aspen
socket    AM4
cpu       Hawk 5
wifi      false
price     150.40

2 configurations remain
";
    assert_eq!(configure(&shop, &arguments).out, expected);
    let ran = configure(&shop, &[&arguments[..], &["--json"]].concat());
    let start = concat!(
        r#"{"status":"ok","values":{"board":["Aspen","Birch"],"socket":["AM4","AM5"],"cpu":["Hawk 5","Hawk 7"],"#,
        r#""wifi":[false,true]},"count":"2","totals":{"price":{"min":150.40,"max":260.00}},"#,
        r#""best":{"board":"Aspen","socket":"AM4","cpu":"Hawk 5","wifi":false,"price":150.40},"seconds":"#
    );
    assert!(
        ran.out.starts_with(start) && ran.json().is_object(),
        "{ran:?}"
    );
    assert!(
        configure(&shop, &["--cheapest", "cpu"])
            .err
            .contains("takes a total")
    );
}

#[test]
fn a_conflict_has_its_rows_and_its_repair() {
    let choices = ["graphics=Flare 90", "cpu=Hawk 7", "psu=Brook 450"];
    let expected = "conflict: graphics=Flare 90 and psu=Brook 450 cannot go together, because of \
                    graphics.csv row 8, psu.csv row 3, fit.csv row 2 and the total watts\n\
                    repair: to have psu=Brook 450, take back graphics=Flare 90\n";
    let ran = configure(PARTS, &choices);
    assert_eq!((ran.code, &*ran.out), (0, expected));
    let json = configure(PARTS, &[&choices[..], &["--json"]].concat()).json();
    assert_eq!(
        json["sheets"][0],
        json!({"sheet": "graphics.csv", "rows": [8]})
    );
    assert_eq!(
        json["repairs"],
        json!([{"for": "psu=Brook 450", "take_back": ["graphics=Flare 90"]}])
    );
}

#[test]
fn xcsp3_takes_bounds_and_the_cheapest_too() {
    let json = configure(
        CAR,
        &["series>=4", "pack<=1", "--cheapest", "series", "--json"],
    )
    .json();
    assert_eq!(
        (&json["values"]["series"], &json["best"]["series"]),
        (&json!([5]), &json!(5))
    );
    assert!(json.get("totals").is_none() && json["best"]["body"].is_string());
}

#[test]
fn orders_are_checked_against_a_catalogue() {
    let orders = b"CPU;Board;price\nhawk 5;Aspen;150,40\nHawk 5;Birch;\nHawk 7;Birch;259,99\nOwl;;";
    let (shop, path) = (
        folder("ordered", &SMALL),
        folder("orders", &[("orders.csv", orders)]),
    );
    let ran = configure(&shop, &["--check", &format!("{path}/orders.csv")]);
    let lines = Vec::from_iter(ran.out.lines());
    assert_eq!(
        (ran.code, lines[3]),
        (1, "4 orders checked, 3 invalid"),
        "{ran:?}"
    );
    assert!(
        lines[0].starts_with("line 3: ") && lines[0].ends_with("board.csv row 3 and cpu.csv row 2")
    );
    assert!(lines[1].starts_with("line 4: ") && lines[1].contains("price=259.99"));
}

#[test]
fn format_1_is_still_read_and_written() {
    let copy = folder("saved", &[]) + "/copy.json";
    let json = configure(PARTS, &["--restore", FORMAT_1, "--save", &copy, "--json"]).json();
    let direct = configure(
        PARTS,
        &[
            "cpu=Hawk 7",
            "case!=Cube",
            "price<=1500",
            "supply>=550",
            "--json",
        ],
    )
    .json();
    assert_eq!(
        (&json["dropped"], &json["values"], &json["count"]),
        (&json!([]), &direct["values"], &direct["count"])
    );
    let read = |path: &str| serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(read(&copy), read(FORMAT_1));
}

#[test]
fn restoring_says_what_it_dropped() {
    let shop = folder("changed", &SMALL);
    let ran = configure(&shop, &["socket=AM4", "--restore", FORMAT_1]);
    let start = "dropped cpu=Hawk 7: socket=AM4 and cpu=Hawk 7 cannot go together, because of cpu.csv row 3\n\
                 dropped case!=Cube: there is no such variable any more\n";
    assert!(ran.out.starts_with(start), "{ran:?}");
    let json = configure(&shop, &["--restore", FORMAT_1, "--json"]).json();
    assert_eq!(
        (&json["dropped"][0]["cause"], &json["count"]),
        (&json!("unknown variable"), &json!("2"))
    );
}

#[test]
fn other_files_are_neither_restored_nor_replaced() {
    for (text, cause) in [
        (
            r#"{"choices": {"new": 1}, "format": 2}"#,
            "saved in format 2, and this release reads up to format 1",
        ),
        (
            r#"{"format": 1, "choices": [{"variable": "cpu", "is": 7}]}"#,
            "choice 1 must have",
        ),
        (
            r#"{"format": 1, "choices": [{"variable": "cpu", "is": "A", "is_not": "B"}]}"#,
            "choice 1 must have",
        ),
        (r#"{"format": 1}"#, "`choices` must be a list"),
        (r#"{"choices": []}"#, "missing field `format`"),
        ("cpu=Hawk 7", "cannot be restored"),
    ] {
        let path = folder("stored", &[("saved.json", text.as_bytes())]) + "/saved.json";
        let ran = configure(PARTS, &["--restore", &path]);
        assert!(ran.code == 1 && ran.err.contains(cause), "{text}: {ran:?}");
    }
    let shop = folder("kept", &SMALL);
    assert_eq!(
        configure(&shop, &["--save", &format!("{shop}/cpu.csv")]).code,
        1
    );
    assert_eq!(
        std::fs::read(format!("{shop}/cpu.csv")).unwrap(),
        SMALL[0].1
    );
}

#[test]
fn check_exits_with_0_1_or_2() {
    let ran = run(&["check", PARTS]);
    assert!(
        ran.code == 0
            && ran
                .out
                .contains("a catalogue of 13 variables and 2 totals\n  passed"),
        "{ran:?}"
    );

    let shop = folder(
        "misspelt",
        &[
            SMALL[0],
            ("board.csv", b"board,socket\nAspen,AM4\nBirch,AM 5"),
        ],
    );
    let ran = run(&["check", &shop]);
    assert!(
        ran.code == 1
            && ran
                .out
                .contains("  never sold  cpu=Hawk 7 is never possible"),
        "{ran:?}"
    );
    let found = &run(&["check", &shop, "--json"]).json()["catalogue"];
    let spelling = &found["spellings"][0];
    assert_eq!(
        (&found["passes"], &found["never_sold"][0]["value"]),
        (&json!(false), &json!("Birch"))
    );
    assert_eq!(
        [&spelling["value"], &spelling["other"], &spelling["sheet"]],
        ["AM5", "AM 5", "cpu.csv"]
    );

    for broken in [&b"board,sum price\nAspen,ask"[..], b"board\n\"Aspen"] {
        let ran = run(&[
            "check",
            &folder("broken", &[SMALL[0], ("board.csv", broken)]),
            "--json",
        ]);
        assert!(
            ran.code == 2
                && ran.json()["errors"][0]
                    .as_str()
                    .unwrap()
                    .contains("board.csv, "),
            "{ran:?}"
        );
    }
}

#[test]
fn decision_tables_are_still_checked_one_by_one() {
    let tables = [
        ("cover.csv", &b"sum insured,out rate\n*,1"[..]),
        ("about.csv", b"a,b\n1,2"),
    ];
    let json = run(&["check", &folder("tables", &tables), "--json"]).json();
    assert_eq!(json["tables"][0]["name"], "cover");
}

/// An ods file. Each worksheet has a name, and rows with commas between their cells.
#[cfg(feature = "workbooks")]
fn workbook(worksheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<table:table-cell office:value-type=\"float\" office:value=\"{text}\"/>"),
        Err(_) => format!(
            "<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"
        ),
    };
    let row = |line: &str| {
        format!(
            "<table:table-row>{}</table:table-row>",
            String::from_iter(line.split(',').map(cell))
        )
    };
    let tables = worksheets.iter().map(|(name, text)| {
        format!(
            "<table:table table:name=\"{name}\">{}</table:table>",
            String::from_iter(text.lines().map(row))
        )
    });
    let content = format!(
        "<office:document-content>{}</office:document-content>",
        String::from_iter(tables)
    );
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(
            name,
            options.compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[cfg(feature = "workbooks")]
#[test]
fn a_workbook_is_a_catalogue() {
    let good = workbook(&[
        ("Read me", "Edit the other sheets\nand save"),
        ("price", "cpu,socket,sum price\nHawk,AM4,1.5\nLynx,LGA,2"),
        ("boards", "board,socket,sum price\nAspen,AM4,1\nCedar,LGA,2"),
    ]);
    let bad = workbook(&[("cpus", "cpu,sum price\nHawk,ask")]);
    let path = folder("workbooks", &[("good.ods", &good), ("bad.ods", &bad)]);
    let ran = configure(&format!("{path}/good.ods"), &["cpu=Hawk", "board=Cedar"]);
    assert!(
        ran.out.contains("because of price row 2 and boards row 3"),
        "{ran:?}"
    );
    assert_eq!(run(&["check", &format!("{path}/good.ods")]).code, 0);
    let ran = configure(&format!("{path}/bad.ods"), &[]);
    assert!(
        ran.code == 1 && ran.err.contains("bad.ods, table `cpus`, cell B2: `ask`"),
        "{ran:?}"
    );
}

#[test]
fn the_sample_desk_passes_and_has_a_quote() {
    let desk = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/desk");
    assert_eq!(run(&["check", desk]).code, 0);
    let choices = [
        "top=Oak",
        "width=1500",
        "shelves=3",
        "extras=Lamp",
        "extras=Drawer",
        "--json",
    ];
    assert!(configure(desk, &choices).json().get("quote").is_none());
    let json = configure(desk, &[&choices[..], &["extras!=Cable tray"]].concat()).json();
    let amounts = json["quote"]
        .as_array()
        .unwrap()
        .iter()
        .map(|line| line["amount"].as_f64().unwrap());
    assert_eq!(Vec::from_iter(amounts), [142.5, 39.0, 55.0, 37.5, -27.4]);
    assert_eq!(json["totals"]["gross"]["min"], 293.45);
}
