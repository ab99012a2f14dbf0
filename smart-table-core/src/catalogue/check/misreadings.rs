//! Finds what a sheet can rightly say, but most likely did not mean to.

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, sort};
use smart_table_sheets::catalogue::{Mention, Sheets};

use super::finding::{Finding, FindingKind, Notebook};
use crate::catalogue::error::quoted;
use crate::catalogue::reason::Reason;

pub(super) fn find(data: &Sheets, notebook: &mut Notebook) {
    for at in 0..data.sheets.len() {
        notebook.findings.append(&mut names_with_commas(data, at));
    }
}

/// A part such as `Brooks B17, honey` is read as a list of two. The sign of that is two values of a
/// priced list that are first named in one cell, in every sheet that names either.
fn names_with_commas(data: &Sheets, at: usize) -> Vec<Finding> {
    let sheet = &data.sheets[at];
    let Some(part) = sheet.scope.first().map(|&own| &data.variables[own]) else {
        return Vec::new();
    };
    let is_priced_list = part.sheet == at && sheet.given.iter().any(|own| own.is_share);
    if !is_priced_list || part.is_declared || !matches!(part.format, Format::Text(_)) {
        return Vec::new();
    }
    let mut by_value = part.mentions.iter().collect_vec();
    sort::by_key(&mut by_value, |own| sort::signed(own.value));
    let places = |value: i64| {
        let from = by_value[by_value.partition_point(|own| own.value < value)..].iter();
        let own = from.take_while(|own| own.value == value);
        own.map(|own| (own.sheet, own.row)).collect_vec()
    };
    let here = part
        .mentions
        .iter()
        .filter(|own| own.sheet == at)
        .collect_vec();
    let finding = |cell: &[&Mention]| {
        let [first, second, ..] = cell else {
            return None;
        };
        (places(first.value) == places(second.value)).then(|| {
            let sentence = format!(
                "{} and {} in {} row {} are taken as two values of {}; if they are one name, type \
                 quotes around it in the cell, and if not, give each a row",
                quoted(&first.text),
                quoted(&second.text),
                sheet.name,
                first.row,
                part.name
            );
            let mut finding = Finding::new(FindingKind::Spelling, sentence);
            finding.variable = Some(part.name.clone());
            (finding.value, finding.other) = (Some(first.text.clone()), Some(second.text.clone()));
            finding.at(&sheet.name, Some(first.row))
        })
    };
    let cells = here.chunk_by(|own, next| own.row == next.row);
    cells.filter_map(finding).collect_vec()
}

/// Advice for a catalogue without products, if two of the sheets to blame have a column of one name
/// and no value in common there, as with a `description`.
pub(super) fn clashing_column(data: &Sheets, reason: &Reason) -> Option<String> {
    let [first, second] = reason.obstacles() else {
        return None;
    };
    let mut texts = (data.variables.iter()).filter(|own| matches!(own.format, Format::Text(_)));
    let clashing = texts.find(|variable| {
        let [first, second] = [first, second].map(|obstacle| {
            variable.values_named(&|at| obstacle.sheet() == Some(&data.sheets[at].name))
        });
        !first.is_empty() && !second.is_empty() && first.intersection(&second).is_empty()
    })?;
    Some(format!(
        "; they must agree on {}, and have no value of it in common. If it only describes a part, \
         start its heading with `#`",
        quoted(&clashing.name)
    ))
}
