//! `check`, `decide` and `diff`, and the workbooks that they read.

use std::io::Write;

use crate::common::folder::Folder;
use serde_json::json;

const RATES: &[u8] =
    b"age: 0..=120,out fare,out note\n< 17,1.20,<b>\n18..70,2.80,=1+1\n>= 65,0.50,-\n> 120,0,-\n";

#[test]
fn check_reports_as_text_as_json_and_as_a_page() {
    let folder = Folder::new(
        "check",
        &[
            ("rates.csv", RATES),
            ("good.csv", b"x,out y\n-,1"),
            ("bad.csv", b"x,out y\n>,1"),
        ],
    );
    let ran = folder.run("check rates.csv --html page.html");
    let expected = "rates.csv: 4 rows, hit policy unique
  gap      no row covers age = 17
  overlap  rows 2 and 3 (lines 3 and 4) both match age in 65..=70
  dead     row 4 (line 5) matches no case
  failed: 1 gap, 1 overlap, 1 dead row
";
    assert_eq!((ran.code, &*ran.out), (Some(1), expected));
    let page = std::fs::read_to_string(folder.0.join("page.html")).unwrap();
    assert!(
        page.contains("&lt;b&gt;") && !page.contains("<b>") && page.contains("no row covers this")
    );
    assert!(page.contains("<span class=\"dead\">never fires</span>"));
    let table = &folder.run("check rates.csv --json").json()["tables"][0];
    assert_eq!(
        (&table["name"], &table["gaps"][0]["example"], &table["dead"]),
        (&json!("rates"), &json!({"age": 17}), &json!([4]))
    );
    assert_eq!(
        (
            &table["overlaps"][0]["rows"],
            &table["overlaps"][0]["example"]
        ),
        (&json!([2, 3]), &json!({"age": 65}))
    );
    for (arguments, code) in [
        ("good.csv", 0),
        ("good.csv --effort 0", 1),
        ("bad.csv", 2),
        (". --table good", 0),
        ("good.csv --html good.csv", 2),
    ] {
        assert_eq!(
            folder.run(&format!("check {arguments}")).code,
            Some(code),
            "{arguments}"
        );
    }
}

#[test]
fn decide_answers_one_case_or_many() {
    let cases = b"Trips\nid,Age\n@a,3\nb,x\nc,17\n\"d,30\ne,30\n-4,66\n";
    let folder = Folder::new("decide", &[("rates.csv", RATES), ("cases.csv", cases)]);
    assert_eq!(
        folder.run("decide rates.csv age=30 --json").json(),
        json!({"result": {"fare": 2.8, "note": "=1+1"}, "rows": [2]})
    );
    assert_eq!(
        folder.run("decide rates.csv AGE=17 --json").json(),
        json!({"result": null, "rows": []})
    );
    assert_eq!(
        folder.run("decide rates.csv age=3").out,
        "fare = 1.20\nnote = <b>\nrow 1\n"
    );
    for arguments in [
        "age=121",
        "age=66",
        "aeg=3",
        "--json",
        "--cases rates.csv --table none",
    ] {
        assert_eq!(
            folder.run(&format!("decide rates.csv {arguments}")).code,
            Some(2),
            "{arguments}"
        );
    }
    let ran = folder.run("decide rates.csv --cases cases.csv");
    assert_eq!(
        ran.out,
        "id,Age,fare,note,row\n'@a,3,1.20,<b>,1\nb,x,,,\nc,17,,,\n,,,,\ne,30,2.80,'=1+1,2\n-4,66,,,\n"
    );
    assert!(
        ran.code == Some(1)
            && ["line 4", "line 6", "line 8", "3 of 6"]
                .iter()
                .all(|part| ran.err.contains(part)),
        "{}",
        ran.err
    );
}

