//! Cells and layouts as people write them: tests in words, units, patterns, codes, pairs of bounds
//! and grids. Each is read as it is meant, or refused with its address.

use fastrand::Rng;
use smart_table_core::DecisionTable;
use smart_table_core::decide::Datum;
use smart_table_core::prelude::*;

use crate::mixed_models::seeds;
use crate::sheets::{answer, refusal, table};

fn row(table: &DecisionTable, case: &[&str]) -> Option<usize> {
    let inputs = table.inputs().iter().zip(case);
    let case = Vec::from_iter(inputs.map(|(column, text)| column.parse_value(text).unwrap()));
    table.decide(&case).unwrap().row()
}

/// Those of the cases that one cell accepts.
fn accepted(heading: &str, cell: &str, cases: &str) -> String {
    let table = table(&format!("hit: first\n{heading}\tout y\n{cell}\t1\n*\t2\n"));
    let kept = cases
        .split('|')
        .filter(|case| row(&table, &[case]) == Some(1));
    Vec::from_iter(kept).join("|")
}

#[test]
fn ranges_and_bounds_may_be_words() {
    for (cells, expected) in [
        (
            "2-4|2 - 4|2–4|2 to 4|from 2 to 4|Between 2 and 4|2-4 kg|2kg-4kg|over 1 up to 4",
            "2|3|4",
        ),
        (
            "up to 2|up\u{A0}to  2|Up To 2 kg|2 or less|less than 3|under 3|at most 2|<= 2 kg|max. 2",
            "-3|1|2",
        ),
        (
            "4+|4 and more|4 or over|more than 3|from 4|at least 4|4 years and older",
            "4|5",
        ),
        ("-5 - -1|-5--1|-5 to 0", "-3"),
        ("1-2, 5+|not(3-4, under 0)", "1|2|5"),
        ("All|any", "-3|1|2|3|4|5"),
    ] {
        for cell in cells.split('|') {
            assert_eq!(accepted("x", cell, "-3|1|2|3|4|5"), expected, "{cell}");
        }
    }
    let days = "2024-12-31|2025-01-01|2025-12-31|2026-01-01";
    for cell in [
        "01.01.2025 - 31.12.2025",
        "2025-01-01 - 2025-12-31",
        "1 Jan 2025 to 31 Dec 2025",
    ] {
        assert_eq!(
            accepted("day", cell, days),
            "2025-01-01|2025-12-31",
            "{cell}"
        );
    }
    assert_eq!(accepted("day", "from 2026-01-01", days), "2026-01-01");
}

#[test]
fn a_column_has_one_unit() {
    assert_eq!(accepted("weight (kg)", "<= 2", "2 kg|3KG|1"), "2 kg|1");
    assert_eq!(
        accepted("width", "1200 mm", "1200|1200mm|1400"),
        "1200|1200mm"
    );
    let by_text = table("ram,out y\n16 GB,1\n32 GB,2\n");
    assert_eq!(by_text.decide(&["32 GB".into()]).unwrap().row(), Some(2));
    let weights = table("weight (kg),out y\n<= 2,1\n> 2,2\n");
    assert_eq!(
        weights.decide_named([("weight", 3.into())]).unwrap().row(),
        Some(2)
    );
    assert!(weights.inputs()[0].parse_value("500 g").is_err());
    assert!(
        !weights
            .diff(&table("weight (kg),out y\n<= 2,1\n> 2,3\n"))
            .is_alike()
    );
    assert!(
        !table("w,out y\n< 2 kg,1\n")
            .diff(&table("w,out y\n< 2 lb,1\n"))
            .is_alike()
    );
    let percentages = table("ltv,out y\n<= 80%,1\n> 80%,2\n");
    assert_eq!(
        [["75%"], ["0.75"], ["1.2"]].map(|case| row(&percentages, &case)),
        [1, 1, 2].map(Some)
    );
    assert!(
        percentages.inputs()[0]
            .parse_value("75")
            .unwrap_err()
            .to_string()
            .ends_with("write 75%")
    );
}

