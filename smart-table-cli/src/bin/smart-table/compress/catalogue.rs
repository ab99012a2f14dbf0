//! A sheet as `configure` reads it: every column has a finite set of values.

use std::path::Path;

use smart_table_core::{Entry, Relation, ValueSet};
use smart_table_rules::Span;
use smart_table_rules::datum::{Format, Symbols, quoted};
use smart_table_sheets::catalogue::{self, Axis, Given, Row, Sheet, Sheets, Variable, Way};
use smart_table_sheets::decision::HitPolicy;
use smart_table_sheets::notation::folded_name;
use smart_table_sheets::sheet::{self, Source, TableError, TableErrorKind};

use super::cells::Speller;
use super::groups::Groups;
use super::input::{Between, Declaration, Input, Scale, Step, place_of};
use super::table::{Table, equal_or_not, with_open_ends};

/// A link that goes by the order of texts is listed value by value, in up to this many rows.
const MAX_LISTED_WAYS: usize = 100_000;

/// What becomes of a sheet's outputs and shares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    /// Each row has one value for each.
    AreKept,
    /// They are columns like the others, as in a `smart_table!`.
    AreInputs,
}

pub fn read(path: &Path, name: Option<&str>, outputs: Outputs) -> Result<Table, TableError> {
    let sheets = catalogue::read(sheet::Input::Disk(path))?;
    let picked = pick(&sheets, name)
        .map_err(|cause| Source::new(path).error(TableErrorKind::NoTable, cause))?;
    table_of(&sheets, picked, outputs, Symbols::new(false))
}

/// The sheet for fewer rows, if it reads back as the same table.
pub fn proved_sheet(original: &Table, fewer: &Table) -> Option<String> {
    let text = super::sheet::write(fewer);
    let sheets = sheet::Input::with_files([("sheet.csv", &text)], catalogue::read).ok()?;
    let again = table_of(
        &sheets,
        &sheets.sheets[0],
        Outputs::AreKept,
        original.texts.clone(),
    )
    .ok()?;
    original.is_equivalent(&again).then_some(text)
}

fn pick<'s>(sheets: &'s Sheets, name: Option<&str>) -> Result<&'s Sheet, String> {
    let is_named = |sheet: &&Sheet| {
        let stem = sheet
            .source
            .file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let names = [&*sheet.name, sheet.source.table.as_deref().unwrap_or(&stem)];
        name.is_none_or(|name| {
            names
                .iter()
                .any(|own| folded_name(own) == folded_name(name))
        })
    };
    let names = || Vec::from_iter(sheets.sheets.iter().map(|own| quoted(&own.name))).join(", ");
    match (
        &Vec::from_iter(sheets.sheets.iter().filter(is_named))[..],
        name,
    ) {
        (&[only], _) => Ok(only),
        ([], Some(name)) => Err(format!(
            "there is no sheet {}; there is {}",
            quoted(name),
            names()
        )),
        _ => Err(format!(
            "there are several sheets; name one of {} with --table",
            names()
        )),
    }
}

