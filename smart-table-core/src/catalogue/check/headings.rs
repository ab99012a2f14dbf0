//! Finds the columns of amounts that are not added to the total that they are meant for.

use smart_table_rules::Collect;
use smart_table_rules::datum::Format;
use smart_table_sheets::catalogue::{Axis, Sheet, Sheets};
use smart_table_sheets::notation::folded_case;

use super::finding::{Finding, Notebook};
use super::spellings::{are_alike, of_names, squashed};
use crate::catalogue::error::quoted;

/// Names that shops use for one and the same total.
const WORDS_FOR_PRICE: [&str; 8] = [
    "price",
    "prices",
    "cost",
    "costs",
    "surcharge",
    "preis",
    "prix",
    "precio",
];
/// What stands beside a total's name without making it another.
const FILLERS: [&str; 12] = [
    "sum", "summe", "total", "add", "of", "in", "eur", "usd", "gbp", "chf", "euro", "unit",
];

/// A name without its unit, its currency and what was meant to be `sum`.
fn essence(name: &str) -> String {
    let name = folded_case(name);
    let name = match name.split_once(['(', '[']) {
        Some((before, _)) if before.trim() != "sum" => before,
        _ => &name,
    };
    let is_filler = |word: &str| FILLERS.contains(&word) || are_alike(word, "sum");
    let words = name.split(|c: char| !c.is_alphanumeric());
    let essence = squashed(&words.filter(|word| !is_filler(word)).join(" "));
    let essence = essence.strip_prefix("sum").unwrap_or(&essence);
    match WORDS_FOR_PRICE.contains(&essence) {
        true => "price".into(),
        false => essence.into(),
    }
}

fn gives(sheet: &Sheet, variable: usize) -> bool {
    sheet.given.iter().any(|own| own.variable == variable)
}

/// Whether each row has one number in a column beside its part, as a list of prices has.
fn lists_amounts(sheet: &Sheet, variable: usize) -> bool {
    let mut tests = sheet
        .ways()
        .into_iter()
        .map(|way| way.test(Axis::Value(variable)));
    sheet.scope.len() > 1
        && !sheet.rows.is_empty()
        && tests.all(|test| test.is_some_and(|set| set.size() <= 1))
}

pub(super) fn find(data: &Sheets, notebook: &mut Notebook) {
    let essences = data
        .variables
        .iter()
        .map(|own| essence(&own.name))
        .collect_vec();
    let totals = (0..essences.len())
        .filter(|&at| data.variables[at].is_total)
        .collect_vec();
    let mut sheets_of = vec![Vec::new(); essences.len()];
    for sheet in &data.sheets {
        sheet
            .scope
            .iter()
            .for_each(|&own| sheets_of[own].push(sheet));
    }
    for (at, variable) in data.variables.iter().enumerate() {
        if !matches!(variable.format, Format::Number { .. }) || notebook.time_left().is_none() {
            continue;
        }
        let lists = sheets_of[at]
            .iter()
            .filter(|sheet| lists_amounts(sheet, at))
            .collect_vec();
        let is_like =
            |&total: &usize| !essences[at].is_empty() && are_alike(&essences[at], &essences[total]);
        let mut alike = totals.iter().copied().filter(is_like);
        let mut forgotten = |sheet: &Sheet, total: usize, effect: &str| {
            let (name, share) = (
                &variable.name,
                format!("sum {}", data.variables[total].name),
            );
            let sentence = format!(
                "a column is {} in {} and {} {effect}",
                quoted(name),
                sheet.name,
                quoted(&share)
            );
            notebook
                .findings
                .push(Finding::of_heading(&sheet.name, name, &share, sentence));
        };
        if variable.is_total {
            for sheet in &lists {
                forgotten(
                    sheet,
                    at,
                    "elsewhere; without `sum` it tests the total, and adds nothing",
                );
            }
            // The check of spellings has those whose whole names are alike.
            let is_twin = |&other: &usize| {
                other < at
                    && essences[at] == essences[other]
                    && !variable.is_computed
                    && !data.variables[other].is_computed
                    && sheets_of[at].is_empty()
                    && sheets_of[other].is_empty()
                    && !are_alike(
                        &squashed(&variable.name),
                        &squashed(&data.variables[other].name),
                    )
                    && !data
                        .sheets
                        .iter()
                        .any(|sheet| gives(sheet, at) && gives(sheet, other))
            };
            notebook
                .findings
                .extend(alike.find(is_twin).map(|other| of_names(data, at, other)));
        } else if lists.len() < sheets_of[at].len() {
            // A rule tests it, so it is meant to be a property.
        } else if let Some(total) = alike.next() {
            for sheet in lists
                .iter()
                .filter(|sheet| !gives(sheet, total) && sheet.scope[0] != at)
            {
                forgotten(sheet, total, "elsewhere; it adds nothing to that total");
            }
        } else if essences[at] == "price"
            && lists.len() > 1
            && lists.iter().all(|sheet| sheet.scope[0] != at)
        {
            forgotten(
                lists[0],
                at,
                "nowhere; without `sum` the sheets must agree on it, and nothing is added up",
            );
        }
    }
}
