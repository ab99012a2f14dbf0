//! A lookup in a matrix of constants, such as `cost == distances[n * from + to]`, as one table.
//!
//! Taken apart, it would need a helper for the index. That has a value for every cell, and once a few
//! rows and columns are gone it is full of holes, which makes each call of its filters slow.

use smart_table_rules::{Entry, Relation, RowWriter, Rows};

use crate::formula::{Id, Node, Program};

/// A row for each pair of indexes, if the program says that a column equals such a lookup.
pub fn matrix_table(program: &Program) -> Option<Rows> {
    let nodes = &program.nodes;
    let column = |id: Id| match nodes[id] {
        Node::Column(column) => Some(column),
        _ => None,
    };
    let two_terms = |id: Id| match &nodes[id] {
        Node::Sum(terms, constant) => Some((<[_; 2]>::try_from(&terms[..]).ok()?, *constant)),
        _ => None,
    };
    let &Node::Compare(Relation::Eq, sum) = nodes.last()? else {
        return None;
    };
    let ([first, second], constant) = two_terms(sum)?;
    let [(sign, result), (opposite, lookup)] = match column(first.1) {
        Some(_) => [first, second],
        None => [second, first],
    };
    let Node::Lookup(index, items) = &nodes[lookup] else {
        return None;
    };
    let ([(a, x), (b, y)], offset) = two_terms(*index)?;
    let (x, y, result) = (column(x)?, column(y)?, column(result)?);
    let [xs, ys] = [x, y].map(|column| &program.domains[column]);
    if ![(1, -1), (-1, 1)].contains(&(sign, opposite))
        || result == x
        || result == y
        || xs.size().saturating_mul(ys.size()) > items.len() as u64
    {
        return None;
    }
    let mut rows = RowWriter::default();
    for (i, j) in xs.values().flat_map(|i| ys.values().map(move |j| (i, j))) {
        let position = a * i128::from(i) + b * i128::from(j) + offset;
        let Node::Constant(item) =
            nodes[items[position.clamp(0, items.len() as i128 - 1) as usize]]
        else {
            return None;
        };
        let value = i64::try_from(item - sign * constant).ok();
        if let Some(value) = value.filter(|&value| program.domains[result].contains(value)) {
            let cells = [(x, i), (y, j), (result, value)];
            rows.push(cells.map(|(column, value)| Entry::compare(column, Relation::Eq, value)));
        }
    }
    Some(rows.finish())
}
