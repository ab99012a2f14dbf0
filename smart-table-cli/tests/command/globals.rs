//! The constraints that pack, count, sequence or connect, against their definitions.

use crate::common::*;
use smart_table_cli::ErrorKind;
use std::collections::BTreeSet;

fn occurrences(items: &[i64], value: i64) -> i64 {
    items.iter().filter(|&&item| item == value).count() as i64
}

#[test]
fn cardinality() {
    for closed in [false, true] {
        let xml = |list: &str, values: &str, occurs: &str| {
            format!(
                "<cardinality><list>{list}</list><values closed='{closed}'>{values}</values><occurs>{occurs}</occurs></cardinality>"
            )
        };
        let within = |items: &[i64], values: &[i64]| {
            !closed || items.iter().all(|item| values.contains(item))
        };
        check(&xml("A B C D", "2 0", "1..3 1"), |x| {
            within(x, &[0, 2]) && (1..=3).contains(&occurrences(x, 2)) && occurrences(x, 0) == 1
        });
        check(&xml("A B C D", "0..3", "A B C D"), |x| {
            within(x, &[0, 1, 2, 3])
                && (0..4).all(|value| occurrences(x, value) == x[value as usize])
        });
        check(&xml("A add(B,1) 1", "C D", "1..2 E"), |x| {
            let items = [x[0], x[1] + 1, 1];
            within(&items, &x[2..4])
                && (1..=2).contains(&occurrences(&items, x[2]))
                && occurrences(&items, x[3]) == x[4]
        });
    }
}

#[test]
fn n_values() {
    each_condition(|condition, met| {
        check(
            &format!("<nValues><list>A B C D</list>{condition}</nValues>"),
            |x| met(BTreeSet::from_iter(&x[..4]).len() as i64, x),
        );
        check(
            &format!("<nValues><list>A abs(B) E</list><except>0 2</except>{condition}</nValues>"),
            |x| {
                let values = BTreeSet::from([x[0], x[1].abs(), x[4], 0, 2]);
                met(values.len() as i64 - 2, x)
            },
        );
    });
}

#[test]
fn bin_packing() {
    for sizes in [[1, 2, 1], [1, 0, 2], [2, -1, 1]] {
        let xml = |loads: &str| {
            format!(
                "<binPacking><list>A B C</list><sizes>{}</sizes>{loads}</binPacking>",
                joined(sizes, " ")
            )
        };
        let load =
            |x: &[i64], bin| -> i64 { (0..3).map(|at| sizes[at] * i64::from(x[at] == bin)).sum() };
        each_condition(|condition, met| {
            check(&xml(condition), |x| {
                x[..3].iter().all(|&bin| met(load(x, bin), x))
            });
        });
        check(&xml("<limits>2 D</limits>"), |x| {
            load(x, 0) <= 2 && load(x, 1) <= x[3]
        });
        check(&xml("<loads>D 1 E</loads>"), |x| {
            [0, 1, 2].map(|bin| load(x, bin)) == [x[3], 1, x[4]]
        });
        check(
            &xml("<conditions startIndex='1'>(ge,D) (in,0..1)</conditions>"),
            |x| load(x, 1) >= x[3] && (0..=1).contains(&load(x, 2)),
        );
    }
}

#[test]
fn knapsack() {
    each_condition(|condition, met| {
        for limit in [
            "<condition>(le,D)</condition>",
            "<limit>D</limit>",
            "<limit>(le,D)</limit>",
        ] {
            check(
                &format!(
                    "<knapsack><list>A B C</list><weights>1 2 1</weights>{limit}<profits>2 1 0</profits>{condition}</knapsack>"
                ),
                |x| x[0] + 2 * x[1] + x[2] <= x[3] && met(2 * x[0] + x[1], x),
            );
        }
    });
}

#[test]
fn cumulative() {
    let xml = |origins: &str, lengths: &str, heights: &str, rest: &str| {
        format!(
            "<cumulative><origins>{origins}</origins><lengths>{lengths}</lengths><heights>{heights}</heights>{rest}</cumulative>"
        )
    };
    let uses = |tasks: [(i64, i64, i64); 3]| {
        (-3..9).map(move |time| {
            let running = tasks
                .iter()
                .filter(|(start, length, _)| (*start..start + length).contains(&time));
            running.map(|task| task.2).sum::<i64>()
        })
    };
    each_condition(|condition, met| {
        check(&xml("A B C", "2 D 1", "1 1 2", condition), |x| {
            uses([(x[0], 2, 1), (x[1], x[3], 1), (x[2], 1, 2)]).all(|used| met(used, x))
        });
        check(&xml("A B 1", "2x3", "C D 1", condition), |x| {
            uses([(x[0], 2, x[2]), (x[1], 2, x[3]), (1, 2, 1)]).all(|used| met(used, x))
        });
    });
    check(
        &xml(
            "A B 0",
            "1 C 1",
            "1x3",
            "<ends>D E 1</ends><condition>(in,0..1)</condition>",
        ),
        |x| {
            let ends_agree = (x[0] + 1, x[1] + x[2]) == (x[3], x[4]);
            ends_agree && uses([(x[0], 1, 1), (x[1], x[2], 1), (0, 1, 1)]).all(|used| used <= 1)
        },
    );
}

