//! Makes the nodes follow others. The flat model says which equations define a variable, and a
//! Boolean that the builder made follows the rows that it guards.
//!
//! A row that steers a node is still checked like any other, so nothing here can make a solution wrong.

use rustc_hash::FxHashMap;

use super::network::{Network, NetworkNode, Row, Source, UNBOUNDED};

/// A node with one of its two values.
type Fact = (u32, i64);

/// `targets` has equations, each with the node that it is meant to define.
pub fn define(
    mut nodes: Vec<NetworkNode>,
    mut rows: Vec<Row>,
    is_primary: &[bool],
    targets: &[(u32, u32)],
    must_stop: &dyn Fn() -> bool,
) -> Option<Network> {
    let is_auxiliary = |node: u32| is_primary.get(node as usize) == Some(&false);
    for &(row, node) in targets {
        solve_for(node, row, &mut nodes, &mut rows);
    }
    for row in &mut rows {
        let (guard, node) = (row.guard.0, &nodes[row.guard.0 as usize]);
        let may_switch = matches!(node.source, Source::Free | Source::Switch { .. });
        if is_auxiliary(guard)
            && may_switch
            && (node.low, node.high) == (0, 1)
            && last_variable(row, &nodes) < Some(guard)
        {
            row.steers = guard;
            nodes[guard as usize].source = Source::Switch { prefers_one: true };
        }
    }
    (!must_stop()).then_some(())?;
    let is_implied = find_gates(&mut nodes, &mut rows);
    (!must_stop()).then_some(())?;
    for (number, row) in (0..).zip(&mut rows) {
        if is_implied[number as usize] {
            (row.terms, row.low, row.steers, row.guard) = (Vec::new(), 0, 0, (0, 0));
        }
        row.terms
            .iter()
            .for_each(|&(node, factor)| nodes[node as usize].uses.push((number, factor)));
        if row.guard.0 != 0 {
            nodes[row.guard.0 as usize].guarded.push(number);
        }
    }
    (!must_stop()).then_some(())?;
    let order = break_cycles(&mut nodes, &mut rows);
    Some(Network { nodes, rows, order })
}

/// The last variable among the terms, where a literal counts as its variable.
fn last_variable(row: &Row, nodes: &[NetworkNode]) -> Option<u32> {
    let variable = |&(node, _): &(u32, i64)| match nodes[node as usize].source {
        Source::AtLeast(owner, _) | Source::Equals(owner, _) => owner,
        _ => node,
    };
    row.terms.iter().map(variable).max()
}

fn solve_for(node: u32, row: u32, nodes: &mut [NetworkNode], rows: &mut [Row]) {
    let (unknown, equation) = (&mut nodes[node as usize], &mut rows[row as usize]);
    let mut own = equation.terms.iter().filter(|term| term.0 == node);
    if let (Some(&(_, factor @ (1 | -1))), None) = (own.next(), own.next())
        && (unknown.source, equation.steers) == (Source::Free, 0)
    {
        (unknown.source, equation.steers) = (Source::Equation { row, factor }, node);
    }
}

/// The facts of which the row asks for at least one, if that is what it asks.
fn as_clause<'a>(
    row: &'a Row,
    nodes: &'a [NetworkNode],
) -> Option<impl Iterator<Item = Fact> + 'a> {
    let is_literal = |&(node, factor): &(u32, i64)| {
        factor.abs() == 1 && (nodes[node as usize].low, nodes[node as usize].high) == (0, 1)
    };
    let negated = row.terms.iter().filter(|term| term.1 < 0).count() as i64;
    let is_clause =
        row.high == UNBOUNDED && row.low == 1 - negated && row.terms.iter().all(is_literal);
    is_clause.then(|| {
        row.terms
            .iter()
            .map(|&(node, factor)| (node, i64::from(factor > 0)))
    })
}

/// A *gate* is a switch with one value that implies a clause, and another that denies each of that
/// clause's facts. The clause alone can steer it. This tells which rows are then always satisfied.
fn find_gates(nodes: &mut [NetworkNode], rows: &mut [Row]) -> Vec<bool> {
    let mut implications = FxHashMap::<(Fact, Fact), usize>::default();
    for (number, row) in rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.steers != 0 && row.terms.len() == 1)
    {
        implications.extend(
            as_clause(row, nodes)
                .into_iter()
                .flatten()
                .map(|fact| ((row.guard, fact), number)),
        );
    }
    let (mut is_implied, mut gates) = (vec![false; rows.len()], vec![None; nodes.len()]);
    for (number, row) in rows.iter().enumerate() {
        let (switch, value) = row.guard;
        if switch == 0 || row.steers != switch || gates[switch as usize].is_some() {
            continue;
        }
        let denial = |(node, held): Fact| {
            implications
                .get(&((switch, 1 - value), (node, 1 - held)))
                .copied()
        };
        let denials =
            as_clause(row, nodes).and_then(|facts| facts.map(denial).collect::<Option<Vec<_>>>());
        if let Some(denials) = denials {
            denials
                .into_iter()
                .for_each(|denial| is_implied[denial] = true);
            gates[switch as usize] = Some(number);
            nodes[switch as usize].source = Source::Switch {
                prefers_one: value == 1,
            };
        }
    }
    for (number, row) in rows.iter_mut().enumerate() {
        if gates[row.steers as usize].is_some_and(|gate| gate != number) {
            row.steers = 0;
        }
    }
    is_implied
}

/// The nodes that follow this one directly, some perhaps twice.
fn followers<'a>(
    number: u32,
    nodes: &'a [NetworkNode],
    rows: &'a [Row],
) -> impl Iterator<Item = u32> + 'a {
    let node = &nodes[number as usize];
    let steered = node.uses.iter().map(|&(row, _)| rows[row as usize].steers);
    let literals = node
        .thresholds
        .iter()
        .chain(&node.equals)
        .map(|literal| literal.1);
    let steered = steered.filter(move |&other| other != 0 && other != number);
    steered.chain(literals).chain(node.readers.iter().copied())
}

/// Orders the nodes. Where definitions go round in a circle, the earliest variable is set free.
fn break_cycles(nodes: &mut [NetworkNode], rows: &mut [Row]) -> Vec<u32> {
    let all = 0..nodes.len() as u32;
    let mut waiting = vec![0_i64; nodes.len()];
    for number in all.clone() {
        followers(number, nodes, rows).for_each(|follower| waiting[follower as usize] += 1);
    }
    let mut order: Vec<_> = all
        .clone()
        .filter(|&number| waiting[number as usize] == 0)
        .collect();
    let mut candidates = all;
    for done in 0..nodes.len() {
        if done == order.len() {
            let stuck = candidates.find_map(|number| match nodes[number as usize].source {
                Source::Equation { row, .. } if waiting[number as usize] > 0 => Some((number, row)),
                _ => None,
            });
            let (number, row) =
                stuck.expect("every circle has an equation, as all else follows earlier variables");
            (nodes[number as usize].source, rows[row as usize].steers) = (Source::Free, 0);
            waiting[number as usize] = 0;
            order.push(number);
        }
        for follower in followers(order[done], nodes, rows) {
            waiting[follower as usize] -= 1;
            if waiting[follower as usize] == 0 {
                order.push(follower);
            }
        }
    }
    order
}