#[test]
fn starts_and_codes_match_text() {
    let cases = "IV|iv12 4AB|I|HS1|01067|1067|02000|PA34|PA340|";
    for (cell, expected) in [
        ("IV*", "IV|iv12 4AB"),
        ("starts with \"IV\"", "IV|iv12 4AB"),
        ("ZE*, HS*, I", "I|HS1"),
        ("not(I*, P*, 0*, 1*)", "HS1|"),
        ("01000-01999", "01067|1067"),
        ("PA20-PA49", "PA34"),
        ("is empty", ""),
    ] {
        assert_eq!(accepted("code", cell, cases), expected, "{cell}");
    }
    assert_eq!(accepted("code", "is not empty", "|a"), "a");
}

#[test]
fn names_stay_names() {
    assert_eq!(accepted("x: text", "IV*", "IV*|IV1"), "IV*");
    assert_eq!(accepted("x", "=\"up to 2\"", "up to 2|1"), "up to 2");
    assert_eq!(
        accepted("x: All, Basic, 6-8", "All, 6-8", "All|Basic|6-8"),
        "All|6-8"
    );
    for name in [
        "2024-25",
        "4070 Ti",
        "***",
        "over ear",
        "contains nuts",
        "A-B",
    ] {
        assert_eq!(accepted("x", name, &format!("{name}|other")), name);
    }
    let stars = table("hit: first\nstars,out y\n3*,1\n3,2\nsuite,3\n");
    assert_eq!(
        ["3*", "3", "30"].map(|case| row(&stars, &[case])),
        [Some(1), Some(2), None]
    );
    let sizes = table("disk,out y\n512 GB,1\n1 TB,2\n");
    assert_eq!(row(&sizes, &["1 TB"]), Some(2));
    let texts = table("zone,out y\na,=1+1\nb,zone-1\nc,zone A/B\n");
    assert_eq!(
        texts
            .decide(&["a".into()])
            .unwrap()
            .get("y")
            .unwrap()
            .to_string(),
        "=1+1"
    );
}

