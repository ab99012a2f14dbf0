//! Values and sets as the macros spell them. `names` are those of an enum, or empty for integers.

use smart_table_rules::ValueSet;
use smart_table_rules::datum::Format;

use super::data::Model;
use crate::var::VarId;

impl Model {
    /// A value of a variable, as its users write it.
    pub(crate) fn spell(&self, var: VarId, code: i64) -> String {
        match self.formats.get(&var) {
            Some(format) => format.spell(code),
            None => value(self.vars[var as usize].value_names, code.into()),
        }
    }

    /// Some of its values, likewise.
    pub(crate) fn spell_set(&self, var: VarId, values: &ValueSet) -> String {
        match self.formats.get(&var) {
            Some(Format::Text(symbols)) => set(
                &Vec::from_iter(symbols.names.iter().map(String::as_str)),
                values,
            ),
            _ => set(self.vars[var as usize].value_names, values),
        }
    }
}

pub fn value(names: &[&str], value: i128) -> String {
    let name = usize::try_from(value)
        .ok()
        .and_then(|index| names.get(index));
    name.map_or_else(|| value.to_string(), |&name| name.to_owned())
}

pub fn set(names: &[&str], values: &ValueSet) -> String {
    if !names.is_empty() {
        let members = (0..)
            .zip(names)
            .filter(|&(index, _)| values.contains(index));
        return format!(
            "[{}]",
            Vec::from_iter(members.map(|(_, &name)| name)).join(", ")
        );
    }
    let parts = values.ranges().map(|range| match range.into_inner() {
        (low, high) if low == high => low.to_string(),
        (low, high) if low + 1 == high => format!("{low}, {high}"),
        (i64::MIN, i64::MAX) => "..".to_owned(),
        (i64::MIN, high) => format!("..={high}"),
        (low, i64::MAX) => format!("{low}.."),
        (low, high) => format!("{low}..={high}"),
    });
    match Vec::from_iter(parts).as_slice() {
        [range] if range.contains("..") => range.clone(),
        parts => format!("[{}]", parts.join(", ")),
    }
}
