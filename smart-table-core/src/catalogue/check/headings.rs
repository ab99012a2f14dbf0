//! Finds the headings under which prices are not added to their total, or a grid is read as columns.

use smart_table_rules::Collect;
use smart_table_rules::datum::Format;
use smart_table_sheets::catalogue::{Axis, Sheet, Sheets, Variable};
use smart_table_sheets::notation::folded_case;

use super::finding::{Finding, Notebook};
use super::spellings::{are_alike, of_names, squashed};
use crate::catalogue::error::quoted;

/// Names that shops use for one and the same total.
const WORDS_FOR_PRICE: [&str; 11] = [
    "price",
    "prices",
    "cost",
    "costs",
    "surcharge",
    "charge",
    "extracharge",
    "amount",
    "preis",
    "prix",
    "precio",
];
/// What stands beside a total's name without making it another.
const FILLERS: [&str; 14] = [
    "sum", "summe", "total", "add", "of", "in", "eur", "usd", "gbp", "chf", "euro", "unit", "each",
    "net",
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
    // A second column of one name gets a number when a sheet is exported.
    let unnumbered = essence.trim_end_matches(|c: char| c.is_ascii_digit());
    match WORDS_FOR_PRICE.contains(&unnumbered)
        || ["sum", "eur", "usd", "gbp", "chf", "€", "$", "£"].contains(&name)
    {
        true => "price".into(),
        false => essence.into(),
    }
}

fn gives(sheet: &Sheet, variable: usize) -> bool {
    sheet.given.iter().any(|own| own.variable == variable)
}

/// Whether a column beside the parts has one number in most rows and nothing in the others, as a list
/// of prices has.
fn lists_amounts(sheet: &Sheet, variable: usize) -> bool {
    let ways = sheet.ways();
    let tests = ways
        .iter()
        .filter_map(|way| way.test(Axis::Value(variable)))
        .collect_vec();
    sheet.scope.len() > 1
        && !sheet.rows.is_empty()
        && 2 * tests.len() >= ways.len()
        && tests.iter().all(|set| set.size() <= 1)
}

/// Without `sum`, a formula such as `price * 1.19` is the name of an option.
fn formula_as_text(data: &Sheets, variable: &Variable, totals: &[usize]) -> Option<Finding> {
    let computes = |text: &str| {
        let names = |&total: &usize| text.contains(&data.variables[total].name);
        (text.contains(" * ") || text.starts_with("round(")) && totals.iter().any(names)
    };
    let cell = variable.mentions.iter().find(|own| computes(&own.text))?;
    let (sheet, share) = (
        &data.sheets[cell.sheet].name,
        format!("sum {}", variable.name),
    );
    let sentence = format!(
        "{} in {sheet} row {} is taken as text; write {} above it if it is a formula",
        quoted(&cell.text),
        cell.row,
        quoted(&share)
    );
    Some(Finding::of_heading(sheet, &variable.name, &share, sentence))
}

/// A grid without its corner: the headings of a sheet that adds nothing are values of one column.
fn bare_grid(data: &Sheets, sheet: &Sheet, sheets_of: &[Vec<&Sheet>]) -> Option<Finding> {
    let (&first, others) = sheet.scope.split_first()?;
    let are_its_own = others.len() > 1 && others.iter().all(|&own| sheets_of[own].len() == 1);
    // The corner may have been written as `frame / gears`.
    let down = data.variables[first].name.split(['/', '|']).next()?.trim();
    let is_known = sheets_of[first].len() > 1 || down != data.variables[first].name;
    (sheet.given.is_empty() && are_its_own && is_known).then_some(())?;
    let across = data
        .variables
        .iter()
        .find(|variable| match &variable.format {
            Format::Text(symbols) => others
                .iter()
                .all(|&own| symbols.find(&data.variables[own].name).is_some()),
            _ => false,
        })?;
    let corner = format!("{down} \\ {}", across.name);
    let sentence = format!(
        "the headings of {} are values of {}, and are taken as columns; if it is a grid, write {} in \
         its corner, and `sum price` above it if it has prices",
        sheet.name,
        across.name,
        quoted(&corner)
    );
    Some(Finding::of_heading(&sheet.name, down, &corner, sentence))
}

/// `mount type` beside `mount`: a property of parts that ties its sheet to no other, and that has the
/// values of another property and the start of its name.
fn loose_property(data: &Sheets, at: usize, sheets_of: &[Vec<&Sheet>]) -> Option<Finding> {
    let property = |at: usize| match &data.variables[at].format {
        Format::Text(symbols) if sheets_of[at].iter().all(|sheet| sheet.scope[0] != at) => {
            Some((squashed(&data.variables[at].name), symbols))
        }
        _ => None,
    };
    let ([sheet], (name, symbols)) = (&sheets_of[at][..], property(at)?) else {
        return None;
    };
    let is_meant = |&other: &usize| {
        property(other).is_some_and(|(known, others)| {
            let are_related =
                name.starts_with(&known) || sheets_of[other].len() > 1 && known.starts_with(&name);
            are_related
                && !are_alike(&name, &known)
                && !sheet.scope.contains(&other)
                && symbols.names.len() > 1
                && symbols.names.iter().all(|own| others.find(own).is_some())
        })
    };
    let is_linked = sheet
        .ways()
        .iter()
        .flat_map(|way| &way.tests)
        .any(|test| matches!(test.0, Axis::Difference(..)));
    (0..sheets_of.len())
        .filter(|_| !is_linked)
        .find(is_meant)
        .map(|other| of_names(data, at, other))
}

/// `anyof extras` is the name of a column, of which one option must be taken.
fn misspelt_extras(data: &Sheets, variable: &Variable) -> Option<Finding> {
    let name = folded_case(&variable.name);
    let rest = ["anyof ", "any_of ", "any-of ", "any off "]
        .iter()
        .find_map(|start| name.strip_prefix(start))?;
    let (sheet, meant) = (&data.sheets[variable.sheet].name, format!("any of {rest}"));
    let sentence = format!(
        "{} in {sheet} lets just one be chosen; for extras, write {}",
        quoted(&variable.name),
        quoted(&meant)
    );
    Some(Finding::of_heading(sheet, &variable.name, &meant, sentence))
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
    for sheet in &data.sheets {
        notebook.findings.extend(bare_grid(data, sheet, &sheets_of));
    }
    for (at, variable) in data.variables.iter().enumerate() {
        notebook
            .findings
            .extend(formula_as_text(data, variable, &totals));
        notebook.findings.extend(misspelt_extras(data, variable));
        if notebook.time_left().is_some() {
            notebook
                .findings
                .extend(loose_property(data, at, &sheets_of));
        }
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