#[test]
fn what_is_not_read_is_refused_with_its_cell() {
    for (rows, cause) in [
        (
            "< 2 kg,1\n< 500 g,2",
            "cell A3: `500 g` is in g, and its column is in kg",
        ),
        ("< 10k,1", "cell A2: `10k` has no unit that is known"),
        ("<= 5,1\nunlimited,2", "cell A3: `unlimited` does not fit"),
        ("A*B*,1", "cell A2: `A*B*` looks like a pattern"),
        ("< 17:00,1\nlate,2", "cell A3: `late` does not fit"),
        (
            "PA01-PA149,1\nIV*,2",
            "cell A2: `PA01-PA149` has ends of two lengths",
        ),
        ("0000000-9999999,1", "past 200000 codes"),
        (
            "1,1\n#N/A,#REF!",
            "cell A3: `#N/A` stands for a formula that has failed",
        ),
    ] {
        let said = refusal(&format!("amount,out y\n{rows}\n"));
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn two_columns_may_be_the_ends_of_one_input() {
    for headings in [
        "weight from,weight to",
        "Min weight,Max weight",
        "weight_from,weight_to",
    ] {
        let bands = table(&format!("{headings},out y\n,2,1\n3,10,2\n11,,3\n"));
        assert_eq!(
            ["2", "3", "10", "400"].map(|case| row(&bands, &[case])),
            [1, 2, 2, 3].map(Some)
        );
        assert!(bands.check().passes() && bands.input_named("weight") == Some(0));
    }
    assert_eq!(
        table("floor from,floor to,out y\n0,1,8\n1,0,7\n")
            .inputs()
            .len(),
        2
    );
    assert_eq!(table("zone from,zone to,out y\na,b,8\n").inputs().len(), 2);
}

#[test]
fn a_grid_is_a_rule_for_each_cell() {
    let grid = "Rates\nout price\nweight \\ zone,1,2-3\nup to 2,4.50,9.90\n> 2,6.90,14.90\n\nPrices include all tax.\n";
    let answer = |case: [i64; 2]| {
        table(grid)
            .decide(&case.map(Into::into))
            .unwrap()
            .get("price")
            .unwrap()
            .to_string()
    };
    assert_eq!(
        [[2, 1], [2, 3], [3, 1], [3, 2]].map(answer),
        ["4.5", "9.9", "6.9", "14.9"]
    );
    for (old, new, place) in [
        ("14.90", "", "cell C5"),
        ("2-3", "< two", "cell C3"),
        ("> 2", "> two", "cell A5"),
    ] {
        let said = refusal(&grid.replace(old, new));
        assert!(said.contains(place), "{said}");
    }
    let shifted = String::from_iter(grid.lines().map(|line| format!(",{line}\n")));
    assert!(table(&shifted).diff(&table(grid)).is_alike());
    assert!(refusal(&shifted.replace("> 2", "> two")).contains("cell B5"));
    assert!(refusal("Weight,Zone 1\n1,4.50\n").contains("for a grid a line `out price`"));
}

#[test]
fn notes_titles_and_accountants_dashes_are_no_rules() {
    let noted = table("<Draft> rates\nweight,out y\n<= 2,1\n> 2,2\n,\nPrices hold until May.,\n");
    assert!(noted.check().passes());
    assert!(refusal("zone,out y\nHome,1\nrest of world,\n").contains("cell B3"));
    let accounts = table("excess,out fee\n -   , $-   \n 250.00 , $12.50 \n");
    assert_eq!(
        ["0", "250"].map(|case| row(&accounts, &[case])),
        [1, 2].map(Some)
    );
    assert_eq!(
        accounts
            .decide(&[0.into()])
            .unwrap()
            .get("fee")
            .unwrap()
            .to_string(),
        "0"
    );
}

decision_table! {
    fn delivery_zone(postcode: &str, weight: u8) -> &str = "rules/postcodes.csv";
}

#[test]
fn the_macro_reads_them_too() {
    let cases = [
        ("iv12 4AB", 2),
        ("IV4", 9),
        ("IV41", 1),
        ("01067", 3),
        ("G1", 3),
    ];
    let zones = cases.map(|(postcode, weight)| delivery_zone(postcode, weight));
    assert_eq!(zones, ["Highlands", "Skye", "Skye", "East", "Mainland"]);
}

/// A cell, and whether it matches a text.
type Pattern = (String, Box<dyn Fn(&str) -> bool>);

fn random_pattern(random: &mut Rng) -> Pattern {
    let len = random.usize(1..=2);
    let start = String::from_iter((0..len).map(|_| ['a', 'b', '1'][random.usize(..3)]));
    let (low, high) = (random.u8(..3), random.u8(3..5));
    match random.u8(..7) {
        0 => (
            format!("{start}b"),
            Box::new(move |text| text == format!("{start}b")),
        ),
        1 => (
            format!("a{low}-a{high}"),
            Box::new(move |text| (low..=high).any(|digit| text == format!("a{digit}"))),
        ),
        2 => (
            format!("not(starts with {start})"),
            Box::new(move |text| !text.starts_with(&start)),
        ),
        _ => (
            format!("starts with {}", start.to_uppercase()),
            Box::new(move |text| text.starts_with(&start)),
        ),
    }
}

#[test]
fn patterns_agree_with_plain_matching_in_answers_checks_and_diffs() {
    let mut texts = vec![String::new()];
    for at in 0..1 + 7 + 49 + 343 {
        let longer = "ab01234".chars().map(|next| format!("{}{next}", texts[at]));
        texts.append(&mut Vec::from_iter(longer));
    }
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let mut rows = Vec::from_iter((0..random.usize(2..7)).map(|_| random_pattern(random)));
        rows.push((
            "starts with 4".into(),
            Box::new(|text| text.starts_with('4')),
        ));
        let version = |rows: &[Pattern]| {
            let lines = rows
                .iter()
                .map(|(cell, _)| format!("{cell}\t{}\n", cell.len() % 2));
            let sheet = format!("hit: first\ncode\tout y\n{}", String::from_iter(lines));
            let firsts = texts
                .iter()
                .map(|text| rows.iter().position(|(_, matches)| matches(text)));
            let firsts = Vec::from_iter(firsts);
            let outputs = Vec::from_iter(
                firsts
                    .iter()
                    .map(|first| first.map(|at| rows[at].0.len() % 2)),
            );
            (table(&sheet), sheet, firsts, outputs)
        };
        let ((whole, sheet, firsts, outputs), (shorter, _, _, other_outputs)) =
            (version(&rows), version(&rows[1..]));
        for (text, first) in texts.iter().zip(&firsts) {
            assert_eq!(
                row(&whole, &[text]),
                first.map(|at| at + 1),
                "{text} in\n{sheet}"
            );
        }
        let report = whole.check();
        assert_eq!(report.gaps.is_empty(), !firsts.contains(&None), "{sheet}");
        let dead = (0..rows.len()).filter(|&at| !firsts.contains(&Some(at)));
        let dead = dead
            .filter(|&at| !rows[at].0.contains('-'))
            .map(|at| at + 1);
        let found = report
            .dead
            .iter()
            .map(|dead| dead.row)
            .filter(|&row| !rows[row - 1].0.contains('-'));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(dead), "{sheet}");
        if !rows[0].0.contains('-') {
            assert_eq!(
                whole.diff(&shorter).is_alike(),
                outputs == other_outputs,
                "{sheet}"
            );
        }
    }
}

