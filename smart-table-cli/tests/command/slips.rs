//! Slips that would sell at a wrong price: each is read as it was meant, or named.

use smart_table_core::catalogue::FindingKind::{self, Doubt, Hole, Spelling};
use smart_table_core::{Catalogue, Configurator};

const TOP: (&str, &str) = ("top.csv", "top,sum price\nOak,120.00\nGlass,180.00");

fn open(sheets: &[(&str, &str)]) -> Catalogue {
    Catalogue::from_bytes(sheets.iter().copied()).unwrap_or_else(|error| panic!("{error}"))
}

/// The number of products, and their least and greatest price.
fn offer(catalogue: &Catalogue) -> String {
    let (shop, price) = (
        Configurator::new(catalogue.model()).unwrap(),
        catalogue.variable("price").unwrap(),
    );
    let range = shop.range(price.var()).unwrap().unwrap();
    format!(
        "{}: {} {}",
        shop.count().unwrap(),
        price.spell(*range.start()),
        price.spell(*range.end())
    )
}

#[track_caller]
fn assert_named(catalogue: &Catalogue, kind: FindingKind, words: &str, is_grave: bool) {
    let all = catalogue.check().all;
    let found = all
        .iter()
        .find(|own| own.kind == kind && own.to_string().contains(words));
    assert_eq!(
        found.map(|own| own.is_grave()),
        Some(is_grave),
        "{words}: {all:#?}"
    );
}

#[test]
fn a_copy_is_left_out_if_its_name_says_so_and_is_named_in_any_case() {
    let older = "top,sum price\nOak,110.00\nGlass,170.00";
    for (name, text, expected) in [
        ("top - Copy.csv", TOP.1, "2: 120.00 180.00"),
        ("Copy of top.csv", older, "2: 120.00 180.00"),
        ("top - Kopie (2).csv", older, "2: 120.00 180.00"),
        ("top (1).csv", TOP.1, "2: 120.00 180.00"),
        ("top_old.csv", TOP.1, "2: 120.00 180.00"),
        ("top 2025.csv", older, "2: 230.00 350.00"),
        ("underside.csv", TOP.1, "2: 240.00 360.00"),
    ] {
        let catalogue = open(&[TOP, (name, text)]);
        assert_eq!(offer(&catalogue), expected, "{name}");
        assert_named(&catalogue, FindingKind::Copy, name, true);
    }
    assert!(open(&[TOP, ("top coating.csv", older)]).check().passes());
}

#[test]
fn a_price_that_is_not_added_up_is_grave() {
    for heading in [
        "price",
        "prise",
        "sum prce",
        "summ price",
        "sum_price",
        "sumprice",
        "Sum(price)",
        "price sum",
        "total price",
        "price (EUR)",
        "sum price (EUR)",
        "sum cost",
        "amount",
        "EUR",
        "price each",
        "sum net price",
        "sum price.1",
    ] {
        let frames = format!("frame,{heading}\nBasic,80.00\nPro,140.00");
        assert_named(
            &open(&[TOP, ("frame.csv", &frames)]),
            Spelling,
            "frame.csv",
            true,
        );
    }
    let neither = [
        ("a.csv", "top,price\nOak,80\nAsh,90"),
        ("b.csv", "frame,price\nBasic,80\nPro,90"),
    ];
    assert_named(&open(&neither), Spelling, "`sum price` nowhere", true);
    for meant in [
        "frame,cost,sum price\nBasic,50,80\nPro,90,140",
        "frame,sum monthly price\nBasic,8\nPro,14",
    ] {
        assert!(
            open(&[TOP, ("frame.csv", meant)]).check().passes(),
            "{meant}"
        );
    }
}

#[test]
fn doubtful_cells_and_holes_are_named_and_are_not_grave() {
    let width = "width: 600..=1800 step 100";
    for (sheet, kind, words) in [
        (
            "frame,sum price\nBasic,80\nPro,-".into(),
            Doubt,
            "cell B3 is a dash",
        ),
        (
            "frame,finish\nBasic,raw\nPremium range,\nPro,oiled".into(),
            Doubt,
            "cell A3 is alone",
        ),
        (
            "frame,length\nBasic,\"1,5\"\nPro,2".into(),
            Doubt,
            "is taken as a list",
        ),
        (
            format!("{width},sum price\n<= 1000,5\n1200..=1800,9"),
            Hole,
            "width 1100 ",
        ),
        (
            format!("{width},sum price\n<= 1000,5\n1100..=1500,9"),
            Hole,
            "width 1600 to 1800",
        ),
        (
            format!("top,{width},sum price\nOak,*,1\nGlass,< 900,5\nGlass,> 1000,9"),
            Hole,
            "width 900 to 1000",
        ),
    ] {
        assert_named(&open(&[TOP, ("other.csv", &sheet)]), kind, words, false);
    }
    let narrow_glass = format!("top,{width},sum price\nOak,*,1\nGlass,<= 1000,5");
    assert!(open(&[TOP, ("other.csv", &narrow_glass)]).check().passes());
}

