//! The constraints on sequences, and those whose values are positions.

use smart_table_core::prelude::*;

use super::dice::{Dice, Rule, at, item};

type Transition = (i64, i64, i64);

fn accepts(transitions: &[Transition], state: i64, word: &[i64], finals: &[i64]) -> bool {
    let Some((&value, rest)) = word.split_first() else {
        return finals.contains(&state);
    };
    let mut exits = (transitions.iter()).filter(|exit| (exit.0, exit.1) == (state, value));
    exits.any(|exit| accepts(transitions, exit.2, rest, finals))
}

pub fn automaton(dice: &mut Dice<'_>) -> Rule {
    automaton_with(dice, Vec::new())
}

/// A far value leads into states that look for a 1 twenty places before the end, which has no
/// small deterministic form.
pub fn large_automaton(dice: &mut Dice<'_>) -> Rule {
    let mut more = vec![(0, 5000, 100), (100, 0, 100), (100, 1, 100), (100, 1, 101)];
    more.extend((101..121).flat_map(|state| [(state, 0, state + 1), (state, 1, state + 1)]));
    automaton_with(dice, more)
}

fn automaton_with(dice: &mut Dice<'_>, more: Vec<Transition>) -> Rule {
    let (columns, states) = (dice.columns(0..=6), dice.rng.i64(1..=4));
    let state = |dice: &mut Dice<'_>| dice.rng.i64(0..states);
    let count = 4 * states as usize;
    let transitions = dice.list(count / 2..=count, |dice| {
        (state(dice), dice.rng.i64(0..=3), state(dice))
    });
    let finals = dice.list(1..=3, state);
    let all = [transitions.clone(), more].concat();
    dice.post(regular(&at(&columns, dice.vars), all, 0, finals.clone()));
    Rule::new(
        (columns, transitions, finals),
        |(columns, transitions, finals), x| accepts(transitions, 0, &at(columns, x), finals),
    )
}

/// The nodes of layer `i` are `10 * i` and, between the ends, `10 * i + 1`.
pub fn diagram(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(1..=4);
    let last = columns.len() as i64;
    let nodes = |layer: i64| 10 * layer..=10 * layer + i64::from(layer % last != 0);
    let mut arcs = Vec::new();
    for layer in 0..last {
        for (from, to) in nodes(layer).flat_map(|from| nodes(layer + 1).map(move |to| (from, to))) {
            arcs.extend(dice.list(1..=2, |dice| (from, dice.rng.i64(0..=3), to)));
        }
    }
    dice.rng.shuffle(&mut arcs);
    dice.post(mdd(&at(&columns, dice.vars), arcs.clone()));
    Rule::new((columns, arcs), move |(columns, arcs), x| {
        accepts(arcs, 0, &at(columns, x), &[10 * last])
    })
}

pub fn first_occurrences(dice: &mut Dice<'_>) -> Rule {
    let (columns, is_covered) = (dice.columns(0..=5), dice.one_in(4));
    let mut values = Vec::from_iter(dice.rng.i64(-1..=3)..=dice.rng.i64(2..=5));
    if dice.rng.bool() {
        dice.rng.shuffle(&mut values);
        values.truncate(3);
    }
    let ordered = precedence(&at(&columns, dice.vars), values.clone());
    dice.post(if is_covered {
        ordered.covered()
    } else {
        ordered
    });
    Rule::new(
        (columns, values, is_covered),
        move |(columns, values, _), x| {
            let first = |value: i64| columns.iter().position(|&at| x[at] == value);
            let follows = |two: &[i64]| {
                first(two[1])
                    .is_none_or(|later| first(two[0]).is_some_and(|earlier| earlier < later))
            };
            values.windows(2).all(follows)
                && (!is_covered || values.iter().all(|&value| first(value).is_some()))
        },
    )
}

pub fn inverse(dice: &mut Dice<'_>) -> Rule {
    padded_inverse(dice, 0)
}

pub fn long_inverse(dice: &mut Dice<'_>) -> Rule {
    padded_inverse(dice, 320)
}

/// Each item of the padding points at its like in the other list.
fn padded_inverse(dice: &mut Dice<'_>, padding: i64) -> Rule {
    let (x, y) = if dice.one_in(3) {
        let both = dice.columns(0..=5);
        (both.clone(), both)
    } else {
        let mut x = dice.columns(1..=6);
        let y = x.split_off(dice.rng.usize(x.len() / 3..=x.len() / 2));
        (x, y)
    };
    let [xs, ys] = [(&x, &y), (&y, &x)].map(|(own, other)| {
        let positions = other.len() as i64..other.len() as i64 + padding;
        let padding = dice.padding(0..=positions.end, &Vec::from_iter(positions));
        [at(own, dice.vars), padding].concat()
    });
    dice.post(channel(&xs, &ys));
    Rule::new((x, y), |(x, y), tuple| {
        let (x, y) = (at(x, tuple), at(y, tuple));
        (0..).zip(x).all(|(i, j)| item(&y, j) == Some(i))
    })
}

pub fn flags(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(1..=4);
    let flags = dice.truths(&columns[1..]);
    dice.post(one_hot(&flags, dice.vars[columns[0]]));
    Rule::new(columns, |columns, x| {
        let set = (0..).zip(&columns[1..]).filter(|&(_, &at)| x[at] > 0);
        set.map(|(position, _)| position).eq([x[columns[0]]])
    })
}

pub fn round_trip(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(1..=dice.vars.len().min(5));
    dice.post(circuit(&at(&columns, dice.vars)));
    Rule::new(columns, |columns, x| {
        let next = at(columns, x);
        let visited = Vec::from_iter((0..next.len() as i64).filter(|&i| next[i as usize] != i));
        let Some(&first) = visited.first() else {
            return false;
        };
        let walk = std::iter::successors(Some(first), |&node| item(&next, node));
        let mut walk: Vec<_> = walk.take(visited.len() + 1).collect();
        let is_closed = walk.pop() == Some(first);
        walk.sort_unstable();
        is_closed && walk == visited
    })
}
