//! A damaged file gets an answer or an error, never a panic.

use crate::common::*;
use fastrand::Rng;
use smart_table_cli::Options;
use std::time::Duration;

const VARIABLES: &str = r#"<array id="x" size="[2][2]"><domain for="x[0][]"> 0..3 </domain><domain for="others"> -1 1 2 </domain></array>
    <var id="y"> 0..2 </var> <var id="z" as="y"/> <var id="s" type="symbolic"> a b </var>"#;

const CONSTRAINTS: [&str; 22] = [
    "<group><regular><list> %0 </list><transitions> %1 </transitions><start> %2 </start><final> %... </final></regular><args> y (p,0,q)(p,1,p) p p q </args></group><element><list> 2 -1 0 </list><index> y </index><value> z </value></element>",
    r#"<cardinality><list> x[][] </list><values closed="true"> 1 2 0 </values><occurs> 1..2 y 1 </occurs></cardinality><nValues><list> y z x[0][] </list><except> 0 </except><condition> (le,2) </condition></nValues>"#,
    r#"<binPacking><list> x[0][] y </list><sizes> 2 1 2 </sizes><condition> (le,3) </condition></binPacking><binPacking><list> y z </list><sizes> 1 2 </sizes><conditions startIndex="1"> (le,2)(in,0..1) </conditions></binPacking>"#,
    "<knapsack><list> y z </list><weights> 2 3 </weights><condition> (le,7) </condition><profits> 1 2 </profits><condition> (ge,x[0][0]) </condition></knapsack><clause> y not(z) </clause>",
    "<cumulative><origins> y z </origins><lengths> 2 x[1][0] </lengths><ends> x[0][] </ends><heights> 1 2 </heights><condition> (le,2) </condition></cumulative>",
    "<regular><list> y z </list><transitions> (p,0,q)(p,{1,2},p)(q,1,p) </transitions><start> p </start><final> p q </final></regular><mdd><list> s </list><transitions> (r,a,t) </transitions></mdd>",
    r#"<stretch><list> x[][] </list><values> 1 2 </values><widths> 1..2 2 </widths><patterns> (0,1)(1,2)(2,1) </patterns></stretch><precedence><list> y z </list><values covered="true"> 1 2 </values></precedence><precedence> x[0][] </precedence>"#,
    r#"<circuit><list startIndex="1"> x[0][] y </list><size> z </size></circuit><channel><list startIndex="1"> y </list><list> x[1][] </list></channel><channel><list startIndex="1"> x[1][] </list><value> z </value></channel>"#,
    r#"<flow><list> y z </list><balance> 1 0 -1 </balance><arcs> (1,2)(2,3) </arcs><weights> 2 3 </weights><condition> (le,9) </condition></flow><maximumArg rank="last"><list> x[][] </list><condition> (eq,y) </condition></maximumArg>"#,
    r#"<extension type="hybrid-2"><list> x[0][] y </list><supports> (≥1,c0+1,*)(∁{1,2},0..1,c0+c1)(c1,c2,﹤c0) </supports></extension>"#,
    r#"<group><extension><list> %0 %1 </list><conflicts> (a,1)(b,*) </conflicts></extension><args> s y </args><args> s z </args></group>"#,
    "<intension> or(eq(div(x[0][0],y),mod(z,2)),in(pow(y,2),set(1,z)),xor(eq(s,a),lt(dist(y,z),if(gt(y,1),2,abs(z))))) </intension>",
    "<block><sum><list> x[][] mul(y,z) </list><coeffs> 1x4 -2 </coeffs><condition> (in,0..4) </condition></sum></block>",
    "<count><list> x[][0] y </list><values> 1 2 </values><condition> (le,z) </condition></count>",
    "<allDifferent><matrix> x[][] </matrix><except> 0 </except></allDifferent><allEqual> y z </allEqual>",
    "<allDifferent><list> x[0][] </list><list> y z </list><except> (0,0) </except></allDifferent>",
    r#"<element><matrix startRowIndex="1"> (1,2)(y,0) </matrix><index rank="first"> y z </index><value> x[1][1] </value></element>"#,
    r#"<maximum><list startIndex="1"> x[1][] </list><index> y </index><condition> (ge,1) </condition></maximum>"#,
    "<lex><matrix> x[][] </matrix><operator> le </operator></lex><ordered><list> y z </list><lengths> 1 </lengths><operator> le </operator></ordered>",
    "<noOverlap><origins> (x[0][0],x[0][1])(x[1][0],x[1][1]) </origins><lengths> (1,y)(2,2) </lengths></noOverlap>",
    r#"<slide circular="true"><list offset="1" collect="2"> x[][] </list><intension> ne(%0,add(%...)) </intension></slide>"#,
    "<instantiation><list> y s </list><values> 1 b </values></instantiation>",
];

