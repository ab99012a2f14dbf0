//! Cells that may be tests or names, and cases that are spelt otherwise than their cells. Each case
//! gets the row that its author means, or is refused with the cell that is in doubt.

use smart_table_core::DecisionTable;
use smart_table_core::decide::CaseError;
use smart_table_core::prelude::*;

use crate::sheets::{answer, refusal, table};

/// The cells have `|` between them, and each row gives its number. With a `*` the first row decides.
fn column(heading: &str, cells: &str) -> DecisionTable {
    let has_rest = cells.split('|').any(|cell| cell == "*");
    let policy = if has_rest { "first" } else { "unique" };
    let rows = (1..).zip(cells.split('|'));
    let rows = String::from_iter(rows.map(|(row, cell)| format!("{cell}\t{row}\n")));
    table(&format!("hit: {policy}\n{heading}\tout y\n{rows}"))
}

/// Each line has a heading, cells, cases, and for each case its row or a part of its refusal.
fn assert_rows(lines: &[[&str; 4]]) {
    for [heading, cells, cases, expected] in lines {
        let table = column(heading, cells);
        assert_eq!(cases.split('|').count(), expected.split('|').count());
        for (case, expected) in cases.split('|').zip(expected.split('|')) {
            let said = answer(&table, &[case]);
            let is_right = said == expected || expected.len() > 1 && said.contains(expected);
            assert!(is_right, "{case} against {cells}: {said}");
        }
    }
}

#[test]
#[rustfmt::skip]
fn a_case_that_is_spelt_as_a_cell_gets_its_row() {
    assert_rows(&[
        ["age", "Under 12|Under 18|*", "Under\u{A0}18|under 12|11|12|30", "2|1|1|2|3"],
        ["model", "Max 90|Max 95", "Max 90|Max 95|Max 97", "1|2|`: text`"],
        ["size", "0-3 months|3-6 months", "3-6 months|4", "2|2"],
        ["size", "0-3 months|1-2 years", "1-2 years|2", "2|cell A4"],
        ["oil", "5W-30|10W-40|*", "5W-30|10W-40|0W-20", "1|2|3"],
        ["part", "AB 100|AB 200|*", "AB 200|AB 300", "2|3"],
        ["slot", "9am-1pm|1pm-5pm", "1pm-5pm|14:00", "2|2"],
        ["slot", "9am-5pm|Closed", "Closed|9am-5pm|10:00", "2|1|cell A3"],
        ["shoe", "Air Max|Max 2|Mini", "Max 2|Mini|1", "2|3|cell A4"],
        ["supply", "110-240V|12V|USB", "110-240V|12V|USB|230", "1|2|3|cell A3"],
        ["plan", "Up to 5 users|Unlimited", "Up to 5 users|Unlimited|3", "1|2|`Unlimited` in cell A4"],
        ["supply", "12V|24V|*", "24V|12|USB", "2|1|3"],
        ["phone", "7|7 Plus|8|8 Plus", "8|8 Plus", "3|4"],
        ["card", "4060|4070 Ti|*", "4070 Ti|4080", "2|3"],
        ["income", "Under 10k|10k-50k", "10k-50k|20000", "2|write the number in full"],
    ]);
    let fares = table("age,km,out y\nUnder 12,<= 5,1\nUnder 12,> 5,2\n12+,*,3\n");
    assert_eq!(fares.decide(&["Under 12".into(), 9.into()]).unwrap().row(), Some(2));
}

#[test]
#[rustfmt::skip]
fn a_case_that_a_name_may_test_is_refused_with_the_cell() {
    assert_rows(&[
        ["weight", "roughly 5 kg|*", "7|7 kg|heavy", "cell A3|cell A3|2"],
        ["qty", "under ten|*", "7", "cell A3"],
        ["age", "U18|*", "12|U18", "cell A3|1"],
        ["day", "1 Jul - 31 Aug|*", "2026-07-14", "has no year"],
        ["day", "Jul 1 to Aug 31|*", "2026-07-14", "write dates in full"],
        ["day", "Mon-Fri|*", "2026-07-14", "cell A3"],
        ["day", "Weekend|*", "Sat|Holiday", "`Sat, Sun`|2"],
        ["at", "Morning|*", "09:30|Evening", "cell A3|2"],
        ["x", "0900-1700|*", "09:30|0930", "cell A3|1"],
        ["tier", "Gold and Silver|*", "Gold|Gold and Silver|Bronze", "write commas|1|2"],
        ["postcode", "EC1A-EC1V|*", "EC1M 4AB|G1 1AA", "cell A3|2"],
        ["size", "S-XL|*", "M|XXL", "cell A3|2"],
        ["surname", "A-M|*", "Hill|Young", "cell A3|2"],
        ["at", "14:30|*", "2:30 pm|15:00", "cell A3|2"],
        ["weight: text", "roughly 5 kg|*", "7", "2"],
    ]);
    let vague = column("weight", "roughly 5 kg|*");
    let Err(CaseError::InDoubt { cell, .. }) = vague.decide(&[7.into()]) else {
        panic!("7 is answered");
    };
    assert_eq!(cell.place(), Some("cell A3"));
}