#[test]
fn ends_and_parts_match_text() {
    let cases = "AB-X|ab-x|-X|X|a GIFT card|gif|01067|Zürich|Zu\u{308}rich|Zug";
    for (cell, expected) in [
        ("*-X", "AB-X|ab-x|-X"),
        ("ends with \"-X\", Zug", "AB-X|ab-x|-X|Zug"),
        ("AB*, *ich", "AB-X|ab-x|Zürich|Zu\u{308}rich"),
        ("contains \"gift\"", "a GIFT card"),
        ("*gift*, X, Zu*", "X|a GIFT card|Zug"),
        ("does not contain \"i\"", "AB-X|ab-x|-X|X|01067|Zug"),
        ("Zu\u{308}rich", "Zürich|Zu\u{308}rich"),
        ("01xxx", "01067"),
    ] {
        assert_eq!(accepted("code", cell, cases), expected, "{cell}");
    }
    let report = table("code,out y\nA*,1\n*Z,2\n").check();
    assert_eq!(report.overlaps[0].region.to_string(), "code = \"A*Z\"");
    let open = table("x\tout y\ncontains \"a\"\t1\ncontains \"b\"\t2\n").check();
    assert!(!open.passes() && open.gaps.is_empty() && open.unproved.len() == 2);
    assert!(
        table("hit: first\nx\tout y\ncontains \"a\"\t1\n*\t2\n")
            .check()
            .passes()
    );
}

#[test]
fn times_of_day_are_compared_and_may_run_past_midnight() {
    let cases = "0:00|06:59|06:59:30|7:00|17:00|17:00:01|23:59:59";
    for (cell, expected) in [
        ("< 07:00", "0:00|06:59|06:59:30"),
        ("07:00-17:00", "7:00|17:00"),
        ("7am - 5pm", "7:00|17:00"),
        ("after 17:00", "17:00:01|23:59:59"),
        ("22:00-06:59", "0:00|06:59|23:59:59"),
        ("17:00 to 24:00", "17:00|17:00:01|23:59:59"),
    ] {
        assert_eq!(accepted("time", cell, cases), expected, "{cell}");
    }
    let shifts = table("time,out y\n07:00-18:59,day\n19:00-06:59,night\n");
    assert!(shifts.check().passes());
    assert_eq!(row(&shifts, &["06:59:30"]), Some(2));
    assert_eq!(
        table("time,out y\n< 07:00,a\n>= 07:30,b\n").check().gaps[0].to_string(),
        "time in 07:00..=07:29:59"
    );
}

#[test]
fn a_case_may_lack_a_number() {
    let scores = table("score,out y\nis empty,ask\n>= 600,yes\n< 600,no\n");
    let rows = [Datum::Empty, Some(700).into(), 5.into()]
        .map(|score| scores.decide(&[score]).unwrap().row());
    assert!(rows == [1, 2, 3].map(Some) && scores.check().passes());
    assert_eq!(
        table("score,out y\nis not empty,1\n").check().gaps[0].to_string(),
        "score is empty"
    );
    assert!(
        table("score,out y\n< 5,1\n>= 5,2\n")
            .decide(&[Datum::Empty])
            .is_err()
    );
}

#[test]
fn steps_count_from_the_first_value() {
    let sizes = table("size: 25..=95 step 10,out y\n<= 55,1\n>= 65,2\n");
    assert!(
        sizes.check().passes()
            && row(&sizes, &["35"]) == Some(1)
            && sizes.decide(&[30.into()]).is_err()
    );
    assert!(refusal("size: 25..=100 step 10,out y\n*,1\n").contains("no whole number of steps"));
}