#[test]
fn diff_shows_the_regions_that_changed() {
    let folder = Folder::new(
        "diff",
        &[
            ("old.csv", b"age: 0..=120,out fare\n< 18,1\n>= 18,2"),
            (
                "same.csv",
                b"hit: first\nmember,Age: 0..=120,out fare\n-,> 17,2\n-,-,1",
            ),
            ("new.csv", b"age: 0..=110,out fare\n< 16,1\n>= 16,2"),
        ],
    );
    assert_eq!(folder.run("diff old.csv same.csv").code, Some(0));
    let expected = "new: 2 changes
  where age in 16..=17
    was fare = 1 (row 1)
    now fare = 2 (row 2)
  where age >= 111
    was fare = 2 (row 2)
    now refused, since a value is outside its column
";
    let ran = folder.run("diff old.csv new.csv");
    assert_eq!((ran.code, &*ran.out), (Some(1), expected));
    let change = &folder.run("diff old.csv new.csv --json").json()["tables"][0]["changes"][0];
    assert_eq!(
        (&change["example"], &change["new"]["result"]),
        (&json!({"age": 16}), &json!({"fare": 2}))
    );
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(
            *name,
            zip::write::SimpleFileOptions::default()
                .compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `last` is the cell C3, and A2 is merged with A3.
fn xlsx(last: &str) -> Vec<u8> {
    let text =
        |at: &str, text: &str| format!("<c r='{at}' t='inlineStr'><is><t>{text}</t></is></c>");
    let rows = [
        text("A1", "zone") + &text("B1", "grams") + &text("C1", "out price"),
        text("A2", "Home") + &text("B2", "&lt; 5") + "<c r='C2'><v>1.234</v></c>",
        text("B3", "&gt;= 5") + last,
    ];
    let rows = String::from_iter(
        (1..)
            .zip(rows)
            .map(|(number, row)| format!("<row r='{number}'>{row}</row>")),
    );
    let relation = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id='a' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}' Target='{target}'/></Relationships>"
        )
    };
    zipped(&[
        (
            "xl/styles.xml",
            "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='00000'/>\
             <numFmt numFmtId='165' formatCode='&quot;up to &quot;0&quot; kg&quot;'/>\
             <numFmt numFmtId='166' formatCode='&quot;up to &quot;0.0%;0'/>\
             <numFmt numFmtId='167' formatCode='[$-809]&quot;from &quot;dd/mm/yyyy;@'/>\
             <numFmt numFmtId='168' formatCode='h:mm\\ AM/PM&quot; or later&quot;'/></numFmts>\
             <cellXfs><xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='20'/><xf numFmtId='165'/>\
             <xf numFmtId='166'/><xf numFmtId='167'/><xf numFmtId='168'/></cellXfs></styleSheet>",
        ),
        (
            "_rels/.rels",
            &relation("officeDocument", "xl/workbook.xml"),
        ),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name='Rates' sheetId='1' r:id='a'/></sheets><calcPr fullCalcOnLoad='1'/></workbook>",
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &relation("worksheet", "worksheets/sheet1.xml"),
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!(
                "<worksheet><sheetData>{rows}</sheetData><mergeCells><mergeCell ref='A2:A3'/></mergeCells></worksheet>"
            ),
        ),
    ])
}

fn ods(last: &str) -> Vec<u8> {
    let text = |text: &str, more: &str| {
        format!(
            "<table:table-cell office:value-type=\"string\" {more}><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let rows = [
        text("zone", "") + &text("grams", "") + &text("out price", ""),
        text("Home", "table:number-rows-spanned=\"2\"")
            + &text("&lt; 5", "")
            + "<table:table-cell office:value-type=\"float\" office:value=\"1.234\"/>",
        "<table:covered-table-cell/>".to_owned() + &text("&gt;= 5", "") + last,
    ];
    let rows =
        String::from_iter(rows.map(|row| format!("<table:table-row>{row}</table:table-row>")));
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        (
            "content.xml",
            &format!(
                "<office:document-content><table:table table:name=\"Rates\">{rows}</table:table></office:document-content>"
            ),
        ),
    ])
}

