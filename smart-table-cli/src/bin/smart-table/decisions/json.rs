//! JSON as text. A tree of `serde_json` would round a decimal to a double.

use smart_table_core::decide::{Datum, Region};
use smart_table_sheets::formula::Value;

pub fn string(text: &str) -> String {
    let escaped = serde_json::to_string(text).unwrap_or_default();
    // The controls beyond ASCII are valid as they are, but a terminal would act on them.
    let escape = |c: char| {
        if c.is_control() {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.into()
        }
    };
    match escaped.contains(char::is_control) {
        true => escaped.chars().map(escape).collect(),
        false => escaped,
    }
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!(
        "[{}]",
        Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
    )
}

pub fn object<'k>(fields: impl IntoIterator<Item = (&'k str, String)>) -> String {
    let mut text = String::from("{");
    for (key, value) in fields {
        text.extend([
            if text.len() > 1 { ", " } else { "" },
            &string(key),
            ": ",
            &value,
        ]);
    }
    text + "}"
}

pub fn datum(value: Option<&Datum<'_>>) -> String {
    match value {
        None | Some(Datum::Empty) => "null".into(),
        Some(plain @ (Datum::Number(_) | Datum::Bool(_))) => plain.to_string(),
        Some(other) => string(&other.to_string()),
    }
}

/// The fields `example` and `region`.
pub fn region(region: &Region) -> [(&'static str, String); 2] {
    let example = region
        .example()
        .into_iter()
        .map(|(name, value)| (name, datum(Some(&value))));
    [
        ("example", object(example)),
        ("region", string(&region.to_string())),
    ]
}

/// `null`, an object, or under a policy that lists, a list of objects.
pub fn result(mut results: Vec<String>, is_list: bool) -> String {
    match results.len() {
        0 => "null".into(),
        1 if !is_list => results.remove(0),
        _ => list(results),
    }
}

pub fn value(own: &Value<'_>) -> String {
    match own {
        Value::Null => "null".into(),
        Value::Number(_) | Value::Bool(_) => own.to_string(),
        Value::List(items) => list(items.iter().map(value)),
        Value::Record(fields) => object(fields.iter().map(|(name, part)| (&**name, value(part)))),
        _ => string(&own.to_string()),
    }
}
