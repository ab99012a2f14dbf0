//! Predicates against an evaluator of their own, whichever way they are posted.

use crate::common::*;
use fastrand::Rng;
use smart_table_cli::{ErrorKind, Options};

enum Term {
    Value(i64),
    Variable(usize),
    Call(&'static str, Vec<Term>),
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Value(value) => write!(f, "{value}"),
            Self::Variable(at) => write!(f, "x[{at}]"),
            Self::Call(name @ ("in" | "notin"), all) => {
                write!(f, "{name}({},set({}))", all[0], joined(&all[1..], ","))
            }
            Self::Call(name, all) => write!(f, "{name}({})", joined(all, ",")),
        }
    }
}

const VARIABLES: usize = 4;

fn integer(rng: &mut Rng, depth: usize) -> Term {
    if depth == 0 || rng.u8(..4) == 0 {
        return if rng.u8(..4) == 0 {
            Term::Value(rng.i64(-3..=4))
        } else {
            Term::Variable(rng.usize(..VARIABLES))
        };
    }
    let names = [
        "neg", "abs", "sqr", "add", "add", "sub", "mul", "div", "mod", "pow", "min", "max", "dist",
        "if", "",
    ];
    let name = rng.choice(names).unwrap();
    let operands = match name {
        "" => return predicate(rng, depth - 1),
        "if" => vec![
            predicate(rng, depth - 1),
            integer(rng, depth - 1),
            integer(rng, depth - 1),
        ],
        "pow" => vec![integer(rng, depth - 1), integer(rng, 0)],
        "neg" | "abs" | "sqr" => vec![integer(rng, depth - 1)],
        "add" | "mul" | "min" | "max" => (0..rng.usize(2..=4))
            .map(|_| integer(rng, depth - 1))
            .collect(),
        _ => vec![integer(rng, depth - 1), integer(rng, depth - 1)],
    };
    Term::Call(name, operands)
}

fn predicate(rng: &mut Rng, depth: usize) -> Term {
    let many = rng.choice([2, 2, 2, 3]).unwrap();
    if depth > 0 && rng.u8(..5) < 2 {
        let (name, count) = rng
            .choice([
                ("not", 1),
                ("imp", 2),
                ("and", many),
                ("or", many),
                ("xor", many),
                ("iff", many),
            ])
            .unwrap();
        return Term::Call(
            name,
            (0..count).map(|_| predicate(rng, depth - 1)).collect(),
        );
    }
    if rng.u8(..6) == 0 {
        let mut operands = vec![integer(rng, depth)];
        operands.extend((0..rng.usize(..5)).map(|_| {
            if rng.u8(..5) == 0 {
                integer(rng, 1)
            } else {
                Term::Value(rng.i64(-3..=6))
            }
        }));
        return Term::Call(if rng.bool() { "in" } else { "notin" }, operands);
    }
    Term::Call(
        rng.choice(RELATIONS).unwrap(),
        (0..many).map(|_| integer(rng, depth)).collect(),
    )
}