#[test]
#[cfg_attr(not(feature = "workbooks"), ignore = "the readers are a feature")]
fn workbooks_fill_merged_cells_and_give_stored_values() {
    let float = "office:value-type=\"float\" office:value=\"0.30000000000000004\"";
    let folder = Folder::new(
        "workbooks",
        &[
            (
                "good.xlsx",
                &xlsx("<c r='C3'><f>0.1+0.2</f><v>0.30000000000000004</v></c>"),
            ),
            (
                "good.ods",
                &ods(&format!(
                    "<table:table-cell table:formula=\"of:=0.1+0.2\" {float}/>"
                )),
            ),
            ("blank.xlsx", &xlsx("<c r='C3'><f>0.1+0.2</f></c>")),
            (
                "blank.ods",
                &ods("<table:table-cell table:formula=\"of:=0.1+0.2\"/>"),
            ),
            ("far.xlsx", &xlsx("<c r='XFD3'><v>1</v></c>")),
            (
                "far.ods",
                &ods(&format!(
                    "<table:table-cell table:number-columns-repeated=\"999999999\" {float}/>"
                )),
            ),
        ],
    );
    for kind in ["xlsx", "ods"] {
        let answer = |case: &str| {
            folder
                .run(&format!("decide good.{kind} --table rates {case}"))
                .out
        };
        let answers = [
            "zone=Home grams=4",
            "zone=Home grams=5",
            "zone=World grams=5",
        ]
        .map(answer);
        assert_eq!(
            answers,
            [
                "price = 1.234\nrow 1\n",
                "price = 0.300\nrow 2\n",
                "no row matches\n"
            ],
            "{kind}"
        );
        let blank = folder.run(&format!("check blank.{kind}")).err;
        assert!(
            blank.contains("`Rates`, cell C3") && blank.contains("no stored value"),
            "{blank}"
        );
        assert!(
            folder
                .run(&format!("check far.{kind}"))
                .err
                .contains("which is the limit"),
            "{kind}"
        );
    }
}

#[test]
#[cfg_attr(not(feature = "workbooks"), ignore = "the readers are a feature")]
fn a_cell_of_a_workbook_is_what_it_shows() {
    let cell = |attributes: &str, inside: &str| {
        ods(&format!(
            "<table:table-cell {attributes}>{inside}</table:table-cell>"
        ))
    };
    let time = "office:value-type=\"time\" office:time-value=\"PT14H30M05S\"";
    let shaped =
        "<text:p>a &amp; b</text:p><draw:custom-shape><text:p>New!</text:p></draw:custom-shape>";
    let files = [
        (
            "code.xlsx",
            xlsx("<c r='C3' s='1'><v>1067</v></c>"),
            "01067",
        ),
        (
            "bound.xlsx",
            xlsx("<c r='C3' s='3'><v>2</v></c>"),
            "up to 2 kg",
        ),
        (
            "share.xlsx",
            xlsx("<c r='C3' s='4'><v>0.07</v></c>"),
            "up to 7%",
        ),
        (
            "since.xlsx",
            xlsx("<c r='C3' s='5'><v>46054</v></c>"),
            "from 2026-02-01",
        ),
        (
            "later.xlsx",
            xlsx("<c r='C3' s='6'><v>0.75</v></c>"),
            "18:00 or later",
        ),
        (
            "since.ods",
            cell(
                "office:value-type=\"date\" office:date-value=\"2026-02-01\"",
                "<text:p>from 01/02/2026</text:p>",
            ),
            "from 2026-02-01",
        ),
        (
            "time.xlsx",
            xlsx("<c r='C3' s='2'><v>0.6041666666666666</v></c>"),
            "14:30",
        ),
        (
            "noise.xlsx",
            xlsx("<c r='C3'><v>0.09999999999999432</v></c>"),
            "0.100",
        ),
        (
            "zero.xlsx",
            xlsx("<c r='C3'><f>C2*2</f><v>0</v></c>"),
            "cell C3",
        ),
        (
            "code.ods",
            cell(
                "office:value-type=\"float\" office:value=\"800\"",
                "<text:p>0800</text:p>",
            ),
            "0800",
        ),
        ("time.ods", cell(time, ""), "14:30:05"),
        (
            "shape.ods",
            cell("office:value-type=\"string\"", shaped),
            "a & b\n",
        ),
    ];
    for (name, bytes, expected) in files {
        let ran = Folder::new("shown", &[(name, &bytes)])
            .run(&format!("decide {name} zone=Home grams=5"));
        let said = ran.out + &ran.err;
        assert!(
            said.contains(expected) && !said.contains("1899"),
            "{name}: {said}"
        );
    }
}

