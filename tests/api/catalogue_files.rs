//! Catalogues as shops write them: each gives the right products, or names its cause and its cell.

use crate::shops::open;
use smart_table_core::catalogue::{ChoiceError, Findings, Reason, SavedChoices};
use smart_table_core::decide::TableErrorKind;
use smart_table_core::prelude::*;

const _: () = {
    const fn shared<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shared::<(Catalogue, ChoiceError, Reason, SavedChoices, Findings)>();
};

/// Sheets that are called `a.csv`, `b.csv` and so on.
fn lettered(sheets: &[&str]) -> Vec<(String, String)> {
    let names = ('a'..).map(|letter| format!("{letter}.csv"));
    names
        .zip(sheets.iter().map(|&sheet| sheet.into()))
        .collect()
}

/// Every product, with its values in the order of the variables.
fn products(catalogue: &Catalogue) -> Vec<String> {
    let spell = |product: Solution| {
        let values = catalogue
            .variables()
            .iter()
            .map(|own| own.spell(product.value(own.var())));
        Vec::from_iter(values).join("|")
    };
    let mut all = Vec::from_iter(catalogue.model().solutions().map(spell));
    all.sort();
    assert_eq!(
        Configurator::new(catalogue.model())
            .unwrap()
            .count()
            .unwrap(),
        all.len() as u128
    );
    all
}

fn assert_products(cases: &[(&[&str], &[&str])]) {
    for (sheets, expected) in cases {
        let catalogue =
            open(&lettered(sheets)).unwrap_or_else(|error| panic!("{sheets:?}: {error}"));
        assert_eq!(products(&catalogue), *expected, "{sheets:?}");
    }
}

#[test]
fn names_numbers_and_dates_are_read_as_people_write_them() {
    assert_products(&[
        (
            &[
                "cpu,sum price\nRyzen 7 - 7700,1\n2x16 GB,2\n<none>,0\n27\" (matt),3",
                "cpu\n!= <none>",
            ],
            &["27\" (matt)|3", "2x16 GB|2", "Ryzen 7 - 7700|1"],
        ),
        (
            &["gpu,sum price\n4060,1\n4070,2\n4070 Ti,3"],
            &["4060|1", "4070 Ti|3", "4070|2"],
        ),
        (
            &["x;sum price\nA;1.234,50 €\nB;-", "y,sum price\nC,-0.5"],
            &["A|1234.00|C", "B|-0.50|C"],
        ),
        (
            &["x,Sum of Price\nA,\"$1,200.00\"\nB,(3)"],
            &["A|1200.00", "B|-3.00"],
        ),
        (
            &["Memory Type,x\nDDR5,A", "memory_type,y\nddr5,B\nDDR4,C"],
            &["DDR5|A|B"],
        ),
        (&["x,wifi\nA,TRUE\nB,false", "wifi\ntrue"], &["A|true"]),
        (
            &["x,from\nA,31.01.2026\nB,2026-03-01", "from\n< 2026-02-01"],
            &["A|2026-01-31"],
        ),
        (
            &["size: S, M, L;x\n>= M;A", "size: S, M, L;y\n<= M;B"],
            &["M|A|B"],
        ),
        (
            &[
                "x,length\nA,30.5\nB,31.5",
                "y,room\nC,31",
                "length\n<= room",
            ],
            &["A|30.5|C|31"],
        ),
        (
            &["x,sum price\nA,1\nB,2", "sum price\n10"],
            &["A|11", "B|12"],
        ),
    ]);
}

#[test]
fn titles_notes_and_other_files_are_left_out() {
    let parts = "Price list,\nValid from,2026\n\ncpu,notes,# supplier,sum price\nA,fast,X,1\n# old,,,\nB,,,2\n";
    let catalogue = open(&[
        ("cpu.csv", parts),
        ("fans.tsv", "Our fans\n\nfan\nquiet\nloud\n"),
        ("rules.CSV", "Rules,draft\ncpu,fan\nA,quiet\nB,*\n"),
        ("~$cpu.xlsx", "x"),
        (".~lock.cpu.csv", "x,y\n1,2"),
        ("# old.csv", "cpu\nA"),
        ("README.csv", "How to\nedit these"),
        ("photo.png", "x"),
    ]);
    assert_eq!(
        products(&catalogue.unwrap()),
        ["A|1|quiet", "B|2|loud", "B|2|quiet"]
    );
}