#[test]
fn regular_and_mdd() {
    // It guesses which 1 is the last but one of the values.
    check(
        "<regular><list>A B C D</list><transitions>(a,0..2,a) (a,1,b)( b , {0,1} , c )</transitions><start>a</start><final>c</final></regular>",
        |x| x.iter().all(|value| (0..=2).contains(value)) && x[2] == 1 && x[3] < 2,
    );
    check(
        "<group><regular><list>%...</list><transitions>(e,0,e)(e,1,o)(o,0,o)(o,1,e)</transitions><start>e</start><final>o</final></regular><args>A B</args><args>B C D</args></group>",
        |x| {
            x.iter().all(|value| (0..=1).contains(value))
                && x[0] != x[1]
                && (x[1] + x[2] + x[3]) % 2 == 1
        },
    );
    check(
        "<group><regular><list>%0</list><transitions>(a,%1,b)</transitions><start>a</start><final>b</final></regular><args>A 1</args><args>B 2</args></group>",
        |x| x == [1, 2],
    );
    check(
        "<mdd><list>A B C</list><transitions>(n3,0,t)(r,0,n1)(r,2,n2)(n1,2,n3)(n2,0,n3)(n2,1,n4)(n4,-1,t)</transitions></mdd>",
        |x| {
            [[0, 2, 0], [2, 0, 0], [2, 1, -1]]
                .iter()
                .any(|tuple| tuple == x)
        },
    );
}

#[test]
fn stretch() {
    let xml = |patterns: &str| {
        format!(
            "<stretch><list>A B C D E</list><values>0 1 3</values><widths>2..9 1..2 3</widths>{patterns}</stretch>"
        )
    };
    let runs_fit = |x: &[i64]| {
        x.chunk_by(|a, b| a == b).all(|run| match run[0] {
            0 => run.len() >= 2,
            1 => run.len() <= 2,
            3 => run.len() == 3,
            _ => true,
        })
    };
    check(&xml(""), runs_fit);
    check(&xml("<patterns>(0,1)(1,2)(2,0)</patterns>"), |x| {
        let may_follow = |two: &[i64]| two[0] == two[1] || matches!(two, [0, 1] | [1, 2] | [2, 0]);
        runs_fit(x) && x.windows(2).all(may_follow)
    });
}

#[test]
fn precedence() {
    let in_order = |x: &[i64], values: &[i64]| {
        (0..x.len()).all(|at| {
            values
                .windows(2)
                .all(|two| x[at] != two[1] || x[..at].contains(&two[0]))
        })
    };
    check(
        "<precedence><list>A B C D</list><values>2 0 1</values></precedence>",
        |x| in_order(x, &[2, 0, 1]),
    );
    check(
        "<precedence><list>A B C D</list><values covered='true'>1 2</values></precedence>",
        |x| in_order(x, &[1, 2]) && x.contains(&2),
    );
    let domains = [vec![-4, 7], vec![-4, 0, 7], vec![-4, 0, 7, 9, 1000]];
    let xml = file(&array(&domains), "<precedence>x[]</precedence>");
    assert_eq!(
        solutions(xml),
        brute_force(&domains, |x| in_order(x, &[-4, 0, 7, 9, 1000]))
    );
    let wide = "<array id='x' size='[4]'>0..1000000000000</array>";
    assert_eq!(
        solutions(file(wide, "<precedence><list>x[]</list></precedence>")).len(),
        15
    );
}

#[test]
fn channel() {
    let points_back = |x: &[i64], x_start: i64, y: &[i64], y_start: i64| {
        (x_start..)
            .zip(x)
            .all(|(i, j)| item(y, j - y_start) == Some(i))
    };
    check("<channel>A B C</channel>", |x| points_back(x, 0, x, 0));
    check(
        "<channel><list startIndex='1'>A B C</list></channel>",
        |x| points_back(x, 1, x, 1),
    );
    check(
        "<channel><list>A B C</list><list>D E F</list></channel>",
        |x| points_back(&x[..3], 0, &x[3..], 0),
    );
    check(
        "<channel><list startIndex='1'>A B</list><list startIndex='-1'>C D E</list></channel>",
        |x| points_back(&x[..2], 1, &x[2..], -1),
    );
    check(
        "<channel><list startIndex='1'>A B C</list><value>D</value></channel>",
        |x| occurrences(&x[..3], 1) == 1 && item(&x[..3], x[3] - 1) == Some(1),
    );
}

