//! Finds the formulas among a sheet's cells.
//!
//! A sheet's text needs no quotes, so `amount * 5%` and `Bed + breakfast` look alike. A cell is a
//! formula if it computes with a column, or starts with `=` and names one. Where that leaves it
//! open, as with `zone-1`, the other cells of its column decide. What looks like a formula with a
//! slip in it is refused, since as text it would be given out in place of a price.

mod guards;
mod names;
mod outputs;
mod reading;

use smart_table_rules::Collect;

use crate::chain::formulas::{Formulas, Resolving};
use crate::chain::graph::{Definition, Origin};
use crate::chain::outline::{ALL_INPUTS, Logic};
use crate::formula::{self, Formula, Misread, Spelling, Type};
use crate::notation::{Habits, Kind, has_text};
use crate::sheet::{TableError, TableErrorKind};
use guards::{add_guard, find_guards};
use names::SheetNames;
use outputs::read_outputs;

/// The formula that an input's heading is, such as `income - rent`.
pub(super) fn heading(
    resolver: &mut dyn Resolving,
    input: usize,
) -> Result<Option<Formula>, TableError> {
    let outline = resolver.outline();
    let (origin, table) = (
        outline.variables[input].origin.clone(),
        outline
            .tables
            .iter()
            .position(|table| table.inputs.contains(&input)),
    );
    let has_sign = origin.text.starts_with('=');
    let Some(table) = table.filter(|_| {
        has_sign
            || origin.text.contains(['*', '×'])
            || [" / ", " + ", " - "]
                .iter()
                .any(|sign| has_text(&origin.text, sign))
    }) else {
        return Ok(None);
    };
    let mut names = SheetNames {
        heading: Some(input),
        ..SheetNames::new(resolver, table, 0)
    };
    let mut parsed = formula::parse(
        origin.text.trim_start_matches('='),
        Spelling::Sheet(Habits::PLAIN),
        &mut names,
    );
    // With a sign before it, a heading may bring inputs of its own.
    if has_sign && parsed.is_ok() && !names.unknown.is_empty() {
        for name in std::mem::take(&mut names.unknown) {
            let outline = names.resolver.outline();
            let added = outline.add(
                outline.tables[table].scope,
                Origin {
                    text: name,
                    ..origin.clone()
                },
                Logic::Defined(Definition::Given),
            );
            outline.name_column(ALL_INPUTS, added);
        }
        parsed = formula::parse(
            &origin.text[1..],
            Spelling::Sheet(Habits::PLAIN),
            &mut names,
        );
    }
    match parsed {
        Ok(formula)
            if names.unknown.is_empty() && (has_sign || names.computes(&formula.variables())) =>
        {
            names.prepare(&formula, false).map(|()| Some(formula))
        }
        Err(Misread::Mistake(problem) | Misread::Grammar(problem)) if has_sign => {
            Err(origin.error(TableErrorKind::Malformed, &problem))
        }
        _ => Ok(None),
    }
}

/// Finds the formulas of a table, and adds an input for each column of another that it compares with.
pub(super) fn read(resolver: &mut dyn Resolving, table: usize) -> Result<Formulas, TableError> {
    let (mut formulas, mut names) = (Formulas::default(), SheetNames::new(resolver, table, 0));
    let columns = names
        .resolver
        .draft(table)?
        .columns
        .iter()
        .map(|column| (column.heading.is_output, column.heading.is_literal))
        .collect_vec();
    // The words of a guard would make its column text, so the columns are typed again without them.
    let mut guards = Vec::new();
    for column in (0..columns.len()).filter(|&at| columns[at] == (false, false)) {
        guards.append(&mut find_guards(&mut names, column)?);
    }
    let outline = names.resolver.outline();
    for &input in outline.tables[table]
        .inputs
        .iter()
        .filter(|_| !guards.is_empty())
    {
        let own = &mut outline.variables[input];
        if matches!(own.definition, Definition::Given) && own.column.take().is_some() {
            own.ty = Type::default();
        }
    }
    for (address, text) in guards {
        add_guard(&mut names, address, &text, &mut formulas)?;
    }
    for (at, column) in (0..columns.len()).filter(|&at| columns[at].0).enumerate() {
        names.outputs = at;
        let kind = if columns[column].1 {
            Some(Kind::Text)
        } else {
            read_outputs(&mut names, column, &mut formulas)?
        };
        let outline = names.resolver.outline();
        let ty = formulas
            .types
            .get(&column)
            .map(|ty| kind.map_or(ty.clone(), |kind| ty.or(&kind.into())));
        let output = outline.tables[table].outputs[at];
        outline.variables[output].ty = ty.or(kind.map(Type::from)).unwrap_or_default();
    }
    Ok(formulas)
}