#[test]
fn a_comma_in_a_priced_size_is_decimal_unless_lists_are_shown() {
    let sizes = ("a.csv", "size,sum price\n41,80\n\"41,5\",85\n42,90");
    assert_eq!(offer(&open(&[sizes])), "3: 80 90");
    assert_eq!(
        offer(&open(&[sizes, ("b.csv", "size\n\"41,5\"\n42")])),
        "2: 85 90"
    );
    assert_eq!(
        offer(&open(&[("a.csv", "seats,sum price\n\"1,2\",5\n\"3,4\",9")])),
        "4: 5 9"
    );
    let listed = open(&[
        ("a.csv", "seats,sum price\n\"1,3\",5\n\"2,4\",9"),
        ("b.csv", "seats: 1..=4"),
    ]);
    assert_eq!(offer(&listed), "4: 5 9");
}

#[test]
fn too_many_decimal_places_are_blamed_on_their_own_cell() {
    let sheets = [
        ("a.csv", "top,sum price\nOak,1299"),
        ("b.csv", "frame,sum price\nPro,242.857142857143"),
    ];
    let error = Catalogue::from_bytes(sheets).unwrap_err().to_string();
    assert!(
        error.contains("b.csv, cell B2: `242.857142857143` has 12 decimal places"),
        "{error}"
    );
}

#[cfg(feature = "workbooks")]
mod workbooks {
    use super::*;
    use std::io::Write;

    fn case(name: &str) -> Result<Catalogue, String> {
        let path = format!("{}/tests/slips/{name}.xlsx", env!("CARGO_MANIFEST_DIR"));
        Catalogue::open(path).map_err(|error| error.to_string())
    }

    #[test]
    fn what_only_a_workbook_shows_is_heeded() {
        assert_eq!(offer(&case("section-title").unwrap()), "2: 80 80");
        assert_eq!(offer(&case("decimal-comma").unwrap()), "3: 10 18");
        assert_named(
            &case("hidden-worksheet").unwrap(),
            Doubt,
            "is hidden",
            false,
        );
        let error = case("two-currencies").unwrap_err();
        assert!(
            error.contains("cell B3: `180` is in $") && error.contains("B2 is in €"),
            "{error}"
        );
    }