#[test]
fn circuit() {
    let size = |next: &[i64], start: i64| {
        let next = Vec::from_iter(next.iter().map(|node| node - start));
        match next[..] {
            [1, 2, 0] | [2, 0, 1] => Some(3),
            [1, 0, 2] | [2, 1, 0] | [0, 2, 1] => Some(2),
            _ => None,
        }
    };
    check("<circuit>A B C</circuit>", |x| size(x, 0).is_some());
    check("<circuit startIndex='1'>A B C</circuit>", |x| {
        size(x, 1).is_some()
    });
    check("<circuit><list>A B C</list><size>3</size></circuit>", |x| {
        size(x, 0) == Some(3)
    });
    check(
        "<circuit><list startIndex='-1'>A B C</list><size>D</size></circuit>",
        |x| size(&x[..3], -1) == Some(x[3]),
    );
}

#[test]
fn flow() {
    check(
        "<flow><list>A B C</list><balance>1..2 0 D</balance><arcs>(0,1)(1,2)(0,2)</arcs></flow>",
        |x| (1..=2).contains(&(x[0] + x[2])) && x[0] == x[1] && -x[1] - x[2] == x[3],
    );
    each_condition(|condition, met| {
        check(
            &format!(
                "<flow><list>A B C</list><balance>1 -1</balance><arcs>(4,5)(5,4)(4,5)</arcs><weights>1 0 2</weights>{condition}</flow>"
            ),
            |x| x[0] - x[1] + x[2] == 1 && met(x[0] + 2 * x[2], x),
        );
    });
}

#[test]
fn minimum_arg_and_maximum_arg() {
    each_condition(|condition, met| {
        for (tag, sign, start) in [("minimumArg", -1, 0), ("maximumArg", 1, 1)] {
            for rank in ["any", "first", "last"] {
                let xml = format!(
                    "<{tag} rank='{rank}'><list startIndex='{start}'>A B neg(C)</list>{condition}</{tag}>"
                );
                check(&xml, |x| {
                    let items = [x[0], x[1], -x[2]].map(|item| sign * item);
                    let is_best = |&at: &usize| items.iter().all(|&item| item <= items[at]);
                    let mut best = (0..3).filter(is_best).map(|at| met(start + at as i64, x));
                    match rank {
                        "first" => best.next().unwrap(),
                        "last" => best.next_back().unwrap(),
                        _ => best.any(|is_met| is_met),
                    }
                });
            }
        }
    });
}

#[test]
fn clause() {
    check("<clause>A not(B) C</clause>", |x| {
        x[0] != 0 || x[1] == 0 || x[2] != 0
    });
    check("<clause><list>not(A)</list></clause>", |x| x[0] == 0);
}

#[test]
fn long_lists_need_no_pairs() {
    let zeros = "0x5000";
    check(
        &format!("<allEqual><list>A {zeros} B C</list><except>0 3</except></allEqual>"),
        |x| BTreeSet::from([x[0], x[1], x[2], 0, 3]).len() <= 3,
    );
    for (rank, hit) in [("first", 0), ("last", 1)] {
        let list = format!("<list startIndex='-5000'>{zeros} A B</list>");
        check(
            &format!("<element>{list}<index rank='{rank}'>C</index><value>2</value></element>"),
            |x| item(&x[..2], x[2]) == Some(2) && (x[2] == hit || x[hit as usize] != 2),
        );
    }
}

#[test]
fn a_group_shares_the_numbers_that_it_looks_up() {
    let matrix = "<matrix startRowIndex='-1'>(2,-1)(0,2)(-1,1)</matrix>";
    let template = format!("<element>{matrix}<index>%0 %1</index><value>%2</value></element>");
    let members = "<args>A B C</args><args>D 1 2</args><args>B E B</args>";
    check(&format!("<group>{template}{members}</group>"), |x| {
        let rows = [[2, -1], [0, 2], [-1, 1]];
        let at = |row: i64, column| item(rows.get(usize::try_from(row + 1).ok()?)?, column);
        at(x[0], x[1]) == Some(x[2]) && at(x[3], 1) == Some(2) && at(x[1], x[4]) == Some(x[1])
    });
    let template = "<element><list>%0 %1</list><index>%2</index><value>%3</value></element>";
    check(
        &format!("<group>{template}<args>1 2 A B</args><args>0 1 C D</args></group>"),
        |x| item(&[1, 2], x[0]) == Some(x[1]) && item(&[0, 1], x[2]) == Some(x[3]),
    );
}

