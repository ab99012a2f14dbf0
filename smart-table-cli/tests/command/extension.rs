//! Tables against brute force: every cell, with cycles, repeated variables and conflicts.

use crate::common::*;
use fastrand::Rng;
use smart_table_cli::Options;
use smart_table_core::Algorithm;

/// Whether a cell holds, given the value in its column and the whole tuple.
type Test = Box<dyn Fn(i64, &[i64]) -> bool>;

fn cell(rng: &mut Rng, width: usize, kinds: u8, scale: i64) -> (String, Test) {
    let signs = [
        ["", "="],
        ["≠", "!="],
        ["﹤", "&lt;"],
        ["≤", "<="],
        ["﹥", ">"],
        ["≥", ">="],
    ];
    let which = rng.usize(..6);
    let (relation, sign) = (RELATIONS[which], signs[which][rng.usize(..2)]);
    let (value, other) = (scale * rng.i64(-2..=3), scale * rng.i64(-2..=3));
    let (a, b) = (rng.usize(..width), rng.usize(..width));
    let inside = rng.bool();
    let not = if inside { "" } else { "∁" };
    let (low, high) = (value.min(other), value.max(other));
    match rng.u8(..kinds) {
        0 => (value.to_string(), Box::new(move |x, _| x == value)),
        1 | 2 => ("*".into(), Box::new(|_, _| true)),
        3 => (
            format!("{sign}{value}"),
            Box::new(move |x, _| related(x, relation, value)),
        ),
        4 => (
            format!("{not}{low}..{high}"),
            Box::new(move |x, _| (low..=high).contains(&x) == inside),
        ),
        5 => (
            format!("{not}{{{value},{other}}}"),
            Box::new(move |x, _| [value, other].contains(&x) == inside),
        ),
        6 | 7 => (
            format!("{sign}c{a}"),
            Box::new(move |x, all| related(x, relation, all[a])),
        ),
        8 => (
            format!("{sign}c{a}{value:+}"),
            Box::new(move |x, all| related(x, relation, all[a] + value)),
        ),
        9 => (
            format!("{sign}{value}+c{a}"),
            Box::new(move |x, all| related(x, relation, value + all[a])),
        ),
        10 => (
            format!("{sign}{value}-c{a}"),
            Box::new(move |x, all| related(x, relation, value - all[a])),
        ),
        11 => (
            format!("{sign}c{a}-c{b}"),
            Box::new(move |x, all| related(x, relation, all[a] - all[b])),
        ),
        _ => (
            format!("{sign}c{a}+c{b}"),
            Box::new(move |x, all| related(x, relation, all[a] + all[b])),
        ),
    }
}

#[test]
fn random_tables_have_the_solutions_of_brute_force() {
    for seed in seeds(3000) {
        let rng = &mut Rng::with_seed(seed);
        let scale = rng.choice([1, 1, 100]).unwrap();
        let mut domains = random_domains(rng, 4, 4, -2..=3);
        domains
            .iter_mut()
            .flatten()
            .for_each(|value| *value *= scale);
        let (width, kinds, supports) = (
            rng.usize(1..=4),
            rng.choice([1, 2, 6, 10, 13]).unwrap(),
            rng.u8(..3) > 0,
        );
        let rows: Vec<Vec<_>> = (0..rng.usize(..6))
            .map(|_| (0..width).map(|_| cell(rng, width, kinds, scale)).collect())
            .collect();
        let scopes: Vec<Vec<usize>> = (0..rng.usize(1..=2))
            .map(|_| {
                let mut scope: Vec<usize> = (0..4)
                    .map(|at| if rng.u8(..6) == 0 { rng.usize(..4) } else { at })
                    .collect();
                rng.shuffle(&mut scope);
                scope[..width].to_vec()
            })
            .collect();

        let tuples = joined(
            rows.iter()
                .map(|row| format!("({})", joined(row.iter().map(|cell| &cell.0), ","))),
            "",
        );
        let arguments = scopes.iter().map(|scope| {
            format!(
                "<args>{}</args>",
                joined(scope.iter().map(|at| format!("x[{at}]")), " ")
            )
        });
        let (tag, arguments) = (
            if supports { "supports" } else { "conflicts" },
            joined(arguments, ""),
        );
        let table = format!(
            "<extension type='hybrid-2'><list>%...</list><{tag}>{tuples}</{tag}></extension>"
        );
        let xml = file(
            &array(&domains),
            &format!("<group>{table}{arguments}</group>"),
        );

        let expected = brute_force(&domains, |x| {
            scopes.iter().all(|scope| {
                let tuple: Vec<i64> = scope.iter().map(|&at| x[at]).collect();
                supports
                    == rows.iter().any(|row| {
                        row.iter()
                            .zip(&tuple)
                            .all(|(cell, &value)| cell.1(value, &tuple))
                    })
            })
        });
        let algorithm = rng
            .choice([
                Algorithm::Auto,
                Algorithm::SmartStr2,
                Algorithm::CompactTable,
            ])
            .unwrap();
        assert_eq!(
            solutions_with(&xml, Options::default().algorithm(algorithm)),
            expected,
            "seed {seed}\n{xml}"
        );
    }
}

