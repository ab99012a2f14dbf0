//! Sheets and DMN files as people write them: each gives the right value, or names its cause.

use crate::sheets::{answer, open};
use smart_table_core::decide::{CaseError, DecisionTable, TableError, TableErrorKind};

const _: () = {
    const fn shared<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shared::<(DecisionTable, TableError, CaseError)>();
};

#[test]
fn each_spelling_of_a_cell_accepts_the_right_values() {
    for (heading, cell, inside, outside) in [
        ("x", "2..5", "5", "6"),
        ("x", "2..=5", "2", "1"),
        ("x", "[2..5)", "4", "5"),
        ("x", "]2..5[", "3", "2"),
        ("x", "≥ 3", "3", "2"),
        ("x", "'>= 3", "3", "2"),
        ("x", "< 2, > 8", "9", "8"),
        ("x", "in [1, 4]", "4", "2"),
        ("x", "not in [1, 4]", "2", "4"),
        ("x", ">= 2 and != 5", "6", "5"),
        ("x", "-5..−2", "(3)", "3"),
        ("x", "<= 12.50", "12.5", "12.500000000000000001"),
        ("x", "<= 12,50 €", "12.5", "12.51"),
        ("x", "> $1,200.00", "1,200.01", "1200"),
        ("x", "1 000..1.234.567", "1234567", "999"),
        ("x", "0,5..1,25", "1.25", "1.26"),
        ("x", "< 15%", "0.149", "15%"),
        ("x", "＜３", "2", "3"),
        ("x", "<> Red", "Gold", "RED"),
        ("x", "not(Red, Gold)", "Blue", "gold"),
        ("x", "Black and White", "black and white", "Black"),
        ("x", r#""dark, matt", Red"#, "dark, matt", "dark"),
        ("x", "27\"", "27\"", "27"),
        ("x", "007, 12", "007", "7"),
        ("x", "y", "y", "1"),
        ("x", "TRUE", "yes", "false"),
        ("x", "< y + 2", "2", "3"),
        ("x", "same as y", "1", "2"),
        ("x: a, A", "a", "a", "A"),
        ("x: S, M, L", ">= M", "L", "S"),
        ("x", "2026-01-01..2026-01-31", "31.01.2026", "2026-02-01"),
        ("x", "[01/02/2026..13/02/2026]", "2026-02-01", "2026-01-02"),
        ("x", ">= Jan 31, 2026", "31 January 2026", "2026-01-30"),
    ] {
        let table = open(format!("{heading}\ty: 0..=9\tout z\n{cell}\t-\thit\n"))
            .unwrap_or_else(|error| panic!("{cell}: {error}"));
        assert_eq!(
            [inside, outside].map(|x| answer(&table, &[x, "1"])),
            ["hit", ""],
            "{cell}"
        );
    }
}

#[test]
fn a_sheet_reads_alike_however_it_was_saved() {
    let clean = "größe,zone,out price\n<= 10.5,\"A, B\",1200.5\n> 10.5,-,3\n";
    let wide = |order: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{FEFF}{clean}").encode_utf16().flat_map(order))
    };
    for bytes in [
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.chars().map(|c| c as u8).collect(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        format!("Out of hours, 2026\n\n,,\n{clean}\n# checked\n").into_bytes(),
        "sep=;\nGröße;Zone;OUT price;Notes\n<= 10,5;A, B;1.200,50 €;\"two\nlines\"\n;;\n> 10,5;;3,00 €\n".into(),
        ",größe , zone, out price,\n, <= 10.5, \"\"\"A\"\", B\", \"1,200.50\",\n, > 10.5, *, 3,\n".into(),
    ] {
        let table = open(&bytes).unwrap();
        assert_eq!(table.input_named("GRÖßE"), Some(0));
        let answers = [["10.5", "b"], ["10.51", "C"], ["1", "C"]].map(|case| answer(&table, &case));
        assert_eq!(answers, ["1200.5", "3", ""], "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_place() {
    for (sheet, place, cause) in [
        (
            "x,out y\n\">= 2, <= 5\",1",
            "cell A2",
            "accepts every value",
        ),
        (
            "title\n\nx,z,out y\n1,2,3\n1,4O,5\n2,6,7",
            "cell B5",
            "`4O` does not fit",
        ),
        (
            "\"x: A, B\",out y\nC,1",
            "cell A2",
            "its values are `A`, `B`",
        ),
        ("x: 0..=9,out y\n12,1", "cell A2", "from 0 to 9"),
        ("x;out y\n1;1.234", "cell B2", "thousands or for decimals"),
        (
            "x,out y\n1,450\n2,2.400",
            "cell B3",
            "thousands or for decimals",
        ),
        ("x;out y\n1,5;1", "cell A2", "one number or a list"),
        ("x,out y\n01/02/2026,1", "cell A2", "day or its month first"),
        ("x,out y\n2026-02-30,1", "cell A2", "no day of the calendar"),
        ("x,out y\n1,5%\n2,20", "cell B3", "among percentages"),
        ("x,out y\n1,€5\n2,$5", "cell B3", "is in $"),
        ("x,out y\n< 4O,1", "cell A2", "no unit that is known"),
        ("x,out y\n5..2,1", "cell A2", "runs backwards"),
        ("x,out y\n<= limt,1", "cell A2", "no other input"),
        ("x,out y\n#REF!,1", "cell A2", "formula"),
        ("x,out y\n1,", "cell B2", "is empty"),
        ("x,out y\nRed, Gold,1", "cell C2", "in quotes"),
        ("x,out y\n1,2\n\"3,4\n5,6", "line 3", "not closed"),
        ("hit: frist\nx,out y\n1,2", "cell A1", "no hit policy"),
    ] {
        let error = open(sheet).unwrap_err();
        assert!(
            error.place() == Some(place) && error.cause().contains(cause),
            "{sheet}\n{error}"
        );
    }
    assert_eq!(
        open("x,y\n1,2").unwrap_err().kind(),
        TableErrorKind::NoTable
    );
    assert_eq!(
        open("x,out y\n".to_owned() + &"1,2\n".repeat(100_200))
            .unwrap_err()
            .kind(),
        TableErrorKind::TooLarge
    );
    assert_eq!(
        open("x,".repeat(300) + "out y").unwrap_err().kind(),
        TableErrorKind::TooLarge
    );
    assert_eq!(
        DecisionTable::open("no such file").unwrap_err().kind(),
        TableErrorKind::Io(std::io::ErrorKind::NotFound)
    );
}

#[test]
fn a_decimal_column_is_dense_unless_it_declares_a_step() {
    let gaps = |heading: &str| {
        let report = open(format!("{heading},out y\n<= 10,1\n>= 10.01,2"))
            .unwrap()
            .check();
        Vec::from_iter(
            report
                .gaps
                .iter()
                .map(|gap| format!("{gap}; {}", gap.example_text())),
        )
    };
    assert_eq!(gaps("x"), ["x in (10.00..10.01); x = 10.001"]);
    assert_eq!(gaps("x: step 0.01"), [""; 0]);
    let whole = open("x,out y\n<= 10,1\n>= 11,2").unwrap();
    assert!(whole.check().passes() && answer(&whole, &["10.5"]).contains("`: decimal`"));
    // No two whole numbers are half apart, though their bounds would allow it.
    let halves = open("a: integer,b: integer,c: decimal,out y\n-,= c + 0.5,same as a,1").unwrap();
    assert_eq!(halves.check().dead.len(), 1);
}

#[test]
fn a_default_answers_where_no_row_does() {
    let table = open("x,out y default 7,out z\n1,2,-").unwrap();
    assert_eq!(
        [answer(&table, &["1"]), answer(&table, &["5"])],
        ["2 -", "7 -"]
    );
    assert!(table.check().passes());
}

fn dmn(policy: &str, input: &str, rules: &[(&str, &str)]) -> String {
    let rule = |(test, output): &(&str, &str)| {
        format!(
            "<rule><inputEntry><text><![CDATA[{test}]]></text></inputEntry><outputEntry><text>{output}</text></outputEntry></rule>\n"
        )
    };
    format!(
        "<?xml version='1.0'?>\n<definitions xmlns='https://www.omg.org/spec/DMN/20230324/MODEL/'>\
         <itemDefinition name='tAge'><typeRef>number</typeRef><allowedValues><text>[0..120]</text></allowedValues></itemDefinition>\
         <decision name='Fare'><decisionTable {policy}><input><inputExpression {input}</text></inputExpression></input><output/>\n{}\
         </decisionTable></decision></definitions>",
        String::from_iter(rules.iter().map(rule))
    )
}

#[test]
fn dmn_is_read_as_far_as_the_subset_of_feel_goes() {
    let (age, name) = ("typeRef='tAge'><text>age", "typeRef='string'><text>name");
    let summed = open(dmn(
        "hitPolicy='COLLECT' aggregation='SUM'",
        age,
        &[("<18,>65", "0.1"), ("not(1,2)", "0.2")],
    ))
    .unwrap();
    assert_eq!(
        ["70", "1", "121"].map(|age| answer(&summed, &[age])),
        ["0.3", "0.1", "`121` is not a value of `age`"]
    );
    let named = open(dmn("", name, &[(r#""a\"b","c""#, "date(\"2026-01-31\")")])).unwrap();
    assert_eq!(
        ["a\"b", "C"].map(|name| answer(&named, &[name])),
        ["2026-01-31", ""]
    );
    for (input, test, output, cause) in [
        (age, "some x in [1] satisfies x > ?", "1", "`some`"),
        (age, "> 5", "sqrt(age)", "`sqrt`"),
        (name, "matches(?, \"a\")", "1", "`matches`"),
        ("typeRef='number'><text>ages[1]", "5", "1", "`[1]`"),
        ("typeRef='range'><text>start", "-", "1", "`range`"),
    ] {
        let error = open(dmn("", input, &[(test, output)])).unwrap_err();
        assert!(
            error.kind() == TableErrorKind::Unsupported && error.cause().contains(cause),
            "{error}"
        );
        assert!(
            error.table() == Some("Fare") && error.place().is_some(),
            "{error}"
        );
    }
    assert_eq!(
        open("<a>".repeat(100_000)).unwrap_err().kind(),
        TableErrorKind::TooLarge
    );
}

#[test]
fn no_damaged_sheet_causes_a_panic() {
    let sheet = "hit: priority\nä: 0..=9 step 0.5;b: Red, Gold;d;out e: 1, 2 default 1\n[1..2,5), > 7;not(Red);< 31.01.2026;1\n<= 3 € and != 1;\"Gold\";in [Jan 3, 2026];2\n";
    let (pieces, mut rng) = (
        Vec::from_iter(sheet.chars().chain("e%−’≥ä0\\".chars())),
        fastrand::Rng::with_seed(0),
    );
    let opened = (0..4000).filter_map(|_| {
        let mut damaged = Vec::from_iter(sheet.chars());
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..damaged.len());
            damaged.splice(
                at..at + rng.usize(..2),
                (0..rng.usize(..3)).map(|_| *rng.choice(&pieces).unwrap()),
            );
        }
        open(String::from_iter(damaged)).ok()
    });
    assert!(
        opened
            .filter(|table| table.check().is_finished && table.diff(table).is_alike())
            .count()
            > 200
    );
}

#[test]
fn dmn_is_read_as_its_editors_save_it() {
    let number = "typeRef='number'><text>age";
    let rules = [("? > 3 and ? < 9", r#""^\d\U01F600""#), ("-", "\"no\"")];
    let first = dmn("hitPolicy='FIRST'", number, &rules)
        .replace("<output/>", "<output typeRef='&lt;Undefined>'/>");
    let table = open(&first).unwrap();
    assert_eq!(
        [answer(&table, &["4"]), answer(&table, &["9"])],
        ["^\\d😀", "no"]
    );

    let ranked = dmn(
        "hitPolicy='PRIORITY'",
        number,
        &[("> 0", "1"), ("> 1", "150")],
    );
    let ranked = ranked.replace(
        "<output/>",
        "<output><outputValues><text>>100, 1</text></outputValues></output>",
    );
    assert_eq!(answer(&open(ranked).unwrap(), &["5"]), "150");

    let summed = dmn(
        "hitPolicy='COLLECT' aggregation='SUM'",
        number,
        &[("-", "20"), ("> 1", "-5")],
    );
    let summed = summed.replace(
        "<decisionTable",
        "<variable name='Fare' typeRef='tAge'/><decisionTable",
    );
    assert_eq!(answer(&open(summed).unwrap(), &["5"]), "15");

    // Another function's parameter does not narrow the input, and so hides no gap.
    let function = "<businessKnowledgeModel name='f'><encapsulatedLogic><formalParameter name='age' typeRef='tAge'/></encapsulatedLogic></businessKnowledgeModel>";
    let beside = dmn("", number, &[("[0..120]", "1")])
        .replace("</definitions>", &format!("{function}</definitions>"));
    assert!(!open(beside).unwrap().check().passes());

    let polish = dmn("", "><text>town", &[("\"@\"", "1")]);
    let encoded = |name: &str| {
        let xml = polish.replace("version='1.0'", &format!("version='1.0' encoding='{name}'"));
        open(Vec::from_iter(
            xml.bytes()
                .map(|byte| if byte == b'@' { 0xA3 } else { byte }),
        ))
    };
    assert_eq!(answer(&encoded("ISO-8859-2").unwrap(), &["Ł"]), "1");
    assert!(encoded("EBCDIC").unwrap_err().cause().contains("`EBCDIC`"));
}