#[test]
fn what_was_not_read_is_never_said_to_be_well() {
    let [old, same, new] = [("old", "4"), ("same", "4"), ("new", "5")].map(|(name, price)| {
        let prices = format!("Weight,Zone 1\n1,{price}\n");
        Folder::new(
            &format!("unread/{name}"),
            &[
                ("zones.csv", b"x,out y\n*,1"),
                ("prices.csv", prices.as_bytes()),
            ],
        )
    });
    assert_eq!(same.run("diff ../old ../same").code, Some(0));
    let ran = new.run("diff ../old ../new");
    assert!(
        ran.code == Some(1) && ran.out.contains("prices:\n  it has changed"),
        "{}",
        ran.out
    );

    assert_eq!(old.run("check zones.csv --html ../page.html").code, Some(0));
    assert_eq!(
        old.run("check prices.csv --html ../page.html").code,
        Some(2)
    );
    let page = std::fs::read_to_string(old.0.join("../page.html")).unwrap();
    assert!(page.contains("no row has the headings") && !page.contains("zones"));

    let legacy = Folder::new("legacy", &[("t.csv", b"x,out y\n\xE9,1")]);
    assert!(
        legacy
            .run("check t.csv")
            .out
            .contains("its encoding was guessed")
    );
}

const PARCELS: [(&str, &[u8]); 3] = [
    (
        "zones.csv",
        b"country,out zone\nDE,Home\n\"FR, IT\",Europe\n",
    ),
    (
        "rates.csv",
        b"zone,weight,out base\nHome,*,4.50\nEurope,<= 2,9.99\nEurope,> 2,14.99\n",
    ),
    (
        "total.csv",
        b"express,out price\nfalse,= base\ntrue,\"round(base * 1.5 + 2, 2)\"\n",
    ),
];

#[test]
fn decide_runs_a_chain_and_shows_its_steps() {
    Folder::new("chain/parcels", &PARCELS);
    let folder = Folder::new(
        "chain",
        &[
            (
                "case.json",
                br#"{"country": "IT", "weight": 2.0000000000000000001, "express": false}"#,
            ),
            ("third.csv", b"x,out y\n*,1 / x"),
        ],
    );
    let ran = folder.run("decide parcels country=FR weight=3 express=true");
    assert_eq!(
        ran.out,
        "zone = Europe\nbase = 14.99\nprice = 24.49\nzones: row 2\nrates: row 3\ntotal: row 2\n"
    );
    let steps = json!([{"table": "zones", "rows": [2]}, {"table": "rates", "rows": [3]}]);
    assert_eq!(
        folder
            .run("decide parcels --table rates --input case.json --json")
            .json(),
        json!({"result": {"base": 14.99}, "rows": [3], "steps": steps})
    );
    assert_eq!(
        folder
            .run("decide parcels --table rates zone=Home weight=1 --json")
            .json(),
        json!({"result": {"base": 4.5}, "rows": [1]})
    );
    assert_eq!(
        folder
            .run("decide parcels zone=Home weight=1 express=no --json")
            .json()["result"]["price"],
        json!(4.5)
    );
    assert_eq!(
        folder.run("decide third.csv x=3").out,
        format!("y = 0.{}\nrow 1\n", "3".repeat(34))
    );
    for (case, cause) in [
        ("country=FR weight=3", "no value for `express`"),
        ("country=FR weight=3 express=no price=1", "no input `price`"),
        ("country=FR Country=DE weight=3 express=no", "two values"),
    ] {
        let ran = folder.run(&format!("decide parcels {case}"));
        assert!(
            ran.code == Some(2) && ran.err.contains(cause),
            "{}",
            ran.err
        );
    }
}