/// `None` where it has no value.
fn evaluate(term: &Term, x: &[i64]) -> Option<i128> {
    let (name, operands) = match term {
        Term::Value(value) => return Some((*value).into()),
        Term::Variable(at) => return Some(x[*at].into()),
        Term::Call(name, operands) => (*name, operands),
    };
    let maybe: Vec<_> = operands
        .iter()
        .map(|operand| evaluate(operand, x))
        .collect();
    match name {
        "if" => return maybe[if maybe[0]? == 1 { 1 } else { 2 }],
        "or" if maybe.contains(&Some(1)) => return Some(1),
        "and" if maybe.contains(&Some(0)) => return Some(0),
        "imp" if maybe[0] == Some(0) || maybe[1] == Some(1) => return Some(1),
        _ => {}
    }
    let v: Vec<i128> = maybe.into_iter().collect::<Option<_>>()?;
    Some(match name {
        "neg" => -v[0],
        "abs" => v[0].abs(),
        "sqr" => v[0].saturating_mul(v[0]),
        "add" => v.iter().sum(),
        "sub" => v[0] - v[1],
        "mul" => v
            .iter()
            .fold(1, |product: i128, &factor| product.saturating_mul(factor)),
        "div" => v[0].checked_div(v[1])?,
        "mod" => v[0].checked_rem(v[1])?,
        "pow" if v[1] < 0 => 1i128.checked_div(v[0].saturating_pow(-v[1] as u32))?,
        "pow" => v[0].saturating_pow(v[1] as u32),
        "min" => *v.iter().min()?,
        "max" => *v.iter().max()?,
        "dist" => (v[0] - v[1]).abs(),
        "not" => 1 - v[0],
        "and" => 1,
        "or" | "imp" => 0,
        "xor" => v.iter().sum::<i128>() % 2,
        "iff" => v.iter().all(|&truth| truth == v[0]).into(),
        "in" | "notin" => (v[1..].contains(&v[0]) == (name == "in")).into(),
        "ne" => (1..v.len()).all(|at| !v[..at].contains(&v[at])).into(),
        relation => v
            .windows(2)
            .all(|pair| related(pair[0], relation, pair[1]))
            .into(),
    })
}

/// With a `reach`, the domains are declared that wide and then cut down by tables, so that the
/// predicate is posted as it would be on wide domains while brute force stays quick.
fn compare_at_random(count: u64, reach: Option<i64>) {
    let mut compared = 0;
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let range = rng.choice([0..=1, 0..=4, -4..=4, -4..=4, -9..=9]).unwrap();
        let domains = random_domains(rng, VARIABLES, 4, range);
        let depth = rng.usize(1..=3);
        let term = predicate(rng, depth);
        let mut constraints = format!("<intension>{term}</intension>");
        let mut variables = array(&domains);
        if let Some(reach) = reach {
            variables = format!("<array id='x' size='[{VARIABLES}]'>-{reach}..{reach}</array>");
            for (at, values) in domains.iter().enumerate() {
                let table = format!(
                    "<extension><list>x[{at}]</list><supports>{}</supports></extension>",
                    joined(values, " ")
                );
                constraints.insert_str(0, &table);
            }
        }
        let xml = file(&variables, &constraints);
        if let Err(error) = load(&xml, Options::default()) {
            assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}\n{xml}");
            continue;
        }
        assert_eq!(
            solutions(&xml),
            brute_force(&domains, |x| evaluate(&term, x) == Some(1)),
            "seed {seed}\n{xml}"
        );
        compared += 1;
    }
    assert!(compared > seeds(count).end / 2, "too many were refused");
}

#[test]
fn small_domains() {
    compare_at_random(1500, None);
}

#[test]
fn domains_too_wide_to_tabulate() {
    compare_at_random(1000, Some(300));
}

#[test]
fn domains_whose_products_pass_64_bits() {
    compare_at_random(1000, Some(4_000_000_000));
}

#[test]
fn domains_that_fill_64_bits() {
    compare_at_random(1000, Some(i64::MAX));
}

fn solve(domains: &[&str], predicate: &str) -> Vec<Vec<i64>> {
    let variables = domains
        .iter()
        .zip(["x", "y", "z"])
        .map(|(values, id)| format!("<var id='{id}'>{values}</var>"));
    solutions(file(
        &joined(variables, ""),
        &format!("<intension>{predicate}</intension>"),
    ))
}

#[test]
fn division_rounds_towards_zero() {
    assert_eq!(
        solve(&["-7 7", "-2 2", "-9..9"], "eq(z,div(x,y))"),
        [[-7, -2, 3], [-7, 2, -3], [7, -2, -3], [7, 2, 3]]
    );
    assert_eq!(
        solve(&["-7 7", "-2 2", "-9..9"], "eq(z,mod(x,y))"),
        [[-7, -2, -1], [-7, 2, -1], [7, -2, 1], [7, 2, 1]]
    );
}

