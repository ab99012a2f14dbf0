//! Tables that feed each other, at run time and as one function.

use smart_table_core::decide::{CaseError, Datum, Decimal, DecisionChain, DecisionTable};
use smart_table_core::prelude::*;

fn chain(files: &[(&str, &str)]) -> DecisionChain {
    DecisionChain::from_files(files.iter().copied()).unwrap_or_else(|error| panic!("{error}"))
}

/// Each output for a case that is written as text, or else the error.
pub fn outputs(chain: &DecisionChain, case: &[(&str, &str)]) -> String {
    let read = |&(name, text): &(&str, &str)| {
        let input = chain
            .inputs()
            .iter()
            .find(|input| input.is_named(name))
            .unwrap();
        (
            name.to_owned(),
            if text == "null" {
                Datum::Empty
            } else {
                input.parse_value(text).unwrap().into_owned()
            },
        )
    };
    let case = chain.case(case.iter().map(read)).unwrap();
    let spelt = |value: Option<Datum<'_>>| value.map_or("-".into(), |value| value.to_string());
    chain.decide(&case).map_or_else(
        |error| error.to_string(),
        |answer| Vec::from_iter(answer.values().map(spelt)).join(" "),
    )
}

pub fn gaps(chain: &DecisionChain) -> Vec<String> {
    let reports = chain.check();
    reports
        .iter()
        .flat_map(|(table, report)| report.gaps.iter().map(move |gap| format!("{table}: {gap}")))
        .collect()
}

const ZONES: (&str, &str) = ("zones.csv", "country,out zone\nDE,Home\nFR,Europe\n");

#[test]
fn an_output_is_an_input_of_the_tables_that_name_it() {
    let parcels = DecisionChain::open("rules/parcels").unwrap();
    assert_eq!(
        outputs(
            &parcels,
            &[("country", "FR"), ("weight", "3"), ("express", "true")]
        ),
        "Europe 14.99 24.49"
    );
    // No row further on answers for a country that has no zone.
    assert_eq!(
        outputs(
            &parcels,
            &[("country", "US"), ("weight", "3"), ("express", "true")]
        ),
        "- - -"
    );
    assert!(parcels.check().iter().all(|(_, report)| report.passes()));

    let total = DecisionTable::open_named("rules/parcels", "total").unwrap();
    assert_eq!(
        total
            .decide_named([("base", 10.into()), ("express", true.into())])
            .unwrap()
            .get("price"),
        Some(&17.into())
    );
    let limits = chain(&[
        ("a.csv", "tier,out limit\nGold,500\nBasic,100\n"),
        ("b.csv", "amount,out ok\nup to limit,yes\n> limit,no\n"),
    ]);
    assert_eq!(
        outputs(&limits, &[("tier", "Basic"), ("amount", "101")]),
        "100 no"
    );
    assert_eq!(gaps(&limits), [""; 0]);
}

#[test]
fn a_value_that_the_next_table_lacks_is_a_gap() {
    for (rates, expected) in [
        ("zone,out base\nHome,1\nEU,2\n", "rates: zone = Europe"),
        ("\"zone: Home, EU\",out base\n*,1\n", "rates: zone = Europe"),
        (
            "zone,kg,out base\nHome,*,1\nEurope,< 2,2\nWorld,< 1,3\n",
            "rates: zone = Europe, kg >= 2",
        ),
    ] {
        assert_eq!(gaps(&chain(&[ZONES, ("rates.csv", rates)])), [expected]);
    }
    let none = ("zones.csv", "country,out zone\nDE,1\nFR,-\n");
    assert_eq!(
        gaps(&chain(&[none, ("rates.csv", "zone,out base\n1,1\n")])),
        ["rates: zone is empty"]
    );
    assert_eq!(
        gaps(&chain(&[
            none,
            ("rates.csv", "zone,out base\n1,1\nis empty,0\n")
        ])),
        [""; 0]
    );
    let asked = ("zones.csv", "country,out base\nDE,4.50\nFR,on request\n");
    assert_eq!(
        gaps(&chain(&[asked, ("total.csv", "base,out fee\n>= 0,1\n")])),
        ["total: base = on request"]
    );
}

#[test]
fn so_is_one_that_only_other_cases_get_or_that_a_formula_cannot_take() {
    let rates = ("rates.csv", "zone,out base\nHome,1\n");
    for zones in [
        "c,out zone default World\nDE,Home\n",
        "hit: first\nc,out zone\nDE,Home\n*,World\n",
    ] {
        assert_eq!(
            gaps(&chain(&[("zones.csv", zones), rates])),
            ["rates: zone = World"]
        );
    }
    let asked = ("rates.csv", "x,out base\nA,4.50\nB,on request\nC,-\n");
    assert_eq!(
        gaps(&chain(&[asked, ("total.csv", "y,out price\n*,base * 2\n")])),
        ["total: base = on request", "total: base is empty"]
    );
}

