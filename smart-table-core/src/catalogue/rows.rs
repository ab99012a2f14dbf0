//! Finds the rows that a conflict is about, in the sheets that an explanation names.
//!
//! A sheet holds if one of its rows does, so strictly it is the rows that are missing that stand in
//! the way. What a shop wants to see is the rows that speak of the choices: that of the chosen
//! processor, with its socket, and that of the chosen board, with another. So each sheet is narrowed
//! to the rows that fit the choices, a column at a time from the left, as far as that leaves any.
//! What those rows say of the other columns then narrows the next sheet in the same way. Going from
//! the left finds the row of an if-then rule whose condition holds.

use rustc_hash::FxHashMap;
use smart_table_rules::{Collect, ValueSet, sort};
use smart_table_sheets::catalogue::{Axis, Row, Sheet, Sheets, Way};

/// A sheet of up to this many rows is named with all of them if nothing narrows it.
const MAX_ROWS_NAMED: usize = 3;

/// The values that are left to some variables.
pub(super) type Known = FxHashMap<usize, ValueSet>;

/// What is found in one sheet.
#[derive(Clone, Default)]
pub(super) struct Found<'a> {
    /// How many of the sheets were narrowed before it.
    pub turn: usize,
    /// The values that have narrowed it, or that it lacks.
    pub given: Vec<(usize, ValueSet)>,
    /// All the ways that fit those.
    pub left: Vec<(&'a Row, &'a Way)>,
    /// As a spreadsheet numbers them. There are none if it is about the whole sheet.
    pub rows: Vec<usize>,
    /// A variable for whose chosen values the sheet has no row at all.
    pub lacks: Option<usize>,
}

/// What is found in each of the sheets, in their order.
pub(super) fn find<'a>(data: &'a Sheets, sheets: &[usize], chosen: &Known) -> Vec<Found<'a>> {
    let (mut found, mut implied) = (vec![Found::default(); sheets.len()], Known::default());
    let mut waiting = (0..sheets.len()).rev().collect_vec();
    loop {
        let knowledge = |&place: &usize| {
            let scope = &data.sheets[sheets[waiting[place]]].scope;
            [chosen, &implied]
                .map(|known| scope.iter().filter(|&own| known.contains_key(own)).count())
        };
        let Some(next) = (0..waiting.len()).max_by_key(knowledge) else {
            return found;
        };
        let at = waiting.remove(next);
        found[at] = narrow(&data.sheets[sheets[at]], chosen, &mut implied);
        found[at].turn = sheets.len() - waiting.len() - 1;
    }
}

fn narrow<'a>(sheet: &'a Sheet, chosen: &Known, implied: &mut Known) -> Found<'a> {
    let all = sheet.ways_with_rows().collect_vec();
    let fits = |way: &Way, variable: usize, values: &ValueSet| {
        (way.test(Axis::Value(variable))).is_none_or(|own| own.meets(values))
    };
    let lacks = sheet.scope.iter().copied().find(|variable| {
        (chosen.get(variable))
            .is_some_and(|values| !all.iter().any(|own| fits(own.1, *variable, values)))
    });
    if let Some(variable) = lacks {
        let given = vec![(variable, chosen[&variable].clone())];
        return Found {
            lacks,
            given,
            ..Found::default()
        };
    }
    let (mut left, mut given) = (all.clone(), Vec::new());
    for variable in &sheet.scope {
        let Some(values) = chosen.get(variable).or(implied.get(variable)) else {
            continue;
        };
        let fits = |(_, way): &(_, &Way)| fits(way, *variable, values);
        if left.iter().any(fits) && !left.iter().all(fits) {
            left.retain(fits);
            given.push((*variable, values.clone()));
        }
    }
    if left.len() == all.len()
        && (sheet.rows.len() > MAX_ROWS_NAMED || !sheet.given.is_empty() && sheet.rows.len() > 1)
    {
        return Found {
            left,
            ..Found::default()
        };
    }
    for &variable in &sheet.scope {
        if let Some(values) = Way::union_on(Axis::Value(variable), left.iter().map(|own| own.1)) {
            implied.entry(variable).or_insert(values);
        }
    }
    let mut rows = left.iter().map(|(row, _)| row.number).collect_vec();
    sort::ascending(&mut rows);
    rows.dedup();
    Found {
        rows,
        given,
        left,
        ..Found::default()
    }
}
