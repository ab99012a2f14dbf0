//! Notices a rule on variables whose symbols are numbered differently. With `red, gold` for one and
//! `gold, red` for the other, `body == roof` would hold for a red body with a gold roof.

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::ValueSet;
use smart_table_rules::datum::{Format, Symbols, quoted};

use super::data::{Model, Statement};
use crate::error::Error;
use crate::formula::{Id, Node, ProgramOn};
use crate::var::VarId;

impl Model {
    /// Refuses a statement that compares such variables.
    pub(super) fn check_comparisons(&self, statement: &Statement) -> Result<(), Error> {
        if self.formats.is_empty() {
            return Ok(());
        }
        let all = ValueSet::default().complement();
        (compared(statement).iter()).try_for_each(|group| self.check_symbols(group, &all))
    }

    /// Refuses variables unless each of some values is one symbol in all their lists, which no other value is.
    pub(crate) fn check_symbols(&self, vars: &[VarId], values: &ValueSet) -> Result<(), Error> {
        let mut seen = FxHashSet::default();
        let mut lists = Vec::from_iter(
            vars.iter()
                .filter_map(|&var| Some((var, self.symbol_list(var)?))),
        );
        lists.retain(|&(_, list)| seen.insert(std::ptr::from_ref(list)));
        if lists.len() < 2 {
            return Ok(());
        }
        let (mut by_value, mut by_name) = (FxHashMap::default(), FxHashMap::default());
        for &(var, list) in &lists {
            for (value, name) in (0..).zip(&list.names).filter(|own| values.contains(own.0)) {
                let &mut (first, known) = by_value.entry(value).or_insert((var, name));
                if known != name {
                    return Err(self.mixed(
                        [first, var],
                        format!("{} would equal {}", quoted(known), quoted(name)),
                    ));
                }
                by_name.entry(name).or_insert((var, value));
            }
        }
        for &(var, list) in &lists {
            for (value, name) in (0..).zip(&list.names) {
                if let Some(&(first, _)) = by_name.get(name).filter(|known| known.1 != value) {
                    return Err(self.mixed(
                        [first, var],
                        format!("{} would be two values", quoted(name)),
                    ));
                }
            }
        }
        Ok(())
    }

    fn symbol_list(&self, var: VarId) -> Option<&Symbols> {
        match self.formats.get(&var)? {
            Format::Text(symbols) => Some(symbols),
            _ => None,
        }
    }

    fn mixed(&self, pair: [VarId; 2], effect: String) -> Error {
        let [first, second] = pair.map(|var| {
            (self.names.get(&var).cloned()).unwrap_or_else(|| format!("variable {var}"))
        });
        let reason = format!("their lists of symbols differ, so {effect}; give both the same list");
        Error::invalid_argument(format!("a comparison of {first} with {second}"), reason)
    }
}

/// The groups of variables that a statement compares with each other.
fn compared(statement: &Statement) -> Vec<Vec<VarId>> {
    match statement {
        Statement::Table(table) | Statement::TableFlag { table, .. } => {
            let entries = table.rows.entries().iter();
            let entries = entries.filter(|_| !table.rows.has_found_links);
            let links = entries.filter_map(|entry| Some([entry.column(), entry.other()?]));
            links
                .map(|link| link.map(|column| table.scope[column]).into())
                .collect()
        }
        Statement::Sum(sum) => match sum.terms[..] {
            [(a, first), (b, second)] if a == -b => vec![vec![first, second]],
            _ => Vec::new(),
        },
        Statement::Global(global) => global.compared(),
        Statement::Condition(on) | Statement::Definition { term: on, .. } => in_formula(on),
        Statement::Propagator(_) => Vec::new(),
    }
}

/// A formula compares two terms by their difference, and many by their least or their greatest.
fn in_formula(on: &ProgramOn) -> Vec<Vec<VarId>> {
    let (nodes, mut groups) = (&on.program.nodes, Vec::new());
    // The variables whose value one of some terms may have, as `pins[i]` has that of a pin.
    let sources = |terms: &[Id]| {
        let (mut open, mut seen, mut vars) = (terms.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(id) = open.pop() {
            match &nodes[id] {
                _ if !seen.insert(id) => {}
                &Node::Column(column) => vars.push(on.scope[column]),
                &Node::If(_, then, otherwise) => open.extend([then, otherwise]),
                Node::Lookup(_, items) | Node::Min(items) | Node::Max(items) => open.extend(items),
                _ => {}
            }
        }
        vars.reverse();
        vars
    };
    for node in nodes {
        match node {
            Node::Min(items) | Node::Max(items) => groups.push(sources(items)),
            Node::Sum(terms, _) if terms.len() == 2 && terms[0].0 == -terms[1].0 => {
                groups.push(sources(&[terms[0].1, terms[1].1]));
            }
            _ => {}
        }
    }
    groups
}
