//! What each part adds to the price, for its tile. A part is what stands in a sheet's first column.

use smart_table_core::ValueSet;
use smart_table_rules::Span;
use smart_table_rules::datum::Format;
use smart_table_sheets::catalogue::{Axis, Sheet, Sheets, Variable};
use smart_table_sheets::notation::name_and_unit;
use std::collections::BTreeMap;

/// For each value of a part, the least and the greatest amount, in the last decimal place of the price.
pub type Prices = BTreeMap<i64, (i64, i64)>;

/// A longer list that is priced by formulas is not priced anew at each click.
const MAX_REPRICED: u64 = 100;

/// One sheet's share of the price, or of a total that is passed on to it.
struct Share {
    sheet: usize,
    place: usize,
    /// What turns it into the last decimal place of the price.
    factor: i64,
}

/// Variables are known by their positions here.
#[derive(Default)]
pub struct PriceList {
    /// The totals that are amounts of money: the price, its parts, and what is computed from it.
    pub money: Vec<usize>,
    /// For each part, the sheets that start with it and add to the price.
    shares: BTreeMap<usize, Vec<Share>>,
    /// The parts that are priced anew at each click, since formulas price them.
    repriced: Vec<usize>,
}

impl PriceList {
    pub fn new(data: &Sheets, price: usize) -> Self {
        let (mut totals, mut done) = (vec![price], 0);
        let passed_on = Vec::from_iter(data.sheets.iter().flat_map(|own| data.passed_on_by(own)));
        while let Some(&total) = totals.get(done) {
            for &[_, other] in passed_on.iter().filter(|pair| pair[0] == total) {
                totals.extend((!totals.contains(&other)).then_some(other));
            }
            done += 1;
        }
        let unit = |total: usize| data.variables[total].format.unit();
        let mut shares = BTreeMap::<_, Vec<_>>::new();
        for (at, sheet) in data
            .sheets
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.is_late)
        {
            let place_of = |&total: &usize| sheet.share_of(total);
            if let Some((&part, place)) = sheet.scope.first().zip(totals.iter().find_map(place_of))
                && let Ok(factor @ 1..) =
                    i64::try_from(unit(sheet.given[place].variable) / unit(price))
            {
                shares.entry(part).or_default().push(Share {
                    sheet: at,
                    place,
                    factor,
                });
            }
        }
        // A total that money is passed on to is money too, as a price with tax is.
        let is_money = |own: &Variable| {
            matches!(own.format, Format::Number { places: 2, .. })
                && name_and_unit(&own.name).1.is_none()
        };
        while let Some(&[total, _]) = (passed_on.iter()).find(|[total, other]| {
            totals.contains(other) && !totals.contains(total) && is_money(&data.variables[*total])
        }) {
            totals.push(total);
        }
        let has_formulas = |own: &Share| data.sheets[own.sheet].formulas().next().is_some();
        let is_repriced = |&part: &usize| {
            data.variables[part].values.size() <= MAX_REPRICED
                && shares[&part].iter().any(has_formulas)
        };
        Self {
            money: totals,
            repriced: shares.keys().copied().filter(is_repriced).collect(),
            shares,
        }
    }

    /// Whether a part has a price only once its sizes are chosen.
    pub fn is_by_size(&self, data: &Sheets, part: usize) -> bool {
        let mut shares = self.shares.get(&part).into_iter().flatten();
        shares.any(|own| data.sheets[own.sheet].is_sized)
    }

    /// What the values of a part can cost, before anything is chosen.
    pub fn of(&self, data: &Sheets, part: usize) -> Option<Prices> {
        let mut sums = Prices::new();
        for share in self
            .shares
            .get(&part)
            .filter(|_| !self.is_by_size(data, part))?
        {
            for (value, (least, greatest)) in in_sheet(
                &data.sheets[share.sheet],
                share,
                part,
                &data.variables[part].values,
            ) {
                let sum = sums.entry(value).or_default();
                *sum = (sum.0.saturating_add(least), sum.1.saturating_add(greatest));
            }
        }
        Some(sums)
    }

    /// For each part that is priced by formulas, what those of its values cost for which that is
    /// certain. `ranges` has the least and the greatest valid value of each variable.
    pub fn within(&self, data: &Sheets, ranges: &dyn Fn() -> Vec<Span>) -> Vec<(usize, Prices)> {
        if self.repriced.is_empty() {
            return Vec::new();
        }
        let ranges = ranges();
        let of_part = |&part: &usize| {
            let (mut ranges, shares) = (ranges.clone(), &self.shares[&part]);
            let price = |value| {
                ranges[part] = Span::new(value, value);
                let amounts = shares.iter().map(|own| {
                    let (amounts, _) = data.share_by_size(own.sheet, own.place, &ranges)?;
                    (amounts.size() == 1).then(|| amounts.low.checked_mul(own.factor))?
                });
                amounts.sum::<Option<i64>>().map(|sum| (value, (sum, sum)))
            };
            (
                part,
                data.variables[part]
                    .values
                    .values()
                    .filter_map(price)
                    .collect(),
            )
        };
        self.repriced.iter().map(of_part).collect()
    }
}

fn in_sheet(sheet: &Sheet, share: &Share, part: usize, values: &ValueSet) -> Prices {
    let mut prices = Prices::new();
    for (way, given) in sheet.rows.iter().flat_map(|row| sheet.cases(row)) {
        let amount = given[share.place].saturating_mul(share.factor);
        for value in way
            .test(Axis::Value(part))
            .unwrap_or(values)
            .intersection(values)
            .values()
        {
            let ends = prices.entry(value).or_insert((amount, amount));
            *ends = (ends.0.min(amount), ends.1.max(amount));
        }
    }
    prices
}
