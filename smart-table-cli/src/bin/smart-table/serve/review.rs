//! Checks a catalogue before it is served, and says whether it may replace the one that is.

use super::shop::Shop;
use crate::configure::printable;
use crate::output;
use smart_table_core::ConfigureError;
use smart_table_core::catalogue::{Finding, FindingKind};
use smart_table_sheets::notation::folded_name;
use std::collections::BTreeSet;
use std::time::Duration;

/// A saved sheet waits no longer for its check. The grave findings are looked for first, and are quick.
const CHECK_TIME: Duration = Duration::from_secs(2);
/// Of the findings that are not grave, this many are printed.
const MAX_SHOWN: usize = 20;

/// What is amiss in one version of a catalogue.
#[derive(Default)]
pub struct Review {
    findings: Vec<Finding>,
    lost_pictures: Vec<String>,
    /// Each sheet with the name of a total that it has a share of.
    shares: BTreeSet<(String, String)>,
    sheets: BTreeSet<String>,
    is_cut_short: bool,
    has_no_product: bool,
}

impl Review {
    pub fn of(shop: &Shop) -> Self {
        // An XCSP3 model has no sheets to slip in, and often has values that it rules out on purpose.
        if !shop.catalogue.has_sheets() {
            let outcome = shop.configurator.clone().decide([]);
            let has_no_product = matches!(outcome, Err(ConfigureError::Conflict(_)));
            return Self {
                has_no_product,
                ..Self::default()
            };
        }
        let found = shop.catalogue.check_with(&shop.configurator, CHECK_TIME);
        let (data, mut shares) = (shop.catalogue.sheets(), BTreeSet::new());
        for sheet in &data.sheets {
            let totals = sheet.given.iter().filter(|own| own.is_share);
            shares.extend(totals.map(|own| {
                (
                    sheet.name.clone(),
                    folded_name(&data.variables[own.variable].name),
                )
            }));
        }
        Self {
            shares,
            sheets: data.sheets.iter().map(|own| own.name.clone()).collect(),
            has_no_product: found
                .all
                .iter()
                .any(|own| own.kind == FindingKind::NoProduct),
            lost_pictures: shop.pictures.problems.clone(),
            is_cut_short: !found.is_finished,
            findings: found.all,
        }
    }

    /// Tells the shopkeeper, on standard error.
    pub fn print(&self) {
        let (grave, others): (Vec<_>, Vec<_>) =
            self.findings.iter().partition(|own| own.is_grave());
        for (label, findings) in [("warning", &grave), ("note", &others)] {
            for finding in findings.iter().take(MAX_SHOWN) {
                output::tell(format_args!("{label}: {}", printable(&finding.to_string())));
            }
        }
        for problem in self.lost_pictures.iter().take(MAX_SHOWN) {
            output::tell(format_args!("note: {}", printable(problem)));
        }
        if self.is_cut_short || grave.len().max(others.len()) > MAX_SHOWN {
            output::tell("note: there may be more to find, which `smart-table check` lists");
        }
    }

    /// Why this version should not replace one that is served, in words that name no file. What
    /// that one has too is no objection, or a shop that lives with a finding could change nothing.
    pub fn objection(&self, served: &Self) -> Option<String> {
        let is_new = |own: &&Finding| !served.findings.iter().any(|old| is_same(own, old));
        let grave = |own: &&Finding| own.is_grave() && own.kind != FindingKind::NoProduct;
        let cause = match self.findings.iter().filter(grave).find(is_new) {
            // Of two catalogues that sell nothing, the later says better what is left to mend.
            _ if served.has_no_product && self.has_no_product => return None,
            Some(Finding {
                variable: Some(name),
                other: Some(other),
                ..
            }) => {
                format!("has the headings `{name}` and `{other}`, which look meant to be one")
            }
            Some(_) => "has a sheet that looks like a copy of another".into(),
            None if self.has_no_product => "leaves no product".into(),
            None => format!(
                "takes the heading `sum {}` from a sheet",
                self.lost_share(served)?
            ),
        };
        Some(format!("the latest change {cause}"))
    }

    /// A total that a sheet no longer adds to, whatever its heading has become. It is no loss if the
    /// sheet adds to another instead, as other sheets do.
    fn lost_share<'a>(&'a self, served: &'a Self) -> Option<&'a str> {
        let has_moved = |sheet: &String| {
            let mut gained = self
                .shares
                .difference(&served.shares)
                .filter(|own| own.0 == *sheet);
            gained.any(|(_, total)| {
                self.shares
                    .iter()
                    .any(|own| own.1 == *total && own.0 != *sheet)
            })
        };
        let mut lost = served.shares.difference(&self.shares);
        lost.find(|(sheet, _)| self.sheets.contains(sheet) && !has_moved(sheet))
            .map(|own| &*own.1)
    }
}

/// Whether two findings are about the same thing, even if rows have moved.
fn is_same(first: &Finding, second: &Finding) -> bool {
    let names = |own: &Finding| {
        (
            own.kind,
            own.sheet.clone(),
            own.variable.clone(),
            own.other.clone(),
        )
    };
    names(first) == names(second)
}