#[test]
fn a_unary_table_is_a_list_of_values_and_ranges() {
    let table = |tag: &str| {
        file(
            "<var id='x'>-2..6</var>",
            &format!("<extension><list>x</list><{tag}> -1 2..4 6 9 </{tag}></extension>"),
        )
    };
    assert_eq!(solutions(table("supports")).concat(), [-1, 2, 3, 4, 6]);
    assert_eq!(solutions(table("conflicts")).concat(), [-2, 0, 1, 5]);
}

#[test]
fn conflicts_are_not_expanded() {
    let conflicts = format!("({})(0,{})", joined(["1"; 30], ","), joined(["*"; 29], ","));
    let table =
        format!("<extension><list>x[]</list><conflicts>{conflicts}</conflicts></extension>");
    let (model, posted) = load(
        file("<array id='x' size='[30]'>0..1000000</array>", &table),
        Options::default(),
    )
    .unwrap();
    let first = posted.variables().next().unwrap().var().unwrap();
    assert_ne!(model.solve().unwrap().value(first), 0);
}

#[test]
fn weaker_pruning_is_noted() {
    let notes = |tuples: &str| {
        let table = format!(
            "<extension type='hybrid-2'><list>x[]</list><supports>{tuples}</supports></extension>"
        );
        load(
            file("<array id='x' size='[3]'>0..3</array>", &table),
            Options::default(),
        )
        .unwrap()
        .1
        .notes()
        .to_vec()
    };
    assert!(notes("(≤c1,≤c2,*)(c2,c2,1)").is_empty());
    for tuples in ["(≤c1,≤c2,≤c0)", "(≤c1,≤c0+1,*)", "(*,*,c0+c1)"] {
        assert!(
            notes(tuples)[0].contains("line 4") && notes(tuples)[0].contains("pruning is weaker"),
            "{tuples}"
        );
    }
}

#[test]
fn a_symbol_may_have_the_name_of_an_array() {
    let variables = "<array id='b' size='[2]' type='symbolic'>a b c</array>";
    let xml = file(
        variables,
        "<intension>and(eq(b[0],b),ne(b[1],b))</intension>",
    );
    assert_eq!(solutions(xml), [[1, 0], [1, 2]]);
}

#[test]
fn symbols_match_by_name_whatever_their_order() {
    let variables = "<var id='x' type='symbolic'>c1 red blue</var> <var id='y' type='symbolic'>blue green</var> <var id='n'>0 1</var>";
    let table = "<extension><list>x y n</list><supports>(c1,green,1)(red,pink,0)(blue,c0,0)</supports></extension>";
    let (model, posted) = load(file(variables, table), Options::default()).unwrap();
    let mut found: Vec<_> = model
        .solutions()
        .map(|solution| {
            joined(
                posted
                    .variables()
                    .filter_map(|variable| variable.symbol(solution.value(variable.var()?))),
                " ",
            )
        })
        .collect();
    found.sort();
    assert_eq!(found, ["blue blue", "c1 green"]);
}
