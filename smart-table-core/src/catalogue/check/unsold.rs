//! Finds the options that no product has.

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, ValueSet, sort};
use smart_table_sheets::catalogue::{Axis, Mention, Sheets};

use super::finding::{Finding, FindingKind, Notebook};
use crate::catalogue::named::Catalogue;
use crate::catalogue::variable::Variable;
use crate::configure::{Configurator, Decision};

/// Reasons take searches, so only this many options get one.
const MAX_REASONS: usize = 200;

/// For each variable, the values that are named and that no product has. A number that merely lies
/// in a declared range is no option.
pub(super) fn find(
    catalogue: &Catalogue,
    configurator: &Configurator,
    notebook: &mut Notebook,
) -> Option<Vec<ValueSet>> {
    let (data, variables) = (&*catalogue.data, catalogue.variables());
    let valid = configurator
        .valid_values()
        .ok()
        .or_else(|| notebook.give_up())?;
    let mut unsold = Vec::new();
    for (at, variable) in variables.iter().enumerate() {
        let named = match (data.variables.get(at), &variable.format) {
            (Some(own), _) => own.values_named(&|_| true),
            (None, Format::Text(_) | Format::Bool) => variable.values.clone(),
            (None, _) => ValueSet::default(),
        };
        unsold.push(match named.is_empty() {
            true => named,
            false => {
                let sold = valid
                    .value_set(variable.var)
                    .ok()
                    .or_else(|| notebook.give_up())?;
                named.intersection(&variable.values).difference(sold)
            }
        });
    }

    for (at, variable) in variables
        .iter()
        .enumerate()
        .filter(|(at, _)| !unsold[*at].is_empty())
    {
        let mentions = data.variables.get(at).map_or(&[][..], |own| &own.mentions);
        let mut by_value = mentions.iter().collect_vec();
        sort::by_key(&mut by_value, |own| sort::signed(own.value));
        let implied = properties_of_unsold(data, at, &unsold);
        for value in unsold[at].difference(&implied).values() {
            let has_time = notebook.findings.len() < MAX_REASONS && notebook.time_left().is_some();
            let mention = by_value
                .get(by_value.partition_point(|own| own.value < value))
                .copied();
            let finding = finding(
                catalogue,
                has_time.then_some(configurator),
                variable,
                value,
                mention,
            );
            notebook.findings.push(finding);
        }
    }
    Some(unsold)
}

/// The values of a property, such as a length, that its sheet gives only to parts that are never
/// sold. Those parts are findings, and their properties would be the same findings again.
fn properties_of_unsold(data: &Sheets, variable: usize, unsold: &[ValueSet]) -> ValueSet {
    let Some(sheet) = data
        .variables
        .get(variable)
        .map(|own| &data.sheets[own.sheet])
    else {
        return ValueSet::default();
    };
    let part = sheet.scope[0];
    let is_property =
        part != variable && data.variables[part].sheet == data.variables[variable].sheet;
    let ways = sheet.ways().into_iter().filter(|_| is_property);
    let own = ways.filter_map(|way| {
        let is_unsold = way
            .test(Axis::Value(part))?
            .difference(&unsold[part])
            .is_empty();
        is_unsold.then_some(
            way.test(Axis::Value(variable))?
                .intersection(&unsold[variable]),
        )
    });
    ValueSet::union_of(&own.collect_vec())
}

fn finding(
    catalogue: &Catalogue,
    configurator: Option<&Configurator>,
    variable: &Variable,
    value: i64,
    mention: Option<&Mention>,
) -> Finding {
    let asked = Decision::is(variable.var, value);
    let why = configurator.and_then(|own| own.why_not(variable.var, value).ok()?);
    let sentence = match why {
        Some(why) => catalogue.reason(&why, Some(asked)).to_string(),
        None => format!("{} is never possible", catalogue.describe(asked)),
    };
    let mut finding = Finding::new(FindingKind::NeverSold, sentence);
    (finding.variable, finding.value) = (Some(variable.name.clone()), Some(variable.spell(value)));
    match mention {
        Some(own) => finding.at(&catalogue.data.sheets[own.sheet].name, Some(own.row)),
        None => finding,
    }
}