#[test]
fn a_column_has_the_values_that_its_cells_or_its_links_give_it() {
    assert_products(&[
        (&["x,sticks\nA,1..2\nB,2..3"], &["A|1", "A|2", "B|2", "B|3"]),
        (&["x,length\nA,244", "length\n200..300"], &["A|244"]),
        (&["x\nA\nB", "x\nA\nC"], &["A"]),
        (
            &["body\nRed\nBlue", "roof\nsame as body\nBlack"],
            &["Blue|Black", "Blue|Blue", "Red|Black", "Red|Red"],
        ),
        (
            &["front\n16\n18", "rear\n= front + 1\n20"],
            &["16|17", "16|20", "18|19", "18|20"],
        ),
        (
            &["width: 0.5..1.5 step 0.5", "width\n> 0.5"],
            &["1.0", "1.5"],
        ),
        (
            &["x,fan\nA,1", "extra\nfan\nlight", "extra\n!= fan"],
            &["A|1|light"],
        ),
        (&["fans: 1..=3", "fans\n< 2.5"], &["1", "2"]),
        (&["fans\n1..3", "fans\n< 2.5"], &["1", "2"]),
        (
            &["a\n1.5", "fans: 1..=2", "fans\n!= a - 0.5\n= a + 0.25"],
            &["1.5|2"],
        ),
        (&["a\n1.5", "fans\n1..2", "fans\n!= a - 0.5"], &["1.5|2"]),
        (&["a\n1\n2", "b\n= a + 0.5"], &["1|1.5", "2|2.5"]),
    ]);
}

#[test]
fn a_product_has_one_price_and_counts_once() {
    assert_products(&[
        (&["x,sum price\nA,1\nA,1\n\"A, B\",1"], &["A|1", "B|1"]),
        (
            &["x,sum price\nA,1\nB,2\nBoth,3"],
            &["A|1", "Both|3", "B|2"],
        ),
        (
            &["x,sum price\nA,1\nB,2\nTotal,4"],
            &["A|1", "B|2", "Total|4"],
        ),
        (
            &["x\nA\nB\nC", "hit: first\nx,sum price\nA,5\n*,1"],
            &["A|5", "B|1", "C|1"],
        ),
        (
            &[
                "x,sum price\nA,40\nB,60",
                "price,sum shipping\n< 50,5\n>= 50,0",
            ],
            &["A|40|5", "B|60|0"],
        ),
        (&["x,sum price\nA,40\nB,60", "price: 0..50"], &["A|40"]),
        (
            &[
                "x,sum watts\nA,4\nB,6",
                "psu,watts,sum watts\nP,<= 6,1\nQ,*,2",
            ],
            &["A|5|P", "A|6|Q", "B|8|Q"],
        ),
        (
            &["a: 1..2,b: 1..2,sum price\n< b,*,1\n2,1,2"],
            &["1|2|1", "2|1|2"],
        ),
    ]);
}

#[test]
fn a_decision_table_is_a_rule_like_any_other() {
    assert_products(&[
        (
            &["x,kg\nA,1\nB,30", "kg,out carrier\n< 20,Post\n>= 20,Van"],
            &["A|1|Post", "B|30|Van"],
        ),
        (
            &[
                "x,kg\nA,1\nB,30",
                "hit: first\nkg,out carrier\n< 20,Post\n*,Van",
            ],
            &["A|1|Post", "B|30|Van"],
        ),
        (
            &["x,kg\nA,1\nB,30", "kg,out carrier default Van\n< 20,Post"],
            &["A|1|Post", "B|30|Van"],
        ),
    ]);
}

