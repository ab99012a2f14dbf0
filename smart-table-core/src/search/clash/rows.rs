//! Which of a blamed table's named rows matter.
//!
//! Each forbidden row is a rule by itself, so those are shrunk as suspects are. Of the rows that a table
//! allows, all fail. But mostly one column, such as a package's version, leaves only a few of them, and
//! those few are what a reader wants to see.

use std::sync::Arc;

use smart_table_rules::{Entry, Meaning};

use super::shrinking::shrink;
use super::suspects::Suspects;
use super::trials::Trials;
use crate::engine::{Engine, Halt};
use crate::model::{SharedRows, Statement, TableOn};
use crate::var::VarId;

/// Propagation that takes more work than this leaves the domains as they are by then.
const MAX_PROPAGATION: i64 = 5_000_000;

/// A table, and the names of its rows.
type NamedTable<'m> = (&'m TableOn, &'m Arc<[String]>);

/// For each suspect of the core, the positions and the names of its rows that matter. It has none if all do.
pub(super) fn blamed_rows(
    core: &[usize],
    trials: &mut Trials<'_, '_>,
    work: u64,
) -> Vec<Vec<(usize, String)>> {
    let suspects = trials.suspects;
    let named = |&item: &usize| match Vec::from_iter(suspects.demands(item))[..] {
        [only] => match suspects.model.statement(only) {
            Statement::Table(table) => Some((table, table.row_names.as_ref()?)),
            _ => None,
        },
        _ => None,
    };
    let tables = Vec::from_iter(core.iter().map(named));
    let forbidding = Vec::from_iter(
        tables
            .iter()
            .map(|own| own.map(|own| own.0).filter(|table| table.forbidden)),
    );
    let mut rows = forbidden_rows(core, &forbidding, trials, work);
    for (at, table) in tables.iter().enumerate() {
        if let Some((table, _)) = table.filter(|own| !own.0.forbidden) {
            rows[at] = nearest_rows(table, &[&core[..at], &core[at + 1..]].concat(), trials);
        }
    }
    let with_names = |(rows, table): (Vec<usize>, Option<NamedTable<'_>>)| match table {
        Some((_, names)) if rows.len() < names.len() => rows
            .into_iter()
            .map(|row| (row, names[row].clone()))
            .collect(),
        _ => Vec::new(),
    };
    rows.into_iter().zip(tables).map(with_names).collect()
}

/// Shrinks the rows of all the `tables` together, so that those which are left still clash.
fn forbidden_rows(
    core: &[usize],
    tables: &[Option<&TableOn>],
    trials: &mut Trials<'_, '_>,
    work: u64,
) -> Vec<Vec<usize>> {
    let mut blamed = vec![Vec::new(); core.len()];
    if tables.iter().all(Option::is_none) {
        return blamed;
    }
    let part = trials.suspects.part(core);
    let is_whole = |rule: usize| {
        rule.checked_sub(part.background)
            .is_none_or(|at| tables[at].is_none())
    };
    let mut model = part.model.without_rules();
    for rule in (0..part.items.len()).filter(|&rule| is_whole(rule)) {
        model.copy_as_rule(&part.model, part.model.statement_range(rule));
    }
    let (whole_rules, mut origins) = (model.rules.len(), Vec::new());
    for (at, table) in tables
        .iter()
        .enumerate()
        .filter_map(|(at, own)| Some((at, (*own)?)))
    {
        for (nth, row) in table.rows.iter().enumerate() {
            let rows = SharedRows::of_row(row.entries().cloned());
            model.add(Statement::Table(TableOn {
                rows,
                typed: None,
                ..table.clone()
            }));
            origins.push((at, nth));
        }
    }
    let suspects = Suspects::of(&model, whole_rules, &mut |culprit| {
        culprit.assumption().is_some()
    });
    let mut inner = Trials::new(&suspects, trials.search.of_derived(&model), None);
    (inner.work, inner.max_work) = (trials.work, trials.max_work);
    let mut kept = inner
        .trace(&suspects.all, true)
        .map_or_else(|| suspects.all.clone(), |found| found.0);
    shrink(&mut kept, &mut inner, work);
    trials.work = inner.work;
    for (at, row) in kept.into_iter().map(|item| origins[item - whole_rules]) {
        blamed[at].push(row);
    }
    blamed
}

/// The rows that are left by the first column in which the `others` rule out some rows, but not all.
fn nearest_rows(table: &TableOn, others: &[usize], trials: &Trials<'_, '_>) -> Vec<usize> {
    let (part, deadline) = (trials.suspects.part(others), trials.search.deadline);
    let Some(mut engine) = part
        .model
        .problem_within(&|| deadline.has_passed())
        .and_then(Engine::new)
    else {
        return Vec::new();
    };
    engine.work_left = MAX_PROPAGATION;
    if engine.propagate() == Err(Halt::Conflict) {
        return Vec::new();
    }
    let left_by = |(column, &var): (usize, &VarId)| {
        let values = engine.store.domains.get(var).to_set();
        let fails = |entry: &Entry| {
            entry.column() == column
                && matches!(entry.meaning(), Meaning::Unary(set) if !set.meets(&values))
        };
        let left = table
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| !row.entries().any(fails));
        Vec::from_iter(left.map(|(nth, _)| nth))
    };
    let mut columns = table.scope.iter().enumerate().map(left_by);
    columns
        .find(|left| (1..table.rows.len()).contains(&left.len()))
        .unwrap_or_default()
}
