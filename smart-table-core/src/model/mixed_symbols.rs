//! Notices a comparison of two variables whose symbols are numbered differently. With `red, gold`
//! for one and `gold, red` for the other, `body == roof` would hold for a red body with a gold roof.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::datum::Format;
use smart_table_rules::datum::quoted;

use super::data::Statement;
use crate::error::Error;
use crate::formula::{Node, ProgramOn};
use crate::var::VarId;

/// The error, if a statement compares two such variables.
pub(super) fn mixed_symbols(
    statement: &Statement,
    formats: &FxHashMap<VarId, Format>,
    names: &FxHashMap<VarId, String>,
) -> Option<Error> {
    if formats.is_empty() {
        return None;
    }
    compared(statement).into_iter().find_map(|pair| {
        let [Some(Format::Text(first)), Some(Format::Text(second))] =
            pair.map(|var| formats.get(&var))
        else {
            return None;
        };
        let beside = first.names.iter().zip(&second.names);
        let mut beside = beside.take_while(|_| !Arc::ptr_eq(first, second));
        let (one, other) = beside.find(|(one, other)| one != other)?;
        let [first, second] =
            pair.map(|var| (names.get(&var).cloned()).unwrap_or_else(|| format!("variable {var}")));
        let reason = format!(
            "their lists of symbols differ, so {} would equal {}; give both the same list",
            quoted(one),
            quoted(other)
        );
        Some(Error::invalid_argument(
            format!("a comparison of {first} with {second}"),
            reason,
        ))
    })
}

/// The pairs of variables that a statement compares directly.
fn compared(statement: &Statement) -> Vec<[VarId; 2]> {
    match statement {
        Statement::Table(table) | Statement::TableFlag { table, .. } => {
            let entries = table.rows.entries().iter();
            let entries = entries.filter(|_| !table.rows.has_found_links);
            let links = entries.filter_map(|entry| Some([entry.column(), entry.other()?]));
            links
                .map(|link| link.map(|column| table.scope[column]))
                .collect()
        }
        Statement::Sum(sum) => match sum.terms[..] {
            [(a, first), (b, second)] if a == -b => vec![[first, second]],
            _ => Vec::new(),
        },
        Statement::Global(global) => global.compared(),
        Statement::Condition(on) | Statement::Definition { term: on, .. } => differences(on),
        Statement::Propagator(_) => Vec::new(),
    }
}

/// A formula compares two terms by their difference.
fn differences(on: &ProgramOn) -> Vec<[VarId; 2]> {
    let nodes = &on.program.nodes;
    let var = |id: usize| match nodes[id] {
        Node::Column(column) => Some(on.scope[column]),
        _ => None,
    };
    let pair = |node: &Node| match node {
        Node::Sum(terms, _) => match terms[..] {
            [(a, first), (b, second)] if a == -b => Some([var(first)?, var(second)?]),
            _ => None,
        },
        _ => None,
    };
    nodes.iter().filter_map(pair).collect()
}
