//! The constraints on counts and sums.

use std::collections::BTreeSet;

use smart_table_core::Total;
use smart_table_core::prelude::*;

use super::dice::{Dice, Rule, at};

pub fn loads(dice: &mut Dice<'_>) -> Rule {
    padded_loads(dice, 0)
}

pub fn long_loads(dice: &mut Dice<'_>) -> Rule {
    padded_loads(dice, 320)
}

/// `cardinality` or `bin_packing`. Each item of the padding has a far bin to itself.
fn padded_loads(dice: &mut Dice<'_>, padding: i64) -> Rule {
    let (columns, is_count, is_closed) = (dice.columns(0..=5), dice.rng.bool(), dice.one_in(3));
    let least = if dice.one_in(5) { -2 } else { 0 };
    let sizes = dice.numbers(columns.len(), if is_count { 1..=1 } else { least..=4 });
    let most = if is_count { 2 } else { 5 };
    let targets = dice.list(0..=4, |dice| (dice.rng.i64(-1..=3), dice.target(0..=most)));
    let far = Vec::from_iter(2000..2000 + padding);
    let vars = [
        at(&columns, dice.vars),
        dice.padding(2000..=2000 + padding, &far),
    ]
    .concat();
    let totals = targets
        .iter()
        .map(|(bin, load)| (*bin, load.total(dice.vars)));
    let totals = totals.chain(far.iter().map(|&bin| (bin, Total::from(..=2))));
    let loads = match is_count {
        true => cardinality(&vars, totals),
        false => bin_packing(&vars, &[sizes.clone(), vec![1; far.len()]].concat(), totals),
    };
    dice.post(if is_closed { loads.closed() } else { loads });
    Rule::new(
        (columns, sizes, targets, is_closed),
        move |(columns, sizes, targets, _), x| {
            let bins = at(columns, x);
            let load = |bin| (bins.iter().zip(sizes)).filter(move |item| *item.0 == bin);
            let is_listed = |bin: &i64| targets.iter().any(|target| target.0 == *bin);
            (!is_closed || bins.iter().all(is_listed))
                && (targets.iter())
                    .all(|(bin, target)| target.accepts(load(*bin).map(|item| item.1).sum(), x))
        },
    )
}

pub fn distinct(dice: &mut Dice<'_>) -> Rule {
    // One variable with a wide domain makes it compare variables in place of listing values.
    let padding = usize::from(dice.one_in(3));
    padded_distinct(dice, padding)
}

pub fn long_distinct(dice: &mut Dice<'_>) -> Rule {
    padded_distinct(dice, 450)
}

fn padded_distinct(dice: &mut Dice<'_>, padding: usize) -> Rule {
    let (columns, target) = (dice.columns(0..=5), dice.target(0..=4));
    let except = dice.list(0..=1, |dice| dice.rng.i64(0..=2));
    let ones = vec![1; padding];
    let vars = [at(&columns, dice.vars), dice.padding(0..=9999, &ones)].concat();
    dice.post(n_values_except(&vars, &except, target.total(dice.vars)));
    Rule::new(
        (columns, except, target, padding),
        move |(columns, except, target, _), x| {
            let values = at(columns, x).into_iter().chain(ones.first().copied());
            let counted = BTreeSet::from_iter(values.filter(|value| !except.contains(value)));
            target.accepts(counted.len() as i64, x)
        },
    )
}

pub fn weights(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(0..=4);
    let sums = [(); 2].map(|()| (dice.numbers(columns.len(), 0..=3), dice.target(0..=9)));
    let [weight, profit] = sums.each_ref().map(|sum| sum.1.total(dice.vars));
    let amounts = at(&columns, dice.vars);
    dice.post(knapsack(&amounts, &sums[0].0, weight, &sums[1].0, profit));
    Rule::new((columns, sums), |(columns, sums), x| {
        sums.iter().all(|(factors, target)| {
            let terms = at(columns, x).into_iter().zip(factors);
            target.accepts(terms.map(|(x, a)| a * x).sum(), x)
        })
    })
}

pub fn network(dice: &mut Dice<'_>) -> Rule {
    let columns = dice.columns(0..=5);
    let node = |dice: &mut Dice<'_>| dice.rng.i64(1..=3);
    let arcs = Vec::from_iter(columns.iter().map(|_| (node(dice), node(dice))));
    let supplies = dice.list(0..=3, |dice| (node(dice), dice.target(-2..=2)));
    let totals = Vec::from_iter(
        supplies
            .iter()
            .map(|(node, supply)| (*node, supply.total(dice.vars))),
    );
    dice.post(flow(&at(&columns, dice.vars), &arcs, totals));
    Rule::new((columns, arcs, supplies), |(columns, arcs, supplies), x| {
        (1..=3).all(|node| {
            let sign = |&(from, to): &(i64, i64)| i64::from(from == node) - i64::from(to == node);
            let net = arcs
                .iter()
                .zip(columns)
                .map(|(arc, &at)| sign(arc) * x[at])
                .sum();
            let mut own = supplies.iter().filter(|supply| supply.0 == node).peekable();
            (own.peek().is_some() || net == 0) && own.all(|supply| supply.1.accepts(net, x))
        })
    })
}
