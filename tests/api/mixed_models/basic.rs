//! Tables, sums, conditions and the small global constraints.

use smart_table_core::prelude::*;

use super::dice::{Dice, Rule, Term, at, item, related};

/// A smart table, or its negation. An entry compares a column with a term plus an offset.
pub fn table(dice: &mut Dice<'_>) -> Rule {
    let entry = |dice: &mut Dice<'_>| {
        let column = dice.column();
        let other = match dice.term(2, 0..=3) {
            Term::Column(other) if other == column => Term::Fixed(1),
            other => other,
        };
        (column, dice.relation(), other, dice.rng.i64(-1..=1))
    };
    let rows = dice.list(1..=5, |dice| dice.list(1..=3, entry));
    let mut table = TableBuilder::new(dice.vars);
    for row in &rows {
        table.row(
            row.iter()
                .map(|&(column, relation, other, offset)| match other {
                    Term::Fixed(value) => Entry::compare(column, relation, value + offset),
                    Term::Column(other) => Entry::link(column, relation, other, offset),
                }),
        );
    }
    let is_allowed = !dice.one_in(4);
    dice.post(match is_allowed {
        true => table.build().allow_cycles(),
        false => table.build_forbidden(),
    });
    Rule::new((rows, is_allowed), |(rows, is_allowed), x| {
        let holds = |&(column, relation, other, offset): &(usize, _, Term, i64)| {
            related(x[column], relation, other.value(x) + offset)
        };
        rows.iter().any(|row| row.iter().all(holds)) == *is_allowed
    })
}

pub fn sum(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(2..=5);
    let factors = dice.numbers(columns.len(), -3..=4);
    let (relation, bound) = (dice.relation(), dice.rng.i64(-2..=9));
    let terms = factors.iter().copied().zip(at(&columns, dice.vars));
    dice.post(Linear::new(terms, relation, bound));
    Rule::new(
        (columns, factors, relation, bound),
        move |(columns, factors, ..), x| {
            let terms = at(columns, x).into_iter().zip(factors);
            related(terms.map(|(x, a)| a * x).sum(), relation, bound)
        },
    )
}

pub fn condition(dice: &mut Dice<'_>) -> Rule {
    let (columns, form, k) = (dice.columns(4..=4), dice.rng.u8(..8), dice.rng.i64(0..=3));
    let vars = at(&columns, dice.vars);
    let (a, b, c, d) = (vars[0], vars[1], vars[2], vars[3]);
    let prices = [3, 1, 4, 1];
    dice.post(match form {
        0 => constraint!(a * b <= c + k),
        1 => constraint!((a - b).abs() != c || d == k),
        2 => constraint!(a / b == c || d % 2 == 0),
        3 => constraint!(a < b => c + d >= a + k),
        4 => constraint!((a == k) <=> (b + c + d > 4)),
        5 => constraint!(
            count(for &x in &vars {
                x == k
            }) <= a
        ),
        6 => constraint!(prices[a] + b.min(c) >= d + k),
        _ => constraint!(if a > k { b * c } else { d } == k + 1),
    });
    Rule::new((columns, form, k), move |(columns, ..), x| {
        let x = at(columns, x);
        let (a, b, c, d) = (x[0], x[1], x[2], x[3]);
        match form {
            0 => a * b <= c + k,
            1 => (a - b).abs() != c || d == k,
            2 => a.checked_div(b) == Some(c) || d % 2 == 0,
            3 => a >= b || c + d >= a + k,
            4 => (a == k) == (b + c + d > 4),
            5 => x.iter().filter(|&&x| x == k).count() as i64 <= a,
            6 => item(&prices, a).is_some_and(|price| price + b.min(c) >= d + k),
            _ => (if a > k { b * c } else { d }) == k + 1,
        }
    })
}

pub fn different(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(0..=5);
    let except = dice.list(0..=1, |dice| dice.rng.i64(0..=2));
    dice.post(all_different_except(&at(&columns, dice.vars), &except));
    Rule::new((columns, except), |(columns, except), x| {
        let x = at(columns, x);
        (0..x.len()).all(|i| except.contains(&x[i]) || !x[..i].contains(&x[i]))
    })
}

pub fn pick(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(3..=6);
    let vars = at(&columns, dice.vars);
    dice.post(element(vars[0], &vars[2..], vars[1]).allow_cycles());
    Rule::new(columns, |columns, x| {
        let x = at(columns, x);
        item(&x[2..], x[0]) == Some(x[1])
    })
}

/// The greatest or the least of a list, or its position.
pub fn extremum(dice: &mut Dice<'_>) -> Rule {
    let (columns, is_max, is_position) = (dice.columns(1..=5), dice.rng.bool(), !dice.one_in(3));
    let vars = at(&columns, dice.vars);
    let (result, list) = (vars[0], &vars[1..]);
    match (is_max, is_position) {
        (true, true) => dice.post(maximum_arg(list, result)),
        (false, true) => dice.post(minimum_arg(list, result)),
        (true, false) => dice.post(maximum(list, result).allow_cycles()),
        (false, false) => dice.post(minimum(list, result).allow_cycles()),
    }
    Rule::new((columns, is_max, is_position), move |(columns, ..), x| {
        let x = at(columns, x);
        let list = || x[1..].iter().copied();
        let best = if is_max { list().max() } else { list().min() };
        let position = list().position(|item| Some(item) == best);
        Some(x[0])
            == if is_position {
                position.map(|at| at as i64)
            } else {
                best
            }
    })
}

pub fn lex(dice: &mut Dice<'_>) -> Rule {
    let half = dice.rng.usize(1..=3);
    let columns = dice.columns(2 * half..=2 * half);
    let vars = at(&columns, dice.vars);
    dice.post(lex_less(&vars[..half], &vars[half..]).allow_cycles());
    Rule::new(columns, move |columns, x| {
        at(&columns[..half], x) < at(&columns[half..], x)
    })
}

pub fn literals(dice: &mut Dice<'_>) -> Rule {
    let (positive, negative) = (dice.columns(0..=2), dice.columns(0..=3));
    let either = clause(&dice.truths(&positive), &dice.truths(&negative));
    dice.post(either);
    Rule::new((positive, negative), |(positive, negative), x| {
        positive.iter().any(|&at| x[at] > 0) || negative.iter().any(|&at| x[at] <= 0)
    })
}

/// One variable is another, or its negation, plus a constant. Presolve merges the two.
pub fn alias(dice: &mut Dice<'_>) -> Rule {
    let (columns, sign) = (dice.columns(2..=2), dice.rng.choice([1, -1]).unwrap());
    let offset = dice.rng.i64(-1..=1) + if sign < 0 { 3 } else { 0 };
    let (x, y) = (dice.vars[columns[0]], dice.vars[columns[1]]);
    match dice.rng.u8(..3) {
        0 => dice.post(Linear::new([(1, x), (-sign, y)], Relation::Eq, offset)),
        1 => dice.post((Expr::from(y) * sign + offset).compare(Relation::Eq, x)),
        _ => {
            let image = dice.model.define(expr!(sign * y + offset)).unwrap();
            dice.post(constraint!(image == x));
        }
    }
    Rule::new((columns, sign, offset), |(columns, sign, offset), x| {
        x[columns[0]] == sign * x[columns[1]] + offset
    })
}