#[test]
fn a_mistake_names_its_file_and_its_cell() {
    let cases: &[(&[&str], &str, &str)] = &[
        (
            &["x,sum price\nA,1\nB,"],
            "a.csv, cell B3",
            "share of `price` is empty",
        ),
        (
            &["x,sum price\nA,1", "y,sum price\nB,call us"],
            "b.csv, cell B2",
            "`call us` does not fit `price`",
        ),
        (
            &["x,sum price\nA,1..2"],
            "a.csv, cell B2",
            "does not fit `price`",
        ),
        (
            &["x,sum price\nA,1 €", "y,sum price\nB,$2"],
            "b.csv, cell B2",
            "is in $",
        ),
        (
            &["x,sum price\nA,1\nB,2\nA,3"],
            "a.csv, cell B4",
            "`3` here and `1` in row 2, and both rows hold for `x = A`",
        ),
        (
            &["x,sum price,sum Price\nA,1,2"],
            "a.csv, cell C1",
            "two columns of this sheet give",
        ),
        (
            &["x,sum price: 0..9\nA,1"],
            "a.csv, cell B1",
            "declares no values",
        ),
        (
            &["x,sum price\nA,1e16"],
            "a.csv, cell B2",
            "more than 15 digits",
        ),
        (
            &["x,sum price\nA,60", "price,sum price\n< 50,0\n>= 50,-5"],
            "b.csv",
            "which that share changes",
        ),
        (
            &["x,length\nA,1", "length,rooom\n<= rooom,*"],
            "b.csv, cell B1",
            "no sheet gives `rooom` a value",
        ),
        (
            &["x,kg\nA,< 5\nB,>= 5"],
            "a.csv, cell B1",
            "as in `kg: 1..=8`",
        ),
        (
            &["x,fans\nA,1\nB,>= 2"],
            "a.csv, cell B3",
            "declare them all",
        ),
        (
            &[
                "x,length\nA,244\nB,305\nC,n/a",
                "y,room\nD,300",
                "length\n<= room",
            ],
            "a.csv, cell B4",
            "`n/a` does not fit",
        ),
        (
            &["x,length\nA,1", "length\n<= rom"],
            "b.csv, cell A2",
            "`rom`",
        ),
        (
            &["size: S, M;x\nS;A", "size\nXL"],
            "b.csv, cell A2",
            "`XL` is not a value of `size`",
        ),
        (
            &["x,y\nA,1\nB,2,3\nC,4"],
            "a.csv, cell C3",
            "has no heading above it",
        ),
        (
            &["x,y\n\">= 2, <= 5\",1"],
            "a.csv, cell A2",
            "accepts every value",
        ),
        (
            &["x: 0..1000000 step 2"],
            "a.csv, cell A1",
            "which is the limit",
        ),
        (
            &["hit: collect\nx,out y\nA,1"],
            "a.csv",
            "cannot use the hit policy",
        ),
        (&["x,out y\nA,-"], "a.csv, cell B2", "needs a value"),
        (&["1,2\n3,4"], "a.csv", "no row names the columns"),
        (&["x,y\nA,1", "\n"], "b.csv", "it is empty"),
        (&["x,y\nA,1", "x,y"], "b.csv", "a header and no rows"),
        (&["x\nA", "y,sum price"], "b.csv", "a header and no rows"),
        (
            &["x\nA", "y,z,sum price\nB,1,1.50\nC,2,2\nGrand total:,,3.50"],
            "b.csv, cell A4",
            "adds up the rows above",
        ),
    ];
    for (sheets, place, cause) in cases {
        let error = open(&lettered(sheets)).expect_err(cause).to_string();
        assert!(
            error.contains(&format!("{place}: ")) && error.contains(cause),
            "{sheets:?}: {error}"
        );
    }
    assert_eq!(
        open(&[("photo.png", "")]).unwrap_err().kind(),
        TableErrorKind::NoTable
    );
    let missing = Catalogue::open("no such folder").unwrap_err();
    assert_eq!(
        missing.kind(),
        TableErrorKind::Io(std::io::ErrorKind::NotFound)
    );
    let many = Vec::from_iter((0..1001).map(|number| (format!("{number}.csv"), "x\nA")));
    assert_eq!(open(&many).unwrap_err().kind(), TableErrorKind::TooLarge);
}