#[test]
fn cases_prints_what_test_reads_and_diff_shows_which_cases_change() {
    Folder::new("tested/old", &PARCELS);
    Folder::new("tested/new", &PARCELS);
    Folder::new(
        "tested/new",
        &[(
            "rates.csv",
            b"zone,weight,out base\nHome,*,4.50\nEurope,<= 3,9.99\nEurope,> 3,14.99\n",
        )],
    );
    let printed = Folder::new("tested", &[]).run("cases old");
    assert!(
        printed.err.is_empty()
            && printed
                .out
                .contains("FR,2,false,Europe,9.99,9.99\nFR,3,false,Europe,14.99,14.99\n"),
        "{}",
        printed.out
    );
    let few = b"id;Country;weight;express;price\n1;DE;1;no;4,50\n2;FR;3;yes;24,49\n";
    let folder = Folder::new(
        "tested",
        &[("cases.csv", printed.out.as_bytes()), ("few.csv", few)],
    );
    assert_eq!(
        folder.run("test old cases.csv --json").json()["unreached"],
        json!([])
    );
    assert_eq!(
        [
            folder.run("test old cases.csv").code,
            folder.run("test new cases.csv").code
        ],
        [Some(0), Some(1)]
    );
    let ran = folder.run("test new few.csv");
    assert!(ran.out.starts_with("line 3: price is 16.99, and 24,49 was expected\nrates: no case reaches row 3 (line 4)\n") && ran.out.ends_with("failed: 1 of 2 cases\n"), "{}", ran.out);

    let ran = folder.run("diff old new --table total --cases few.csv");
    assert_eq!(
        ran.out,
        "id,Country,weight,express,price,old price,new price,change in price\n2,FR,3,yes,\"24,49\",24.49,16.99,-7.50\n"
    );
    assert_eq!(
        (ran.code, &*ran.err),
        (Some(1), "1 of 2 cases changed; price by -7.50 in all\n")
    );
    assert_eq!(folder.run("diff old old --cases few.csv").code, Some(0));
}

#[test]
fn a_long_file_of_cases_reads_alike_with_any_line_end() {
    let rows = Vec::from_iter((0..9000).map(|at| {
        if at % 1000 == 999 {
            format!("\"{at}\", {} ", at % 17)
        } else {
            format!("{at},{}", at % 17)
        }
    }));
    let [plain, windows, spaced] = ["\n", "\r\n", "\r\r,\r"].map(|end| {
        let cases = format!("id,age{end}{}", rows.join(end));
        Folder::new(
            "long",
            &[("rates.csv", RATES), ("cases.csv", cases.as_bytes())],
        )
        .run("decide rates.csv --cases cases.csv")
        .out
    });
    assert!(
        plain.lines().count() == 9001
            && plain.ends_with("8999, 6 ,1.20,<b>,1\n")
            && plain == windows
            && plain == spaced
    );
}

#[test]
fn a_page_says_when_its_list_is_cut_short() {
    let sheet = format!("x,out y\n{}", "1,1\n".repeat(50));
    let folder = Folder::new("cut", &[("t.csv", sheet.as_bytes())]);
    folder.run("check t.csv --html page.html");
    assert!(
        std::fs::read_to_string(folder.0.join("page.html"))
            .unwrap()
            .contains("there are 225 more overlaps")
    );
}
