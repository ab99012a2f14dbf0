//! Each form of each constraint against its definition, on random domains with holes.

use crate::common::*;
use fastrand::Rng;
use smart_table_cli::{Instance, Objective, Options};
use smart_table_core::Model;

fn distinct<T: PartialEq>(items: &[T]) -> bool {
    (1..items.len()).all(|at| !items[..at].contains(&items[at]))
}

#[test]
fn sum() {
    each_condition(|condition, met| {
        check(
            &format!("<sum><list>A B C D</list>{condition}</sum>"),
            |x| met(x[..4].iter().sum(), x),
        );
        check(
            &format!("<sum><list>A B A C</list><coeffs>2 -1x2 0</coeffs>{condition}</sum>"),
            |x| met(x[0] - x[1], x),
        );
        check(
            &format!("<sum><list>A B</list><coeffs>C D</coeffs>{condition}</sum>"),
            |x| met(x[0] * x[2] + x[1] * x[3], x),
        );
        check(
            &format!(
                "<sum><list>ne(A,B) dist(C,D) gt(D,0) A</list><coeffs>3 1 -2 1</coeffs>{condition}</sum>"
            ),
            |x| {
                met(
                    3 * i64::from(x[0] != x[1]) + (x[2] - x[3]).abs() - 2 * i64::from(x[3] > 0)
                        + x[0],
                    x,
                )
            },
        );
    });
}

#[test]
fn count() {
    let among = |items: &[i64], values: &[i64]| {
        items.iter().filter(|item| values.contains(item)).count() as i64
    };
    each_condition(|condition, met| {
        check(
            &format!("<count><list>A B C D</list><values>1</values>{condition}</count>"),
            |x| met(among(&x[..4], &[1]), x),
        );
        check(
            &format!(
                "<count><list>A A add(B,C) E</list><values>0 2..3</values>{condition}</count>"
            ),
            |x| met(among(&[x[0], x[0], x[1] + x[2], x[4]], &[0, 2, 3]), x),
        );
        check(
            &format!("<count><list>A B C</list><values>D</values>{condition}</count>"),
            |x| met(among(&x[..3], &x[3..4]), x),
        );
        check(
            &format!("<count><list>A B C</list><values>C D</values>{condition}</count>"),
            |x| met(among(&x[..3], &x[2..4]), x),
        );
    });
}

#[test]
fn all_different() {
    check("<allDifferent>A B C</allDifferent>", distinct);
    check("<allDifferent>A B A</allDifferent>", |_| false);
    check("<allDifferent>A add(B,1) mul(C,D) 2</allDifferent>", |x| {
        distinct(&[x[0], x[1] + 1, x[2] * x[3], 2])
    });
    check("<allDifferent>A div(2,B)</allDifferent>", |x| {
        x[1] != 0 && x[0] != 2 / x[1]
    });
    check(
        "<allDifferent><list>A B C D D</list><except>0 2</except></allDifferent>",
        |x| {
            distinct(
                &x.iter()
                    .chain(&x[3..])
                    .filter(|value| ![0, 2].contains(value))
                    .collect::<Vec<_>>(),
            )
        },
    );
    check(
        "<allDifferent><matrix>(A,B,C)(D,E,F)</matrix></allDifferent>",
        |x| x.chunks(3).all(distinct) && (0..3).all(|at| x[at] != x[at + 3]),
    );
    check(
        "<allDifferent><matrix>(A,B)(C,D)</matrix><except>1</except></allDifferent>",
        |x| {
            [(0, 1), (2, 3), (0, 2), (1, 3)]
                .iter()
                .all(|&(a, b)| x[a] != x[b] || x[a] == 1)
        },
    );
    let lists = "<list>A B</list><list>C D</list><list>E F</list>";
    check(&format!("<allDifferent>{lists}</allDifferent>"), |x| {
        distinct(&x.chunks(2).collect::<Vec<_>>())
    });
    check(
        &format!("<allDifferent>{lists}<except>(0,0)(1,2)</except></allDifferent>"),
        |x| {
            distinct(
                &x.chunks(2)
                    .filter(|pair| !matches!(pair, [0, 0] | [1, 2]))
                    .collect::<Vec<_>>(),
            )
        },
    );
}

