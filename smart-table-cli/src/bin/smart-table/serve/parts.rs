//! What the sheets say about their parts, for display: the details of each, and the columns that only
//! describe it. A part is what stands in a sheet's first column.

use rustc_hash::FxHashMap;
use smart_table_core::ValueSet;
use smart_table_sheets::catalogue::{Axis, Row, Sheet, Sheets, Way};
use std::collections::BTreeMap;

/// For each value of a part, what its rows say of some variables, by their positions.
pub type Details = BTreeMap<i64, Vec<(usize, ValueSet)>>;

/// A cell with more values than this is a rule about a part, and no detail of it.
const MAX_VALUES_OF_DETAIL: u64 = 4;

/// Variables are known by their names here.
#[derive(Default)]
pub struct Parts {
    /// What the sheet that lists a variable's values says of them, apart from their prices.
    pub details: FxHashMap<String, Details>,
    /// For a column whose value follows from the part in its row, that part.
    pub described: FxHashMap<String, String>,
}

impl Parts {
    /// Only variables for which `is_listed` holds are parts, so that their values are few.
    pub fn of(data: &Sheets, money: &[usize], is_listed: impl Fn(usize) -> bool) -> Self {
        let mut parts = Self::default();
        for (own, sheet) in data
            .sheets
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.is_late)
        {
            let name = |variable: usize| &data.variables[variable].name;
            let Some((&part, others)) = sheet
                .scope
                .split_first()
                .filter(|&(&part, _)| is_listed(part))
            else {
                continue;
            };
            for &other in others {
                let variable = &data.variables[other];
                if variable.sheet == own && !variable.is_total && determines(sheet, part, other) {
                    parts
                        .described
                        .insert(name(other).clone(), name(part).clone());
                }
            }
            if data.variables[part].sheet == own && data.variables[part].extra.is_none() {
                parts.details.insert(
                    name(part).clone(),
                    details(data, sheet, money).unwrap_or_default(),
                );
            }
        }
        parts
    }
}

/// `None` unless each row of the sheet names one part.
fn details(data: &Sheets, sheet: &Sheet, money: &[usize]) -> Option<Details> {
    let (&part, columns) = sheet.scope.split_first()?;
    let mut ways_of = BTreeMap::<i64, Vec<(&Row, &Way)>>::new();
    for (row, way) in sheet.ways_with_rows() {
        ways_of
            .entry(way.only_value(part)?)
            .or_default()
            .push((row, way));
    }
    let of_part = |ways: &[(&Row, &Way)]| {
        let tested = columns
            .iter()
            .filter(|&&own| !data.variables[own].is_total && data.variables[own].extra.is_none());
        let tested = tested.filter_map(|&own| {
            let values = Way::union_on(Axis::Value(own), ways.iter().map(|own| own.1))?;
            Some((own, values.intersection(&data.variables[own].values)))
        });
        let shares = (sheet.given.iter().enumerate())
            .filter(|(_, own)| own.is_share && !money.contains(&own.variable));
        let shares = shares.filter_map(|(at, own)| {
            let amounts = ways.iter().map(|(row, _)| row.given[at].fixed());
            Some((own.variable, amounts.collect::<Option<ValueSet>>()?))
        });
        let is_short = |own: &(usize, ValueSet)| (1..=MAX_VALUES_OF_DETAIL).contains(&own.1.size());
        tested.chain(shares).filter(is_short).collect()
    };
    Some(
        ways_of
            .iter()
            .map(|(&value, ways)| (value, of_part(ways)))
            .collect(),
    )
}

/// Whether each row names one part, and all the rows of a part give `other` the same one value.
fn determines(sheet: &Sheet, part: usize, other: usize) -> bool {
    let mut seen = FxHashMap::default();
    let mut agrees = |way: &Way| {
        let pair = way.only_value(part).zip(way.only_value(other));
        pair.is_some_and(|(part, other)| *seen.entry(part).or_insert(other) == other)
    };
    !sheet.rows.is_empty() && sheet.rows.iter().flat_map(|row| &row.ways).all(&mut agrees)
}