#[test]
#[rustfmt::skip]
fn bounds_have_many_wordings() {
    assert_rows(&[
        ["w", "Exceeding 5 kg|*", "5|6", "2|1"],
        ["w", "not exceeding 5 kg|*", "5|6", "1|2"],
        ["w", "in excess of £5|*", "5|6", "2|1"],
        ["w", "heavier than 5|*", "5|6", "2|1"],
        ["w", "within 10 miles|*", "10|11", "1|2"],
        ["w", "upto 10|upto20|*", "10|11|21", "1|2|3"],
        ["w", "9 max|10 min", "9|11", "1|2"],
        ["w", "10 plus|*", "9|11", "2|1"],
        ["w", "from 10 upwards|*", "9|11", "2|1"],
        ["w", "under 5 and over 10|*", "3|7|12", "1|2|1"],
        ["postage", "10-19|20-29", "15.5", "no whole number"],
        ["w", "aged 18-25|*", "18|26", "1|2"],
        ["w", "1 thru 9|10-19 inclusive|*", "9|19|20", "1|2|3"],
        ["w", "0-10|>10-20|over 20 to 30|*", "10|11|30|31", "1|2|3|4"],
        ["w", "-10|11-20|21-", "3|10|15|40", "1|1|2|3"],
        ["w", "-2 kg|2.01-5 kg|5.01 kg -", "1|3|9", "1|2|3"],
        ["w", "-10|0-10|*", "-10|-3", "1|3"],
        ["day", "Jan 2026 - Mar 2026|Apr-Jun 2026|after Jun 2026", "2026-03-31|2026-04-01|2026-07-01", "1|2|3"],
        ["day", "- 2025-12-31|2026-01-01 -", "2025-03-31|2026-04-01", "1|2"],
    ]);
}

#[test]
#[rustfmt::skip]
fn only_a_unit_is_taken_for_one() {
    assert_rows(&[
        ["qty", "10 min|*", "12", "may be a minimum"],
        ["wait", "10 min|20 min", "20", "2"],
        ["x", "up to 10 min|15 min", "5|15", "1|2"],
        ["x", "up to 10 exclusive|*", "10", "no unit that is known"],
        ["x", "up to 10 TEUR|*", "5000", "no unit that is known"],
        ["x", "up to 10 tkr|*", "5000", "no unit that is known"],
        ["x", "up to 10 Tsd.|*", "5000", "no unit that is known"],
        ["x", "up to 2 dozen|*", "20", "no unit that is known"],
        ["x", "up to 2 thousands|*", "20", "no unit that is known"],
        ["sales (TEUR)", "up to 10 TEUR|*", "5|11", "1|2"],
        ["x", "up to 1 pallet|2-5 pallets", "1|3 pallets", "1|2"],
        ["age", "under 5 yrs|5-17 years", "4 years|5 yrs", "1|2"],
        ["weight_kg", "up to 500 g|*", "1", "its column is in kg"],
        ["weight in kg", "<= 2|*", "2 kg|500g", "1|give it in kg"],
        ["weightKg", "<= 2|*", "2 kilos", "1"],
        ["weight", "<= 2|*", "500g", "`weight (g)`"],
        ["price per kg", "<= 2|*", "£2", "1"],
        ["amount", "<= £1000|*", "$2000|£2000|5 GBP|2000", "give it in £|2|1|2"],
        ["amount_eur", "<= 1000|*", "$2000|€5", "give it in EUR|1"],
    ]);
    for word in ["kEUR", "MSEK", "dozen", "exclusive"] {
        let said = refusal(&format!("x,out y\n< 10 {word},1\n"));
        assert!(said.contains("cell A2") && said.contains("no unit"), "{said}");
    }
}