#[test]
fn all_different_with_exceptions_sees_too_few_values_at_once() {
    let variables = "<array id='x' size='[8]'>1..7</array> <var id='y'>0..7</var>";
    let constraint = "<allDifferent><list>x[] y</list><except>0</except></allDifferent>";
    let (model, _) = load(file(variables, constraint), Options::default()).unwrap();
    let stats = model.search().count().stats();
    assert!(stats.solutions == 0 && stats.failures <= 1, "{stats:?}");
}

#[test]
fn text_after_an_operator_is_named() {
    let constraint = "<ordered><list>x[]</list><operator>le than</operator></ordered>";
    let error = refusal(file(&array(&[vec![0], vec![1]]), constraint)).to_string();
    assert!(error.contains("found `than`"), "{error}");
}

#[test]
fn all_equal_and_instantiation() {
    check("<allEqual>A B add(C,D)</allEqual>", |x| {
        x[0] == x[1] && x[1] == x[2] + x[3]
    });
    check("<allEqual>A</allEqual>", |_| true);
    check(
        "<allEqual><list>A B</list><list>C D</list></allEqual>",
        |x| x[..2] == x[2..],
    );
    check(
        "<allEqual><list>A B C</list><except>0</except></allEqual>",
        |x| x.iter().all(|&a| x.iter().all(|&b| a == b || a * b == 0)),
    );
    check(
        "<allEqual><list>A B</list><list>C D</list><list>E F</list><except>(0,1)(2,2)</except></allEqual>",
        |x| {
            let counts = |list: &&[i64]| !matches!(list, [0, 1] | [2, 2]);
            let lists: Vec<_> = x.chunks(2).filter(counts).collect();
            lists.windows(2).all(|pair| pair[0] == pair[1])
        },
    );
    check(
        "<instantiation><list>A B C</list><values>1x2 0</values></instantiation>",
        |x| x == [1, 1, 0],
    );
}

#[test]
fn reified_membership() {
    check(
        "<element reifiedBy='E'><list>A B C</list><value>D</value></element>",
        |x| x[4] == i64::from(x[..3].contains(&x[3])),
    );
    check(
        "<element reifiedBy='A'><list>eq(B,2) lt(C,A)</list><value>1</value></element>",
        |x| x[0] == i64::from(x[1] == 2 || x[2] < x[0]),
    );
    let indexed =
        "<element reifiedBy='b'><list>1 0</list><index>b</index><value>1</value></element>";
    let error = refusal(file("<var id='b'>0 1</var>", indexed)).to_string();
    assert!(error.contains("`reifiedBy` of <element>"), "{error}");
}

#[test]
fn element() {
    check(
        "<element><list>A B C</list><index>D</index><value>E</value></element>",
        |x| item(&x[..3], x[3]) == Some(x[4]),
    );
    check(
        "<element><list>A B C</list><index>A</index><value>B</value></element>",
        |x| item(x, x[0]) == Some(x[1]),
    );
    check(
        "<element><list startIndex='-1'>2 0x2 1</list><index>A</index><value>B</value></element>",
        |x| item(&[2, 0, 0, 1], x[0] + 1) == Some(x[1]),
    );
    check(
        "<element><list>A 1 neg(B)</list><index>sub(C,D)</index><value>1</value></element>",
        |x| item(&[x[0], 1, -x[1]], x[2] - x[3]) == Some(1),
    );
    check(
        "<element><list>A B C</list><value>D</value></element>",
        |x| x[..3].contains(&x[3]),
    );
    check(
        "<element><matrix startRowIndex='1'>(A,1,2)(0,B,A)</matrix><index>C D</index><value>E</value></element>",
        |x| {
            (1..=2).contains(&x[2])
                && item(&[[x[0], 1, 2], [0, x[1], x[0]]][x[2] as usize - 1], x[3]) == Some(x[4])
        },
    );
    each_condition(|condition, met| {
        let ranked = |rank| {
            format!(
                "<element><list startIndex='1'>A B C</list><index rank='{rank}'>D</index>{condition}</element>"
            )
        };
        let places = |x: &[i64]| {
            (1..=3)
                .filter(|&at| met(x[at as usize - 1], x))
                .collect::<Vec<i64>>()
        };
        check(&ranked("any"), |x| places(x).contains(&x[3]));
        check(&ranked("first"), |x| places(x).first() == Some(&x[3]));
        check(&ranked("last"), |x| places(x).last() == Some(&x[3]));
    });
}