#[test]
fn a_fraction_is_taken_where_the_bounds_leave_no_doubt() {
    assert_eq!(
        row(
            &table("hit: first\nkg,out y\nup to 2,1\nup to 5,2\n"),
            &["2.5"]
        ),
        Some(2)
    );
    assert_eq!(row(&table("kg,out y\n< 3,1\n>= 3,2\n"), &["2.5"]), Some(1));
    assert!(
        table("kg,out y\n0-2,1\n3-5,2\n").inputs()[0]
            .parse_value("2.5")
            .is_err()
    );
}

#[test]
fn codes_between_the_ranges_are_a_gap() {
    assert!(
        table("zip,out y\n00000-00499,1\n00500-00999,2\n01xxx,3\n")
            .check()
            .gaps[0]
            .to_string()
            == "zip in [02000, 02000-99999]"
    );
    assert!(table("zip,out y\n000-499,1\n500-999,2\n").check().passes());
    assert_eq!(
        accepted("code", "PA20-PA49", "PA34 4AB|PA3 4AB|PA50 1AA|PA344AB"),
        "PA34 4AB|PA344AB"
    );
}

#[test]
fn bands_and_lists_may_be_worded_in_other_ways() {
    for (heading, cell, cases, expected) in [
        ("ltv", "60-75%", "59%|60%|75%", "60%|75%"),
        ("age", "5+ years", "4|5", "5"),
        ("age", "18-25 years old", "17|25|26", "25"),
        ("age", "18 to under 65", "18|64|65", "18|64"),
        ("kg", "bis 2 kg", "2|3", "2"),
        ("n", "1 or 3", "1|2|3", "1|3"),
        ("time", "1-5pm", "01:30|13:30", "13:30"),
        ("code", "PA20-49", "PA19|PA49", "PA49"),
        ("code", "PH4-PH44", "PH3|PH9|PH10|PH45", "PH9|PH10"),
        ("country", "DE or AT", "DE|AT|FR|DE or AT", "DE|AT|DE or AT"),
        ("country", "all except DE, AT", "DE|AT|FR", "FR"),
        ("country", "not FR", "DE|FR", "DE"),
        ("state", "not set", "not set|set|other", "not set"),
        ("day", "Fri-Mon", "Thu|Sat|Sunday|Mon", "Sat|Sunday|Mon"),
        ("net", "5G", "5G|LTE", "5G"),
        ("stars", "4*", "4*|45", "4*"),
    ] {
        assert_eq!(accepted(heading, cell, cases), expected, "{cell}");
    }
    for sheet in [
        "x,out y\nup to £5m,1\n",
        "revenue,out y\nup to 5m,1\n",
        "x,out y\nup to 2 Mio,1\n",
    ] {
        assert!(answer(&table(sheet), &["3"]).contains("write the number in full"));
    }
    assert!(
        table("term,out y\n12 months,1\n24 months,2\n")
            .check()
            .passes()
    );
    assert!(
        !table("x,out y\n1,$1\n")
            .diff(&table("x,out y\n1,€1\n"))
            .is_alike()
    );
}

#[test]
fn a_pair_may_be_a_night_or_two_zones() {
    let shifts = table("time from,time to,out y\n06:00,21:59,day\n22:00,05:59,night\n");
    assert!(shifts.check().passes() && row(&shifts, &["23:00"]) == Some(2));
    assert_eq!(
        row(
            &table("zone from,zone to,out y\n1,1,5\n1,2,7\n2,2,5\n"),
            &["1", "2"]
        ),
        Some(2)
    );
}

#[test]
fn a_link_with_an_offset_is_no_range_of_codes() {
    let sheet = "hit: first\nq1;q2;out trend\n-;= q1 - 1;down\n-;!= q1-2;other\n-;-;steep\n";
    let table = crate::sheets::open(sheet).unwrap();
    for (second, row) in [(4, 1), (5, 2), (3, 3)] {
        let answer = table.decide(&[5.into(), second.into()]).unwrap();
        assert_eq!(answer.row(), Some(row));
    }
}
