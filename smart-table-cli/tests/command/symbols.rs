//! Symbols that are spelt like something else: a column, a number or a variable.

use crate::common::*;
use smart_table_cli::Options;

/// Declares a symbolic variable for each `name: values` between commas.
fn symbolic(variables: &str, constraints: &str) -> String {
    let declare = |variable: &str| {
        let (name, values) = variable.split_once(':').unwrap();
        format!("<var id='{}' type='symbolic'>{values}</var>", name.trim())
    };
    file(&joined(variables.split(',').map(declare), ""), constraints)
}

/// A table on `s` and `t`, whose tuples are on line 5.
fn table(attributes: &str, tuples: &str) -> String {
    format!("<extension {attributes}><list>s t</list><supports>\n{tuples}</supports></extension>")
}

/// The values of the constrained variables in each solution, sorted.
fn found(variables: &str, constraints: &str) -> String {
    let (model, posted) = load(symbolic(variables, constraints), Options::default())
        .unwrap_or_else(|error| panic!("{error}\n{constraints}"));
    let describe = |solution: smart_table_core::Solution| {
        let symbols = posted
            .variables()
            .filter_map(|variable| variable.symbol(solution.value(variable.var()?)));
        joined(symbols, " ")
    };
    let mut all: Vec<_> = model.solutions().map(describe).collect();
    all.sort();
    all.join(", ")
}