#[test]
fn minimum_and_maximum() {
    each_condition(|condition, met| {
        check(
            &format!("<maximum><list>A B C</list>{condition}</maximum>"),
            |x| met(x[0].max(x[1]).max(x[2]), x),
        );
        check(
            &format!("<minimum><list>A add(B,1) mul(C,D)</list>{condition}</minimum>"),
            |x| met(x[0].min(x[1] + 1).min(x[2] * x[3]), x),
        );
        check(
            &format!("<maximum><list>A B C</list><index>D</index>{condition}</maximum>"),
            |x| {
                item(&x[..3], x[3]).is_some_and(|picked| {
                    met(picked, x) && x[..3].iter().all(|&other| other <= picked)
                })
            },
        );
    });
    check(
        "<minimum><list startIndex='1'>A B C</list><index rank='first'>D</index></minimum>",
        |x| (1..=3).min_by_key(|&at| x[at as usize - 1]) == Some(x[3]),
    );
}

#[test]
fn ordered_and_lex() {
    check("<ordered case='strictlyDecreasing'>A B C</ordered>", |x| {
        x[0] > x[1] && x[1] > x[2]
    });
    for relation in ["lt", "le", "gt", "ge"] {
        let operator = format!("<operator>{relation}</operator>");
        check(
            &format!("<ordered><list>A B C</list>{operator}</ordered>"),
            |x| x.windows(2).all(|pair| related(pair[0], relation, pair[1])),
        );
        check(
            &format!("<ordered><list>A B C</list><lengths>-1 D</lengths>{operator}</ordered>"),
            |x| related(x[0] - 1, relation, x[1]) && related(x[1] + x[3], relation, x[2]),
        );
        let chain = |lists: &[&[i64]]| {
            lists
                .windows(2)
                .all(|pair| related(pair[0], relation, pair[1]))
        };
        check(
            &format!("<lex><list>A B</list><list>C D</list><list>E A</list>{operator}</lex>"),
            |x| chain(&[&x[..2], &x[2..4], &[x[4], x[0]]]),
        );
        check(
            &format!("<lex><list>A B C</list><list>1 0 1</list>{operator}</lex>"),
            |x| chain(&[x, &[1, 0, 1]]),
        );
        check(
            &format!("<lex><list>A 0x300 B</list><list>C 0x300 D</list>{operator}</lex>"),
            |x| chain(&[&x[..2], &x[2..]]),
        );
        check(
            &format!("<lex><matrix>(A,B,C)(D,E,F)</matrix>{operator}</lex>"),
            |x| chain(&[&x[..3], &x[3..]]) && chain(&[&[x[0], x[3]], &[x[1], x[4]], &[x[2], x[5]]]),
        );
    }
}

