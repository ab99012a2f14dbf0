//! Checks every table of a chain at compile time.
//!
//! The macro cannot see an enum's variants. If a gap needs an enum to have more than the tables
//! name, that enum is *closed*: the `match` that names its variants has no arm for others, and
//! rustc reports any that is missing.

use proc_macro2::TokenStream;
use smart_table_sheets::decision::{Report, Table};

use super::asked::Asked;
use crate::decision::file::relative;
use crate::decision::proof::{MAX_REPORTED, MAX_WORK, confirming, warning};
use crate::decision::signature::{Holds, with_help};
use crate::diagnostic::{Errors, Site};

/// What is wrong with the tables, each with its advice after a semicolon, and their dead rows.
fn findings(asked: &Asked<'_>) -> (Vec<String>, Vec<String>) {
    let (chain, given) = (&asked.files.chain, asked.question.given());
    let (mut faults, mut dead) = (Vec::new(), Vec::new());
    for &step in &asked.question.steps {
        let (table, report) = (
            &chain.steps[step].table,
            chain.check(step, MAX_WORK, &given).report,
        );
        let located = |finding: String| relative(&format!("{}: {finding}", table.source));
        faults.extend(
            faults_of(
                table,
                &report,
                asked.files.function.is_partial || table.allows_gaps,
            )
            .into_iter()
            .take(MAX_REPORTED)
            .map(located),
        );
        let rows = report.dead.iter().take(MAX_REPORTED);
        dead.extend(rows.map(|own| {
            located(format!(
                "the row on {} can never fire",
                table.name_rows(&[own.row], true)
            ))
        }));
    }
    (faults, dead)
}

fn faults_of(table: &Table, report: &Report, allows_gaps: bool) -> Vec<String> {
    let gaps = report
        .gaps
        .iter()
        .filter(|_| !allows_gaps)
        .map(|gap| format!("no row covers {gap}; add a row, or allow gaps with `#[partial]`"));
    let overlaps = report.overlaps.iter().filter(|overlap| overlap.is_forbidden).map(|overlap| {
        let (rows, region) = (table.name_rows(&overlap.rows, true), &overlap.region);
        format!("the rows on {rows} both match {}; they overlap in {region}, so narrow one, or write `hit: first` above the header", region.example_text())
    });
    let unproved = report
        .unproved
        .iter()
        .filter(|doubt| !allows_gaps || !doubt.contains("a row covers"))
        .cloned();
    let unfinished = (!report.are_faults_known).then(|| {
        "the check ran out of its budget, so the table is not proved; split the table".into()
    });
    gaps.chain(overlaps)
        .chain(unproved)
        .chain(unfinished)
        .collect()
}

/// Adds the errors. It gives whether each of the question's inputs is a closed enum, and the warnings.
pub fn prove(asked: &Asked<'_>, errors: &mut Errors) -> (Vec<bool>, TokenStream) {
    let (inputs, function) = (0..asked.question.inputs.len(), asked.files.function);
    let is_enum = |input: usize| {
        asked.argument(input).holds == Holds::Other && !asked.named(input).is_empty()
    };
    let findings_if = |are_closed: &[bool]| {
        let mut variants = vec![Vec::new(); function.arguments.len()];
        for input in inputs.clone().filter(|&input| are_closed[input]) {
            variants[asked.question.inputs[input].given.unwrap_or_default()] = asked.named(input);
        }
        asked
            .with_variants(&variants)
            .map(|closed| findings(&closed))
    };
    let (mut are_closed, (mut faults, dead)) = (vec![false; inputs.len()], findings(asked));
    if !faults.is_empty() && inputs.clone().any(is_enum) {
        are_closed = inputs.clone().map(is_enum).collect();
        faults = errors
            .keep(findings_if(&are_closed))
            .map_or(faults, |(closed, _)| closed);
        for input in inputs
            .clone()
            .filter(|&input| faults.is_empty() && is_enum(input))
        {
            are_closed[input] = false;
            are_closed[input] =
                !findings_if(&are_closed).is_ok_and(|(faults, _)| faults.is_empty());
        }
    }
    for input in inputs.filter(|&input| is_enum(input) && !asked.may_refuse() && !asked.has_result)
    {
        are_closed[input] |= asked
            .question
            .columns(&asked.files.chain, input)
            .iter()
            .any(|column| column.domain().2);
    }
    let site = Site::of(asked.files.path);
    faults
        .iter()
        .for_each(|fault| errors.push(with_help(site, fault)));
    (
        are_closed,
        confirming(
            function,
            &dead
                .iter()
                .map(|note| warning(function, site, note))
                .collect(),
        ),
    )
}