const OBJECTIVE: &str = r#"<objectives><minimize type="maximum"><list> y z </list><coeffs> 2 1 </coeffs></minimize></objectives></instance>"#;

#[rustfmt::skip]
const PIECES: [&str; 30] = [
    "", "0", "-1", "3", "9223372036854775807", "-9223372036854775808", "99999999999999999999", "1x0", "0..1", "{}", "set()",
    "%0", "%...", "*", "(", ")", "()", ",", "[]", "<", "&", "≠", "c9", "s", "a", "y", "x[][]", "<list/>", "<![CDATA[", "<!--",
];

/// Runs of letters and digits, and single other characters.
fn tokens(text: &str) -> Vec<&[u8]> {
    text.as_bytes()
        .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
        .collect()
}

#[test]
fn mutated_files_are_answered_or_refused() {
    let (mut answered, mut refused) = (0, 0);
    for seed in seeds(20_000) {
        let rng = &mut Rng::with_seed(seed);
        let original =
            file(VARIABLES, rng.choice(CONSTRAINTS).unwrap()).replace("</instance>", OBJECTIVE);
        let mut tokens = tokens(&original);
        let byte = [rng.u8(..)];
        // Most damage to a tag stops at the XML parser, so most damage goes between tags.
        let in_text = |tokens: &[&[u8]], at: usize| {
            tokens[..=at]
                .iter()
                .rfind(|token| matches!(token, [b'<' | b'>']))
                == Some(&&b">"[..])
        };
        for _ in 0..rng.usize(1..=2) {
            let tries = rng.choice([1, 20, 20]).unwrap();
            let places: Vec<usize> = (0..tries).map(|_| rng.usize(..tokens.len())).collect();
            let at = places
                .iter()
                .copied()
                .find(|&at| {
                    in_text(&tokens, at)
                        && tokens[at].first().is_some_and(u8::is_ascii_alphanumeric)
                })
                .unwrap_or(places[0]);
            match rng.u8(..16) {
                0 => tokens.truncate(at + 1),
                1 => tokens[at] = &byte,
                2 | 3 => tokens[at] = tokens[rng.usize(..tokens.len())],
                4 => drop(tokens.drain(at + 1..rng.usize(at + 1..at + 12).min(tokens.len()))),
                5 | 6 => tokens.insert(at, rng.choice(PIECES).unwrap().as_bytes()),
                _ => tokens[at] = rng.choice(PIECES).unwrap().as_bytes(),
            }
        }
        let bytes = tokens.concat();
        let attempt = std::panic::catch_unwind(|| {
            load(&bytes, Options::default()).map(|(model, _)| {
                model
                    .search()
                    .node_limit(50)
                    .time_limit(Duration::from_millis(100))
                    .count()
                    .error()
                    .cloned()
            })
        });
        let text = String::from_utf8_lossy(&bytes);
        match attempt.unwrap_or_else(|_| panic!("seed {seed}\n{text}")) {
            Ok(search_error) => {
                assert_eq!(search_error, None, "seed {seed}\n{text}");
                answered += 1;
            }
            Err(error) => {
                assert!(
                    error.line().is_some() && error.column().is_some(),
                    "seed {seed}: {error}\n{text}"
                );
                refused += 1;
            }
        }
    }
    assert!(
        answered > 500 && refused > 500,
        "{answered} answered, {refused} refused"
    );
}

#[test]
fn the_originals_are_valid() {
    for constraint in CONSTRAINTS {
        assert!(
            !solutions(file(VARIABLES, constraint).replace("</instance>", OBJECTIVE)).is_empty(),
            "{constraint}"
        );
    }
}