#[test]
fn no_overlap() {
    let apart = |a: i64, length: i64, b: i64, other: i64| a + length <= b || b + other <= a;
    check(
        "<noOverlap><origins>A B C</origins><lengths>2 1 0</lengths></noOverlap>",
        |x| apart(x[0], 2, x[1], 1),
    );
    check(
        "<noOverlap zeroIgnored='false'><origins>A B</origins><lengths>2 0</lengths></noOverlap>",
        |x| apart(x[0], 2, x[1], 0),
    );
    check(
        "<noOverlap><origins>A B</origins><lengths>C D</lengths></noOverlap>",
        |x| x[2] * x[3] == 0 || apart(x[0], x[2], x[1], x[3]),
    );
    check(
        "<noOverlap><origins>(A,B)(C,D)</origins><lengths>(2,E)(F,1)</lengths></noOverlap>",
        |x| x[4] * x[5] == 0 || apart(x[0], 2, x[2], x[5]) || apart(x[1], x[4], x[3], 1),
    );
}

#[test]
fn lists_too_long_for_a_table() {
    let variables = "<var id='i'>8998..9005</var><var id='v'>0..9</var><array id='x' size='[9000]'>0..9</array>";
    let values = "<instantiation><list>x[]</list><values>1x8998 7 2</values></instantiation>";
    let starts = |constraint: &str| {
        let all = solutions(file(variables, &format!("{values}{constraint}")));
        all.iter().map(|x| (x[0], x[1])).collect::<Vec<_>>()
    };
    let element = "<element><list>x[]</list><index>i</index><value>v</value></element>";
    assert_eq!(starts(element), [(8998, 7), (8999, 2)]);
    let maximum = "<maximum><list>x[]</list><condition>(eq,v)</condition></maximum>";
    assert_eq!(
        starts(maximum),
        (8998..=9005).map(|i| (i, 7)).collect::<Vec<_>>()
    );
}

#[test]
fn groups_and_blocks() {
    let sum = "<sum><list>%...</list><condition>(eq,%1)</condition></sum>";
    check(
        &format!(
            "<block><block><group>{sum}<args>9 A B C</args><args>9 2 C mul(D,2)</args></group></block></block>"
        ),
        |x| x[0] == x[1] + x[2] && x[2] + 2 * x[3] == 2,
    );
    check(
        "<group><intension>lt(%0,add(%...))</intension><args>A B C</args><args>D A 1 1</args></group>",
        |x| x[0] < x[1] + x[2] && x[3] < x[0] + 2,
    );
    check(
        "<group><sum><list>%1 %2</list><condition>(in,%0)</condition></sum><args>1..2 A B</args><args>{0,3} B C</args></group>",
        |x| (1..=2).contains(&(x[0] + x[1])) && [0, 3].contains(&(x[1] + x[2])),
    );
    let tables = "<extension><list>A B</list><supports id='t'>(0,1)(1,*)</supports></extension><extension><list>B C</list><supports as='t'/></extension>";
    check(tables, |x| {
        x.windows(2).all(|pair| matches!(pair, [0, 1] | [1, _]))
    });
}

#[test]
fn slides() {
    let rises = "<intension>le(%0,%1)</intension>";
    check(
        &format!("<slide><list>A B C D</list>{rises}</slide>"),
        <[i64]>::is_sorted,
    );
    check(
        &format!("<slide><list offset='2'>A B C D E</list>{rises}</slide>"),
        |x| x[0] <= x[1] && x[2] <= x[3],
    );
    check(
        &format!("<slide circular='true'><list offset='2'>A B C</list>{rises}</slide>"),
        |x| x[0] <= x[1] && x[2] <= x[0],
    );
    check(
        &format!("<slide><list>A B</list><list>C D</list>{rises}</slide>"),
        |x| x[0] <= x[2] && x[1] <= x[3],
    );
    check(
        "<slide circular='true'><list>A B C D</list><allDifferent>%0 %1 %2</allDifferent></slide>",
        distinct,
    );
    check(
        "<slide><list collect='2' offset='2'>A B C D</list><list>E F</list><intension>eq(add(%0,%1),%2)</intension></slide>",
        |x| x[0] + x[1] == x[4] && x[2] + x[3] == x[5],
    );
}

