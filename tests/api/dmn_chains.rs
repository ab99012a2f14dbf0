//! DMN files whose decisions need each other, and the FEEL that they use.

use smart_table_core::decide::{DecisionChain, TableError, TableErrorKind};

use crate::chains::{gaps, outputs};

fn model(parts: &[String]) -> Result<DecisionChain, TableError> {
    DecisionChain::from_files([(
        "m.dmn",
        format!("<definitions>{}</definitions>", parts.concat()),
    )])
}

fn input(name: &str, ty: &str) -> String {
    format!("<inputData name='{name}'><variable name='{name}' typeRef='{ty}'/></inputData>")
}

fn literal(text: &str) -> String {
    format!("<literalExpression><text><![CDATA[{text}]]></text></literalExpression>")
}

fn decision(name: &str, logic: &str) -> String {
    format!("<decision name='{name}'><variable name='{name}'/>{logic}</decision>")
}

/// A table with one input, in which the first row decides.
fn table(head: &str, rules: &[(&str, &str)]) -> String {
    let rule = |(test, output): &(&str, &str)| {
        format!(
            "<rule><inputEntry><text><![CDATA[{test}]]></text></inputEntry><outputEntry><text>{output}</text></outputEntry></rule>"
        )
    };
    format!(
        "<decisionTable hitPolicy='FIRST'><input><inputExpression><text>{head}</text></inputExpression></input><output/>{}</decisionTable>",
        String::from_iter(rules.iter().map(rule))
    )
}

#[test]
fn feel_has_its_own_rules_for_null_and_for_zero() {
    for (text, expected) in [
        ("a / (a - 4)", "-"),
        ("null + 1", "-"),
        ("if a / 0 > 1 then 1 else 2", "2"),
        ("a > 9 and null", "false"),
        ("a > 1 and null", "-"),
        ("a between 4 and 5 and a in (1, [3..4])", "true"),
        ("decimal(a / 1.6, 0) /* to even */", "2"),
        (r#""n\u00e9" + string(a)"#, "né4"),
        (
            r#"@"2026-01-31T23:30:00+01:00" + duration("PT1H")"#,
            "2026-02-01T00:30:00+01:00",
        ),
    ] {
        let chain = model(&[
            input("a", "number"),
            decision("d", &literal(&format!("if a = 4 then {text} else null"))),
        ])
        .unwrap();
        assert_eq!(outputs(&chain, &[("a", "4")]), expected, "{text}");
    }
}

#[test]
fn a_test_may_be_any_formula_of_its_input() {
    for (test, accepted) in [
        ("null", "null"),
        ("not(null)", "1 5 9"),
        ("not(5)", "1 9 null"),
        ("not(< 5)", "5 9"),
        ("< limit", "1"),
        ("[limit..limit + 4]", "5 9"),
        ("> limit * 2 - 2", "9"),
        ("? < 2 or ? > 8", "1 9"),
    ] {
        let rules = [(test, "true"), ("-", "false")];
        let chain = model(&[
            input("a", "number"),
            decision("limit", &literal("5")),
            decision("d", &table("a", &rules)),
        ])
        .unwrap();
        let kept = ["1", "5", "9", "null"]
            .into_iter()
            .filter(|a| outputs(&chain, &[("a", a)]).starts_with("true"));
        assert_eq!(Vec::from_iter(kept).join(" "), accepted, "{test}");
    }
}

#[test]
fn functions_and_contexts_keep_their_own_names() {
    let person = "<itemDefinition name='tPerson'><itemComponent name='monthly income'><typeRef>number</typeRef></itemComponent></itemDefinition>";
    let function = |name: &str, body: &str| {
        format!(
            "<businessKnowledgeModel name='{name}'><encapsulatedLogic><formalParameter name='x' typeRef='number'/>{body}</encapsulatedLogic></businessKnowledgeModel>"
        )
    };
    let entry = |name: &str, logic: &str| {
        format!("<contextEntry><variable name='{name}'/>{logic}</contextEntry>")
    };
    let invocation = format!(
        "<invocation>{}<binding><parameter name='x'/>{}</binding></invocation>",
        literal("band"),
        literal("x * 2")
    );
    let context = format!(
        "<context>{}{}<contextEntry>{}</contextEntry></context>",
        entry("x", &literal("person.monthly income - x")),
        entry("b", &invocation),
        literal("b + band(band(x))")
    );
    let parts = [
        person.into(),
        input("person", "tPerson"),
        input("x", "number"),
        function("band", &table("x", &[("< 10", "x + 1"), ("-", "100")])),
        decision("d", &context),
    ];
    let chain = model(&parts).unwrap();
    assert_eq!(
        outputs(&chain, &[("person.monthly income", "7"), ("x", "1")]),
        "108"
    );

    let endless = model(&[
        function("f", &literal("f(x)")),
        decision("d", &literal("f(1)")),
    ]);
    assert!(endless.unwrap_err().cause().contains("circle"));
    let doubling = (0..40).map(|at| {
        function(
            &format!("f{at}"),
            &literal(&if at == 39 {
                "x".into()
            } else {
                format!("f{0}(x) + f{0}(x)", at + 1)
            }),
        )
    });
    let doubling = model(&Vec::from_iter(
        doubling.chain([decision("d", &literal("f0(1)"))]),
    ))
    .unwrap();
    assert!(outputs(&doubling, &[]).contains("which is the limit"));
}

#[test]
fn a_decision_is_checked_against_what_feeds_it() {
    let risk = decision(
        "risk",
        &table(
            "a",
            &[
                ("< 5", r#""low""#),
                ("-", r#"if a > 9 then "high" else "mid""#),
            ],
        ),
    );
    let rate = decision("rate", &table("risk", &[(r#""low", "high""#, "1")]));
    assert_eq!(
        gaps(&model(&[input("a", "number"), risk, rate]).unwrap()),
        ["rate: risk = mid"]
    );
}

#[test]
fn what_is_outside_the_subset_is_refused_by_name() {
    for (text, kind, cause) in [
        (
            "for i in [1, 2] return i",
            TableErrorKind::Unsupported,
            "`for`",
        ),
        (
            "substring(\"ab\", 1)",
            TableErrorKind::Unsupported,
            "`substring`",
        ),
        ("[1, 2][1]", TableErrorKind::Unsupported, "`[1]`"),
        (
            "amonut * 2",
            TableErrorKind::Malformed,
            "did you mean `amount`?",
        ),
        (
            "amount + \"a\"",
            TableErrorKind::Malformed,
            "uses `+` on numbers and text",
        ),
    ] {
        let error = model(&[input("amount", "number"), decision("d", &literal(text))]).unwrap_err();
        assert!(
            error.kind() == kind && error.cause().contains(cause) && error.table() == Some("d"),
            "{error}"
        );
    }
}