#[test]
#[rustfmt::skip]
fn the_ends_of_a_span_share_their_half_of_the_day() {
    assert_rows(&[
        ["at", "6:30-9:30 pm|*", "07:00|19:00|21:31", "2|1|2"],
        ["at", "1:00-5:00 PM|*", "03:00|15:00", "2|1"],
        ["at", "9-5pm|*", "08:00|09:00|5pm|18:00", "2|1|1|2"],
        ["at", "11-1pm|10-2am|*", "12:00|23:00|10:30", "1|2|3"],
        ["at", "9am-5|*", "16:00|18:00", "1|2"],
        ["at", "9.30am-5 p.m.|*", "09:29|9.30am|noon", "2|1|1"],
        ["at", "6pm-midnight|midnight-6am|*", "23:59|00:00|12:00", "1|2|3"],
        ["at", "before noon|*", "11:59|12:00", "1|2"],
        ["at", "9h30-17h|*", "09:30|18:00", "1|2"],
        ["at", "22:00-6:00|*", "23:00|12:00", "1|2"],
        ["at", "9:00-5:00|*", "20:00", "`09:00-17:00` or `09:00-05:00`"],
        ["at", "9:00-12:00|1:00-5:00|*", "14:00", "`13:00-17:00`"],
        ["at", "0:00-6:00|6:01-12:00|*", "03:00", "1"],
        ["at", "after 6:30 until 9:30 pm|*", "07:00", "one end only"],
        ["time", "2200-0600|*", "23:00|0500|12:00", "1|1|2"],
        ["at", "2200-0600|*", "23:00|2300", "cell A3|cell A3"],
    ]);
}

#[test]
#[rustfmt::skip]
fn a_postcode_lies_in_its_district() {
    assert_rows(&[
        ["postcode", "KA27|KA2|*", "KA27 8AA|ka278aa|KA2 7AA|KA28 0AA", "1|1|2|3"],
        ["to", "KA27|*", "KA27 8AA|KA27\u{A0}8AA", "1|1"],
        ["postcode", "SW1-SW10|*", "SW1A 1AA|SW1A|SW10 0AA|SW11 1AA", "1|1|1|2"],
        ["postcode", "PA20-49, 60-78|KA27 & 28|*", "PA344AB|PA61 7AA|PA50 1AA|KA28 0AA", "1|1|3|2"],
        ["postcode", "IV|IV12|G|*", "IV12 4AB|IV2 4AB|G1 1AA|GL1 1AA", "2|1|3|4"],
        ["postcode", "KA27 8*|KA27|KA*|*", "KA278AA|KA27 9AA|KA1 1AA", "1|2|3"],
        ["zip", "01000-01999|*", "1067|01067-1234|D-01067|010 67|2067", "1|1|1|1|2"],
        ["zip", "100xx-104xx|*", "10499|10500|10001-1234", "1|2|1"],
        ["PLZ", "01-09|10-19|*", "01067|10115|20095", "1|2|3"],
        ["seat", "A|*", "A1", "2"],
    ]);
    let sized = table("postcode,kg,out y\nIV,<= 2,1\nIV12,> 2,2\n");
    assert_eq!(answer(&sized, &["IV12 4AB", "1"]), "1");
}

#[test]
#[rustfmt::skip]
fn lists_and_exceptions_have_many_wordings() {
    assert_rows(&[
        ["x", "all except DE and AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "all except DE & AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "All countries except Spain/Italy|*", "Spain|Italy|France", "2|2|1"],
        ["x", "!= DE, AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "not DE or AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "Not DE, AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "not DE and not AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "neither DE nor AT|*", "DE|AT|FR", "2|2|1"],
        ["x", "excluding France|*", "France|Spain", "2|1"],
        ["x", "DE, AT and CH|*", "AT|CH|FR", "1|1|2"],
        ["x", "Red, Green, and Blue|*", "Green|Blue|Grey", "1|1|2"],
        ["x", "all\u{A0}except DE\u{A0}and AT|*", "AT|FR", "2|1"],
        ["x", "DE/AT|*", "AT|FR", "1|2"],
        ["country", "France and Spain|Bosnia and Herzegovina|*", "Spain|Bosnia and Herzegovina", "1|2"],
        ["x", "1, 2 and 3|*", "3|4", "1|2"],
        ["x", "1-10 except 5|*", "4|5|11", "1|2|2"],
        ["x", "IV* except IV1|*", "IV2|IV1|G1", "1|2|2"],
        ["x", "starts with IV or KW|*", "IV1|KW1|G1", "1|1|2"],
        ["x", "starts with IV, KW and HS|*", "KW1|HS1|G1", "1|1|2"],
        ["x", "ends with \"-X\" or \"-Y\"|*", "A-X|A-Y|A", "1|1|2"],
        ["x", "contains gift or voucher|*", "a gift|a voucher|a book", "1|1|2"],
        ["x", "does not contain gift or voucher|*", "a gift|a voucher|a book", "2|2|1"],
    ]);
}