#[test]
fn objectives() {
    type Cost = fn(&[i64]) -> Option<i64>;
    let cases: [(&str, &str, Cost); 9] = [
        (
            " type='nValues'",
            "<list>x[]</list><except>0 1</except>",
            |x| {
                let counted = x[..3].iter().filter(|value| ![0, 1].contains(value));
                Some(std::collections::BTreeSet::from_iter(counted).len() as i64)
            },
        ),
        (
            " type='product'",
            "<list>x[]</list><coeffs>1 -2 1</coeffs>",
            |x| Some(-2 * x[0] * x[1] * x[2]),
        ),
        (" type='nValues'", "x[0] abs(x[1]) x[2]", |x| {
            Some(std::collections::BTreeSet::from([x[0], x[1].abs(), x[2]]).len() as i64)
        }),
        ("", "x[1]", |x| Some(x[1])),
        ("", "sub(div(x[0],x[1]),x[2])", |x| {
            Some(x[0].checked_div(x[1])? - x[2])
        }),
        (" type='sum'", "x[]", |x| Some(x.iter().sum())),
        (
            " type='sum'",
            "<list>x[0] dist(x[1],x[2])</list><coeffs>-3 2</coeffs>",
            |x| Some(2 * (x[1] - x[2]).abs() - 3 * x[0]),
        ),
        (" type='minimum'", "<list>x[]</list>", |x| {
            x.iter().copied().min()
        }),
        (
            " type='maximum'",
            "<list>x[]</list><coeffs>1 -2 3</coeffs>",
            |x| Some(x[0].max(-2 * x[1]).max(3 * x[2])),
        ),
    ];
    for (seed, (attribute, content, cost)) in
        seeds(20).flat_map(|seed| cases.map(|case| (seed, case)))
    {
        let domains = random_domains(&mut Rng::with_seed(seed), 3, 4, -3..=3);
        let costs = brute_force(&domains, |x| x[0] != x[1])
            .into_iter()
            .filter_map(|x| cost(&x));
        for (tag, expected) in [("minimize", costs.clone().min()), ("maximize", costs.max())] {
            let objective =
                format!("<objectives><{tag}{attribute}>{content}</{tag}></objectives></instance>");
            let xml = file(&array(&domains), "<intension>ne(x[0],x[1])</intension>")
                .replace("</instance>", &objective);
            let (model, posted) = load(&xml, Options::default()).unwrap();
            let (var, outcome) = match posted.objective().unwrap() {
                Objective::Minimize(var) => (var, model.search().minimize(var)),
                other => (other.var(), model.search().maximize(other.var())),
            };
            assert_eq!(
                outcome.solution().map(|solution| solution.value(var)),
                expected,
                "{xml}"
            );
        }
    }
}

#[test]
fn constraints_are_named_by_id_or_else_by_element_and_line() {
    let constraints = "<intension id='first'>eq(x[0],1)</intension>\n<allDifferent>x[]</allDifferent>\n\
        <group id='g'><intension>ne(%0,2)</intension><args>x[0]</args><args>x[1]</args></group>\n\
        <group><intension>ne(%0,0)</intension>\n<args>x[0]</args></group>";
    let mut instance =
        Instance::read(file("<array id='x' size='[2]'>0..2</array>", constraints).as_bytes())
            .unwrap();
    let names: Vec<_> = instance
        .take_constraints(|_| true)
        .iter()
        .map(|constraint| constraint.name())
        .collect();
    assert_eq!(
        names,
        [
            "first",
            "allDifferent at line 5",
            "g[0]",
            "g[1]",
            "intension at line 8"
        ]
    );
    let mut model = Model::new();
    instance.post(&mut model, Options::default()).unwrap();
    assert_eq!(model.solutions().count(), 9);
}