#[track_caller]
fn assert_refused(variables: &str, constraints: &str, message: &str) {
    let error = refusal(symbolic(variables, constraints)).to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn a_table_without_links_has_symbols_not_columns() {
    for attributes in ["", "type='hybrid-1'"] {
        for (variables, tuples, expected) in [
            ("s: c1 c2 c3, t: a b", "(c0,a)(c2,b)", "c2 b"),
            ("s: a b, t: a b", "(c0,a)(c7,a)(b,b)", "b b"),
            ("s: c1 c2, t: c1 c2", "(c1,c0)(c9,c1)(c1,c2)", "c1 c2"),
            ("s: a b, t: a b, u: c0", "(a,c0)(b,a)", "b a"),
            ("s: c1 c2, t: c1 c2", "(≠c1,c1)", "c2 c1"),
        ] {
            assert_eq!(found(variables, &table(attributes, tuples)), expected);
        }
    }
}

#[test]
fn a_column_that_is_only_presumed_is_noted() {
    let notes = |attributes| {
        let constraint = table(attributes, "(a,c0)(b,c0)");
        assert_eq!(found("s: a b, t: a b", &constraint), "a a, b b");
        let loaded = load(symbolic("s: a b, t: a b", &constraint), Options::default());
        loaded.unwrap().1.notes().to_vec()
    };
    assert!(notes("type='hybrid-2'").is_empty());
    assert!(matches!(&notes("")[..], [note] if note.starts_with("`c0` on line 5 is in no domain")));
}

#[test]
fn a_table_with_links_takes_the_only_likely_meaning() {
    for (variables, tuples, expected) in [
        ("s: a b, t: a b, u: c0", "(*,c0)", "a a, b b"),
        ("s: a b, t: a b", "({c0},a)(*,≠c0)", "a b, b a"),
        ("s: c5 c6, t: c5 c6", "(c5,c0)(c7,*)", "c5 c5"),
        ("s: c0 c1, t: c0 c1", "(c0,c1)({c1},∁{c1})", "c0 c1, c1 c0"),
        ("s: c1-a c1, t: a", "(c1-a,*)", "c1-a a"),
    ] {
        assert_eq!(
            found(variables, &table("type='hybrid-2'", tuples)),
            expected
        );
    }
    for (variables, tuples, message) in [
        (
            "s: c0 c1, t: c0 c1",
            "(*,c0)",
            "5:4: `c0` may be a symbol or a column",
        ),
        (
            "s: c1 c2, t: a b",
            "(c0,a)",
            "5:2: `c0` may be a symbol or a column",
        ),
        ("s: a b, t: a b", "(*,c0+1)", "5:4: `c0+1` is in no domain"),
        (
            "s: a b, t: a b",
            "(*,c2)",
            "5:4: the column c2 is out of range",
        ),
    ] {
        assert_refused(variables, &table("type='hybrid-2'", tuples), message);
    }
}

#[test]
fn each_use_of_a_template_has_its_own_meaning() {
    let group = "<group><extension type='hybrid-2'><list>%...</list><supports>(*,c0)</supports></extension>\
        <args>s t</args>\n<args>u v</args></group>";
    let variables = "s: a b, t: a b, u: c0 c1, v: c0 c1";
    assert_refused(variables, group, "(for the arguments of line 5)");
}

#[test]
fn a_symbol_may_have_punctuation_or_look_like_a_number() {
    for symbol in [
        "dark-red", "1.6", "A+", "n/a", "s-1", "4wd", "4x4", "7", "min", "true",
    ] {
        for constraint in [
            "<extension><list>s</list><supports>@ not-there</supports></extension>",
            "<extension><list>s</list><conflicts>(≠@)</conflicts></extension>",
            "<extension><list>s</list><supports>({@})</supports></extension>",
            "<intension>eq(s,@)</intension>",
            "<intension>in(s,set(@))</intension>",
            "<intension>eq(s,if(eq(4,4),@,other))</intension>",
            "<instantiation><list>s</list><values>@</values></instantiation>",
            "<count><list>s</list><values>@</values><condition>(eq,1)</condition></count>",
            "<element><list>s</list><value>@</value></element>",
            "<element><list>s</list><condition>(eq,@)</condition></element>",
            "<allDifferent><list>s s</list><except>@</except></allDifferent>",
        ] {
            let constraint = constraint.replace('@', symbol);
            assert_eq!(
                found(&format!("s: other {symbol}"), &constraint),
                symbol,
                "{constraint}"
            );
        }
    }
    let group = "<group><intension>eq(%0,%1)</intension><args>s dark-red</args></group>";
    assert_eq!(found("s: dark dark-red", group), "dark-red");
    let misspelt = "<intension>eq(s,light-red)</intension>";
    assert_refused(
        "s: dark-red",
        misspelt,
        "4:17: unknown variable `light-red`",
    );
    assert_refused("s: 1..5", "", "expected a space, found `..5`");
}

#[test]
fn numbers_stay_numbers_beside_symbols_that_look_like_them() {
    let xml = file(
        "<var id='s' type='symbolic'>2x2 4</var><array id='x' size='[2]'>0..4</array>",
        "<sum><list>x[]</list><coeffs>2x2</coeffs><condition>(eq,4)</condition></sum>\
         <instantiation><list>s x[]</list><values>2x2 1x2</values></instantiation>",
    );
    assert_eq!(solutions(xml), [[0, 1, 1]]);
}

#[test]
fn a_symbol_with_the_name_of_a_variable_is_never_guessed() {
    let variables = "pack: sport comfort, sport: yes no";
    for (constraint, expected) in [
        (
            "<instantiation><list>pack sport</list><values>sport no</values></instantiation>",
            "sport no",
        ),
        (
            "<allDifferent><list>pack pack</list><except>sport</except></allDifferent>",
            "sport",
        ),
        (
            "<extension><list>pack sport</list><supports>(sport,yes)</supports></extension>",
            "sport yes",
        ),
        ("<intension>eq(sport,yes)</intension>", "yes"),
    ] {
        assert_eq!(found(variables, constraint), expected);
    }
    for constraint in [
        "<intension>eq(pack,sport)</intension>",
        "<intension>ne(sport,pack)</intension>",
        "<intension>in(pack,set(comfort,sport))</intension>",
        "<group><intension>eq(%0,%1)</intension><args>pack sport</args></group>",
        "<count><list>pack</list><values>sport</values><condition>(eq,1)</condition></count>",
        "<element><list>pack</list><value>sport</value></element>",
        "<element><list>pack</list><condition>(ne,sport)</condition></element>",
        "<allDifferent><list>pack</list><list>pack</list><except>(sport)</except></allDifferent>",
    ] {
        let message = "cannot tell the variable `sport` from the value of `pack`";
        assert_refused(variables, constraint, message);
    }
}
