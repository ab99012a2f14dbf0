//! What the sheets say about their parts, for display: the price of each, and the columns that only
//! describe it. A part is what stands in a sheet's first column.

use rustc_hash::FxHashMap;
use smart_table_core::ValueSet;
use smart_table_sheets::catalogue::{Axis, Sheet, Sheets, Way};
use std::collections::BTreeMap;

/// For each value of a part, the least and the greatest amount.
pub type Prices = BTreeMap<i64, (i64, i64)>;

/// Variables are known by their names here.
#[derive(Default)]
pub struct Parts {
    /// The position of the total that the parts' prices are shares of.
    pub total: Option<usize>,
    /// What the sheets that start with a variable add to the price.
    pub prices: FxHashMap<String, Prices>,
    /// For a column whose value follows from the part in its row, that part.
    pub described: FxHashMap<String, String>,
}

impl Parts {
    /// Only variables for which `is_listed` holds are parts, so that their values are few.
    pub fn of(data: &Sheets, price: Option<&str>, is_listed: impl Fn(usize) -> bool) -> Self {
        let price = data
            .variables
            .iter()
            .position(|own| Some(&*own.name) == price);
        let mut parts = Self {
            total: price.map(|price| total_of_parts(data, price)),
            ..Self::default()
        };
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
            let mut given = sheet.given.iter();
            if let Some(share) =
                given.position(|given| given.is_share && parts.total == Some(given.variable))
            {
                let sums = parts.prices.entry(name(part).clone()).or_default();
                for (value, (least, greatest)) in
                    shares(sheet, share, part, &data.variables[part].values)
                {
                    let sum = sums.entry(value).or_default();
                    *sum = (sum.0.saturating_add(least), sum.1.saturating_add(greatest));
                }
            }
        }
        parts
    }
}

/// The price itself if parts have shares of it, and else the total that it is computed from.
fn total_of_parts(data: &Sheets, price: usize) -> usize {
    let has_plain_shares = |&total: &usize| {
        let mut plain = data
            .sheets
            .iter()
            .filter(|own| !own.is_late)
            .flat_map(|own| &own.given);
        plain.any(|own| own.is_share && own.variable == total)
    };
    let (mut totals, mut done) = (vec![price], 0);
    while let Some(&total) = totals.get(done).filter(|own| !has_plain_shares(own)) {
        let sheets = data
            .sheets
            .iter()
            .filter(|own| own.given.iter().any(|own| own.variable == total));
        for named in sheets
            .flat_map(|own| &own.rows)
            .flat_map(|row| row.variables_in_formulas())
        {
            totals.extend(
                (data.variables[named].is_total && !totals.contains(&named)).then_some(named),
            );
        }
        done += 1;
    }
    totals.get(done).copied().unwrap_or(price)
}

/// Whether each row names one part, and all the rows of a part give `other` the same one value.
fn determines(sheet: &Sheet, part: usize, other: usize) -> bool {
    let only = |way: &Way, variable| {
        way.test(Axis::Value(variable))
            .filter(|set| set.size() == 1)?
            .min()
    };
    let mut seen = FxHashMap::default();
    let mut agrees = |way| {
        let pair = only(way, part).zip(only(way, other));
        pair.is_some_and(|(part, other)| *seen.entry(part).or_insert(other) == other)
    };
    !sheet.rows.is_empty() && sheet.rows.iter().flat_map(|row| &row.ways).all(&mut agrees)
}

fn shares(sheet: &Sheet, share: usize, part: usize, values: &ValueSet) -> Prices {
    let mut prices = Prices::new();
    for row in &sheet.rows {
        for (way, given) in row.cases() {
            let amount = given[share];
            let named = way
                .test(Axis::Value(part))
                .unwrap_or(values)
                .intersection(values);
            for value in named.values() {
                let ends = prices.entry(value).or_insert((amount, amount));
                *ends = (ends.0.min(amount), ends.1.max(amount));
            }
        }
    }
    prices
}