#[test]
fn division_by_zero_fails_only_where_it_is_needed() {
    for guarded in [
        "or(eq(x,0),eq(div(6,x),3))",
        "imp(ne(x,0),eq(div(6,x),3))",
        "eq(if(eq(x,0),3,div(6,x)),3)",
    ] {
        assert_eq!(solve(&["0..3"], guarded), [[0], [2]], "{guarded}");
    }
    for bare in ["ne(div(6,x),3)", "not(eq(div(6,x),3))"] {
        assert_eq!(solve(&["0..3"], bare), [[1], [3]], "{bare}");
    }
}

#[test]
fn wide_arithmetic_is_pruned_and_not_enumerated() {
    let wide = "0..1000000000000";
    assert_eq!(solve(&[wide], "eq(sqr(x),152415787501905210)"), [[0; 1]; 0]);
    assert_eq!(
        solve(&[wide], "eq(mul(x,x),15241578750190521)"),
        [[123456789]]
    );
    assert_eq!(
        solve(&[wide, wide], "and(eq(mul(x,y),10403),lt(x,y))"),
        [[1, 10403], [101, 103]]
    );
    assert_eq!(
        solve(&[wide], "and(eq(div(x,1000000),77),eq(mod(x,1000000),5))"),
        [[77000005]]
    );
    assert_eq!(
        solve(&["2..1000", "2..1000"], "eq(pow(x,y),1024)"),
        [[2, 10], [4, 5], [32, 2]]
    );
    assert_eq!(
        solve(&[wide, wide], "eq(add(mul(2,x),mul(4,y)),999999999999)"),
        [[0; 2]; 0]
    );
}

#[test]
fn the_ends_of_i64_do_not_wrap() {
    let (low, high) = (i64::MIN, i64::MAX);
    let ends = format!("{low} -1 {high}");
    assert_eq!(solve(&[&ends, &ends], "gt(add(x,1),add(y,y,y))").len(), 5);
    assert_eq!(solve(&[&ends], &format!("gt(div(x,-1),{high})")), [[low]]);
    assert_eq!(solve(&[&ends], &format!("gt(abs(x),{high})")), [[low]]);
    let error = refusal(file(
        &format!("<var id='x'>{ends}</var>"),
        "<intension>eq(mul(x,x,x),8)</intension>",
    ));
    assert_eq!(
        error.to_string(),
        "4:1: <intension> has arithmetic that may pass the limit of 128 bits"
    );
}

#[test]
fn a_predicate_that_fits_a_table_is_pruned_perfectly() {
    let variables = "<var id='x'>0 5 1000000</var> <var id='y'>0..2000000</var>";
    let (model, posted) = load(
        file(variables, "<intension>eq(dist(x,y),2)</intension>"),
        Options::default(),
    )
    .unwrap();
    let y = posted.variables().last().unwrap().var().unwrap();
    let left: Vec<i64> = model.propagate().unwrap().values(y).collect();
    assert_eq!(left, [2, 3, 7, 999998, 1000002]);
}

#[test]
fn links_on_one_pair_are_merged() {
    let wide = "0..1000000000000";
    assert_eq!(solve(&[wide, wide], "and(lt(x,y),lt(y,x))"), [[0; 2]; 0]);
}

#[test]
fn the_deepest_nesting_allowed_fits_the_stack_of_a_thread() {
    for (open, close, count) in [
        ("abs(sub(", ",1))", 2),
        ("div(add(y,", "),y)", 3),
        ("if(lt(y,2),neg(", "),y)", 4),
    ] {
        let term = format!("{}x{}", open.repeat(127), close.repeat(127));
        let all = solve(&["0..3", "1 2"], &format!("ge({term},1)"));
        assert!(all.len() >= count, "{open}: {all:?}");
    }
}
