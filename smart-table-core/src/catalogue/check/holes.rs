//! Finds the values that the bands of a sheet of prices leave out, as `<= 1000` and `1200..=1800` do.

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, ValueSet};
use smart_table_sheets::catalogue::{Axis, Sheet, Sheets, Variable, Way};

use super::finding::{Finding, FindingKind, Notebook};

pub(super) fn find(data: &Sheets, notebook: &mut Notebook) {
    for sheet in data
        .sheets
        .iter()
        .filter(|own| own.given.iter().any(|given| given.is_share))
    {
        for &at in &sheet.scope {
            let variable = &data.variables[at];
            let is_measure = matches!(variable.format, Format::Number { .. } | Format::Date);
            if !is_measure || !variable.is_declared && !variable.is_total {
                continue;
            }
            if let Some((hole, row)) = first_hole(sheet, at, variable, notebook) {
                notebook.findings.push(finding(sheet, variable, &hole, row));
            }
        }
    }
}

/// Some values without a price, and a row of the bands that lack them. The bands of one part may
/// end early, since it is not made in all sizes. Values that no row at all has are a hole too.
fn first_hole(
    sheet: &Sheet,
    at: usize,
    variable: &Variable,
    notebook: &mut Notebook,
) -> Option<(ValueSet, usize)> {
    let (axis, mut bands) = (Axis::Value(at), Vec::new());
    let is_output = |own: Axis| {
        sheet
            .given
            .iter()
            .any(|given| !given.is_share && own == Axis::Value(given.variable))
    };
    for row in &sheet.rows {
        for way in &row.ways {
            let others = way
                .tests
                .iter()
                .filter(|(own, _)| *own != axis && !is_output(*own));
            let others = Way {
                tests: others.cloned().collect_vec(),
            };
            bands.push((
                way.test(axis).unwrap_or(&variable.values),
                others,
                row.number,
            ));
        }
    }
    let is_band = |values: &ValueSet| values.size() > 1 && *values != variable.values;
    let mut last_row = None;
    for (_, others, row) in bands.iter().filter(|own| is_band(own.0)) {
        notebook.time_left()?;
        let beside = bands.iter().filter(|own| own.1.meets(others));
        let priced = ValueSet::union_of(beside.map(|own| own.0));
        let within = ValueSet::between(priced.min()?.into(), priced.max()?.into());
        let hole = within.intersection(&variable.values).difference(&priced);
        if !hole.is_empty() {
            return Some((hole, *row));
        }
        last_row = Some(*row);
    }
    let rest = variable
        .values
        .difference(&ValueSet::union_of(bands.iter().map(|own| own.0)));
    (!rest.is_empty() && !variable.is_total).then_some((rest, last_row?))
}

fn finding(sheet: &Sheet, variable: &Variable, hole: &ValueSet, row: usize) -> Finding {
    // The first run of values ends where one with a price comes, whatever the step is.
    let first = hole.min().unwrap_or_default();
    let after = ValueSet::between(first.into(), i128::MAX).intersection(&variable.values);
    let end = after.difference(hole).min().map_or(i128::MAX, i128::from);
    let last = hole
        .intersection(&ValueSet::between(first.into(), end))
        .max()
        .unwrap_or(first);
    let [first, last] = [first, last].map(|value| variable.format.spell(value));
    let values = if first == last {
        first.clone()
    } else {
        format!("{first} to {last}")
    };
    let sentence = format!(
        "{} has no band for {} {values} beside that of row {row}, so that cannot be bought",
        sheet.name, variable.name
    );
    let mut finding = Finding::new(FindingKind::Hole, sentence);
    (finding.variable, finding.value) = (Some(variable.name.clone()), Some(first));
    finding.at(&sheet.name, Some(row))
}