#[test]
#[rustfmt::skip]
fn days_and_months_have_many_spellings() {
    assert_rows(&[
        ["on", "Sat|Sunday|*", "Saturday|sun.|Mon", "1|2|3"],
        ["on", "Tues-Thurs|Sat & Sun|*", "Wednesday|Thur|Sunday|Fri", "1|1|2|3"],
        ["on", "Mon.-Fri.|Sat/Sun", "Tues|Sat", "1|2"],
        ["on", "Mo-Fr|Sa", "Wed|Saturday", "1|2"],
        ["on", "Mon-Fri except Wed|*", "Tuesday|Wednesday", "1|2"],
        ["on", "Sept|Oct-Mar|*", "September|Sep|January|April", "1|1|2|3"],
        ["on: Monday, Tuesday, Sunday", "Mon-Tue|Sun", "Tue|Sunday", "1|2"],
    ]);
}

#[test]
#[rustfmt::skip]
fn names_that_look_like_tests_keep_their_rows() {
    assert_rows(&[
        ["plug", "RJ11-RJ45|RJ45", "RJ45|RJ11-RJ45", "2|1"],
        ["level", "A1-A2|A1|*", "A1|A1-A2|A2|B1", "2|1|cell A3|3"],
        ["x", "ALL|EUR|*", "ALL|EUR|USD", "1|2|3"],
        ["pass", "Except Fridays|Daily", "Daily|Except Fridays", "2|1"],
        ["x", "Yes or No|Yes", "Yes|Yes or No", "2|1"],
        ["x", "Red, Black and White|Black", "Black|Black and White", "2|1"],
        ["x", "Not Started|N/A|*", "Done|A", "3|3"],
        ["region", "EU|Not EU|UK", "UK|Not EU", "3|2"],
        ["region", "Asia/Pacific|Asia", "Asia", "2"],
        ["diet", "Contains Nuts|Vegan", "Contains Nuts|pine nuts", "1|cell A3"],
    ]);
    for cells in ["A4-A5|A3", "A1-A2|A1", "Standard*|Express", "Contains Nuts|Vegan", "ALL|EUR", "5W-30|10W-40"] {
        assert!(column("x", cells).check().passes(), "{cells}");
    }
    assert!(!column("postcode", "PA20-PA49|PA20").check().passes());
    let status = table("status,budget,out y\nOver Budget,*,1\nUnder Budget,*,2\n");
    assert_eq!(answer(&status, &["Under Budget", "5"]), "2");
    assert!(answer(&status, &["7", "5"]).contains("`> budget`"));
}

#[test]
fn a_price_per_unit_is_no_division() {
    for cell in [
        "£5 + £0.50/kg",
        "5 + 0.5/kg",
        "£5 + £0.50 / kg",
        "= £5 + £0.50/kg",
    ] {
        let said = refusal(&format!("kg,out price\n<= 2,5\n> 2,{cell}\n"));
        assert!(said.contains("cell B3") && said.contains("* kg`"), "{said}");
    }
    let shared = table("kg,out price\n> 0,£5 + £8 / (kg)\n");
    assert_eq!(answer(&shared, &["4"]), "7");
    for offer in ["2 nights + breakfast", "10% off nights", "£2/nights"] {
        let offers = table(&format!("nights,out y\n> 0,{offer}\n"));
        assert_eq!(answer(&offers, &["2"]), offer);
    }
}

#[test]
fn a_pair_may_have_an_open_end_or_stay_apart() {
    let bands = table("kg from,kg to,out y\n0,2,1\n3,No limit,2\n");
    assert_eq!(answer(&bands, &["400"]), "2");
    for headings in ["zone from\tzone to", "=\"band from\"\tband to"] {
        let fares = table(&format!("{headings}\tout y\n1\t2\t1\n3\t4\t2\n"));
        assert_eq!(answer(&fares, &["3", "4"]), "2", "{headings}");
    }
}

decision_table! {
    fn surcharge(postcode: &str, day: &str, band_from: u8, band_to: u8) -> u8 = "rules/surcharges.csv";
}

#[test]
fn the_macro_takes_other_spellings_too() {
    let cases = [
        ("KA27 8AA", "Saturday"),
        ("KA278AA", "Mon"),
        ("G1 1AA", "Sat"),
    ];
    assert_eq!(
        cases.map(|(code, day)| surcharge(code, day, 1, 2)),
        [9, 5, 0]
    );
    assert_eq!(surcharge::row("KA27", "Sat", 1, 3), 3);
}