    fn zipped(name: &str, parts: &[(&str, &str)]) -> Catalogue {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (name, text) in parts {
            let options = zip::write::SimpleFileOptions::default();
            zip.start_file(
                *name,
                options.compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        Catalogue::from_bytes([(name, zip.finish().unwrap().into_inner())]).unwrap()
    }

    #[test]
    fn an_xlsx_price_is_what_its_format_shows() {
        let text =
            |at: &str, text: &str| format!("<c r='{at}' t='inlineStr'><is><t>{text}</t></is></c>");
        let sheet = format!(
            "<worksheet><sheetData><row r='1'>{}{}</row><row r='2'>{}<c r='B2' s='1'><v>587.7</v></c></row>\
             <row r='3'>{}<c r='B3' s='2'><v>643.7881</v></c></row></sheetData></worksheet>",
            text("A1", "top"),
            text("B1", "sum price"),
            text("A2", "Oak"),
            text("A3", "Ash"),
        );
        let relation = |kind: &str, target: &str| {
            format!(
                "<Relationships><Relationship Id='r1' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}' Target='{target}'/></Relationships>"
            )
        };
        let styles = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[$$-409]#,##0.00;[RED]\\-0.00'/></numFmts>\
                      <cellXfs><xf numFmtId='0'/><xf numFmtId='4'/><xf numFmtId='164'/></cellXfs></styleSheet>";
        let catalogue = zipped(
            "shop.xlsx",
            &[
                (
                    "_rels/.rels",
                    &relation("officeDocument", "xl/workbook.xml"),
                ),
                (
                    "xl/_rels/workbook.xml.rels",
                    &relation("worksheet", "worksheets/sheet1.xml"),
                ),
                (
                    "xl/workbook.xml",
                    "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='tops' sheetId='1' r:id='r1'/></sheets></workbook>",
                ),
                ("xl/styles.xml", styles),
                ("xl/worksheets/sheet1.xml", &sheet),
            ],
        );
        assert_eq!(offer(&catalogue), "2: 587.70 643.79");
    }

    #[test]
    fn an_ods_price_is_what_its_cell_shows() {
        let cell = |attributes: &str, text: &str| {
            format!(
                "<table:table-cell office:value-type={attributes}><text:p>{text}</text:p></table:table-cell>"
            )
        };
        let rows = [
            ("top", cell("'string'", "sum price")),
            (
                "Oak",
                cell(
                    "'currency' office:currency='EUR' office:value='242.857142857143'",
                    "242,86 €",
                ),
            ),
            ("Ash", cell("'float' office:value='1587.7'", "1.587,70")),
        ];
        let rows = rows.map(|(name, price)| {
            format!(
                "<table:table-row>{}{price}</table:table-row>",
                cell("'string'", name)
            )
        });
        let content = format!(
            "<office:document-content><table:table table:name='tops'>{}</table:table></office:document-content>",
            rows.concat()
        );
        let catalogue = zipped(
            "shop.ods",
            &[
                ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
                ("META-INF/manifest.xml", "<manifest:manifest/>"),
                ("content.xml", &content),
            ],
        );
        assert_eq!(offer(&catalogue), "2: 242.86 1587.70");
    }
}

#[test]
fn a_grid_a_percentage_and_a_row_of_sums_are_named_at_their_own_place() {
    let with = |sheet| {
        Catalogue::from_bytes([
            TOP,
            ("frame.csv", "frame,sum price\nBasic,80\nPro,140"),
            ("z.csv", sheet),
        ])
    };
    for (sheet, words) in [
        (
            "top,Pro\nOak,x\nGlass,",
            "z.csv, cell A1: this looks like a grid",
        ),
        (
            "top,Basic,Pro,Max\nOak,X,X,X\nGlass,n/a,X,",
            "z.csv, cell A1: this looks like a grid",
        ),
        (
            "sum price\n-10%",
            "z.csv, cell A2: `-10%` stands among amounts",
        ),
        (
            "any of extras,sum price\nLamp,3\nTray,4\nTotal,7",
            "z.csv, cell A4: `Total` adds up",
        ),
    ] {
        let error = with(sheet).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    for (sheet, words) in [
        ("top,Basic,Pro\nOak,10,20\nGlass,30,40", "`top \\ frame`"),
        ("gross\nprice * 1.19", "`sum gross`"),
        ("leg,price\nA,10\nB,-", "`sum price`"),
        ("any of extras,price\nA,10\nB,12", "`sum price`"),
        ("leg,sum\nA,10\nB,12", "`sum price`"),
    ] {
        assert_named(&with(sheet).unwrap(), Spelling, words, true);
    }
}

#[test]
fn sheets_that_are_sound_alone_and_wrong_together_are_named() {
    use FindingKind::Copy;
    const TAX: &str = "sum gross\nprice * 1.2";
    let frames = ("frame.csv", "frame,mount\nCity,Rim\nTrail,Disc");
    let legs = ("legs.csv", "legs,sum price\nSteel,5.00\nWood,9.00");
    for (sheets, kind, words, is_grave) in [
        (
            &[("tax.csv", TAX), ("vat.csv", "sum gross\nprice * 1.21")][..],
            Copy,
            "charged twice",
            true,
        ),
        (
            &[("list.csv", "sum price,top\n120.00,Oak\n180.00,Glass")],
            Copy,
            "list.csv",
            true,
        ),
        (
            &[(
                "top new.csv",
                "top,kg,sum price\nOak,9,125.00\nGlass,14,185.00",
            )],
            Copy,
            "top new.csv",
            true,
        ),
        (
            &[
                legs,
                ("fit.csv", "top / legs,Steel,Wood\nOak,ok,ok\nGlass,ok,no"),
            ],
            Spelling,
            "`top \\ legs`",
            true,
        ),
        (
            &[
                frames,
                ("wheel.csv", "wheel,mount type\nBasic,Rim\nMud,Disc"),
            ],
            Spelling,
            "`mount type`",
            true,
        ),
        (
            &[("more.csv", "anyof extras,sum price\nBell,6.90\nRack,39.90")],
            Spelling,
            "`any of extras`",
            true,
        ),
        (
            &[(
                "legs.csv",
                "legs,sum price\nSteel,45.00\nSubtotal,45.00\nWood,9.00",
            )],
            Doubt,
            "`Subtotal`",
            false,
        ),
        (
            &[(
                "legs.csv",
                "legs,sum price\nSteel,45.00\nGold,1.229\nWood,9.00",
            )],
            Doubt,
            "three decimal",
            false,
        ),
    ] {
        assert_named(&open(&[&[TOP], sheets].concat()), kind, words, is_grave);
    }
    let only_discount = [
        ("top.csv", "top,sum parts\nOak,120.00"),
        ("sale.csv", "sum price\n-10% * parts"),
    ];
    assert_named(&open(&only_discount), Doubt, "can be -12.00", false);
}