fn table_of(
    sheets: &Sheets,
    sheet: &Sheet,
    outputs: Outputs,
    mut texts: Symbols,
) -> Result<Table, TableError> {
    refuse_what_would_be_lost(sheets, sheet)?;
    let mut scope = tested_variables(sheets, sheet)?;
    let variables = scope.iter().map(|&own| &sheets.variables[own]);
    let mut inputs = Vec::from_iter(variables.map(|own| input_of(own, &mut texts)));
    let mut given =
        Vec::from_iter((0..sheet.given.len()).map(|at| given_input(sheets, sheet, at, &mut texts)));
    if outputs == Outputs::AreInputs {
        scope.extend(sheet.given.iter().map(|own| own.variable));
        inputs.append(&mut given);
    }
    let (speller, mut groups) = (Speller::new(&inputs, &texts), Groups::default());
    for row in sheet.rows.iter().filter(|row| !row.ways.is_empty()) {
        let variables = sheet
            .given
            .iter()
            .map(|own| &sheets.variables[own.variable]);
        let values = variables
            .zip(&row.given)
            .map(|(variable, own)| renumbered(&ValueSet::from_iter(own.fixed()), variable, &texts));
        let values = Vec::from_iter(values.filter_map(|value| value.min()));
        let mut rows = entries_of(row, (sheets, sheet), &scope, &texts)?;
        if outputs == Outputs::AreInputs {
            let columns = (scope.len() - values.len()..).zip(&values);
            let entries =
                columns.map(|(column, &value)| Entry::compare(column, Relation::Eq, value));
            rows.iter_mut().for_each(|row| row.extend(entries.clone()));
        }
        let cells = given
            .iter()
            .zip(values)
            .map(|(input, value)| speller.value(input, value));
        groups.add(cells.collect(), rows, 0);
    }
    let heading = |(input, own): (&Input, &Given)| {
        let mark = if own.is_share { "sum" } else { "out" };
        format!("{mark} {}", speller.heading(input))
    };
    Ok(Table {
        source: sheet.source.clone(),
        rows_in_file: sheet.rows.len(),
        policy: HitPolicy::Unique,
        allows_gaps: false,
        outputs: given.iter().zip(&sheet.given).map(heading).collect(),
        inputs,
        texts,
        groups: groups.finish(),
    })
}

fn refuse_what_would_be_lost(sheets: &Sheets, sheet: &Sheet) -> Result<(), TableError> {
    let mut variables = sheet.scope.iter().map(|&own| &sheets.variables[own]);
    let mut amounts = sheet.rows.iter().flat_map(|row| &row.given);
    let lost = if amounts.any(|own| own.fixed().is_none()) {
        "formulas"
    } else if variables.clone().any(|own| own.extra.is_some()) {
        "extras"
    } else if variables.any(|own| own.default.is_some()) {
        "a column with a default"
    } else {
        return Ok(());
    };
    let cause = format!("it has {lost}, which a compressed sheet cannot keep");
    Err(sheet.source.error(TableErrorKind::Unsupported, cause))
}

/// Those that choose a row, which are all but the outputs.
fn tested_variables(sheets: &Sheets, sheet: &Sheet) -> Result<Vec<usize>, TableError> {
    let is_output = |variable| {
        sheet
            .given
            .iter()
            .any(|own| own.variable == variable && !own.is_share)
    };
    let tested = Vec::from_iter(sheet.scope.iter().copied().filter(|&own| !is_output(own)));
    let Some(&total) = tested.iter().find(|&&own| sheets.variables[own].is_total) else {
        return Ok(tested);
    };
    let name = quoted(&sheets.variables[total].name);
    let cause = format!("it tests the total {name}, whose values no heading can declare");
    Err(sheet.source.error(TableErrorKind::Unsupported, cause))
}

/// A share or an output, as a column with the values that the sheet gives it.
fn given_input(sheets: &Sheets, sheet: &Sheet, at: usize, texts: &mut Symbols) -> Input {
    let mut variable = sheets.variables[sheet.given[at].variable].clone();
    variable.values = sheet
        .rows
        .iter()
        .filter_map(|row| row.given[at].fixed())
        .collect();
    let mut input = input_of(&variable, texts);
    input.declaration.has_values = !sheet.given[at].is_share;
    input
}

