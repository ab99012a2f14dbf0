//! What the sheets look like, and what is refused.

use super::compress;
use crate::common::folder::Folder;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");

#[test]
fn the_manual_shows_what_its_sample_becomes() {
    let manual = include_str!("../../../../docs/compression.md");
    for format in ["sheet", "rust"] {
        let ran = Folder(SAMPLES.into()).run(&format!("compress cars.csv --format {format}"));
        assert_eq!(ran.err, "34 rows became 3\n");
        let is_shown = |line: &str| {
            manual.contains(
                line.trim_start_matches("// ")
                    .trim_start_matches("smart_table! ")
                    .trim(),
            )
        };
        assert!(ran.out.lines().all(is_shown), "{}", ran.out);
    }
}

#[test]
fn sheets_keep_what_their_cells_meant() {
    let folder = Folder::new("compress-examples", &[]);
    for (flat, short) in [
        // Text stays text, and nothing starts as a formula does.
        (
            "\"\"\"=a\"\"\",b\n\"\"\"=1+1\"\"\",007\n@x,007\n",
            "\"\"\"=a\"\": \"\"=1+1\"\", \"\"@x\"\"\",\"b: \"\"007\"\"\"\n*,*\n",
        ),
        (
            "a,b\n-3,0\n-1,0\n-2,1\n",
            "a: -3..-1,\"b: 0, 1\"\nnot(-2),0\n-2,1\n",
        ),
        (
            "top \\ frame,Steel,Wood\nOak,x,x\nAsh,x,x\n",
            "\"top: Oak, Ash\",\"frame: Steel, Wood\"\n*,*\n",
        ),
        // Rows that do not overlap need no hit policy.
        (
            "kg,out price\n1,5\n2,5\n3,9\n",
            "kg: 1..3,out price: integer\n\"1, 2\",5\n3,9\n",
        ),
        // A default answers every other case, so no values are declared.
        (
            "kg,out price default 0\n1,5\n2,5\n3,5\n",
            "kg: integer,out price: integer default 0\n1..3,5\n",
        ),
        // Fractions are still rounded up, and decimals still dense.
        (
            "kg,out price\n<= 2,5\n> 2 and <= 5,5\n> 5,9\n",
            "kg,out price: integer\n<= 5,5\n> 5,9\n",
        ),
        (
            "kg,out price\n< 2.5,5\n[2.5..7),5\n>= 7,= kg * 2\n",
            "kg: decimal,out price\n< 7.0,5\n>= 7.0,(kg * 2)\n",
        ),
        // Patterns, codes and percentages are kept as they are written.
        (
            "code,w,out off\nIV*,1,5%\nIV*,2,5%\nZE*,1,7%\n",
            "code,\"w: 1, 2\",out off\nIV*,*,5%\nZE*,1,7%\n",
        ),
        (
            "code,w,out x\n01000-01999,1,5\n01000-01999,2,5\n",
            "code,\"w: 1, 2\",out x: integer\n01000-01999,*,5\n",
        ),
        // `configure` still offers a text that no cell has to name any more.
        (
            "hit: first\nzone,out price\nHome,1\nMars,2\n*,2\n",
            "hit: first\n\"zone: text Home, Mars, not(Home, Mars)\",out price: integer\nHome,1\n*,2\n",
        ),
    ] {
        assert_eq!(compress(&folder, flat), short);
    }
}

#[test]
fn a_case_that_is_spelt_in_another_way_keeps_its_answer() {
    let folder = Folder::new("compress-spellings", &[]);
    for (heading, [first, second], case) in [
        ("day", ["Sat", "Sun"], "day=Saturday"),
        ("day: text", ["Sat", "Sun"], "day=Saturday"),
        ("postcode", ["01067", "01069"], "postcode=1067"),
        ("postcode", ["KA27", "KA28"], "postcode=KA278AA"),
        ("code", ["01000-01009", "01010-01019"], "code=1005"),
        ("age", ["0-11", "12-17"], "age=0-11"),
        ("weight_kg", ["1", "2"], "weight_kg=2kg"),
    ] {
        compress(
            &folder,
            &format!("hit: first\n{heading},out price\n{first},1\n{second},1\n*,2\n"),
        );
        let [flat, short] = ["flat", "short"].map(|name| {
            folder
                .run(&format!("decide {name}.csv {case} --json"))
                .json()
        });
        assert_eq!(short["result"], flat["result"], "{heading}");
    }
}

#[test]
fn a_sheet_is_picked_by_its_name() {
    let folder = Folder::new(
        "compress-chain",
        &[
            ("rates.csv", b"zone,out base\n1,4.50\n2,9"),
            (
                "total.csv",
                b"speed,out price\n1,= base\n2,= base\n3,base * 2",
            ),
        ],
    );
    let short = "speed: 1..3,out price\n\"1, 2\",(base)\n3,base * 2\n";
    assert_eq!(folder.run("compress . --table total").out, short);
    assert!(
        folder
            .run("compress .")
            .err
            .contains("there are several tables")
    );
    assert!(
        folder
            .run("compress . --table totl")
            .err
            .contains("there is no table `totl`")
    );
    let samples = Folder(SAMPLES.into());
    assert!(
        samples
            .run("compress parts --table memory")
            .out
            .contains(",sum watts,sum price\n")
    );
    assert!(
        samples
            .run("compress parts")
            .err
            .contains("there are several sheets")
    );
    assert!(
        samples
            .run("compress parts --table fit")
            .err
            .contains("it tests the total `watts`")
    );
}

#[test]
fn nothing_is_printed_for_a_table_that_cannot_be_restated() {
    for (flat, message) in [
        ("a,out x\n1,u\n1,u\n", "lines 2 and 3 both match a = 1"),
        (
            "a,out x\ncontains \"gift\",u\n",
            "line 2 has a test that computes or uses `contains`",
        ),
        ("a,b\n", "it has a header and no rows"),
        ("a,b\n1,>\n", "cell B2"),
    ] {
        let ran = Folder::new("compress-refused", &[("flat.csv", flat.as_bytes())])
            .run("compress flat.csv");
        assert_eq!((ran.code, &*ran.out), (Some(1), ""));
        assert!(ran.err.contains(message), "{}", ran.err);
    }
}