#[test]
fn a_discount_on_many_parts_is_answered_without_listing_the_totals() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut sheets = Vec::from_iter((0..12).map(|part| {
        let rows = (0..30).map(|option| {
            let cents = match option {
                0 => 5_000,
                1 => 90_000,
                _ => rng.i64(5_000..90_000),
            };
            format!("P{option},{},{cents},{cents}\n", rng.i64(10..400))
        });
        format!(
            "part{part},sum weight,sum list,sum price\n{}",
            String::from_iter(rows)
        )
    }));
    sheets.push("hit: first\nlist,sum price\n>= 750000,-40000\n>= 500000,-15000\n*,0".into());
    sheets.push("hit: first\nweight,out delivery\n<= 2200,parcel\n*,freight".into());
    let catalogue = open(&lettered(&Vec::from_iter(
        sheets.iter().map(String::as_str),
    )))
    .unwrap();
    let [price, list] = ["price", "list"].map(|name| catalogue.var(name).unwrap());
    let mut shop = Configurator::new(catalogue.model()).unwrap();
    assert_eq!(shop.count().unwrap(), 30_u128.pow(12));
    assert_eq!(shop.range(price).unwrap(), Some(60_000..=1_040_000));

    shop.decide([Decision::at_most(price, 490_000)]).unwrap();
    assert_eq!(shop.range(list).unwrap(), Some(60_000..=505_000));
    shop.decide([Decision::at_least(list, 500_000)]).unwrap();
    assert_eq!(shop.range(price).unwrap(), Some(485_000..=490_000));
    let (valid, part) = (
        shop.valid_values().unwrap(),
        catalogue.var("part7").unwrap(),
    );
    assert_eq!(valid.values(part).count(), 30);
}

#[test]
fn a_sheet_may_have_many_options() {
    let sheet = |name: &str| {
        let rows =
            (0..800).map(|at| format!("{name} {at},S{},{}.{:02}\n", at % 8, 10 + at, at % 100));
        format!("{name},socket,sum price\n{}", String::from_iter(rows))
    };
    let catalogue = open(&lettered(&[&sheet("cpu"), &sheet("board")])).unwrap();
    let shop = Configurator::new(catalogue.model()).unwrap();
    assert_eq!(shop.count().unwrap(), 80_000);
    assert_eq!(
        shop.range(catalogue.var("price").unwrap()).unwrap(),
        Some(2_000..=161_998)
    );
    assert!(catalogue.check().passes());
}

#[test]
fn a_bound_is_exact_whatever_its_decimal_places() {
    let catalogue = open(&lettered(&[
        "x,length <mm>,sum price\nA,3,1.50\n<none>,4,0",
    ]))
    .unwrap();
    for (text, meant) in [
        ("price<=1500", "price<=1500.00"),
        ("Price <= 1 499,9999 €", "price<=1499.99"),
        ("price>=-0.0001", "price>=0.00"),
        ("price<=-0.0001", "price<=-0.01"),
        ("price<1.5", "price<=1.49"),
        ("price>1.5", "price>=1.51"),
        ("x=<NONE>", "x=<none>"),
        ("length <mm>!=3.0", "length <mm>!=3"),
    ] {
        assert_eq!(catalogue.describe(catalogue.decision(text).unwrap()), meant);
    }
    for (text, cause) in [
        ("price<=1.500", "for decimals or for thousands"),
        (
            "price<=cheap",
            "`cheap` is no bound for price; write a number",
        ),
        ("price>=1e19", "beyond the limit"),
        ("prize<=1", "did you mean `price`?"),
        ("x=B", "`B` is not a value of x; did you mean `A`?"),
    ] {
        let error = catalogue.decision(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
