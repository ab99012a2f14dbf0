//! Finds the cycles that the tokens decide. `Model::post` finds the rest.
//!
//! Loops over literals are run here. Any other `for` or `if` may or may not run its block, so the
//! block is checked on its own: nothing is assumed about what is outside it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::{mem, ptr};

use smart_table_rules::{Edge, Splitter};
use syn::{Expr, Pat, RangeLimits};

use crate::ast::Loop;
use crate::constant::{self, Known};
use crate::diagnostic::Errors;
use crate::ir::{Entry, Number, Place, Statement, Table};
use crate::tokens::{self, bare};

/// How many statements are followed before loops are cut short, to keep compiling quick.
const MAX_WORK: usize = 100_000;

/// A message shows a cycle of up to this many columns in full, and of a longer one only the ends.
const MAX_SHOWN: usize = 16;

pub fn check(table: &Table, errors: &mut Errors) {
    for cycle in find(table) {
        errors.push(cycle.error("this row", "drop one, or post it as a table of its own"));
    }
}

/// The rows of a rule share their entries, so only the first cycle is reported.
pub fn check_rule(table: &Table) -> syn::Result<()> {
    find(table)
        .first()
        .map_or(Ok(()), |cycle| Err(cycle.rule_error()))
}

pub struct Cycle<'a> {
    /// The variables on it, the first not repeated at the end.
    pub path: Vec<String>,
    /// Its links in the order written, so the last closes it.
    pub entries: Vec<&'a Entry>,
}

impl Cycle<'_> {
    pub fn rule_error(&self) -> syn::Error {
        self.error("a row of this rule", "drop one, or split the rule in two")
    }

    /// A stable procedural macro can point at one place an error, so each further entry on the
    /// cycle gets a line of its own.
    fn error(&self, what: &str, remedy: &str) -> syn::Error {
        let mut path: Vec<_> = self
            .path
            .iter()
            .chain(&self.path[..1])
            .map(String::as_str)
            .collect();
        if path.len() > MAX_SHOWN {
            path.splice(MAX_SHOWN / 2..path.len() - MAX_SHOWN / 4, ["..."]);
        }
        let path = path.join(" -> ");
        let (closing, others) = self.entries.split_last().expect("a cycle has a link");
        let help = match self.path.len() {
            1 => "a variable cannot be compared with itself; drop the entry".to_owned(),
            2 => format!(
                "a row may link two variables once; {remedy}\nhelp: two bounds on their difference are one window, as in `x in y + 1..=y + 5`"
            ),
            _ => format!("the links of a row must form a forest; {remedy}"),
        };
        let problem = format!("{what} has a cycle: {path}\nthis entry closes it");
        let mut error = closing.site.0.error(problem, help);
        let mut shown = HashSet::from([ptr::from_ref(*closing)]);
        for entry in others
            .iter()
            .filter(|entry| shown.insert(ptr::from_ref(**entry)))
        {
            error.combine(
                entry
                    .site
                    .0
                    .remark(format!("this entry is on the cycle {path}")),
            );
        }
        error
    }
}

fn find(table: &Table) -> Vec<Cycle<'_>> {
    let mut walk = Walk {
        table,
        known: Vec::new(),
        work: 0,
        checked_alone: HashSet::new(),
        reported: HashSet::new(),
        splitter: Splitter::default(),
        cycles: Vec::new(),
    };
    walk.row(&table.body);
    walk.cycles
}

struct Walk<'a> {
    table: &'a Table,
    known: Vec<(String, i128)>,
    work: usize,
    checked_alone: HashSet<*const Statement>,
    reported: HashSet<*const Entry>,
    splitter: Splitter,
    cycles: Vec<Cycle<'a>>,
}

impl<'a> Walk<'a> {
    fn block(&mut self, block: &'a [Statement], row: &mut Links<'a>) {
        self.work += 1 + block.len();
        for statement in block {
            match statement {
                Statement::Evaluate(_) | Statement::Check(..) => {}
                Statement::Entry(entry) => self.entry(entry, row),
                Statement::Row(entries) => {
                    let mut row = Links::default();
                    entries.iter().for_each(|entry| self.entry(entry, &mut row));
                    self.check(&row);
                }
                Statement::OpenRow(body) => self.row(body),
                Statement::For(head, body) => self.repeat(head, body, row),
                Statement::If(test, then, otherwise) => {
                    match constant::boolean(test, &self.known) {
                        Some(true) => self.block(then, row),
                        Some(false) => self.block(otherwise, row),
                        None => [then, otherwise].iter().for_each(|block| self.alone(block)),
                    }
                }
            }
        }
    }

    fn repeat(&mut self, head: &Loop, body: &'a [Statement], row: &mut Links<'a>) {
        let name = match &head.pattern {
            Pat::Ident(binding) if binding.mutability.is_none() => tokens::name(&binding.ident),
            Pat::Wild(_) => String::new(),
            _ => return self.alone(body),
        };
        let Some(values) = literal_values(&head.values, &self.known) else {
            return self.alone(body);
        };
        for (round, value) in values.enumerate() {
            if round > 0 && self.work > MAX_WORK {
                break;
            }
            self.known.push((name.clone(), value));
            self.block(body, row);
            self.known.pop();
        }
    }

