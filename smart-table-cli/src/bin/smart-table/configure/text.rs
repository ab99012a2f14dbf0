//! The answers of `configure`, as text.

use super::answer::{Answer, Remaining, Repair};
use super::orders::Fault;
use super::report::Report;
use smart_table_core::catalogue::Variable;
use smart_table_core::decide::Kind;
use smart_table_core::{Count, Decision, ValueSet};
use std::io::{self, Write};

/// A longer cell does not widen its column any further.
const MAX_COLUMN_WIDTH: usize = 60;

pub fn write(report: &Report<'_>, out: &mut impl Write) -> io::Result<()> {
    let dropped = report.dropped.iter().flatten();
    let mut lines: Vec<_> = dropped.map(|own| format!("dropped {own}")).collect();
    lines.extend((!lines.is_empty()).then(String::new));
    match &report.answer {
        Answer::Remaining(remaining) => lines.extend(what_remains(report, remaining)),
        Answer::Conflict(reason, repairs) => {
            lines.push(format!("conflict: {reason}"));
            lines.extend(
                reason
                    .shops_words()
                    .iter()
                    .map(|own| format!("reason: {own}")),
            );
            lines.extend(repairs.iter().filter_map(|repair| advice(report, repair)));
        }
        Answer::Checked { orders, invalid } => {
            lines.extend(invalid.iter().map(|(line, fault)| match fault {
                Fault::Cell(message) => format!("line {line}: {message}"),
                Fault::Conflict(reason) => format!("line {line}: {reason}"),
            }));
            let noun = if *orders == 1 { "order" } else { "orders" };
            lines.push(match invalid.len() {
                0 => format!("{orders} {noun} checked, all valid"),
                count => format!("{orders} {noun} checked, {count} invalid"),
            });
        }
    }
    lines
        .iter()
        .try_for_each(|line| writeln!(out, "{}", printable(line)))
}

fn advice(report: &Report<'_>, repair: &Repair) -> Option<String> {
    let wanted = report.catalogue.describe(repair.wanted);
    let choices = report.describe(repair.take_back.as_ref()?);
    let choices = match choices.split_last()? {
        (only, []) => only.clone(),
        (last, others) => format!("{} and {last}", others.join(", ")),
    };
    Some(format!("repair: to have {wanted}, take back {choices}"))
}

fn what_remains(report: &Report<'_>, remaining: &Remaining<'_>) -> Vec<String> {
    // The names in a sheet have spaces in them, and those of XCSP3 have none.
    let separator = if report.catalogue.has_sheets() {
        ", "
    } else {
        " "
    };
    let options = remaining.values.iter().map(|(variable, left)| {
        let Some(left) = left else {
            return [
                variable.name(),
                "?",
                "too costly to list; its range is below",
            ]
            .map(String::from);
        };
        let is_chosen = |value| {
            (report.configurator.decisions()).contains(&Decision::is(variable.var(), value))
        };
        let mark = if left.min().is_some_and(is_chosen) {
            " (chosen)"
        } else {
            ""
        };
        [
            variable.name().into(),
            format!("{} of {}", size(left), size(variable.values())),
            words(variable, left).join(separator) + mark,
        ]
    });
    let mut lines = table(["variable", "left", "values"].map(String::from), options);
    if !remaining.ranges.is_empty() {
        let ranges = remaining.ranges.iter().map(|(total, range)| {
            [
                total.name().into(),
                total.spell(*range.start()),
                total.spell(*range.end()),
            ]
        });
        lines.extend(table(
            ["total", "least", "greatest"].map(String::from),
            ranges,
        ));
    }
    if let Some((total, best)) = &remaining.cheapest {
        let values = (report.product_variables().into_iter())
            .map(|own| [own.name().into(), own.spell(best.value(own.var()))]);
        lines.extend(table(
            ["variable".into(), format!("at the least {}", total.name())],
            values,
        ));
    }
    lines.push(count_line(
        remaining.count.as_ref(),
        report.configurator.is_compiled(),
    ));
    lines
}

/// The lines of a table, with an empty line after them.
fn table<const N: usize>(
    header: [String; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Vec<String> {
    let rows: Vec<_> = std::iter::once(header).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..N - 1)
        .map(|at| width(at).unwrap_or(0).min(MAX_COLUMN_WIDTH))
        .collect();
    let line = |row: &[String; N]| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}  "));
        String::from_iter(padded) + &row[N - 1]
    };
    rows.iter().map(line).chain([String::new()]).collect()
}

/// Names and cells come from files, which must not drive a terminal.
pub fn printable(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        match character.is_control() {
            true => line.extend(character.escape_default()),
            false => line.push(character),
        }
    }
    line
}

fn count_line(count: Option<&Count>, is_compiled: bool) -> String {
    match count {
        Some(count) if *count == 1 => "1 configuration remains".into(),
        Some(count) => format!("{count:#} configurations remain"),
        None if is_compiled => "the count is unavailable: the totals have too many values to count them within their bounds".into(),
        None => "the count is unavailable: the model is too tangled to compile within --memory and --time-limit".into(),
    }
}

fn size(values: &ValueSet) -> u128 {
    let sizes = values
        .ranges()
        .map(|range| u128::from(range.end().abs_diff(*range.start())) + 1);
    sizes.sum()
}

/// Each value, or each run of three or more numbers or days.
fn words(variable: &Variable, values: &ValueSet) -> Vec<String> {
    let mut words = Vec::new();
    for range in values.ranges() {
        let (first, last) = (*range.start(), *range.end());
        if variable.kind() == Kind::Text || last.abs_diff(first) < 2 {
            words.extend(range.map(|value| variable.spell(value)));
        } else {
            words.push(format!(
                "{}..{}",
                variable.spell(first),
                variable.spell(last)
            ));
        }
    }
    words
}