#[test]
fn parameters_stand_for_states_operators_and_arcs() {
    let group = |template: &str, members: [&str; 2]| {
        let [first, second] = members;
        format!("<group>{template}<args>{first}</args><args>{second}</args></group>")
    };
    let ordered = "<ordered><list>%...</list><operator>%0</operator></ordered>";
    check(&group(ordered, ["le A B C", "gt C D"]), |x| {
        x[..3].is_sorted() && x[2] > x[3]
    });
    let regular = "<regular><list>%1</list><transitions>(p,0,q)(p,1,r)(p,2,p)(q,2,r)</transitions>\
                   <start>%0</start><final>%...</final></regular>";
    check(&group(regular, ["p A q p", "q B r"]), |x| {
        [0, 2].contains(&x[0]) && x[1] == 2
    });
    let mdd = "<mdd><list>%0</list><transitions>%1</transitions></mdd>";
    check(&group(mdd, ["A (r,0,t)(r,2,t)", "B (r,1,t)"]), |x| {
        [0, 2].contains(&x[0]) && x[1] == 1
    });
    let flow = "<flow><list>%0 %1</list><balance>1 -1</balance><arcs>%2</arcs></flow>";
    check(&group(flow, ["A B (0,1)(0,1)", "C D (0,1)(1,0)"]), |x| {
        x[0] + x[1] == 1 && x[2] - x[3] == 1
    });
    let misspelt = group(ordered, ["le x[]", "gr x[]"]);
    let error = refusal(file("<array id='x' size='[2]'>0 1</array>", &misspelt));
    let message = "4:92: expected lt, le, ge or gt, found `gr`";
    assert!(error.to_string().starts_with(message), "{error}");
}

#[test]
fn symbols_serve_as_values() {
    let variables = "<array id='x' size='[3]' type='symbolic'>off day night</array>";
    for (constraint, count) in [
        (
            "<cardinality><list>x[]</list><values>day night</values><occurs>1..2 1</occurs></cardinality>",
            9,
        ),
        (
            "<nValues><list>x[]</list><except>off</except><condition>(eq,2)</condition></nValues>",
            12,
        ),
        (
            "<precedence><list>x[]</list><values>off day night</values></precedence>",
            5,
        ),
        (
            "<stretch><list>x[]</list><values>off day night</values><widths>1 2 3</widths><patterns>(off,day)</patterns></stretch>",
            2,
        ),
        (
            "<regular><list>x[]</list><transitions>(a,off,a)(a,day,a)(a,night,b)(b,off,a)</transitions><start>a</start><final>a</final></regular>",
            12,
        ),
    ] {
        assert_eq!(
            solutions(file(variables, constraint)).len(),
            count,
            "{constraint}"
        );
    }
}

#[test]
fn mistakes_are_named_with_their_place() {
    for (constraint, message) in [
        (
            "<cardinality><list>x[]</list><values>0 1</values><occurs>1</occurs></cardinality>",
            "4:1: <cardinality> has an <occurs> of length 1, where it needs 2",
        ),
        (
            "<binPacking><list>x[]</list><sizes>x[]</sizes><limits>1</limits></binPacking>",
            "4:36: <sizes> takes values, not variables",
        ),
        (
            "<knapsack><list>x[]</list><weights>1 1</weights><profits>1 1</profits><condition>(le,1)</condition></knapsack>",
            "4:1: <knapsack> needs a <condition> on its profits",
        ),
        (
            "<cumulative><origins>x[]</origins><lengths>1 1</lengths><heights>1</heights></cumulative>",
            "4:1: <cumulative> has a <heights> of length 1, where it needs 2",
        ),
        (
            "<mdd><list>x[]</list><transitions>(r,0,a)(s,0,a)(a,0,t)</transitions></mdd>",
            "4:1: <mdd> needs one node that no arc enters, but has 2",
        ),
        (
            "<mdd><list>x[]</list><transitions>(r,x[0],t)</transitions></mdd>",
            "4:38: expected a value of the variables in <list>, found `x[0],t)`",
        ),
        (
            "<regular><list>x[]</list><transitions>(q0,0,q1)</transitions><start>qO</start><final>q1</final></regular>",
            "4:69: the start `qO` is in no transition",
        ),
        (
            "<precedence><list>x[]</list><values>1 1</values></precedence>",
            "4:37: <values> lists a value twice",
        ),
        (
            "<channel><list>x[]</list><list>x[0]</list></channel>",
            "4:1: <channel> has a second <list> that is shorter than the first",
        ),
        (
            "<flow><list>x[]</list><balance>1 -1</balance><arcs>(1,2)(2,3)</arcs></flow>",
            "4:1: <flow> has a <balance> of length 2, where it needs 3",
        ),
    ] {
        let error = refusal(file("<array id='x' size='[2]'>0 1</array>", constraint));
        assert_eq!(
            (error.kind(), &*error.to_string()),
            (ErrorKind::Malformed, message)
        );
    }
}
