//! Divides a product's total into the lines of a quote.

use smart_table_rules::{Collect, Span};

use super::amounts::rounded;
use super::computation::holds_throughout;
use super::data::{Amount, Caption, Computed, Row, Sheet, Sheets, Variable};
use super::estimate::exactly;
use crate::notation::name_and_unit;

/// In the last decimal place of a total. Fees and thresholds are small beside it.
const TYPICAL_TOTAL: i64 = 100_000_000;

/// One line of a quote. The amounts of all its lines add up to its total.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuoteLine {
    /// The column of the part, such as `top`. For a surcharge, a discount or a tax it is the name of
    /// the sheet, without its number and its extension.
    pub item: String,
    /// The part, such as `Oak`, if the line is about one.
    pub value: Option<String>,
    /// The article number in its row.
    pub sku: Option<String>,
    /// The description in its row.
    pub description: Option<String>,
    /// In the last decimal place of the total.
    pub amount: i64,
}

impl Sheets {
    /// The lines of a total, given a product's value of each variable.
    pub fn quote(&self, total: usize, values: &[i64]) -> Vec<QuoteLine> {
        self.lines(total, values, &mut vec![false; values.len()])
    }

    /// No total is listed twice, so a quote is never longer than the catalogue has shares.
    fn lines(&self, total: usize, values: &[i64], is_listed: &mut [bool]) -> Vec<QuoteLine> {
        let ranges = values.iter().map(|&own| Span::new(own, own)).collect_vec();
        let unit = |variable: usize| self.variables[variable].format.unit();
        let (early, late): (Vec<_>, Vec<_>) = self.sheets.iter().partition(|own| !own.is_late);
        let mut lines = Vec::new();
        for sheet in early.into_iter().chain(late) {
            let share = sheet.share_of(total);
            let holds = |row: &&Row| {
                row.ways
                    .iter()
                    .any(|way| holds_throughout(way, &ranges).is_some())
            };
            let Some((at, row)) = share.and_then(|at| Some((at, sheet.rows.iter().find(holds)?)))
            else {
                continue;
            };
            let amount = match &row.given[at] {
                Amount::Fixed(amount) => *amount,
                Amount::Computed(share) => {
                    let mut rest =
                        exactly(share, total, &self.variables, &|own| values[own]).unwrap_or(0);
                    for other in share.formula.variables() {
                        if is_listed[other] || !self.passes_on(share, [total, other], values) {
                            continue;
                        }
                        is_listed[other] = true;
                        for mut line in self.lines(other, values, is_listed) {
                            line.amount =
                                (rounded(i128::from(line.amount) * unit(other), unit(total))
                                    / unit(total)) as i64;
                            rest -= line.amount;
                            lines.push(line);
                        }
                    }
                    rest
                }
            };
            lines.extend(self.line(sheet, row, amount, values));
        }
        lines
    }

    /// Each total to which a sheet adds about all of another, with that other.
    pub fn passed_on_by(&self, sheet: &Sheet) -> Vec<[usize; 2]> {
        // The answer hardly depends on the product, so a large one stands for all.
        let typical = |own: &Variable| {
            if own.is_total {
                Some(TYPICAL_TOTAL)
            } else {
                own.values.max()
            }
        };
        let (mut values, mut pairs) = (Vec::new(), Vec::new());
        for row in sheet.rows.iter().filter(|_| sheet.is_late) {
            for (given, share) in sheet
                .given
                .iter()
                .zip(&row.given)
                .filter_map(|own| Some((own.0, own.1.computed()?)))
            {
                if values.is_empty() {
                    values.extend(self.variables.iter().map(|own| typical(own).unwrap_or(0)));
                }
                for pair in share
                    .formula
                    .variables()
                    .into_iter()
                    .map(|other| [given.variable, other])
                {
                    pairs.extend(
                        (!pairs.contains(&pair) && self.passes_on(share, pair, &values))
                            .then_some(pair),
                    );
                }
            }
        }
        pairs
    }

    /// Whether a share has about all of another total in it, as `parts - 10% * parts` has. `-10% * parts`
    /// has not: there the parts are charged by other shares, and must not be listed again. Nor has
    /// `58 * area`, whose total is no money.
    fn passes_on(&self, share: &Computed, [total, other]: [usize; 2], values: &[i64]) -> bool {
        let size = |variable: usize, value: i64| {
            value as f64 * self.variables[variable].format.unit() as f64
        };
        let with = |value| {
            exactly(share, total, &self.variables, &|own| {
                if own == other { value } else { values[own] }
            })
        };
        let added = with(values[other]).unwrap_or(0) - with(0).unwrap_or(0);
        let [own, passed] = [total, other].map(|own| name_and_unit(&self.variables[own].name).1);
        self.variables[other].is_total
            && own == passed
            && (0.5..1.5).contains(&(size(total, added) / size(other, values[other])))
    }

    /// `None` for what adds nothing, unless it is a part that was picked from a list.
    fn line(&self, sheet: &Sheet, row: &Row, amount: i64, values: &[i64]) -> Option<QuoteLine> {
        let Caption {
            sku, description, ..
        } = row.caption.as_deref().cloned().unwrap_or_default();
        let first = sheet
            .scope
            .first()
            .copied()
            .filter(|&own| !self.variables[own].is_total);
        let Some((at, part)) = first.map(|own| (own, &self.variables[own])) else {
            return (amount != 0).then(|| QuoteLine {
                item: title(&sheet.name),
                value: None,
                sku,
                description,
                amount,
            });
        };
        let is_priced_list = |own: &&Sheet| {
            !own.is_late
                && own.scope.first() == Some(&at)
                && own.given.iter().any(|given| given.is_share)
        };
        let is_own_list = self
            .sheets
            .iter()
            .find(is_priced_list)
            .is_some_and(|own| std::ptr::eq(own, sheet));
        let is_named = row.ways.iter().all(|way| way.only_value(at).is_some());
        let (column, value) = match &part.extra {
            Some(extra) => (&extra.group, (values[at] == 1).then(|| extra.name.clone())),
            None => (&part.name, Some(part.format.spell(values[at]))),
        };
        (amount != 0 || is_own_list && is_named && value.is_some()).then(|| QuoteLine {
            item: if is_own_list {
                column.clone()
            } else {
                title(&sheet.name)
            },
            value,
            sku,
            description,
            amount,
        })
    }
}

/// `discount` for `5 discount.csv`, and for the worksheet `discount in shop.xlsx`.
fn title(name: &str) -> String {
    let is_workbook = |file: &str| {
        [".xlsx", ".xlsm", ".ods"]
            .iter()
            .any(|own| file.ends_with(own))
    };
    let stem = match (name.rsplit_once(" in "), name.rsplit_once('.')) {
        (Some((worksheet, file)), _) if is_workbook(file) => worksheet,
        (_, Some((stem, extension)))
            if ["csv", "tsv"]
                .iter()
                .any(|own| own.eq_ignore_ascii_case(extension)) =>
        {
            stem
        }
        _ => name,
    };
    let unnumbered = stem
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .strip_prefix([' ', '_', '-', '.']);
    unnumbered
        .map(str::trim)
        .filter(|own| !own.is_empty())
        .unwrap_or(stem)
        .into()
}
