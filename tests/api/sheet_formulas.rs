//! Formulas in a sheet: what they give, which cells are none, and how a mistake is named.

use smart_table_core::decide::Datum;

use crate::sheets::{answer, refusal, table};

#[test]
fn a_formula_computes_in_exact_decimals() {
    for (formula, expected) in [
        ("net price * 5%", "0.625"),
        ("= Net Price", "12.5"),
        ("(net price)", "12.5"),
        ("net price * 0.1 + 0.2 * count", "1.85"),
        ("-count ** 2 + 2 ** -count", "9.125"),
        ("net price / count * count", "12.5"),
        ("round(net price)", "13"),
        ("round(-net price / 100, 2)", "-0.13"),
        ("ROUND(net price * 100; -2)", "1300"),
        ("floor(-net price) + ceiling(net price / count)", "-8"),
        (
            "max(net price - 20, 0) + min(count, 2, 7) + abs(1 - count)",
            "4",
        ),
        (
            "if count >= 3 and not(net price > 20) then count × 2 else 1 / (count - 3)",
            "6",
        ),
        ("(1000 + net price) * 2", "2025"),
        ("€5 + net price * (1 + 19%)", "19.875"),
        ("= count > 2 or net price = 0", "true"),
        ("= (count + 1) ** 0.5", "2"),
    ] {
        let table = table(&format!("net price\tcount\tout y\n*\t*\t{formula}\n"));
        assert_eq!(answer(&table, &["12.5", "3"]), expected, "{formula}");
    }
    let german = table("betrag;out y\n<= 10,5;betrag * 1,5\n> 10,5;\"round(betrag * 1,19; 1)\"\n");
    assert_eq!(
        [answer(&german, &["3"]), answer(&german, &["11"])],
        ["4.5", "13.1"]
    );
    let both = table("qty,out net,out gross default = qty * 0\n> 0,qty * 2,net * 1.5\n");
    assert_eq!(
        [answer(&both, &["4"]), answer(&both, &["0"])],
        ["8 12", "- 0"]
    );
    let summed = table("hit: sum\nqty,out fee\n*,2\n> 3,qty * 10%\n");
    assert_eq!(
        [answer(&summed, &["3"]), answer(&summed, &["5"])],
        ["2", "2.5"]
    );
}

#[test]
fn dates_have_days_and_years_between_them() {
    for (formula, expected) in [
        ("(end - start).days * 2", "730"),
        ("years and months duration(start, end).years", "0"),
        ("years and months duration(start, end + 1).years", "1"),
        ("= start + duration(\"P1Y\")", "2025-02-28"),
        ("= end.weekday", "5"),
    ] {
        let table = table(&format!("start: date\tend: date\tout y\n*\t*\t{formula}\n"));
        assert_eq!(
            answer(&table, &["2024-02-29", "2025-02-28"]),
            expected,
            "{formula}"
        );
    }
    let untyped = table("start,end,out y\n*,*,(end - start).days * 80\n");
    assert_eq!(answer(&untyped, &["2026-01-30", "2026-02-02"]), "240");
}

#[test]
fn text_stays_text() {
    for text in [
        "=1+1",
        "Bed + breakfast",
        "age-restricted",
        "age/sex",
        "age < 18",
        "zone-1",
        "5% + VAT",
        "see (note)",
        "10% off age 65",
        "=SUM(A1)",
    ] {
        let table = table(&format!(
            "age\tzone\tout y\n< 18\t1\t{text}\n>= 18\t2\tnone\n"
        ));
        assert_eq!(answer(&table, &["3", "1"]), text);
    }
    assert_eq!(
        answer(&table("age,out y: text\n*,age * 2\n"), &["3"]),
        "age * 2"
    );
    assert_eq!(
        answer(&table("age\tout y\n> 0\t=\"age * 2\"\n"), &["3"]),
        "age * 2"
    );
    assert_eq!(
        answer(
            &table("km,out y\n<= 100,0.30/km\n> 100,0.25/km\n"),
            &["200"]
        ),
        "0.25/km"
    );
    assert!(
        refusal("price,off,out y\n*,<= 10%,price - off\n").contains("what its percentage is of")
    );
    let zones = table("x,out zone\n1,1\n2,UK\n3,World\n");
    assert_eq!(
        zones.decide(&[1.into()]).unwrap().get("zone"),
        Some(&Datum::from("1"))
    );
}

