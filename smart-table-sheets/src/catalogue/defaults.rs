//! Reads what a heading such as `lamp default None` preselects. It rules nothing out.

use smart_table_rules::datum::{Format, quoted};

use super::data::{Slip, SlipKind, Variable};
use super::extras::group_in;
use super::header::{self, Headed};
use crate::notation::{
    Commas, Habits, Parser, folded_case, folded_name, is_slip_for, truth, units,
};
use crate::sheet::{Source, TableError, TableErrorKind, cell_name};

const KEYWORD: &str = " default ";

/// A default as it is written.
pub(super) struct Preselection {
    column: String,
    value: String,
    source: Source,
    place: String,
}

/// Cuts the defaults off the headings. The word may also be part of a name, as in `fan default speed`,
/// so what follows it must be a number or a value of the column, unless the heading shows more.
pub(super) fn take(sheets: &mut [Headed], slips: &mut Vec<Slip>) -> Vec<Preselection> {
    let mut taken = Vec::new();
    for sheet in 0..sheets.len() {
        let header = sheets[sheet].header().clone();
        for (at, text) in header.filled() {
            let Some((heading, value)) = split(text) else {
                continue;
            };
            let (own, column) = (
                &sheets[sheet],
                heading.split(':').next().unwrap_or_default().trim(),
            );
            let is_namesake = |text: &str| folded_name(text) == folded_name(column);
            let mut cells = own.body().iter().map(|row| row.content(at));
            let is_value = |cell: &str| folded_case(cell.trim_matches('"')) == folded_case(&value);
            let is_listed_in = |other: &Headed| {
                let mut columns = other
                    .header()
                    .filled()
                    .filter(|(_, text)| is_namesake(text));
                columns.any(|(at, _)| other.body().iter().any(|row| is_value(row.content(at))))
            };
            let is_meant = heading.contains(':')
                || group_in(column).is_some()
                || Habits::PLAIN.number(&value).is_some()
                || cells.clone().any(is_value)
                || sheets.iter().any(is_listed_in);
            let place = cell_name(header.row, at);
            if header.filled().any(|(_, text)| is_namesake(text)) {
                // Beside `fan`, the heading `fan default 2` can only be another column.
            } else if is_meant {
                let column = group_in(column).unwrap_or(column).into();
                taken.push(Preselection {
                    column,
                    value,
                    source: own.sheet.source.clone(),
                    place,
                });
                let own = &mut sheets[sheet];
                own.sheet.records[own.header].cells[at].text = heading.into();
            } else if at == 0 || cells.any(|cell| is_slip_for(&value, cell)) {
                let sentence = format!(
                    "{} in {}, {place} is taken as the name of a column, since no row has {}; correct \
                     the default, or put the heading in quotes",
                    quoted(text),
                    own.name,
                    quoted(&value)
                );
                slips.push(Slip::new(
                    SlipKind::Doubt,
                    &own.name,
                    Some(header.row),
                    sentence,
                ));
            }
        }
    }
    taken
}

/// What stands before the keyword in the heading of an input, and the value after it.
fn split(text: &str) -> Option<(&str, String)> {
    let start = text.to_ascii_lowercase().rfind(KEYWORD)?;
    let (heading, value) = (text[..start].trim(), text[start + KEYWORD.len()..].trim());
    let is_input = !header::is_marked(text) && !text.starts_with(['#', '"']);
    // In `mode: quiet, default speed` it is part of a value.
    let is_in_list = heading.ends_with([',', ':']) || heading.contains(':') && value.contains(", ");
    let parser = Parser {
        commas: Commas::Separate,
        has_escapes: false,
    };
    (is_input && !is_in_list && !value.contains(':')).then(|| (heading, parser.value(value).text))
}

pub(super) fn apply(taken: &[Preselection], variables: &mut [Variable]) -> Result<(), TableError> {
    for Preselection {
        column,
        value,
        source,
        place,
    } in taken
    {
        let error = |problem: &str| {
            let cause = format!("the default {} {problem} {}", quoted(value), quoted(column));
            source
                .error(TableErrorKind::Malformed, cause)
                .at(place.clone())
        };
        let is_named = |name: &str| folded_name(name) == folded_name(column);
        let plain = variables.iter().position(|own| is_named(&own.name));
        let plain = plain
            .or_else(|| units::find_without_unit(column, variables.iter().map(|own| &*own.name)));
        let extra = |name: &str| {
            let is_it = |own: &Variable| {
                own.extra.as_ref().is_some_and(|own| {
                    is_named(&own.group) && folded_name(&own.name) == folded_name(name)
                })
            };
            variables.iter().position(is_it).map(|at| (at, 1))
        };
        let chosen = match plain {
            Some(at) => value_of(&variables[at], value).map(|value| vec![(at, value)]),
            None => extra(value)
                .map(|only| vec![only])
                .or_else(|| value.split(',').map(extra).collect()),
        };
        for (at, value) in chosen.ok_or_else(|| error("is not a value of"))? {
            if *variables[at].default.get_or_insert(value) != value {
                return Err(error("is not the one that another sheet gives"));
            }
        }
    }
    Ok(())
}

fn value_of(variable: &Variable, text: &str) -> Option<i64> {
    let value = match &variable.format {
        Format::Text(symbols) => symbols.find(text)? as i64,
        Format::Bool => truth(text, true)?.into(),
        Format::Date => Habits::UNKNOWN.date(text)?.ok()?.days().into(),
        format => {
            let units = Habits::UNKNOWN.number(text)?.ok()?.value.units();
            i64::try_from(units / format.unit())
                .ok()
                .filter(|_| units % format.unit() == 0)?
        }
    };
    (variable.values.contains(value) && !variable.is_total).then_some(value)
}