#[test]
fn labels_and_sums_are_passed_on_as_their_author_means() {
    let bands = chain(&[
        ("a.csv", "age,out band\n< 18,0-17\n>= 18,18+\n"),
        ("b.csv", "band,out fare\n0-17,1\n18+,2\n"),
    ]);
    assert_eq!(
        (outputs(&bands, &[("age", "30")]), gaps(&bands).len()),
        ("18+ 2".into(), 0)
    );
    let extras = chain(&[
        ("a.csv", "hit: sum\nsize,out extra\nbig,3\n"),
        ("b.csv", "base,out total\n*,base + extra\n"),
    ]);
    assert_eq!(outputs(&extras, &[("size", "small"), ("base", "5")]), "0 5");
}

#[test]
fn a_case_that_no_table_can_bring_about_is_no_gap() {
    let classes = (
        "classes.csv",
        "hit: first\nkg,out class\n<= 2,light\n*,heavy\n",
    );
    assert_eq!(
        gaps(&chain(&[
            classes,
            ("rates.csv", "class,kg,out y\nlight,<= 2,1\nheavy,> 2,2\n")
        ])),
        [""; 0]
    );
    assert_eq!(
        gaps(&chain(&[
            classes,
            ("rates.csv", "class,kg,out y\nlight,<= 2,1\nheavy,> 3,2\n")
        ])),
        ["rates: class = heavy, kg <= 3"]
    );
}

#[test]
fn a_circle_is_refused_with_its_tables() {
    let files = [
        ("a.csv", "x,out y\n1,2\n"),
        ("b.csv", "y,out z\n2,3\n"),
        ("c.csv", "w,out x\n*,z * 2\n"),
    ];
    let error = DecisionChain::from_files(files).unwrap_err().to_string();
    assert!(
        error.contains("in a circle through `a`, `c`, `b`"),
        "{error}"
    );
    let long = (0..2000).map(|at| {
        (
            format!("t{at:04}.csv"),
            format!("v{},out v{at}\n1,1\n", at + 1),
        )
    });
    assert!(
        DecisionChain::from_files(long)
            .unwrap_err()
            .to_string()
            .contains("longer than the limit")
    );
}

#[test]
fn a_value_that_two_tables_mean_differently_is_refused() {
    for (first, second, cause) in [
        (
            "x,out weight (g)\n1,500\n",
            "weight,out y\n<= 2 kg,1\n",
            "is in kg, and another table gives it in g",
        ),
        (
            "weight (kg),out x\n<= 2,1\n",
            "weight,out y\nup to 500 g,1\n",
            "is in g, and in a.csv it is in kg",
        ),
        (
            "x,out cost\n1,$7\n",
            "cost,out y\n> €6,1\n",
            "is in €, and another table gives it in $",
        ),
        (
            "hit: collect\nx,out tag\n1,young\n",
            "tag,out y\nyoung,1\n",
            "is a list",
        ),
    ] {
        let error = DecisionChain::from_files([("a.csv", first), ("b.csv", second)])
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[derive(Clone, Copy)]
#[allow(clippy::upper_case_acronyms)]
enum Country {
    DE,
    FR,
    IT,
}

#[derive(Debug, PartialEq)]
enum Zone {
    Home,
    Europe,
}

decision_table! {
    fn price(country: Country, weight: u32, express: bool) -> Decimal = "rules/parcels";
    fn zone(country: Country, weight: u32, express: bool) -> Zone = "rules/parcels";
    #[partial]
    fn quote(country: &str, weight: Decimal, express: bool) -> f64 = "rules/parcels";
    fn total(base: Decimal, express: bool) -> Decimal = "rules/parcels";
    fn instalments(months: Option<u8>, amount: Decimal) -> Result<(Option<Datum<'static>>, &str), CaseError> = "rules/instalments.csv";
}

#[test]
fn a_chain_is_one_function() {
    assert_eq!(price(Country::FR, 3, true).to_string(), "24.49");
    assert_eq!(
        [zone(Country::DE, 1, false), zone(Country::IT, 1, false)],
        [Zone::Home, Zone::Europe]
    );
    assert_eq!(
        [quote("it", 2.into(), false), quote("US", 2.into(), false)],
        [Some(9.99), None]
    );
    assert_eq!(
        (total(10.into(), true), total::row(10.into(), true)),
        (17.into(), 2)
    );
    assert_eq!(
        instalments(Some(4), 10.into()),
        Ok((Some(Datum::Number("2.5".parse().unwrap())), "short"))
    );
    assert_eq!(
        instalments(Some(24), 10.into()),
        Ok((Some("on request".into()), "long"))
    );
    assert_eq!(instalments(None, 10.into()), Ok((None, "cash")));
    let error = instalments(Some(0), 10.into()).unwrap_err().to_string();
    assert_eq!(
        error,
        "rules/instalments.csv, cell C4: `amount / months` divides by zero"
    );
}
