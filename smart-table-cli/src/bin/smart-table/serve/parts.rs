//! What the sheets say about their parts, for display: the price of each, its details, and the
//! columns that only describe it. A part is what stands in a sheet's first column.

use rustc_hash::FxHashMap;
use smart_table_core::ValueSet;
use smart_table_rules::datum::Format;
use smart_table_sheets::catalogue::{Axis, Row, Sheet, Sheets, Variable, Way};
use smart_table_sheets::notation::name_and_unit;
use std::collections::BTreeMap;

/// For each value of a part, the least and the greatest amount.
pub type Prices = BTreeMap<i64, (i64, i64)>;

/// For each value of a part, what its rows say of some variables, by their positions.
pub type Details = BTreeMap<i64, Vec<(usize, ValueSet)>>;

/// A cell with more values than this is a rule about a part, and no detail of it.
const MAX_VALUES_OF_DETAIL: u64 = 4;

/// Variables are known by their names here.
#[derive(Default)]
pub struct Parts {
    /// The position of the total that the parts' prices are shares of.
    pub total: Option<usize>,
    /// What the sheets that start with a variable add to the price.
    pub prices: FxHashMap<String, Prices>,
    /// The totals that are amounts of money: the price, its parts, and what is computed from it.
    pub money: Vec<String>,
    /// What the sheet that lists a variable's values says of them, apart from their prices.
    pub details: FxHashMap<String, Details>,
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
        let mut by_size = Vec::new();
        let money = money(data, price.into_iter().chain(parts.total).collect());
        parts.money = Vec::from_iter(money.iter().map(|&own| data.variables[own].name.clone()));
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
                    details(data, sheet, &money).unwrap_or_default(),
                );
            }
            let mut given = sheet.given.iter();
            if let Some(share) =
                given.position(|given| given.is_share && parts.total == Some(given.variable))
            {
                // A part that is priced by size has no price of its own, even if other sheets add to it.
                if sheet.is_sized {
                    by_size.push(name(part));
                    continue;
                }
                let sums = parts.prices.entry(name(part).clone()).or_default();
                for (value, (least, greatest)) in
                    shares(sheet, share, part, &data.variables[part].values)
                {
                    let sum = sums.entry(value).or_default();
                    *sum = (sum.0.saturating_add(least), sum.1.saturating_add(greatest));
                }
            }
        }
        parts.prices.retain(|part, _| !by_size.contains(&part));
        parts
    }
}

/// Some totals, and those without a unit that are computed from them, as a price with tax is.
fn money(data: &Sheets, mut totals: Vec<usize>) -> Vec<usize> {
    loop {
        let names_money = |sheet: &&Sheet| {
            let mut named = sheet
                .rows
                .iter()
                .flat_map(|row| row.variables_in_formulas());
            sheet.is_late && named.any(|own| totals.contains(&own))
        };
        let shares = data
            .sheets
            .iter()
            .filter(names_money)
            .flat_map(|own| &own.given);
        let is_money = |own: &Variable| {
            matches!(own.format, Format::Number { places: 2, .. })
                && name_and_unit(&own.name).1.is_none()
        };
        let mut computed = shares.filter(|own| own.is_share).map(|own| own.variable);
        match computed.find(|&own| !totals.contains(&own) && is_money(&data.variables[own])) {
            Some(total) => totals.push(total),
            None => return totals,
        }
    }
}

/// `None` unless each row of the sheet names one part.
fn details(data: &Sheets, sheet: &Sheet, money: &[usize]) -> Option<Details> {
    let (&part, columns) = sheet.scope.split_first()?;
    let mut ways_of = BTreeMap::<i64, Vec<(&Row, &Way)>>::new();
    for (row, way) in sheet
        .rows
        .iter()
        .flat_map(|row| row.ways.iter().map(move |way| (row, way)))
    {
        let named = way.test(Axis::Value(part)).filter(|own| own.size() == 1)?;
        ways_of.entry(named.min()?).or_default().push((row, way));
    }
    let of_part = |ways: &[(&Row, &Way)]| {
        let tested = columns
            .iter()
            .filter(|&&own| !data.variables[own].is_total && data.variables[own].extra.is_none());
        let tested = tested.filter_map(|&own| {
            let tests = ways.iter().map(|(_, way)| way.test(Axis::Value(own)));
            let values = ValueSet::union_of(tests.collect::<Option<Vec<_>>>()?);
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
        for (way, given) in sheet.cases(row) {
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