/// Rows on the variables of `scope` that between them hold where a row is chosen, whatever it gives.
fn entries_of(
    row: &Row,
    (sheets, sheet): (&Sheets, &Sheet),
    scope: &[usize],
    texts: &Symbols,
) -> Result<Vec<Vec<Entry>>, TableError> {
    let (place, mut rows) = (|| format!("row {}", row.number), Vec::new());
    let too_large = || {
        sheet
            .source
            .too_large(MAX_LISTED_WAYS, "alternatives in a row that compares texts")
            .at(place())
    };
    for way in &row.ways {
        for mut way in restated(way, sheets, texts).ok_or_else(too_large)? {
            way.tests.retain(|(axis, _)| {
                sheet
                    .given
                    .iter()
                    .all(|own| *axis != Axis::Value(own.variable))
            });
            let mut named = way.tests.iter().flat_map(|(axis, _)| axis.variables());
            if let Some(output) = named.find(|own| !scope.contains(own)) {
                let name = quoted(&sheets.variables[output].name);
                let cause =
                    format!("a cell is compared with the output {name}; write it without `out`");
                return Err(sheet
                    .source
                    .error(TableErrorKind::Unsupported, cause)
                    .at(place()));
            }
            rows.append(
                &mut way
                    .entries(|variable| scope.iter().take_while(|&&own| own != variable).count()),
            );
        }
    }
    Ok(rows)
}

fn input_of(variable: &Variable, texts: &mut Symbols) -> Input {
    let mut own_texts = Vec::new();
    let scale = match &variable.format {
        &Format::Number { places, .. } => Scale::Number {
            unit: variable.format.unit(),
            places,
            between: Between::Refused,
        },
        Format::Date => Scale::Date,
        Format::Bool => Scale::Bool,
        Format::Text(symbols) => {
            let names = variable
                .values
                .values()
                .filter_map(|own| symbols.names.get(own as usize));
            own_texts.extend(names.map(|name| place_of(name, texts)));
            Scale::Text
        }
    };
    Input {
        name: variable.name.clone(),
        scale,
        values: renumbered(&variable.values, variable, texts),
        declaration: Declaration {
            kind: None,
            has_values: true,
            step: Step::WhereEven,
        },
        texts: own_texts,
        is_verbatim: false,
    }
}

/// Some of a variable's values, with texts by their places among the table's.
fn renumbered(set: &ValueSet, variable: &Variable, texts: &Symbols) -> ValueSet {
    let Format::Text(symbols) = &variable.format else {
        return set.clone();
    };
    let set = set.intersection(&variable.values);
    let names = set
        .values()
        .filter_map(|own| symbols.names.get(own as usize));
    names
        .filter_map(|name| Some(texts.find(name)? as i64))
        .collect()
}

/// Ways that between them say the same, with texts by their places among the table's. That numbering
/// has another order, so a link that goes by the order is listed. `None` if that takes too many.
fn restated(way: &Way, sheets: &Sheets, texts: &Symbols) -> Option<Vec<Way>> {
    let (variables, mut ways) = (&sheets.variables, vec![Way::default()]);
    for (axis, set) in &way.tests {
        let set = match *axis {
            Axis::Value(own) => renumbered(set, &variables[own], texts),
            Axis::Difference(own, other) if !matches!(variables[own].format, Format::Text(_)) => {
                with_open_ends(set, &variables[own].values, &variables[other].values)
            }
            Axis::Difference(own, other) => match equal_or_not(set) {
                Some(set) => set,
                None if ways.len() as u64 * variables[other].values.size()
                    > MAX_LISTED_WAYS as u64 =>
                {
                    return None;
                }
                None => {
                    let for_value = |(mut way, value): (Way, i64)| {
                        let shift = |span: Span| {
                            Span::new(
                                span.low.saturating_add(value),
                                span.high.saturating_add(value),
                            )
                        };
                        let sets = [
                            ValueSet::from_spans(set.spans().map(shift)),
                            ValueSet::from_iter([value]),
                        ];
                        for (end, set) in [own, other].into_iter().zip(sets) {
                            way.require(
                                Axis::Value(end),
                                &renumbered(&set, &variables[end], texts),
                            );
                        }
                        way
                    };
                    let pairs = ways.iter().flat_map(|way| {
                        variables[other]
                            .values
                            .values()
                            .map(|value| (way.clone(), value))
                    });
                    ways = pairs.map(for_value).collect();
                    continue;
                }
            },
        };
        ways.iter_mut().for_each(|way| way.require(*axis, &set));
    }
    Some(ways)
}