#[test]
fn a_word_may_stand_among_prices() {
    let prices = table("x,out price\n1,6.90\n2,on request\n3,x * 2\n");
    let price = |x: i32| {
        prices
            .decide(&[x.into()])
            .unwrap()
            .get("price")
            .cloned()
            .unwrap()
    };
    assert_eq!(
        [price(1), price(2), price(3)],
        [
            Datum::Number("6.9".parse().unwrap()),
            "on request".into(),
            6.into()
        ]
    );
}

#[test]
fn a_mistake_is_refused_with_its_cell() {
    for (formula, cause) in [
        ("amonut * 5%", "did you mean `amount`?"),
        ("= amonut", "did you mean `amount`?"),
        ("amount * rate", "names `rate`, which is no column"),
        ("total * 5%", "names `total`"),
        ("amount * zone", "uses `*` on numbers and text"),
        ("amount * (2", "ends where `)` should come"),
        ("5% of amount", "looks like a formula"),
        ("amount x 5%", "looks like a formula"),
        ("amount - 10%", "what its percentage is of"),
        ("sqrt(amount) * 2", "`sqrt`"),
        ("max(amount - 1,000, 0)", "one number or two"),
        ("if amount then 1 else 2", "uses `if` on numbers"),
        ("amount", "write `= amount`"),
        ("4O", "does not fit"),
        ("amount x 2", "looks like a formula"),
        ("FLOOR(amount, 10)", "`floor(x / 5) * 5`"),
        ("=IF(amount>150,1,2)", "without `then`"),
        (
            &format!("{}amount{}", "(".repeat(500), ")".repeat(500)),
            "which is the limit",
        ),
        (
            &format!("= amount{}", " + 1".repeat(500)),
            "which is the limit",
        ),
    ] {
        let error = refusal(&format!(
            "amount\tzone\tout y\n<= 5\tA\t1.50\n> 5\tA\t{formula}\n*\tB\t2.50\n"
        ));
        assert!(
            error.contains("cell C3") && error.contains(cause),
            "{formula}: {error}"
        );
    }
}

#[test]
fn a_case_that_a_formula_fails_on_names_the_cell() {
    let table = table("x,out y: 0..=100\n<= 0,1 / x\n1,x * 101\n> 1,x ** 10000\n");
    for (x, cause) in [
        ("0", "cell B2: `1 / x` divides by zero"),
        ("1", "cell B3: `x * 101` gives 101"),
        ("2", "cell B4: `x ** 10000` overflows"),
        ("99", "overflows"),
    ] {
        assert!(
            answer(&table, &[x]).contains(cause),
            "{}",
            answer(&table, &[x])
        );
    }
}

#[test]
fn a_test_or_a_heading_may_compute() {
    let guarded = table("hit: first\nincome,rent,out y\n>= rent * 3,*,yes\n*,*,ask\n");
    assert_eq!(
        [
            answer(&guarded, &["2700", "900"]),
            answer(&guarded, &["2699", "900"])
        ],
        ["yes", "ask"]
    );
    let volume = table("= length * width,out y\n<= 6,small\n> 6,large\n");
    let size = |length: i32| {
        volume
            .decide_named([("length", length.into()), ("width", 2.into())])
            .unwrap()
            .row()
    };
    assert_eq!([size(3), size(4)], [Some(1), Some(2)]);
}

#[test]
fn two_versions_are_alike_if_their_formulas_are() {
    let [old, same, new] = ["x*5%", "= (x * 0.05)", "x * 6%"]
        .map(|formula| table(&format!("x,out y\n> 0,{formula}\n")));
    assert!(old.diff(&same).is_alike());
    assert_eq!(
        old.diff(&new).changes[0].new.to_string(),
        "y = x * 0.06 (row 1)"
    );
}