    fn alone(&mut self, block: &'a [Statement]) {
        if self.checked_alone.insert(block.as_ptr()) {
            let known = mem::take(&mut self.known);
            self.row(block);
            self.known = known;
        }
    }

    /// Checks the entries of a block as one row.
    fn row(&mut self, block: &'a [Statement]) {
        let mut row = Links::default();
        self.block(block, &mut row);
        self.check(&row);
    }

    fn entry(&mut self, entry: &'a Entry, row: &mut Links<'a>) {
        if entry.other().is_some() {
            let edge = entry.edge(|place| self.node(place, row));
            row.edges.push(edge);
            row.entries.push(entry);
        }
    }

    /// Records the row's cycle, unless one of its entries is on another that has been recorded.
    fn check(&mut self, row: &Links<'a>) {
        self.splitter.split(row.edges.iter().copied());
        let Some(mut cycle) = self.splitter.first_cycle() else {
            return;
        };
        let entries: Vec<_> = cycle.entries.iter().map(|&at| row.entries[at]).collect();
        if entries
            .iter()
            .any(|&entry| self.reported.contains(&ptr::from_ref(entry)))
        {
            return;
        }
        self.reported
            .extend(entries.iter().map(|&entry| ptr::from_ref(entry)));
        // The path starts at the variable that the row names first, towards the next that it names.
        let columns = &mut cycle.columns;
        columns.pop();
        let first = (0..columns.len())
            .min_by_key(|&at| columns[at])
            .unwrap_or(0);
        columns.rotate_left(first);
        if columns.get(1) > columns.last() {
            columns[1..].reverse();
        }
        let path = columns
            .iter()
            .map(|&column| row.names[column].clone())
            .collect();
        self.cycles.push(Cycle { path, entries });
    }

    fn node(&self, place: &Place, row: &mut Links) -> usize {
        let indices: Option<Vec<_>> = place
            .indices
            .iter()
            .map(|index| self.index(index))
            .collect();
        let name = match &indices {
            Some(indices) if indices.iter().all(|index| index.unknowns.is_empty()) => {
                let base = self.table.header[place.family].name.clone();
                indices
                    .iter()
                    .fold(base, |name, index| format!("{name}[{}]", index.literal))
            }
            _ => place.text.0.clone(),
        };
        row.node(indices.map(|indices| (place.family, indices)), name)
    }

    /// `None` if the index may differ each time that it is evaluated.
    fn index(&self, number: &Number) -> Option<Index> {
        let mut index = Index {
            literal: number.literal,
            unknowns: BTreeMap::new(),
        };
        for &(slot, factor) in &number.terms {
            let expr = &self.table.slots[slot];
            if let Some(value) = constant::integer(expr, &self.known) {
                index.literal = index.literal.checked_add(value.checked_mul(factor)?)?;
            } else if constant::is_pure(expr) {
                let names = tokens::names(expr);
                let values: Vec<_> = names
                    .iter()
                    .map(|name| constant::lookup(&self.known, name))
                    .collect();
                let key = format!("{} {names:?} {values:?}", tokens::text(expr));
                let total = index.unknowns.entry(key).or_default();
                *total = total.checked_add(factor)?;
            } else {
                return None;
            }
        }
        Some(index)
    }
}

/// What a loop over a range or an array of literals yields.
fn literal_values(
    values: &Expr,
    known: &Known,
) -> Option<Box<dyn DoubleEndedIterator<Item = i128>>> {
    Some(match bare(values) {
        Expr::Range(range) => {
            let start = constant::integer(range.start.as_ref()?, known)?;
            let end = constant::integer(range.end.as_ref()?, known)?;
            match range.limits {
                RangeLimits::HalfOpen(_) => Box::new(start..end),
                RangeLimits::Closed(_) => Box::new(start..=end),
            }
        }
        Expr::Array(list) => {
            let values = list
                .elems
                .iter()
                .map(|value| constant::integer(value, known));
            Box::new(values.collect::<Option<Vec<_>>>()?.into_iter())
        }
        Expr::MethodCall(call) if call.method == "rev" => {
            Box::new(literal_values(&call.receiver, known)?.rev())
        }
        _ => return None,
    })
}

/// Equal indices are certain to have the same value.
#[derive(PartialEq, Eq, Hash)]
struct Index {
    literal: i128,
    unknowns: BTreeMap<String, i128>,
}

/// The links of one row so far, between numbered columns.
#[derive(Default)]
struct Links<'a> {
    numbers: HashMap<(usize, Vec<Index>), usize>,
    names: Vec<String>,
    edges: Vec<Edge>,
    entries: Vec<&'a Entry>,
}

impl Links<'_> {
    /// The number of a column. Without a key it is taken to differ from all the others.
    fn node(&mut self, key: Option<(usize, Vec<Index>)>, name: String) -> usize {
        let fresh = self.names.len();
        let number = key.map_or(fresh, |key| *self.numbers.entry(key).or_insert(fresh));
        if number == fresh {
            self.names.push(name);
        }
        number
    }
}
